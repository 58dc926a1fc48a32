// The sections' lines, as drawing.py packs them: how to paint them, and which is nearest a point.
// A view places a point at x * view.sx + view.x, and y likewise, in CSS pixels.

// A canvas without a graphics card slows down more than in step with the length of a path.
const LINES_IN_A_PATH = 100;

export function unpacked(text, Kind) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let at = 0; at < letters.length; at++) bytes[at] = letters.charCodeAt(at);
  return new Kind(bytes.buffer);
}

export class Lines {
  constructor(packed) {
    this.points = unpacked(packed.points, Float32Array);
    this.starts = unpacked(packed.starts, Uint32Array);
    this.section = unpacked(packed.section, Uint32Array);
    this.routes = packed.routes;
    this.all = [...this.section.keys()];
    this.boxes = new Float32Array(4 * this.all.length);
    for (const line of this.all) this.boxes.set(this.box([line]), 4 * line);
    this.whole = this.box(this.all);
  }

  /** Left, top, right and bottom of some lines. */
  box(lines) {
    const box = [Infinity, Infinity, -Infinity, -Infinity];
    for (const line of lines) {
      for (let at = 2 * this.starts[line]; at < 2 * this.starts[line + 1]; at++) {
        box[at % 2] = Math.min(box[at % 2], this.points[at]);
        box[2 + (at % 2)] = Math.max(box[2 + (at % 2)], this.points[at]);
      }
    }
    return box;
  }

  of(section) {
    return this.all.filter((line) => this.section[line] === section);
  }

  /** The lines that may touch a rectangle of the picture. */
  within(view, left, top, right, bottom) {
    const [x0, x1] = [(left - view.x) / view.sx, (right - view.x) / view.sx];
    const [y0, y1] = [(top - view.y) / view.sy, (bottom - view.y) / view.sy];
    const box = this.boxes;
    return this.all.filter(
      (n) =>
        box[4 * n] <= x1 && box[4 * n + 1] <= y1 && box[4 * n + 2] >= x0 && box[4 * n + 3] >= y0,
    );
  }

  paint(pen, view, lines, colour, width) {
    const { points, starts } = this;
    Object.assign(pen, { strokeStyle: colour, lineWidth: width });
    for (let first = 0; first < lines.length; first += LINES_IN_A_PATH) {
      pen.beginPath();
      for (const line of lines.slice(first, first + LINES_IN_A_PATH)) {
        const last = starts[line + 1] - 1;
        let x = points[2 * starts[line]] * view.sx + view.x;
        let y = points[2 * starts[line] + 1] * view.sy + view.y;
        pen.moveTo(x, y);
        for (let at = starts[line] + 1; at <= last; at++) {
          let toX = points[2 * at] * view.sx + view.x;
          const toY = points[2 * at + 1] * view.sy + view.y;
          const step = Math.abs(toX - x) + Math.abs(toY - y);
          if (step < 2 && at < last) continue;
          // A line of no length still shows, and neighbours on a strip have a gap between them.
          if (step < 0.5) toX += 0.5;
          else if (this.routes.length && step > 4) toX -= 1;
          [x, y] = [toX, toY];
          pen.lineTo(x, y);
        }
      }
      pen.stroke();
    }
  }

  /** The section within `reach` pixels of a place in the picture, or null. */
  nearest(view, x, y, reach) {
    let [found, least] = [null, reach];
    const from = (at) => [
      this.points[2 * at] * view.sx + view.x - x,
      this.points[2 * at + 1] * view.sy + view.y - y,
    ];
    for (const line of this.within(view, x - reach, y - reach, x + reach, y + reach)) {
      for (let at = this.starts[line] + 1; at < this.starts[line + 1]; at++) {
        const [[ax, ay], [bx, by]] = [from(at - 1), from(at)];
        const [dx, dy] = [bx - ax, by - ay];
        const along = Math.min(Math.max(-(ax * dx + ay * dy) / (dx * dx + dy * dy || 1), 0), 1);
        const distance = Math.hypot(ax + along * dx, ay + along * dy);
        if (distance < least) [found, least] = [this.section[line], distance];
      }
    }
    return found;
  }
}
