// A deterioration curve whose points can be dragged. It only shows and fills the fields below it.

import { leave } from "./fields.js";

const LEFT = 40;
const RIGHT = 506;
const TOP = 12;
const BOTTOM = 174;

function shape(name, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  made.textContent = text;
  return made;
}

/** An axis from 0, or below it, to a round number, which `from` and `to` place in the picture. */
function axis(values, room, from, to) {
  const low = Math.min(0, ...values);
  const span = Math.max(...values) * room - low || 1;
  const power = 10 ** Math.floor(Math.log10(span / 5));
  const step = power * [1, 2, 5, 10].find((each) => each * power >= span / 8);
  const first = Math.floor(low / step);
  const last = Math.ceil((low + span) / step - 1e-9);
  const scale = (to - from) / ((last - first) * step);
  const digits = Math.max(0, -Math.floor(Math.log10(span / 30)));
  return {
    ticks: Array.from({ length: last - first + 1 }, (_, n) => +((first + n) * step).toFixed(6)),
    place: (value) => from + (value - first * step) * scale,
    value(place) {
      const value = first * step + (place - from) / scale;
      return +Math.min(Math.max(value, first * step), last * step).toFixed(digits);
    },
  };
}

export function startCurve(editor) {
  const picture = editor.querySelector("svg");
  const [ages, levels] = [...editor.querySelectorAll("tr")].map((row) => [
    ...row.querySelectorAll("input"),
  ]);
  const numbers = (inputs) => inputs.map((input) => Number(input.value) || 0);
  let x;
  let y;
  let held = null;

  function draw() {
    if (held === null) {
      x = axis(numbers(ages), 1.1, LEFT, RIGHT);
      y = axis(numbers(levels), 1, BOTTOM, TOP);
    }
    const heights = numbers(levels).map(y.place);
    const points = numbers(ages).map((age, at) => [x.place(age), heights[at]]);
    picture.replaceChildren(
      ...y.ticks.flatMap((tick) => [
        shape("path", { class: "grid", d: `M${LEFT} ${y.place(tick)}H${RIGHT}` }),
        shape("text", { class: "end", x: LEFT - 10, y: y.place(tick) + 4 }, tick),
      ]),
      ...x.ticks.map((tick) => shape("text", { x: x.place(tick), y: BOTTOM + 18 }, tick)),
      shape("text", { x: (LEFT + RIGHT) / 2, y: BOTTOM + 33 }, "Age in years"),
      shape("polyline", { points: points.join(" ") }),
      ...points.map(([cx, cy], at) => shape("circle", { cx, cy, r: 6, "data-point": at })),
    );
  }

  picture.addEventListener("pointerdown", (event) => {
    if (!event.target.dataset.point) return;
    held = { at: Number(event.target.dataset.point), hasMoved: false };
    picture.setPointerCapture(event.pointerId);
  });
  picture.addEventListener("pointermove", (event) => {
    if (held === null) return;
    const inverse = picture.getScreenCTM().inverse();
    const place = new DOMPoint(event.clientX, event.clientY).matrixTransform(inverse);
    ages[held.at].value = x.value(place.x);
    levels[held.at].value = y.value(place.y);
    held.hasMoved = true;
    draw();
  });
  picture.addEventListener("lostpointercapture", () => {
    if (held?.hasMoved) leave(ages[held.at], levels[held.at]);
    held = null;
    draw();
  });
  editor.addEventListener("input", draw);
  draw();
}
