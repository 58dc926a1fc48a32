// Buttons and forms with data-post: each sends its data-sends and its fields, and reloads.

import { clearError, failed } from "./messages.js";
import { reload } from "./reload.js";
import { inTurn, write } from "./server.js";

export async function act(source, url, body) {
  if (source.ariaBusy === "true") return;
  source.ariaBusy = "true";
  clearError(source);
  try {
    const { go } = await inTurn(() => write(url, body));
    if (go && go !== location.pathname) {
      document.body.dataset.leaving = "";
      location.assign(go);
    } else {
      reload();
    }
  } catch (error) {
    source.ariaBusy = null;
    failed(source, error);
  }
}

function send(source) {
  const body = JSON.parse(source.dataset.sends ?? "{}");
  for (const field of source.elements ?? []) {
    if (
      !field.name ||
      !field.value ||
      (field.checked === false && /radio|checkbox/.test(field.type))
    ) {
      continue;
    }
    const isList = field.type === "checkbox";
    body[field.name] = isList ? [...(body[field.name] ?? []), field.value] : field.value;
  }
  act(source, source.dataset.post, body);
}

export function startActions() {
  document.addEventListener("click", (event) => {
    const button = event.target.closest("button[data-post]");
    if (button) send(button);
  });
  document.addEventListener("submit", (event) => {
    event.preventDefault();
    if (event.target.dataset.post) send(event.target);
  });
  document.addEventListener("change", (event) => {
    const form = event.target.closest("form[data-on-change]");
    if (form) send(form);
  });
  // An arrow key would otherwise choose, and so send, each option that it passes.
  document.addEventListener("keydown", (event) => {
    const isList = event.target.matches("form[data-on-change] select") && event.target.showPicker;
    if (!isList || !event.key.startsWith("Arrow")) return;
    event.preventDefault();
    event.target.showPicker();
  });
  document.getElementById("reload").addEventListener("click", () => reload());
  for (const button of document.querySelectorAll("[data-at-once]")) send(button);
}
