// Reads what page.c and encode.c wrote.
import { clamp } from "./dom.js";

// Null if there is no such block.
export async function readBlock(name) {
  const node = document.getElementById(name);
  if (!node) return null;
  const text = window.atob(node.textContent);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new window.DecompressionStream("deflate"));
  return new Response(stream).json();
}

export function decodeSeries(steps) {
  let sum = 0;
  return Float64Array.from(steps.slice(1), (step) => {
    sum += step;
    return step === null ? NaN : sum * steps[0];
  });
}

export function decodePoints(steps, unitX, unitY = unitX) {
  const sums = [0, 0];
  return steps.map((step, i) => {
    sums[i % 2] += step;
    return sums[i % 2] * (i % 2 ? unitY : unitX);
  });
}

const decodeTable = (table) =>
  Object.fromEntries(Object.entries(table).map(([name, steps]) => [name, decodeSeries(steps)]));

// The last index whose value is at most `value`, or -1.
export function indexAt(values, value) {
  let low = -1;
  let high = values.length;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (values[middle] <= value + 1e-6) low = middle;
    else high = middle;
  }
  return low;
}

// Every column of a table at one time.
export function rowAt(table, time) {
  const from = Math.max(indexAt(table.time, time), 0);
  const to = Math.min(from + 1, table.time.length - 1);
  const span = table.time[to] - table.time[from];
  const fraction = span > 0 ? clamp((time - table.time[from]) / span, 0, 1) : 0;
  const row = {};
  for (const [name, values] of Object.entries(table)) {
    const change = values[to] - values[from];
    const short = name === "yaw" ? Math.atan2(Math.sin(change), Math.cos(change)) : change;
    row[name] = values[from] + (short || 0) * fraction;
  }
  return row;
}

export const lastOf = (values) => values[values.length - 1];

function decodeMark([layer, kind, view, tag, value, steps, rows, low, high, levels], unit) {
  const points = decodePoints(steps, view ? 0.01 : unit, unit);
  return { layer, kind, view, tag, value, points, rows, low, high, levels: levels && decodeSeries(levels) };
}

// Blocks named PREFIX-CYCLE, inflated only when they are shown. Not every cycle has one.
class Frames {
  constructor(prefix, times, decode) {
    const cycles = Array.from(times.keys()).filter((i) => document.getElementById(`${prefix}-${i}`));
    Object.assign(this, { prefix, cycles, decode, times: cycles.map((i) => times[i]), index: -1 });
    this.frame = null;
  }

  async at(time) {
    const index = indexAt(this.times, time);
    if (index !== this.index) {
      const block = await readBlock(`${this.prefix}-${this.cycles[index]}`);
      this.frame = block && { ...(await this.decode(block)), time: this.times[index] };
      this.index = index;
    }
    return this.frame;
  }
}

// A decision that flickers would fill the list, and a stop often has the same cause as a decision.
function withoutRepeats(events) {
  const WITHIN = 3; // s
  const canRepeat = ({ kind }) => ["decision", "stopping", "replan"].includes(kind);
  return events.filter((event, i) => {
    for (let k = i - 1; canRepeat(event) && k >= 0 && event.time - events[k].time < WITHIN; k--) {
      if (canRepeat(events[k]) && events[k].reason.endsWith(event.reason)) return false;
    }
    return true;
  });
}

export async function loadRun(stored, index, unit, loadScenery) {
  const cycles = decodeTable(stored.cycles);
  const motion = decodeTable(stored.motion);
  const [length, width, frontAxle, rearAxle] = stored.body;
  return {
    ...(await readBlock(`names-${index}`)),
    index,
    cycles,
    motion,
    summary: stored.summary,
    events: withoutRepeats(stored.events),
    name: `${stored.summary.planner} + ${stored.summary.tracker}`,
    end: lastOf(motion.time),
    body: { length, width, frontAxle, rearAxle },
    maps: new Frames(`map-${index}`, cycles.time, (map) => loadScenery(map, unit)),
    missions: new Frames(`mission-${index}`, cycles.time, (mission) => loadScenery(mission, unit)),
    routes: new Frames(`route-${index}`, cycles.time, (steps) => ({ points: decodePoints(steps, unit) })),
    traffic: stored.traffic.map((actor) => ({ ...actor, track: decodeTable(actor.track) })),
    plans: new Frames(`plan-${index}`, cycles.time, (plan) => ({
      ...plan,
      path: decodePoints(plan.path, unit),
      predictions: plan.predictions.map((steps) => decodePoints(steps, unit)),
    })),
    marks: new Frames(`marks-${index}`, cycles.time, (frame) => ({
      dropped: frame.dropped,
      marks: frame.marks.map((mark) => decodeMark(mark, unit)),
    })),
  };
}
