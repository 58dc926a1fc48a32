// Shows the page afresh, with the user still in the same place.

const KEY = "place";

export function reload(notice = "", focus = document.activeElement) {
  const open = [...document.querySelectorAll("details[id][open]")].map((each) => each.id);
  const name = focus?.id || focus?.getAttribute("aria-label") || focus?.textContent;
  sessionStorage.setItem(KEY, JSON.stringify({ path: location.pathname, name, open, notice }));
  document.body.dataset.leaving = "";
  location.reload();
}

export function restorePlace() {
  const place = JSON.parse(sessionStorage.getItem(KEY));
  sessionStorage.removeItem(KEY);
  if (place?.path !== location.pathname) return;
  for (const id of place.open) document.getElementById(id)?.setAttribute("open", "");
  const names = (each) => [each.id, each.getAttribute("aria-label"), each.textContent];
  const controls = [...document.querySelectorAll("button, input, select, textarea, a")];
  const focus = place.name && controls.find((each) => names(each).includes(place.name));
  (focus || document.getElementById("main")).focus({ preventScroll: true });
  if (place.notice) {
    Object.assign(document.getElementById("notice"), { textContent: place.notice, hidden: false });
  }
}
