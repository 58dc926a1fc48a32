// Turns the mouse, fingers and keys on a picture into moves, zooms and taps.

const TAP_PIXELS = 5;
const KEY_PIXELS = 60;
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const ZOOM_KEYS = { "+": 2, "=": 2, "-": 0.5 };

/** With `scrolls`, the wheel moves the picture instead of zooming it. */
export function follow(picture, { scrolls, move, zoom, tap, hover }) {
  const down = new Map();
  let travelled = 0;

  picture.addEventListener("pointerdown", (event) => {
    picture.setPointerCapture(event.pointerId);
    down.set(event.pointerId, [event.offsetX, event.offsetY]);
    travelled = down.size > 1 ? Infinity : 0;
  });
  picture.addEventListener("pointermove", ({ pointerId, offsetX: x, offsetY: y }) => {
    if (!down.has(pointerId)) return hover(x, y);
    const [fromX, fromY] = down.get(pointerId);
    const other = [...down].find(([id]) => id !== pointerId)?.[1];
    down.set(pointerId, [x, y]);
    travelled += Math.hypot(x - fromX, y - fromY);
    if (!other) return move(x - fromX, y - fromY);
    const apart = Math.hypot(fromX - other[0], fromY - other[1]) || 1;
    zoom(Math.hypot(x - other[0], y - other[1]) / apart, ...other);
  });
  picture.addEventListener("pointerup", (event) => {
    if (down.has(event.pointerId) && travelled < TAP_PIXELS) tap(event.offsetX, event.offsetY);
  });
  picture.addEventListener("lostpointercapture", (event) => down.delete(event.pointerId));
  picture.addEventListener("wheel", (event) => {
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    if (!scrolls) zoom(2 ** (-pixels / 300), event.offsetX, event.offsetY);
    if (!scrolls || move(0, -pixels)) event.preventDefault();
  });
  picture.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ARROWS) move(...ARROWS[event.key].map((each) => each * KEY_PIXELS));
    else if (event.key in ZOOM_KEYS) zoom(ZOOM_KEYS[event.key]);
    else return;
    event.preventDefault();
  });
}
