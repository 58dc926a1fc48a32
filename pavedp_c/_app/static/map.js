// The map, or the strip chart that stands in for it: what is in view, its colours and its legend.

import { follow } from "./gestures.js";
import { Lines, unpacked } from "./lines.js";

const MARGIN = 16;
const REACH = 12;
const STRIP_ROW = 26;
const STRIP_LABELS = 150;
const MOST_ZOOM = 4000;
const SETTLE_MS = 120;
// With more lines than this in view, a move shifts the old picture until the user pauses.
const MOST_LIVE_LINES = 3000;

/** Keys differ in width as well as in colour, so that the map reads without colour. */
const widthOf = (key) => (key === 0 ? 1 : 2 + 1.25 * ((key - 1) % 4));

export class RoadMap {
  constructor(figure, packed, onPick) {
    this.figure = figure;
    this.canvas = figure.querySelector("canvas");
    this.pen = this.canvas.getContext("2d");
    this.lines = new Lines(packed);
    this.isStrips = packed.routes.length > 0;
    this.picked = [];
    // A search zooms in until a few dozen sections would fill the picture.
    this.closest = Math.max(1, Math.sqrt(this.lines.all.length / 60));
    this.fit();
    const at = (x, y) => this.lines.nearest(this.view, x, y, REACH);
    follow(this.canvas, {
      scrolls: this.isStrips,
      move: (dx, dy) => this.move(dx, dy),
      zoom: (factor, x, y) => this.zoom(factor, x, y),
      tap: (x, y) => onPick && at(x, y) !== null && onPick(at(x, y)),
      hover: (x, y) => this.canvas.classList.toggle("picks", Boolean(onPick) && at(x, y) !== null),
    });
    for (const button of figure.querySelectorAll("[data-zoom]")) {
      const factor = Number(button.dataset.zoom);
      button.addEventListener("click", () => (factor ? this.zoom(factor) : this.fit()));
    }
    new ResizeObserver(() => {
      if (this.canvas.clientWidth !== this.width || this.canvas.clientHeight !== this.height) {
        this.fit();
      }
    }).observe(this.canvas);
  }

  fit() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    Object.assign(this, { width, height });
    this.canvas.width = width * devicePixelRatio;
    this.canvas.height = height * devicePixelRatio;
    const [, , right, bottom] = this.lines.whole;
    const scale = Math.min((width - 2 * MARGIN) / right, (height - 2 * MARGIN) / bottom, 1e6);
    const [x, y] = [(width - scale * right) / 2, (height - scale * bottom) / 2];
    this.view = this.isStrips
      ? { sx: width - STRIP_LABELS - MARGIN, sy: STRIP_ROW, x: STRIP_LABELS, y: STRIP_ROW }
      : { sx: scale, sy: scale, x, y };
    this.fitted = this.view.sx;
    this.drawOnce();
  }

  /** Returns whether the view has changed. */
  move(dx, dy) {
    const { x, y } = this.view;
    if (this.isStrips) {
      const least = Math.min(this.height - this.lines.routes.length * STRIP_ROW, STRIP_ROW);
      this.view = { ...this.view, y: Math.min(Math.max(y + dy, least), STRIP_ROW) };
    } else {
      this.view = { ...this.view, x: x + dx, y: y + dy };
    }
    this.drawSoon();
    return this.view.x !== x || this.view.y !== y;
  }

  zoom(factor, aboutX = this.width / 2, aboutY = this.height / 2) {
    if (this.isStrips) return;
    const { sx, x, y } = this.view;
    const scale = Math.min(Math.max(sx * factor, this.fitted / 2), this.fitted * MOST_ZOOM);
    const [toX, toY] = [aboutX - ((aboutX - x) * scale) / sx, aboutY - ((aboutY - y) * scale) / sx];
    this.view = { sx: scale, sy: scale, x: toX, y: toY };
    this.drawSoon();
  }

  colour({ title, keys, classes }) {
    this.keys = keys;
    this.classes = unpacked(classes, Uint8Array);
    const used = new Set(this.classes);
    const legend = keys.flatMap(([label, colour], key) => {
      const [entry, sign] = [document.createElement("span"), document.createElement("i")];
      Object.assign(sign.style, { background: colour, height: `${1.4 * widthOf(key)}px` });
      entry.append(sign, label);
      return used.has(key) ? [entry] : [];
    });
    this.figure.querySelector("figcaption b").textContent = title;
    this.figure.querySelector(".keys").replaceChildren(...legend);
    this.drawOnce();
  }

  /** Fills the picture with the sections whose key is not the first; with none, shows all. */
  frameColoured() {
    const { lines } = this;
    const chosen = lines.all.filter((line) => this.classes[lines.section[line]] > 0);
    const [left, top, right, bottom] = chosen.length ? lines.box(chosen) : lines.whole;
    const { sx, sy, x, y } = this.view;
    if (this.isStrips) {
      this.move(0, STRIP_ROW - (top * sy + y));
      return;
    }
    const [atX, atY] = [((left + right) / 2) * sx + x, ((top + bottom) / 2) * sy + y];
    const room = Math.min(this.width / (right - left), this.height / (bottom - top));
    this.move(this.width / 2 - atX, this.height / 2 - atY);
    this.zoom(Math.min(Math.max(0.7 * room, this.fitted), this.fitted * this.closest) / sx);
  }

  /** Marks a section, or none, and brings it into view if it is out of sight or too small. */
  pick(section) {
    this.picked = section === null ? [] : this.lines.of(section);
    if (this.picked.length) {
      const [left, top, right, bottom] = this.lines.box(this.picked);
      const size = Math.max(right - left, bottom - top) * this.view.sx;
      const { sx, sy, x, y } = this.view;
      const [atX, atY] = [((left + right) / 2) * sx + x, ((top + bottom) / 2) * sy + y];
      if (size < 8 || atX < 0 || atX > this.width || atY < 0 || atY > this.height) {
        this.move(this.width / 2 - atX, this.height / 2 - atY);
        if (size < 8) this.zoom(Math.min(30 / size, 40));
      }
    }
    this.drawOnce();
  }

  /** Draws when the changes in hand are all made. */
  drawOnce() {
    if (this.isDue) return;
    this.isDue = true;
    queueMicrotask(() => {
      this.isDue = false;
      this.draw();
    });
  }

  drawSoon() {
    if (this.isDue) return;
    cancelAnimationFrame(this.frame);
    clearTimeout(this.settling);
    if (!this.still) {
      this.frame = requestAnimationFrame(() => this.draw());
      return;
    }
    const { picture, view } = this.still;
    const factor = this.view.sx / view.sx;
    const [x, y] = [this.view.x - view.x * factor, this.view.y - view.y * factor];
    this.pen.clearRect(0, 0, this.width, this.height);
    this.pen.drawImage(picture, x, y, this.width * factor, this.height * factor);
    this.settling = setTimeout(() => this.draw(), SETTLE_MS);
  }

  draw() {
    if (!this.keys || !this.width) return;
    const { pen, view, lines } = this;
    const inView = lines.within(view, -REACH, -REACH, this.width + REACH, this.height + REACH);
    const isCrowded = inView.length > MOST_LIVE_LINES;
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, this.width, this.height);
    pen.lineCap = this.isStrips || isCrowded ? "butt" : "round";
    pen.lineJoin = isCrowded ? "bevel" : "round";
    const thickness = this.isStrips ? 3 : isCrowded ? 0.5 : 1.4;
    const byKey = this.keys.map(() => []);
    for (const line of inView) byKey[this.classes[lines.section[line]]].push(line);
    byKey.forEach((own, key) => {
      lines.paint(pen, view, own, this.keys[key][1], thickness * widthOf(key));
    });
    for (const line of this.picked) {
      const key = this.classes[lines.section[line]];
      const width = Math.max(thickness, 1.4) * widthOf(key);
      lines.paint(pen, view, [line], "#1f2933", width + 9);
      lines.paint(pen, view, [line], "#fff", width + 4);
      lines.paint(pen, view, [line], this.keys[key][1], width);
    }
    if (this.isStrips) this.labelRoutes();
    this.still = isCrowded && !this.isStrips ? { picture: copyOf(this.canvas), view } : null;
    this.figure.dataset.drawn = Number(this.figure.dataset.drawn ?? 0) + 1;
  }

  labelRoutes() {
    const { pen, view } = this;
    Object.assign(pen, { font: "13px system-ui", textAlign: "right", textBaseline: "middle" });
    pen.fillStyle = "#1f2933";
    this.lines.routes.forEach((route, row) => {
      const y = row * view.sy + view.y;
      if (y < 0 || y > this.height) return;
      const label = route.length > 20 ? `${route.slice(0, 19)}…` : route;
      pen.fillText(label, STRIP_LABELS - 10, y, STRIP_LABELS - 16);
    });
  }
}

function copyOf(canvas) {
  const copy = new OffscreenCanvas(canvas.width, canvas.height);
  copy.getContext("2d").drawImage(canvas, 0, 0);
  return copy;
}
