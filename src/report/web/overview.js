// A batch at a glance: its failures by cause, and how its figures are spread.
import { brief, capital, el, fillWith, roundStep, surface } from "./dom.js";
import { color, repaintWith } from "./theme.js";
import { drawAxes } from "./chart.js";
import { verdict, violationsOf } from "./summary.js";

const SPREADS = [
  { title: "Least clearance", unit: "m", value: (s) => s.min_clearance_m, worstIsLow: true },
  { title: "Hardest braking", unit: "m/s²", value: (s) => s.max_decel_mps2 },
  { title: "Greatest lateral acceleration", unit: "m/s²", value: (s) => s.max_lateral_accel_mps2 },
  { title: "Greatest jerk over 0.3 s", unit: "m/s³", value: (s) => s.jerk_mps3.sustained },
  { title: "Mean planning cycle", unit: "ms", value: (s) => s.plan_ms.mean },
  { title: "Worst planning cycle", unit: "ms", value: (s) => s.plan_ms.max },
];
const BINS = 14; // at least
const DECIMALS = 4; // of any of those units; less is rounding error

// A reason without what is particular to one run: its path, ids, times and speeds.
function causeOf({ outcome, reason, input }) {
  const general = outcome === "error" ? reason.replace(input, "").replace(/^[:\d]*\s*/, "") : reason;
  return general
    .replace(/, at a relative speed.*/, "")
    .replace(/meets obstacle -?\d+/, "meets an obstacle")
    .replace(/( at| for| in| after|,)? \(?-?\d[\d.e+-]*(, -?[\d.]+\))?( (m\/s²?|m|s)\b)?/g, "")
    .trim();
}

// Calls `choose` with a test of rows, or null for all.
export function causesOf(rows, choose) {
  const groups = new Map();
  const add = (row, badge, key, text) => {
    if (!groups.has(key)) groups.set(key, { badge, text, rows: new Set() });
    groups.get(key).rows.add(row);
  };
  for (const row of rows) {
    const { outcome } = row.summary;
    const cause = causeOf(row.summary);
    if (outcome !== "goal") add(row, verdict(outcome), `${outcome} ${cause}`, cause);
    for (const [name] of violationsOf(row.summary)) add(row, el("span.verdict.warn", {}, "Violation"), name, name);
  }
  if (!groups.size) return null;
  const buttons = [...groups.values()].sort((a, b) => b.rows.size - a.rows.size).map((group) => {
    const button = el("button", { "aria-pressed": false }, el("b", {}, group.rows.size), group.badge, el("span", {}, capital(group.text)));
    button.onclick = () => {
      const chosen = button.getAttribute("aria-pressed") !== "true";
      for (const other of buttons) other.setAttribute("aria-pressed", chosen && other === button);
      choose(chosen ? (row) => group.rows.has(row) : null);
    };
    return button;
  });
  const title = el("h2", {}, "Failures by cause ", el("small", {}, "runs; choose one to list them"));
  return el("section.card.padded.causes", {}, title, el("div", {}, buttons));
}

// The last bar also holds all beyond it, so that one extreme run does not flatten the rest.
function drawHistogram(canvas, sorted, unit) {
  const target = surface(canvas);
  if (!target.width) return;
  const top = sorted[Math.ceil(0.95 * (sorted.length - 1))] || 1;
  const step = roundStep(top / BINS);
  const counts = new Array(Math.floor(top / step) + 1).fill(0);
  for (const value of sorted) counts[Math.min(Math.floor(value / step), counts.length - 1)]++;
  const { place } = drawAxes(target, [0, counts.length * step], [0, Math.max(...counts, 2)], unit);
  const bars = new Path2D();
  counts.forEach((count, i) => {
    const [[left, bottom], [right, up]] = [place(i * step, 0), place((i + 1) * step, count)];
    bars.rect(left + 0.5, up, right - left - 1, bottom - up);
  });
  fillWith(target.context, bars, color("accent"), 0.75);
}

export function spreadsOf(rows) {
  const driven = rows.map((row) => row.summary).filter((summary) => summary.cycles > 0);
  const figures = SPREADS.map(({ title, unit, value, worstIsLow }) => {
    const sorted = driven.map(value).filter(Number.isFinite).map((figure) => Number(figure.toFixed(DECIMALS))).sort((a, b) => a - b);
    if (sorted.length < 2) return null;
    const canvas = el("canvas", { role: "img", "aria-label": `Runs by ${title.toLowerCase()}` });
    repaintWith(canvas, () => drawHistogram(canvas, sorted, unit));
    const median = (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
    const worst = sorted[worstIsLow ? 0 : sorted.length - 1];
    const words = `median ${brief(median)}, worst ${brief(worst)} ${unit}`;
    const caption = [el("h2", {}, title, " ", el("small", {}, "(count of runs)")), el("small", {}, words)];
    return el("figure.card.padded", {}, el("figcaption.row", {}, caption), canvas);
  });
  return el("section.charts.spreads", {}, figures);
}
