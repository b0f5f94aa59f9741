// A line chart with a cursor, and the axes that it shares with the distance-time diagram.
import { brief, clamp, disc, el, fillWith, fixed, roundStep, strokeWith, surface, swatch, trace } from "./dom.js";
import { color, nthColor, repaintWith } from "./theme.js";
import { indexAt, lastOf } from "./data.js";

// The range of the finite values in some lists, widened to `least`.
export function extent(lists, least = 0) {
  let [low, high] = [Infinity, -Infinity];
  for (const list of lists) {
    for (const value of list) {
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  if (low > high) return [0, 1];
  const lack = Math.max((least || (high > low ? 0 : Math.abs(low) || 1)) - (high - low), 0);
  const from = low >= 0 ? Math.max(low - lack / 2, 0) : low - lack / 2;
  return [from, from + high - low + lack];
}

const LEAST_TICKS = 3;

// Round numbers within a range: about `count` of them, and never too few to read a scale from.
function ticksOf([low, high], count) {
  for (let step = roundStep((high - low) / count); ; step = roundStep(0.9 * step)) {
    const first = Math.ceil(low / step - 1e-9);
    const length = Math.floor(high / step + 1e-9) - first + 1;
    if (!(length < LEAST_TICKS)) return Array.from({ length }, (_, i) => (first + i) * step);
  }
}

// Draws the grid and its numbers. Gives the plot's box, and the map from values to pixels.
export function drawAxes({ context, width, height }, xRange, yRange, xUnit) {
  const yTicks = ticksOf(yRange, height / 75);
  const left = Math.max(28, ...yTicks.map((tick) => context.measureText(brief(tick, 6)).width + 7));
  const box = { left, top: 6, width: width - left - 6, height: height - 24 };
  const place = (x, y) => [
    box.left + (box.width * (x - xRange[0])) / (xRange[1] - xRange[0]),
    box.top + (box.height * (yRange[1] - y)) / (yRange[1] - yRange[0]),
  ];
  context.fillStyle = color("muted");
  context.textAlign = "right";
  for (const tick of yTicks) {
    const y = Math.round(place(0, tick)[1]) + 0.5;
    strokeWith(context, trace(new Path2D(), [left, y, width - 6, y]), color(tick ? "rule" : "edge"), 1);
    context.fillText(brief(tick, 6), left - 6, y + 4);
  }
  context.textAlign = "center";
  const xTicks = ticksOf(xRange, Math.max(width / 150, 1));
  for (const tick of xTicks) {
    const text = `${brief(tick, 6)}${xUnit ? ` ${xUnit}` : ""}`;
    const half = context.measureText(text).width / 2;
    context.fillText(text, clamp(place(tick, 0)[0], half, width - half), height - 2);
  }
  return { box, place, ticks: [xTicks.length, yTicks.length] };
}

// With the point just outside at each end.
function within(line, [from, to]) {
  const [first, last] = [Math.max(indexAt(line.x, from), 0), indexAt(line.x, to) + 2];
  return { x: line.x.slice(first, last), y: line.y.slice(first, last) };
}

function linePath({ x, y }, place) {
  const path = new Path2D();
  for (let i = 0; i < x.length; i++) {
    if (!Number.isFinite(y[i])) continue;
    const [across, down] = place(x[i], y[i]);
    if (!Number.isFinite(y[i - 1])) path.moveTo(across - 0.01, down);
    path.lineTo(across, down);
  }
  return path;
}

export class Chart {
  // `spec` has title, unit, xUnit and lines of {name, x, y}. It may have xRange, digits, least (the
  // smallest range of y to show) and bands ([from, to] to shade). `pick` gets x and the event.
  constructor(spec, pick) {
    this.spec = spec;
    this.xRange = spec.xRange || extent(spec.lines.map((line) => line.x));
    this.backdrop = document.createElement("canvas");
    this.canvas = el("canvas", { role: "img", "aria-label": `Plot of ${spec.title}` });
    this.values = spec.lines.map(() => el("output", { "aria-live": "off" }));
    const title = el("h2", {}, spec.title, " ", el("small", {}, spec.unit));
    const onclick = () => this.setEnlarged(!this.node.classList.contains("enlarged"));
    const labels = { title: "Enlarge", "aria-label": `Enlarge ${spec.title}`, "aria-pressed": false };
    this.enlargeButton = el("button.enlarge", { onclick, ...labels }, "↔");
    const caption = el("figcaption.row", {}, title, this.enlargeButton, el("span.row.values", {}, this.values));
    this.node = el("figure.card.padded", {}, caption, this.canvas);
    this.cursor = this.xRange[1];
    this.canvas.onpointerdown = this.canvas.onpointermove = (event) => {
      if (!this.axes) return;
      if (event.type === "pointerdown") this.canvas.setPointerCapture(event.pointerId);
      const fraction = clamp((event.offsetX - this.axes.box.left) / this.axes.box.width, 0, 1);
      pick(this.xRange[0] + fraction * (this.xRange[1] - this.xRange[0]), event);
    };
    repaintWith(this.canvas, () => this.paint());
  }

  setRange(xRange) {
    this.xRange = xRange;
    this.paint();
  }

  setEnlarged(enlarged) {
    this.node.classList.toggle("enlarged", enlarged);
    this.enlargeButton.setAttribute("aria-pressed", enlarged);
  }

  // The lines are drawn once and kept, since a long run has many thousand points.
  paint() {
    const target = surface(this.canvas);
    if (!target.width) return;
    const { context } = target;
    const lines = this.spec.lines.map((line) => within(line, this.xRange));
    this.axes = drawAxes(target, this.xRange, extent(lines.map((line) => line.y), this.spec.least), this.spec.xUnit);
    const { box, place } = this.axes;
    this.canvas.dataset.ticks = this.axes.ticks;
    context.save();
    context.clip(new Path2D(`M${box.left - 1} 0h${box.width + 2}V${target.height}H${box.left - 1}Z`));
    const bands = new Path2D();
    for (const [from, to] of this.spec.bands || []) {
      bands.rect(place(from, 0)[0], box.top, Math.max(place(to, 0)[0] - place(from, 0)[0], 1), box.height);
    }
    fillWith(context, bands, color("warn"), 0.16);
    lines.forEach((line, i, all) => {
      const width = i === 0 && all.length > 1 ? 2.8 : 1.4; // so that it shows under a line just like it
      strokeWith(context, linePath(line, place), nthColor("series", i), width);
    });
    context.restore();
    [this.backdrop.width, this.backdrop.height] = [this.canvas.width, this.canvas.height];
    this.backdrop.getContext("2d").drawImage(this.canvas, 0, 0);
    this.show(this.cursor);
  }

  show(cursor) {
    this.cursor = cursor;
    if (!this.axes) return;
    const { context, width, height } = surface(this.canvas);
    const { box, place } = this.axes;
    const [across] = place(cursor, 0);
    context.drawImage(this.backdrop, 0, 0, width, height);
    strokeWith(context, trace(new Path2D(), [across, box.top, across, box.top + box.height]), color("muted"), 1);
    this.spec.lines.forEach((line, i) => {
      const ended = this.spec.lines.length > 1 && cursor > lastOf(line.x) + (line.holds || 0) + 1e-6;
      const value = ended ? NaN : line.y[indexAt(line.x, cursor)];
      const paint = nthColor("series", i);
      if (Number.isFinite(value)) fillWith(context, disc(...place(cursor, value), 3), paint);
      const text = this.spec.digits ? fixed(value, this.spec.digits) : brief(value, 4);
      const key = this.spec.lines.length > 1 ? [swatch(paint), " ", el("small", {}, line.name), " "] : [];
      this.values[i].replaceChildren(...key, text);
    });
  }
}
