// The programme's filters, list and section. Their state is in the address, so a reload keeps it.

import { RoadMap } from "./map.js";
import { clearError, failed } from "./messages.js";
import { ask } from "./server.js";

const [filters, table, list, panel] = ["filters", "table", "list", "section"].map((id) =>
  document.getElementById(id),
);
const state = filters.elements;
let map = null;
let colours = null;
let framed = ""; // the search that the map was last moved to
let isListing = false;

function query() {
  const given = [...new FormData(filters)].filter(([, value]) => value);
  const text = new URLSearchParams(given).toString();
  history.replaceState(null, "", text ? `?${text}` : location.pathname);
  return text;
}

/** One request at a time: what is typed meanwhile is asked for when it returns. */
async function showList() {
  if (isListing) return;
  isListing = true;
  try {
    for (let asked = null; asked !== query(); ) {
      asked = query();
      const answer = await ask(`${filters.dataset.list}?${asked}`);
      const focus = table.contains(document.activeElement) && document.activeElement.id;
      table.innerHTML = answer.table;
      if (focus) document.getElementById(focus)?.focus();
      document.getElementById("total").textContent = answer.total;
      colours = answer.colours;
      map?.colour(colours);
      if (state.text.value !== framed && !state.show.value && !state.at.value) {
        if (state.text.value) map?.frameColoured();
        else map?.fit();
      }
      framed = state.text.value;
    }
    clearError(table);
  } catch (error) {
    failed(table, error);
  }
  isListing = false;
}

async function pick(section) {
  const before = state.at.value;
  state.at.value = section ?? "";
  query();
  map?.pick(section);
  if (section === null) {
    [panel.hidden, list.hidden] = [true, false];
    table.querySelector(`[data-at="${Number(before)}"] button`)?.focus();
    return;
  }
  const isWanted = () => state.at.value === String(section);
  try {
    const story = await ask(`${filters.dataset.section}?at=${section}`);
    if (!isWanted()) return;
    panel.innerHTML = story;
    [panel.hidden, list.hidden] = [false, true];
    panel.querySelector("h2").focus();
    const reasons = await ask(`${filters.dataset.why}?at=${section}`);
    if (isWanted()) document.getElementById("why").innerHTML = reasons;
  } catch (error) {
    failed(panel.hidden ? table : document.getElementById("why"), error);
  }
}

function filter() {
  state.page.value = "";
  showList();
}

filters.addEventListener("input", (event) => {
  if (event.target.name === "text" && state.at.value) {
    pick(null);
    event.target.focus();
  }
  filter();
});
filters.addEventListener("click", (event) => {
  const step = Number(event.target.dataset.step);
  if (!step) return;
  const count = state.year.options.length;
  state.year.selectedIndex = (state.year.selectedIndex + step + count) % count;
  filter();
});
table.addEventListener("click", (event) => {
  const { sort, descending, page, at } =
    event.target.closest("[data-sort], [data-page], [data-at]")?.dataset ?? {};
  if (at) pick(Number(at));
  if (sort) [state.sort.value, state.descending.value] = [sort, descending];
  if (sort || page) {
    state.page.value = page ?? "";
    showList();
  }
});
panel.addEventListener("click", (event) => event.target.id === "close" && pick(null));
panel.addEventListener("keydown", (event) => event.key === "Escape" && pick(null));

for (const [name, value] of new URLSearchParams(location.search)) {
  const field = state.namedItem(name);
  if (field) field.value = value;
  if (field?.selectedIndex === -1) field.selectedIndex = 0;
}
showList();
if (state.at.value) pick(Number(state.at.value));
const figure = document.querySelector(".map");
if (figure) {
  map = new RoadMap(figure, (await ask(figure.dataset.source)).lines, pick);
  if (colours) map.colour(colours);
  if (state.at.value) map.pick(Number(state.at.value));
}
