// The controls round the replay. Each has a node, and show(moment) to bring it up to date.
import { capital, el, fixed, swatch } from "./dom.js";
import { indexAt } from "./data.js";
import { legendOf } from "./marks.js";
import { outcomeName, toneOf } from "./summary.js";

const OWN_LAYERS = [["plan", "accent"], ["route", "muted"], ["traffic", "other"], ["predictions", "vulnerable"]];

// What the built-in layers show. A planner of the user's own has only its names.
const LAYER_NOTES = {
  candidates: "trajectories that it weighed, by cost or by why they were ruled out",
  search: "the tree of motions that it searched, by cost so far",
  stops: "where the rules make it stop or give way",
  "lane graph": "the lanes that it could take each second, by cost",
  "lane path": "the lanes that it chose",
  overlaps: "where and when other cars take up its path",
  "speed profile": "how far it plans to be at each time",
  "jump points": "where that plan changes its acceleration",
  "safe zones": "where in each lane it would keep a safe spacing",
  "lane potentials": "each lane's cost; the lowest is preferred",
  spacing: "its plan between the limits that other cars set",
  "log potential": "how strongly the road and traffic push it away",
  "least potential": "the best path for each way of setting the speed",
  "potential field": "how strongly obstacles push it from its route",
  "local path": "its way round obstacles, down the potential field",
  "route legs": "its route off the road, forwards and in reverse",
  "lidar points": "what the lidar sees now",
  "live grid": "the outline of the occupied cells in the rolling costmap",
};

const EVENT_NAMES = { "reroute by hybrid": "new route by Hybrid A*", reroute: "new route" };

const toneOfEvent = ({ kind, violation }) => (violation ? "warn" : toneOf(kind));

export function createTransport(player, run) {
  const { start, end } = player;
  const play = el("button.play", { onclick: () => player.toggle() }, "Play");
  const slider = el("input", { type: "range", min: start, max: end, step: "any", "aria-label": "Time" });
  slider.oninput = () => player.seek(Number(slider.value));
  const clock = el("output.clock", { "aria-live": "off", style: `min-width:${fixed(end, 2).length + 2}ch` });
  const rates = [0.25, 0.5, 1, 2, 4, 16].map((value) => el("option", { value }, `${value}×`));
  const rate = el("select", { "aria-label": "Playback speed" }, rates);
  rate.value = player.rate;
  rate.onchange = () => (player.rate = Number(rate.value));
  const ticks = run.events.map((event) =>
    el(`i.${toneOfEvent(event)}`, { style: `left:${(100 * (event.time - start)) / (end - start || 1)}%` }));
  return {
    node: el("div.row.transport", {}, play, el("div.scrubber", {}, el("div.ticks", {}, ticks), slider), clock, rate),
    show({ time }) {
      const label = player.playing ? "Pause" : "Play";
      if (play.textContent !== label) play.textContent = label;
      slider.value = time;
      clock.textContent = `${fixed(time, 2)} s`;
    },
  };
}

export function createLayers(player, run) {
  const toggle = (name, key) => {
    const box = el("input", { type: "checkbox", name });
    box.checked = !player.hidden.has(name);
    box.onchange = () => player.setHidden(name, !box.checked);
    return el("label", {}, box, key, name);
  };
  const legends = run.layers.map(() => el("div.row.legend"));
  const note = el("small.wide");
  const list = el("div.layers", {},
    OWN_LAYERS.map(([name, paint]) => toggle(name, swatch(name === "plan" ? "var(--ego)" : `var(--${paint})`))),
    run.layers.map((name, i) => el("div.wide.row", {},
      toggle(name), Object.hasOwn(LAYER_NOTES, name) && el("small", {}, LAYER_NOTES[name]), legends[i])),
    note);
  return {
    node: list,
    show({ drawn, cycle }) {
      const marks = drawn ? drawn.marks : [];
      legends.forEach((legend, i) => legend.replaceChildren(...legendOf(marks.filter((mark) => mark.layer === i), run.tags)));
      const thinned = drawn && run.layers.length && run.marks.times.length < run.cycles.time.length;
      const age = thinned && (drawn.time < run.cycles.time[cycle] ? `the cycle at ${fixed(drawn.time, 1)} s` : "this cycle");
      note.textContent = [age && `Layers are of ${age}.`, drawn && drawn.dropped && `${drawn.dropped} marks did not fit.`]
        .filter(Boolean).join(" ");
      note.hidden = !note.textContent;
    },
  };
}

export function createEvents(player, run) {
  const times = run.events.map((event) => event.time);
  const buttons = run.events.map(({ time, kind, reason, violation }) =>
    el("button", { onclick: () => player.jump(time) },
      el("time.muted", {}, `${fixed(time, 1)} s`),
      el(`b.${toneOfEvent({ kind, violation })}`, {}, capital(Object.hasOwn(EVENT_NAMES, kind) ? EVENT_NAMES[kind] : outcomeName(kind))),
      el("small", {}, reason)));
  const list = el("ol", {}, buttons.map((button) => el("li", {}, button)));
  let current = null;
  return {
    node: el("section.card.padded.events", {}, el("h2", {}, "Events"), list),
    show({ time }) {
      const latest = buttons[indexAt(times, time)];
      if (latest === current) return;
      if (current) current.removeAttribute("aria-current");
      current = latest;
      if (!current) return;
      current.setAttribute("aria-current", "true");
      const below = current.offsetTop + current.offsetHeight - list.clientHeight;
      list.scrollTop = Math.min(Math.max(list.scrollTop, below), current.offsetTop);
    },
  };
}
