// Errors beside what caused them, and the alarm for those that concern the whole page.

import { Behind, Closed } from "./server.js";

const shown = new Map();
let count = 0;

export function clearError(source) {
  shown.get(source)?.remove();
  shown.delete(source);
  source.removeAttribute("aria-invalid");
  source.removeAttribute("aria-describedby");
}

export function showError(source, words) {
  if (shown.get(source)?.textContent === words) return;
  clearError(source);
  const group = source.closest("[data-group], .fields") ?? source.parentElement;
  const message = document.createElement("p");
  message.className = "error";
  message.id = `error-${++count}`;
  message.setAttribute("role", "alert");
  // A formula's error points at the place, which needs letters of one width.
  const [first, ...rest] = words.split("\n");
  message.append(first);
  if (rest.length) {
    const quote = document.createElement("samp");
    quote.textContent = `\n${rest.join("\n")}`;
    message.append(quote);
  }
  (group.querySelector("[data-errors]") ?? group).append(message);
  shown.set(source, message);
  source.setAttribute("aria-describedby", message.id);
  if (source.matches("[data-key]")) source.setAttribute("aria-invalid", "true");
}

export function alarm(words) {
  const bar = document.getElementById("alarm");
  bar.hidden = !words;
  bar.firstElementChild.textContent = words;
}

export function failed(source, error) {
  if (error instanceof Closed) {
    alarm("The app has closed. What you had saved is in your folder. Start it again to go on.");
  } else if (error instanceof Behind) {
    alarm(error.message);
  } else {
    showError(source, error.message);
  }
}
