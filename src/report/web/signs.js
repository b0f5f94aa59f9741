// Signs and signals. Signs are drawn in pixels, so that they stay upright and legible.
import { disc, fillWith, strokeWith, trace } from "./dom.js";
import { color } from "./theme.js";
import { indexAt } from "./data.js";

const LIGHT_COLORS = ["edge", "good", "amber", "bad", "bad"]; // by hp_light_color
const [SIGN_RED, SIGN_WHITE, SIGN_BLACK] = ["#d12a3b", "#fff", "#1b2330"]; // the same in both themes
const SIGN_RADIUS = 9; // pixels

function lightColorAt(light, time) {
  const cycle = light.starts[light.phases.length];
  if (!(cycle > 0)) return 0;
  const within = (((time - light.offset + 1e-9) % cycle) + cycle) % cycle;
  return light.phases[Math.min(indexAt(light.starts, within), light.phases.length - 1)].color;
}

export function prepareLights({ lights, signals }) {
  for (const light of lights) {
    light.starts = [0];
    for (const { duration } of light.phases) light.starts.push(light.starts[light.starts.length - 1] + duration);
    light.bars = [];
  }
  for (const [light, ...ends] of signals) lights[light].bars.push(ends);
}

// In metres. A light colours its part of each stop line that it governs, or else is a lamp.
// `reported` has the colours, by index, that overrule the cycles.
export function drawLights(context, lights, reported, time, pixel, size) {
  context.lineCap = "butt";
  for (const [index, light] of lights.entries()) {
    const paint = color(LIGHT_COLORS[reported.has(index) ? reported.get(index) : lightColorAt(light, time)]);
    for (const ends of light.bars) strokeWith(context, trace(new Path2D(), ends), paint, Math.max(0.6 * size, 3 * pixel));
    if (!light.bars.length) fillWith(context, disc(light.x, light.y, Math.max(0.5 * size, 3.5 * pixel)), paint);
  }
  context.lineCap = "round";
}

function polygon(corners, turn) {
  const angles = Array.from({ length: corners }, (_, i) => turn + (2 * Math.PI * i) / corners);
  const radius = corners === 3 ? 1.15 * SIGN_RADIUS : SIGN_RADIUS;
  const path = trace(new Path2D(), angles.flatMap((angle) => [radius * Math.cos(angle), radius * Math.sin(angle)]));
  path.closePath();
  return path;
}

function drawSign(context, { kind, speed }) {
  const shape = { stop: polygon(8, Math.PI / 8), "give way": polygon(3, Math.PI / 2) }[kind] || disc(0, 0, SIGN_RADIUS);
  const isRed = kind === "stop" || kind === "no entry";
  fillWith(context, shape, isRed ? SIGN_RED : SIGN_WHITE);
  strokeWith(context, shape, SIGN_RED, 2);
  context.fillStyle = isRed ? SIGN_WHITE : SIGN_BLACK;
  if (kind === "no entry") context.fillRect(-6, -1.5, 12, 3);
  if (kind === "stop") context.fillText("STOP", 0, 3, 15);
  if (kind === "speed limit") context.fillText(Math.round(3.6 * speed), 0, 3, 13);
}

export function drawSigns({ context, width, height }, signs, place) {
  for (const sign of signs) {
    const [x, y] = place(sign.x, sign.y);
    if (x < -SIGN_RADIUS || y < -SIGN_RADIUS || x > width + SIGN_RADIUS || y > height + SIGN_RADIUS) continue;
    context.save();
    context.translate(x, y);
    context.font = "bold 9px Inter, system-ui, sans-serif";
    context.textAlign = "center";
    drawSign(context, sign);
    context.restore();
  }
}
