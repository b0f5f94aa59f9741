// The clock that ties the view, the plots and the panels together, and the keys that drive it.
import { clamp, el, fragment } from "./dom.js";
import { nthColor } from "./theme.js";
import { indexAt } from "./data.js";
import { createDiagram } from "./diagram.js";
import { createEvents, createLayers, createTransport } from "./panels.js";
import { Plots } from "./plots.js";
import { createWhy } from "./why.js";
import { Stage } from "./stage.js";

export const KEY_HELP = "Space: play · ← →: one cycle, or 1 s with Shift · [ ]: events · Home, End · + −: zoom · F: follow · 0: fit";

export class Player {
  constructor(world, runs) {
    Object.assign(this, { world, runs, run: runs[0], rate: 1, playing: false, hidden: new Set() });
    this.start = this.time = runs[0].motion.time[0];
    this.end = Math.max(...runs.map((run) => run.end));
    this.stage = new Stage(this, world, runs);
    this.plots = new Plots(this, runs);
    this.diagram = createDiagram();
    this.controls = el("div");
    this.side = el("aside");
    this.node = el("section.replay", {}, el("div.card.player", {}, this.stage.node, this.controls), this.side);
    window.addEventListener("keydown", (event) => this.press(event));
    window.addEventListener("hashchange", () => this.readFragment());
  }

  // Call once the nodes are in the page, since the zoom depends on their size.
  readFragment() {
    const asked = fragment();
    const number = (name) => parseFloat(asked.get(name));
    const { camera } = this.stage;
    this.hidden = new Set((asked.get("hide") || "").split(","));
    this.select(this.runs[number("run") - 1] || this.runs[0]);
    this.stage.frame();
    if (number("zoom") > 0) Object.assign(camera, { following: true, span: number("zoom") });
    if (asked.get("zoom") === "fit") this.stage.fit();
    if (Number.isFinite(number("x") + number("y"))) {
      Object.assign(camera, { following: false, x: number("x") - this.world.x, y: number("y") - this.world.y });
    }
    const failed = this.runs.length === 1 && this.run.summary.outcome !== "goal";
    const atEnd = asked.has("t") ? asked.get("t") === "end" : failed;
    this.jump(atEnd ? this.end : number("t") || this.start);
    this.plots.enlarge(asked.get("plot") || "");
    const half = number("window") > 0 ? number("window") / 2 : this.end - this.start + 1;
    this.plots.setWindow(this.time - half, this.time + half);
  }

  select(run) {
    this.run = run;
    const [transport, why, layers, events] = [createTransport, createWhy, createLayers, createEvents].map((create) => create(this, run));
    this.controls.replaceChildren(transport.node);
    this.side.replaceChildren(why.node, this.diagram.node, events.node);
    this.controls.append(layers.node);
    this.views = [transport, why, layers, events, this.diagram, this.plots, this.stage];
    for (const choice of document.getElementsByName("run")) choice.checked = Number(choice.value) === run.index;
    this.refresh();
  }

  setHidden(layer, hidden) {
    this.hidden[hidden ? "add" : "delete"](layer);
    this.refresh();
  }

  seek(time) {
    this.time = clamp(time, this.start, this.end);
    this.refresh();
  }

  jump(time) {
    this.playing = false;
    this.seek(time);
  }

  toggle() {
    this.playing = !this.playing;
    this.lastTick = performance.now();
    this.seek(this.playing && this.time >= this.end ? this.start : this.time);
  }

  // One drawing at a time, however many changes ask for it.
  async refresh() {
    this.stale = true;
    if (this.drawing || !this.views) return;
    this.drawing = true;
    await null; // so that the caller can finish its changes
    while (this.stale || this.playing) {
      this.stale = false;
      if (this.playing) this.tick();
      await this.draw();
      if (this.playing) await new Promise(window.requestAnimationFrame);
    }
    this.drawing = false;
  }

  tick() {
    const now = performance.now();
    this.time = Math.min(this.time + Math.min((now - this.lastTick) / 1000, 0.5) * this.rate, this.end);
    this.lastTick = now;
    this.playing = this.time < this.end;
  }

  async draw() {
    const { run, time } = this;
    const lists = [run.routes, run.plans, run.marks, run.maps, run.missions];
    const [route, plan, drawn, map, mission] = await Promise.all(lists.map((frames) => frames.at(time)));
    if (run !== this.run) return;
    const cycle = indexAt(run.cycles.time, time);
    const visibleMarks = drawn ? drawn.marks.filter((mark) => !this.hidden.has(run.layers[mark.layer])) : [];
    const inForce = { map: map || this.world.map, mission: mission || this.world.mission };
    const moment = { run, time, ...inForce, route, plan, drawn, cycle, visibleMarks, source: run.cycles.source[cycle] };
    this.node.style.setProperty("--ego", nthColor("series", run.index));
    for (const view of this.views) view.show(moment);
    this.node.dataset.time = time;
  }

  step(times, forward) {
    const next = forward ? times[indexAt(times, this.time) + 1] : times[indexAt(times, this.time - 1e-4)];
    const limit = forward ? this.end : this.start;
    this.jump(next === undefined ? limit : next);
  }

  press(event) {
    const move = (sign) => (event.shiftKey ? this.jump(this.time + sign) : this.step(this.run.cycles.time, sign > 0));
    const eventTimes = this.run.events.map(({ time }) => time);
    const action = {
      " ": () => this.toggle(),
      ArrowLeft: () => move(-1),
      ArrowRight: () => move(1),
      "[": () => this.step(eventTimes, false),
      "]": () => this.step(eventTimes, true),
      Home: () => this.jump(this.start),
      End: () => this.jump(this.end),
      "+": () => this.stage.camera.zoom(1.5),
      "=": () => this.stage.camera.zoom(1.5),
      "-": () => this.stage.camera.zoom(1 / 1.5),
      f: () => this.stage.toggleFollow(),
      0: () => this.stage.fit(),
    }[event.key];
    const owners = event.key === " " ? "button, select, [type=checkbox]" : "select, [type=radio]";
    if (!action || event.ctrlKey || event.metaKey || event.altKey || event.target.closest(owners)) return;
    event.preventDefault();
    action();
  }
}
