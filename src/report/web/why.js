// Why the vehicle does what it does: the decision, and the plan's costs beside the runner-up's.
import { capital, el, fixed } from "./dom.js";

const SOURCE_NAMES = ["", "Fallback to the last plan", "Emergency fallback"]; // by hp_plan_source
const MOST_ROWS = 6;

export const fallbackName = (source) => SOURCE_NAMES[source];

// The id of the road user that a cycle's words are about, or null.
export function namedRoadUser(plan) {
  const found = plan && /obstacle (-?\d+)/.exec(`${plan.decision} ${plan.reason}`);
  return found ? Number(found[1]) : null;
}

// The largest first, with the small ones as one row.
function costRows(costs) {
  const size = ([, own, other]) => Math.max(Math.abs(own), Math.abs(other));
  const sum = (name, rows) => [name, ...[1, 2].map((i) => (costs[0][i] === null ? null : rows.reduce((total, row) => total + row[i], 0)))];
  const sorted = [...costs].sort((a, b) => size(b) - size(a));
  const shown = sorted.length > MOST_ROWS ? [...sorted.slice(0, MOST_ROWS - 1), sum("the rest", sorted.slice(MOST_ROWS - 1))] : sorted;
  return [...shown, sum("Total", costs)];
}

function costTable(costs) {
  const cell = (value) => el("td", {}, value === null ? "–" : fixed(value, 2));
  return el("table.costs", {},
    el("thead", {}, el("tr", {}, el("th.text", {}, "Cost"), el("th", {}, "Chosen plan"), el("th", {}, "Runner-up"))),
    el("tbody", {}, costRows(costs).map(([name, own, other]) => el("tr", {}, el("td.text", {}, capital(name)), cell(own), cell(other)))));
}

export function createWhy() {
  const body = el("div");
  const node = el("section.card.padded.why", { hidden: "" }, el("h2", {}, "Why"), body);
  let shown;
  function show({ plan, source }) {
    if (plan === shown) return;
    shown = plan;
    const { decision, reason, costs } = plan || { costs: [] };
    // It stays once it has appeared, so that the page does not jump about.
    if (decision || costs.length) node.hidden = false;
    body.replaceChildren(...[
      source && el("p.warn", {}, `${fallbackName(source)}: ${reason}`),
      el("p.decision", {}, capital(decision || (!source && reason) || "")),
      costs.length && costTable(costs),
    ].filter(Boolean));
  }
  return { node, show };
}
