// Asks the server how the work is going, and whether another program has changed the files.

import { hasUnsaved } from "./fields.js";
import { alarm, failed } from "./messages.js";
import { reload } from "./reload.js";
import { ask, Closed, inTurn, isCurrent, write } from "./server.js";

const BUSY_MS = 200;
const IDLE_MS = 1500;
const panels = [...document.querySelectorAll("[data-task]")];
// A reload would cancel a link that is being followed.
const LEAVING_MS = 10000;
let leftAt = -Infinity;
let wasClosed = false;

function show(panel, task) {
  panel.querySelector("[data-stage]").textContent = task.stage;
  panel.querySelector("[data-gap]").textContent = task.gap ?? "";
  panel.querySelector("progress").value = task.done;
  if (task.stopping) panel.querySelector("[data-stop]").textContent = "End it now, with no result";
}

async function look() {
  const { version, running } = await ask("/state");
  if (performance.now() - leftAt < LEAVING_MS) return;
  if (wasClosed) alarm("");
  wasClosed = false;
  if (!isCurrent(version)) {
    if (!hasUnsaved())
      return reload("Another program changed your files. This is how they are now.");
    alarm(
      "Another program changed your files. Reload to see them, and then type your change again.",
    );
  }
  for (const panel of panels) {
    const task = running[panel.dataset.task];
    if (task) show(panel, task);
    else if (!hasUnsaved()) return reload();
  }
}

async function keepLooking() {
  try {
    if (!document.hidden) await inTurn(look);
  } catch (error) {
    wasClosed = error instanceof Closed;
    if (wasClosed) failed(document.body, error);
  }
  setTimeout(keepLooking, panels.length && !wasClosed ? BUSY_MS : IDLE_MS);
}

export function startWatching() {
  addEventListener("beforeunload", () => {
    leftAt = performance.now();
  });
  for (const button of document.querySelectorAll("[data-stop]")) {
    button.addEventListener("click", () => {
      write(button.dataset.stop).catch((error) => failed(button, error));
    });
  }
  keepLooking();
}
