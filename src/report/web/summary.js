// The verdict and the key figures, from the fields of summary.json.
import { brief, capital, el, fixed } from "./dom.js";
import { themeButton } from "./theme.js";

const OUTCOME_NAMES = {
  goal: "Goal reached",
  collision: "Collision",
  off_road: "Off the road",
  timeout: "Timed out",
  no_route: "No route",
  invalid_start: "Invalid start",
  error: "Error",
};

export const outcomeName = (outcome) => OUTCOME_NAMES[outcome] || outcome;

export function toneOf(kind) {
  if (kind in OUTCOME_NAMES) return kind === "goal" ? "good" : "bad";
  return kind === "fallback" ? "warn" : "muted";
}

export const verdict = (outcome) => el(`span.verdict.${toneOf(outcome)}`, {}, outcomeName(outcome));

const FIGURES = [
  { title: "Duration", unit: "s", digits: 1, value: (s) => s.duration_s },
  { title: "Distance", unit: "m", digits: 1, value: (s) => s.distance_m },
  { title: "Least clearance", unit: "m", digits: 2, value: (s) => s.min_clearance_m },
  { title: "Least TTC", unit: "s", digits: 1, value: (s) => s.min_ttc_s },
  { title: "Lateral error", unit: "m rms", digits: 3, value: (s) => s.lateral_error_m.rms },
  { title: "Jerk", unit: "m/s³ rms", digits: 2, value: (s) => s.jerk_mps3.rms },
  { title: "Violations", unit: "", digits: 0, warns: true,
    value: (s) => (s.cycles === null ? null : Object.values(s.violations).reduce((a, b) => a + b)) },
  { title: "Fallback", unit: "cycles", digits: 0, value: (s) => s.fallback_cycles, warns: true },
  { title: "Planning", unit: "ms p99", digits: 2, value: (s) => s.plan_ms.p99 },
];

// For a table whose rows each have a `summary`.
export const SUMMARY_COLUMNS = [
  { title: "Outcome", value: (row) => row.summary.outcome, cell: (row) => verdict(row.summary.outcome) },
  ...FIGURES.map((figure) => ({ ...figure, value: (row) => figure.value(row.summary) })),
  { title: "Reason", long: true, value: (row) => row.summary.reason },
];

export function keyFigures(summary) {
  return el("dl.card.padded.figures", {}, FIGURES.map(({ title, unit, digits, value, warns }) => {
    const number = value(summary);
    const shown = el(warns && number ? "dd.warn" : "dd", {}, fixed(number, digits), " ", number !== null && el("small", {}, unit));
    return el("div", {}, el("dt", {}, title), shown);
  }));
}

export function pageHeader(title, badges, ...lines) {
  document.title = `${title} · Hairpin`;
  const text = el("div", {}, el("div.row", {}, el("h1", {}, title), badges), lines);
  return el("header", {}, text, themeButton());
}

function goalText({ places, time, speed, yaw }) {
  const range = (name, limits, unit, factor = 1) => {
    if (!limits) return null;
    const [low, high] = [limits.min, limits.max].map((limit) => brief(limit * factor, 4));
    if (limits.max === null) return `${name} from ${low} ${unit}`;
    if (limits.min === null) return `${name} up to ${high} ${unit}`;
    return `${name} ${low === high ? low : `${low} to ${high}`} ${unit}`;
  };
  const parts = [range("time", time, "s"), range("speed", speed, "m/s"), range("heading", yaw, "deg", 180 / Math.PI)];
  return [places ? "marked in green" : "anywhere", ...parts.filter(Boolean)].join(", ");
}

export function setUpLine(summary, goals, withMethods) {
  const parts = [
    withMethods && `${summary.planner} planner`,
    withMethods && `${summary.tracker} tracker`,
    summary.vehicle,
    `${summary.plant} plant`,
    `${summary.prediction} prediction`,
    `seed ${summary.seed}`,
    goals.length && `goal: ${goals.map(goalText).join("; or ")}`,
  ];
  return el("p.muted", {}, parts.filter(Boolean).join(" · "));
}

// [name, count] of each kind that the run has.
export const violationsOf = (summary) =>
  Object.entries(summary.violations).filter(([, count]) => count).map(([kind, count]) => [kind.replaceAll("_", " "), count]);

export function reasonLine(summary) {
  const counts = violationsOf(summary).map(([name, count]) => (count > 1 ? `${name} (${count} times)` : name));
  const broken = counts.length && el("span.warn", {}, ` · Violations: ${counts.join(", ")}`);
  if (summary.reason === "reached the goal" && !broken) return null; // the verdict says so
  return el("p", {}, capital(summary.reason), broken || null);
}
