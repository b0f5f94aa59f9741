// The map and the road users, drawn in metres. `pixel` is the metres in one pixel.
import { disc, fillWith, strokeWith, trace } from "./dom.js";
import { color } from "./theme.js";
import { decodePoints, lastOf, rowAt } from "./data.js";
import { prepareLights } from "./signs.js";

const AREA_STYLES = new Set(["lane", "walkway", "cycle", "reserved", "zebra", "goal", "solid", "via"]);
const TILE = 120; // m: outlines are grouped by place, so that a town is not drawn whole for one street
export const ACTOR_TYPES = ["road user", "car", "truck", "bus", "motorcycle", "bicycle", "pedestrian", "obstacle"];

// Areas that overlap in one path must all turn the same way, or the overlap is left empty.
function anticlockwise(points) {
  let area = 0;
  for (let i = 0; i < points.length; i += 2) {
    const next = (i + 2) % points.length;
    area += points[i] * points[next + 1] - points[next] * points[i + 1];
  }
  return area >= 0 ? points : points.map((_, i) => points[points.length - 2 - i + 2 * (i % 2)]);
}

// The tile that an outline starts in, grown to hold all of it.
function tileFor(tiles, points) {
  const key = `${Math.floor(points[0] / TILE)} ${Math.floor(points[1] / TILE)}`;
  if (!tiles.has(key)) tiles.set(key, { paths: {}, low: [Infinity, Infinity], high: [-Infinity, -Infinity] });
  const tile = tiles.get(key);
  points.forEach((value, i) => {
    tile.low[i % 2] = Math.min(tile.low[i % 2], value);
    tile.high[i % 2] = Math.max(tile.high[i % 2], value);
  });
  return tile;
}

// A map or a mission.
export async function loadScenery(stored, unit) {
  const tiles = new Map();
  const targets = [];
  if (stored.lights) prepareLights(stored);
  for (const [style, steps] of stored.outlines) {
    const points = decodePoints(steps, unit);
    const isArea = AREA_STYLES.has(style);
    const { paths } = tileFor(tiles, points);
    paths[style] = trace(paths[style] || new Path2D(), isArea ? anticlockwise(points) : points);
    if (isArea) paths[style].lineTo(...anticlockwise(points).slice(0, 2));
    if (style === "goal" || style === "via") targets.push(points);
  }
  const image = stored.grid && new Image();
  if (image) {
    await new Promise((resolve, reject) => Object.assign(image, { onload: resolve, onerror: reject, src: stored.grid.url }));
  }
  return { ...stored, tiles: [...tiles.values()], targets, image };
}

export async function loadWorld({ map, mission, ...raster }) {
  return { ...raster, map: await loadScenery(map, raster.unit), mission: await loadScenery(mission, raster.unit) };
}

function drawGrid(context, { grid, image }, pixel) {
  context.save();
  context.translate(grid.x, grid.y);
  context.rotate(grid.yaw);
  context.imageSmoothingEnabled = grid.width / image.width < pixel;
  context.drawImage(image, 0, 0, grid.width, grid.height);
  strokeWith(context, new Path2D(`M0 0H${grid.width}V${grid.height}H0Z`), color("edge"), pixel);
  context.restore();
}

// `size` is the vehicle's length over a car's, and `low` and `high` are the corners of the view.
export function drawWorld(context, map, mission, pixel, size, low, high) {
  const inView = (tile) => [0, 1].every((i) => tile.low[i] < high[i] + size && tile.high[i] > low[i] - size);
  const tiles = [...map.tiles, ...mission.tiles].filter(inView);
  const pathsOf = (style) => tiles.map((tile) => tile.paths[style]).filter(Boolean);
  const line = (style, name, width, dashes) => pathsOf(style).forEach((path) => strokeWith(context, path, color(name), width, dashes));
  const area = (style, name, opacity) => pathsOf(style).forEach((path) => fillWith(context, path, color(name), opacity));
  const paint = Math.max(0.14 * size, pixel);
  if (map.image) drawGrid(context, map, pixel);
  for (const surface of ["lane", "walkway", "cycle", "reserved"]) area(surface, surface);
  if (pixel < size / 2) {
    area("zebra", "marking");
    line("arrow", "marking", paint);
    context.lineCap = "butt";
    line("dashed line", "marking", paint, [2 * size, 3 * size]);
    line("solid line", "marking", paint);
    line("stop", "marking", 3 * paint);
    line("give way", "marking", 3 * paint, [0.5 * size, 0.3 * size]);
    context.lineCap = "round";
  }
  line("edge", "edge", 1.2 * pixel);
  area("goal", "good", 0.18);
  line("goal", "good", 1.5 * pixel);
  line("heading", "good", 2 * pixel);
  line("path", "edge", 1.5 * pixel, [0, 5 * pixel]);
  line("via", "good", 10 * pixel);
  area("solid", "other");
}

// A body fills exactly its box, since that is what the run was scored on.
function drawBody(context, { x, y, yaw, length, width }, look, pixel) {
  context.save();
  context.translate(x, y);
  context.rotate(yaw);
  const body = new Path2D();
  body.roundRect(-length / 2, -width / 2, length, width, Math.min(length, width) * 0.12);
  fillWith(context, body, look.fill);
  strokeWith(context, body, look.edge, pixel);
  if (look.faces && length > 10 * pixel) {
    const front = length / 2 - Math.min(0.24 * length, 0.6 * width);
    const back = front - Math.min(0.15 * length, 0.4 * width);
    const screen = [front, 0.4 * width, back, 0.33 * width, back, -0.33 * width, front, -0.4 * width];
    fillWith(context, trace(new Path2D(), screen), color("card"), 0.7);
  }
  context.restore();
}

export function actorsAt(run, time) {
  const now = Math.min(time, run.end);
  return run.traffic
    .filter(({ track }) => now >= track.time[0] - 1e-6 && now <= lastOf(track.time) + 1e-6)
    .map(({ id, type, track }) => ({ id, type: ACTOR_TYPES[type], ...rowAt(track, now) }));
}

export function drawActors(context, actors, struckId, namedId, pixel) {
  for (const actor of actors) {
    if (actor.id === namedId) {
      const room = 8 * pixel;
      const halo = { ...actor, length: actor.length + room, width: actor.width + room };
      drawBody(context, halo, { fill: color("amber"), edge: color("amber") }, pixel);
    }
    const usual = actor.type === "bicycle" || actor.type === "pedestrian" ? "vulnerable" : "other";
    const fill = color(actor.id === struckId ? "bad" : usual);
    drawBody(context, actor, { fill, edge: color("other-edge"), faces: actor.type !== "obstacle" }, pixel);
  }
}

export function drawEgo(context, run, time, paint, pixel) {
  const pose = { ...rowAt(run.motion, time), ...run.body };
  if (pose.length < 12 * pixel) fillWith(context, disc(pose.x, pose.y, 9 * pixel), paint, 0.3);
  drawBody(context, pose, { fill: paint, edge: color("card"), faces: true }, pixel);
}

// Where it has been so far, without points that fall on the same pixel or two.
export function drawTrail(context, { motion }, time, paint, pixel) {
  const path = new Path2D();
  let [x, y] = [Infinity, Infinity];
  for (let i = 0; i < motion.time.length && motion.time[i] <= time; i++) {
    if (Math.abs(motion.x[i] - x) + Math.abs(motion.y[i] - y) < 2 * pixel) continue;
    [x, y] = [motion.x[i], motion.y[i]];
    path.lineTo(x, y);
  }
  context.globalAlpha = 0.6;
  strokeWith(context, path, paint, 2 * pixel);
  context.globalAlpha = 1;
}
