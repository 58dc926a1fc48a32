// The scenario's fields. The server checks each as it is typed, and saves it as it is left.

import { clearError, failed, showError } from "./messages.js";
import { ask, inTurn, write } from "./server.js";

const TYPING_PAUSE_MS = 250;
const fields = [...document.querySelectorAll("[data-key]")];
const saved = new Map(fields.map((field) => [field, textOf(field)]));
// Those that were left with a new value. One that was refused is sent again with the next,
// since two fields may be right only together.
const left = new Set();
const status = document.getElementById("saved");
let pause;

function textOf(field) {
  if (field.dataset.kind === "names") {
    return JSON.stringify([...field.querySelectorAll(":checked")].map((box) => box.value));
  }
  return field.type === "checkbox" ? (field.checked ? "yes" : "") : field.value;
}

const isChanged = (field) => textOf(field) !== saved.get(field);

function isFileChanged() {
  const file = document.getElementById("text");
  return Boolean(file && file.value !== file.defaultValue);
}

export const hasUnsaved = () => fields.some(isChanged) || isFileChanged();

async function send(url, chosen, keepalive) {
  const edits = chosen.map((field) => ({
    key: JSON.parse(field.dataset.key),
    kind: field.dataset.kind,
    text: textOf(field),
  }));
  const { errors, allowed } = await write(url, { edits }, keepalive);
  chosen.forEach((field, at) => {
    if (errors[at]) showError(field, errors[at]);
    else clearError(field);
  });
  for (const count of document.querySelectorAll("[data-allowed]")) {
    count.textContent = allowed[count.dataset.allowed] ?? "";
  }
  return chosen.flatMap((field, at) => (errors[at] ? [] : [[field, edits[at].text]]));
}

async function save(keepalive = false) {
  if (!left.size) return;
  const accepted = await send("/rules/set", [...left], keepalive);
  for (const [field, text] of accepted) {
    saved.set(field, text);
    if (!isChanged(field)) left.delete(field);
  }
  if (accepted.length) await showWhatFollows();
  status.textContent = left.size ? "Not saved" : "Saved";
}

/** One change may alter others: a new name, a rival effect, the file's text. */
async function showWhatFollows() {
  const page = new DOMParser().parseFromString(await ask(location.pathname), "text/html");
  const isBusy = (each) => each.contains(document.activeElement) || each.matches(":active");
  for (const part of document.querySelectorAll("[data-live]")) {
    const fresh = page.getElementById(part.id);
    const isField = saved.has(part);
    if (isBusy(part) || (isField && isChanged(part))) continue;
    part.replaceChildren(...(fresh?.childNodes ?? []));
    if (isField) saved.set(part, textOf(part));
  }
  for (const field of fields) {
    const fresh = page.getElementById(field.id);
    if (field.type !== "text" || !fresh || isChanged(field)) continue;
    field.ariaLabel = fresh.ariaLabel;
    if (field.value === fresh.value || isBusy(field)) continue;
    field.value = fresh.value;
    saved.set(field, fresh.value);
  }
}

/** Saves these fields as one step. */
export function leave(...changed) {
  clearTimeout(pause);
  for (const field of changed) left.add(field);
  status.textContent = "Saving";
  inTurn(save).catch((error) => {
    status.textContent = "Not saved";
    failed(changed[0], error);
  });
}

function check(field) {
  left.delete(field);
  clearTimeout(pause);
  status.textContent = "";
  pause = setTimeout(() => {
    const chosen = () => [...new Set([...left, field])];
    inTurn(() => send("/rules/check", chosen())).catch((error) => failed(field, error));
  }, TYPING_PAUSE_MS);
}

/** A link waits for the last save, and a field that was refused holds it back once. */
function followWhenSaved() {
  let isWarned = false;
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href]");
    if (!link || link.pathname === location.pathname || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    inTurn(() => {
      const [refused] = left;
      if (!refused || isWarned) return location.assign(link.href);
      isWarned = true;
      refused.focus();
      refused.scrollIntoView({ block: "center" });
    });
  });
}

export function startFields() {
  for (const field of fields) {
    field.addEventListener("change", () => leave(field));
    if (field.type === "text") field.addEventListener("input", () => check(field));
  }
  if (fields.length) followWhenSaved();
  // The whole file is saved only by its button, so the browser asks before it is lost.
  addEventListener("beforeunload", (event) => {
    if (isFileChanged() && !("leaving" in document.body.dataset)) event.preventDefault();
  });
  addEventListener("pagehide", () => {
    for (const field of fields.filter(isChanged)) left.add(field);
    save(true).catch(() => {});
  });
}
