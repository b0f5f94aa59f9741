// A planner's layers (hairpin/recorder.h), drawn in pixels in either view, and their legends.
import { brief, disc, el, fillWith, strokeWith, swatch, trace } from "./dom.js";
import { color, nthColor, rampColor, rampGradient } from "./theme.js";
import { indexAt, lastOf } from "./data.js";

const [LINE, POINTS, AREA, HEAT, LABEL] = [0, 1, 2, 3, 4]; // hp_mark_kind
const DEPTHS = { [HEAT]: 0, [AREA]: 1, [LINE]: 2, [POINTS]: 3, [LABEL]: 4 };
const CROWD = 12; // marks in a layer, past which they are drawn faint and counted
export const [WORLD_VIEW, DIAGRAM_VIEW] = [0, 1];

const hasCost = (mark) => mark.tag < 0 && mark.kind <= AREA && mark.value !== null;
const costsOf = (marks) => marks.filter(hasCost).map((mark) => mark.value).sort((a, b) => a - b);

// The other tags' colours begin with red, which would read as a rejection.
const tagColor = (tags, tag) => (tags[tag] === "chosen" ? color("accent") : nthColor("tags", tag));

// By rank, so that one huge cost does not give all the others the same colour.
function markColor(mark, costs, tags) {
  if (mark.tag >= 0) return tagColor(tags, mark.tag);
  if (!hasCost(mark)) return color("muted");
  const spread = lastOf(costs) > costs[0];
  return rampColor("costs", spread ? indexAt(costs, mark.value) / (costs.length - 1) : 0);
}

// Each value sits at the middle of its cell. Cells of one level are filled together, without seams.
function drawHeat(context, { points, rows, levels }, place) {
  const columns = points.length / 4;
  if (columns * rows !== levels.length) return;
  const corner = (column, row) => {
    const [a, b] = [4 * Math.max(column - 1, 0), 4 * Math.min(column, columns - 1)];
    const end = (i) => (points[a + i] + points[b + i]) / 2;
    const fraction = row / rows;
    return [end(0) + (end(2) - end(0)) * fraction, end(1) + (end(3) - end(1)) * fraction];
  };
  const paths = new Map();
  levels.forEach((level, i) => {
    if (!(level > 0)) return;
    const [column, row] = [Math.floor(i / rows), i % rows];
    const cell = [corner(column, row), corner(column + 1, row), corner(column + 1, row + 1), corner(column, row + 1)];
    paths.set(level, trace(paths.get(level) || new Path2D(), cell.flat(), place));
  });
  for (const [level, path] of paths) fillWith(context, path, rampColor("heat", level), 0.7 * Math.sqrt(level));
}

export function drawLabel(context, text, x, y) {
  context.textAlign = "center";
  context.strokeStyle = color("ground");
  context.lineWidth = 3;
  context.strokeText(text, x, y);
  context.fillStyle = color("text");
  context.fillText(text, x, y);
}

function drawMark(context, mark, paint, place, crowded) {
  const { kind, points } = mark;
  const path = new Path2D();
  if (kind === HEAT) {
    drawHeat(context, mark, place);
  } else if (kind === LABEL) {
    drawLabel(context, mark.value, ...place(points[0], points[1]));
  } else if (kind === POINTS) {
    for (let i = 0; i < points.length; i += 2) disc(...place(points[i], points[i + 1]), points.length > 400 ? 1.2 : 2.5, path);
    fillWith(context, path, paint);
  } else if (kind === AREA) {
    trace(path, points, place).closePath();
    fillWith(context, path, paint, 0.22);
    strokeWith(context, path, paint, 1);
  } else {
    if (crowded) context.globalAlpha = mark.tag < 0 ? 0.6 : 0.3;
    strokeWith(context, trace(path, points, place), paint, crowded ? 1 : 1.8);
    context.globalAlpha = 1;
  }
}

// Rejected marks go under the rest, and the cheapest on top.
export function drawMarks(context, marks, tags, place) {
  const layers = new Map();
  for (const layer of new Set(marks.map((mark) => mark.layer))) {
    const own = marks.filter((mark) => mark.layer === layer);
    layers.set(layer, { costs: costsOf(own), crowded: own.length > CROWD });
  }
  const order = (a, b) => DEPTHS[a.kind] - DEPTHS[b.kind] || b.tag - a.tag || b.value - a.value || 0;
  for (const mark of [...marks].sort(order)) {
    const { costs, crowded } = layers.get(mark.layer);
    drawMark(context, mark, markColor(mark, costs, tags), place, crowded);
  }
}

function rampKey(name, low, high, prefix) {
  const ramp = swatch(rampGradient(name));
  ramp.classList.add("ramp");
  return el("span", {}, `${prefix}${brief(low)} `, ramp, ` ${brief(high)}`);
}

// What the colours of one layer's marks mean.
export function legendOf(marks, tags) {
  const keys = [];
  const costs = costsOf(marks);
  if (lastOf(costs) > costs[0]) keys.push(rampKey("costs", costs[0], lastOf(costs), "cost "));
  for (const heat of marks.filter((mark) => mark.kind === HEAT).slice(0, 3)) {
    keys.push(rampKey("heat", heat.low, heat.high, ""));
  }
  tags.forEach((name, tag) => {
    const count = marks.filter((mark) => mark.tag === tag).length;
    const share = marks.length > CROWD ? ` (${count} of ${marks.length})` : "";
    if (count) keys.push(el("span", {}, swatch(tagColor(tags, tag)), ` ${name}${share}`));
  });
  return keys;
}
