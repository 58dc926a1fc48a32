// Starts what this page has of the app's behaviour.

import { startActions } from "./actions.js";
import { startCurve } from "./curve.js";
import { startFields } from "./fields.js";
import { restorePlace } from "./reload.js";
import { ask } from "./server.js";
import { startUpload } from "./upload.js";
import { startWatching } from "./watch.js";

function showFile() {
  if (location.hash === "#file") document.getElementById("file")?.setAttribute("open", "");
}

restorePlace();
startActions();
startFields();
startWatching();
showFile();
addEventListener("hashchange", showFile);
// The back button may bring back a page whose buttons are still waiting for an answer.
addEventListener("pageshow", (event) => event.persisted && location.reload());
document.querySelectorAll("[data-upload]").forEach(startUpload);
document.querySelectorAll(".curve").forEach(startCurve);

const figure = document.querySelector(".map");
if (document.getElementById("filters")) {
  await import("./programme.js");
} else if (figure) {
  const [{ RoadMap }, found] = await Promise.all([import("./map.js"), ask(figure.dataset.source)]);
  new RoadMap(figure, found.lines).colour(found.colours);
}
document.body.dataset.ready = "";
