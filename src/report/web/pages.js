// The three kinds of page: runs, a batch's index, and plain charts.
import { el, swatch } from "./dom.js";
import { nthColor, repaintWith } from "./theme.js";
import { loadRun } from "./data.js";
import { Chart } from "./chart.js";
import { sortableTable } from "./table.js";
import { loadScenery, loadWorld } from "./scene.js";
import { SUMMARY_COLUMNS, keyFigures, outcomeName, pageHeader, reasonLine, setUpLine, toneOf, verdict } from "./summary.js";
import { causesOf, spreadsOf } from "./overview.js";
import { KEY_HELP, Player } from "./replay.js";

function comparisonTable(player, runs) {
  const cell = (run) => {
    const key = swatch("none");
    repaintWith(key, () => (key.style.background = nthColor("series", run.index)));
    const choice = el("input", { type: "radio", name: "run", value: run.index, onchange: () => player.select(run) });
    return el("label", {}, choice, " ", key, " ", run.name);
  };
  return sortableTable([{ title: "Run", value: (run) => run.name, cell }, ...SUMMARY_COLUMNS], runs).node;
}

export async function showRuns(page) {
  const world = await loadWorld(page.world);
  const runs = await Promise.all(page.runs.map((run, i) => loadRun(run, i, world.unit, loadScenery)));
  const { summary } = runs[0];
  const player = new Player(world, runs);
  const single = runs.length === 1;
  const setUp = setUpLine(summary, world.mission.goals, single);
  document.body.append(
    pageHeader(summary.scenario, single && verdict(summary.outcome), single && reasonLine(summary), setUp),
    single ? keyFigures(summary) : comparisonTable(player, runs),
    player.node,
    player.plots.node,
    el("footer", {}, el("small", {}, `Hairpin ${summary.hairpin_version}`, el("span.keys", {}, ` · ${KEY_HELP}`))));
  player.readFragment();
}

export function showBatch(page) {
  const rows = page.rows.map((summary, i) => ({ summary, hasReport: page.hasReport[i], name: summary.folder || summary.scenario }));
  const passed = (row) => row.summary.outcome === "goal";
  rows.sort((a, b) => passed(a) - passed(b));
  const cell = ({ name, hasReport, summary }) => {
    const href = `./${name.split("/").map(encodeURIComponent).join("/")}/report.html`;
    return hasReport ? el("a", { href, title: summary.input }, name) : el("span", { title: summary.input }, name);
  };
  const table = sortableTable([{ title: "Scenario", value: (row) => row.name, cell }, ...SUMMARY_COLUMNS], rows);
  const textOf = ({ name, summary }) => `${name} ${summary.outcome} ${outcomeName(summary.outcome)} ${summary.reason}`.toLowerCase();
  const search = el("input", { type: "search", placeholder: "Filter", "aria-label": "Filter by name, outcome or reason" });
  let inGroup = null;
  search.oninput = () => table.filter((row) => (!inGroup || inGroup(row)) && textOf(row).includes(search.value.toLowerCase()));
  const causes = causesOf(rows, (test) => {
    inGroup = test;
    search.oninput();
  });
  const distinct = (field) => [...new Set(rows.map((row) => row.summary[field]))].filter(Boolean);
  const failures = distinct("outcome").filter((outcome) => outcome !== "goal").map((outcome) => {
    const count = rows.filter((row) => row.summary.outcome === outcome).length;
    return el(`span.verdict.${toneOf(outcome)}`, {}, `${outcomeName(outcome)} ${count}`);
  });
  const setUp = ["planner", "tracker", "plant", "prediction"]
    .filter((field) => distinct(field).length).map((field) => `${distinct(field).join(", ")} ${field}`);
  const title = `${rows.filter(passed).length} of ${rows.length} reached the goal`;
  const comfortable = rows.filter((row) => passed(row) && row.summary.comfortable).length;
  const header = pageHeader(title, failures, el("p.muted", {}, [...setUp, `${comfortable} of those were comfortable`].join(" · ")));
  document.body.append(...[header, causes, spreadsOf(rows), el("div", {}, search), table.node].filter(Boolean));
}

export function showCharts(page) {
  const charts = page.charts.map((spec) => {
    const lines = spec.lines.map((line) => ({ ...line, y: line.y.map((value) => (value === null ? NaN : value)) }));
    const chart = new Chart({ ...spec, lines }, (x) => chart.show(x));
    return chart.node;
  });
  document.body.append(pageHeader(page.title, null, el("p.muted", {}, page.note)), el("section.charts.large", {}, charts));
}
