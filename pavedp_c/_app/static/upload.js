// An inventory that is chosen, or dropped anywhere on the page.

import { act } from "./actions.js";
import { showError } from "./messages.js";

export function startUpload(zone) {
  const input = zone.querySelector("input");

  function upload(files) {
    const megabytes = files.reduce((sum, file) => sum + file.size / 1e6, 0);
    if (megabytes > Number(zone.dataset.mostMb)) return showError(zone, zone.dataset.tooLarge);
    const body = new FormData();
    for (const file of files) body.append("files", file);
    if (files.length) act(zone, zone.dataset.upload, body);
  }

  input.addEventListener("change", () => {
    upload([...input.files]);
    input.value = "";
  });
  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    zone.classList.add("over");
  });
  document.addEventListener("dragleave", () => zone.classList.remove("over"));
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    upload([...event.dataTransfer.files]);
  });
}
