// The plots under the replay, which share its cursor and one window of time.
import { clamp, el } from "./dom.js";
import { Chart } from "./chart.js";

const LONGEST_TTC = 20; // s; longer ones would flatten those that matter
const SHORTEST_WINDOW = 0.5; // s

const degrees = (angle) => (angle * 180) / Math.PI;

// A single run also shows what was planned and commanded, from the columns that `also` names.
const PLOTS = [
  { title: "Speed", unit: "m/s", column: "speed", also: { planned: "plannedSpeed" }, digits: 2, least: 1 },
  { title: "Acceleration", unit: "m/s²", column: "accel", digits: 2, least: 1,
    also: { planned: "plannedAccel", commanded: "accelCommand" } },
  { title: "Steering", unit: "deg", column: "steer", digits: 2, least: 1, convert: degrees,
    also: { planned: "plannedSteer", commanded: "steerCommand" } },
  { title: "Lateral acceleration", unit: "m/s²", column: "lateralAccel", digits: 2, least: 1 },
  { title: "Lateral error", unit: "m", column: "lateralError", digits: 3, least: 0.02 },
  { title: "Clearance", unit: "m", column: "clearance", digits: 2, least: 1 },
  { title: "Time to collision", unit: "s", column: "ttc", digits: 1, least: 1, convert: (ttc) => (ttc > LONGEST_TTC ? NaN : ttc) },
  { title: "Cycle time", unit: "ms", column: "planMs", digits: 2, least: 0.1, table: "cycles" },
];

function fallbackBands({ cycles, end }) {
  return Array.from(cycles.time.keys())
    .filter((i) => cycles.source[i] > 0)
    .map((i) => [cycles.time[i], i + 1 < cycles.time.length ? cycles.time[i + 1] : end]);
}

function linesOf(plot, runs) {
  const line = (run, column, name) => {
    const { time, [column]: values } = run[plot.table || "motion"];
    return { name, x: time, y: plot.convert ? values.map(plot.convert) : values, holds: run.end - time[time.length - 1] };
  };
  if (runs.length > 1 || !plot.also) return runs.map((run) => line(run, plot.column));
  return Object.entries({ actual: plot.column, ...plot.also }).map(([name, column]) => line(runs[0], column, name));
}

export class Plots {
  constructor(player, runs) {
    this.player = player;
    this.whole = this.window = [player.start, Math.max(player.end, player.start + 0.1)];
    const bands = runs.length === 1 ? fallbackBands(runs[0]) : [];
    const pick = (time, event) => event.buttons && player.jump(time);
    this.charts = PLOTS.map((plot) => ({ ...plot, lines: linesOf(plot, runs), xRange: this.whole, bands, xUnit: "s" }))
      .filter(({ lines }) => lines.some((line) => line.y.some(Number.isFinite)))
      .map((spec) => new Chart(spec, pick));
    for (const chart of this.charts) {
      // A plain wheel scrolls the page. A pinch on a trackpad comes with Ctrl.
      chart.canvas.addEventListener("wheel", (event) => {
        if (!event.ctrlKey) return;
        event.preventDefault();
        this.zoom(Math.exp(-clamp(event.deltaY, -50, 50) * 0.01));
      }, { passive: false });
    }
    const tool = (text, title, onclick) => el("button", { title, onclick }, text);
    const tools = el("div.row.time-tools", {}, el("h2", {}, "Time shown"),
      tool("−", "Show more time", () => this.zoom(1 / 2)),
      tool("+", "Zoom in on the cursor (Ctrl and the wheel)", () => this.zoom(2)),
      tool("All", "Show the whole run", () => this.setWindow(...this.whole)));
    this.node = el("section", {}, tools, el("div.charts", {}, this.charts.map((chart) => chart.node)));
  }

  setWindow(from, to) {
    const [first, last] = this.whole;
    const span = Math.min(Math.max(to - from, SHORTEST_WINDOW), last - first);
    const start = clamp(from, first, last - span);
    this.window = [start, start + span];
    this.node.dataset.window = this.window;
    for (const chart of this.charts) chart.setRange(this.window);
  }

  zoom(factor) {
    const half = (this.window[1] - this.window[0]) / factor / 2;
    this.setWindow(this.player.time - half, this.player.time + half);
  }

  enlarge(title) {
    for (const chart of this.charts) chart.setEnlarged(chart.spec.title.toLowerCase() === title.toLowerCase());
  }

  // The window turns the page when the cursor leaves it.
  show({ time }) {
    const [from, to] = this.window;
    if (time < from - 1e-6 || time > to + 1e-6) this.setWindow(time - (to - from) / 4, time + (3 * (to - from)) / 4);
    for (const chart of this.charts) chart.show(time);
  }
}
