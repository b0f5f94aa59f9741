// The bird's-eye view.
import { brief, disc, el, fillWith, fixed, roundStep, strokeWith, surface, trace } from "./dom.js";
import { color, nthColor, repaintWith } from "./theme.js";
import { rowAt } from "./data.js";
import { extent } from "./chart.js";
import { Camera } from "./camera.js";
import { actorsAt, drawActors, drawEgo, drawTrail, drawWorld } from "./scene.js";
import { drawLights, drawSigns } from "./signs.js";
import { fallbackName, namedRoadUser } from "./why.js";
import { WORLD_VIEW, drawLabel, drawMarks } from "./marks.js";

const CAR_LENGTH = 4.5;
const SIGNS_FROM_SCALE = 3; // pixels a metre; further out they would hide the road

function drawScaleBar({ context, height }, scale) {
  const metres = roundStep(110 / scale);
  const [right, y] = [14 + metres * scale, height - 14];
  strokeWith(context, trace(new Path2D(), [14, y - 4, 14, y, right, y, right, y - 4]), color("text"), 1);
  drawLabel(context, `${brief(metres)} m`, (14 + right) / 2, y - 6);
}

function drawPredictions(context, predictions, place) {
  const [lines, ends] = [new Path2D(), new Path2D()];
  for (const points of predictions) {
    trace(lines, points, place);
    disc(...place(...points.slice(-2)), 2, ends);
  }
  context.globalAlpha = 0.6;
  strokeWith(context, lines, color("vulnerable"), 1.2, [3, 4]);
  fillWith(context, ends, color("vulnerable"), 0.7);
}

export class Stage {
  constructor(player, world, runs) {
    Object.assign(this, { player, world, runs, pointer: null });
    this.canvas = el("canvas", { role: "img", "aria-label": "The run from above" });
    this.camera = new Camera(this.canvas, () => player.refresh());
    const tool = (text, title, onclick) => el("button", { title, onclick }, text);
    this.followButton = tool("Follow", "Follow the vehicle (F)", () => this.toggleFollow());
    this.status = el("div.card.status");
    const tools = el("div.row.tools", {},
      tool("−", "Zoom out (−)", () => this.camera.zoom(1 / 1.5)),
      tool("+", "Zoom in (+)", () => this.camera.zoom(1.5)),
      tool("Fit", "Show the whole run (0)", () => this.fit()),
      this.followButton);
    this.node = el("div.stage", {}, this.canvas, this.status, tools);
    for (const type of ["pointerdown", "pointermove", "pointerleave"]) {
      this.canvas.addEventListener(type, (event) => {
        const gone = type === "pointerleave" && event.pointerType === "mouse";
        this.pointer = gone ? null : [event.offsetX, event.offsetY];
        player.refresh();
      });
    }
    repaintWith(this.canvas, () => player.refresh());
  }

  // Room for a few seconds ahead, whichever way the vehicle points.
  followSpan() {
    const { body, summary } = this.player.run;
    const { clientWidth: width, clientHeight: height } = this.canvas;
    return Math.max(10 * body.length, 3.5 * summary.speed_mps.mean) * Math.max(width / height, 1);
  }

  toggleFollow() {
    const { camera } = this;
    camera.following = !camera.following;
    if (camera.following) camera.span = Math.min(camera.span, this.followSpan());
    this.player.refresh();
  }

  fit() {
    const range = (name, axis) => extent([
      ...this.runs.map((run) => run.motion[name]),
      ...this.world.mission.targets.map((points) => points.filter((_, i) => i % 2 === axis)),
    ], 1e-3);
    this.camera.fit(range("x", 0), range("y", 1), 2 * this.player.run.body.length);
  }

  // A manoeuvre that fits in the view of a followed vehicle is better seen whole.
  frame() {
    const span = this.followSpan();
    this.fit();
    if (this.camera.span > span) Object.assign(this.camera, { following: true, span });
  }

  inMetres(context, { place, scale }, draw) {
    context.save();
    context.translate(...place(0, 0));
    context.scale(scale, -scale);
    draw(1 / scale);
    context.restore();
  }

  drawIntent(context, { run, route, plan, source, visibleMarks }, place) {
    const shown = (layer) => !this.player.hidden.has(layer);
    if (route && shown("route")) strokeWith(context, trace(new Path2D(), route.points, place), color("muted"), 1, [7, 5]);
    drawMarks(context, visibleMarks.filter((mark) => mark.view === WORLD_VIEW), run.tags, place);
    if (plan && shown("predictions")) drawPredictions(context, plan.predictions, place);
    if (plan && shown("plan")) {
      const path = trace(new Path2D(), plan.path, place);
      strokeWith(context, path, color("ground"), 5.5);
      strokeWith(context, path, source ? color("warn") : nthColor("series", run.index), 3);
    }
  }

  namePointedActor(context, actors, { place, locate, scale }) {
    const [x, y] = locate(...this.pointer);
    const distance = (actor) => Math.hypot(actor.x - x, actor.y - y);
    const [actor] = actors.filter((one) => distance(one) < one.length / 2 + 6 / scale).sort((a, b) => distance(a) - distance(b));
    if (!actor) return;
    const [across, down] = place(actor.x, actor.y);
    drawLabel(context, `${actor.type} ${actor.id}, ${fixed(actor.speed, 1)} m/s`, across, down - actor.width * scale - 4);
  }

  showStatus({ plan, source }, ego) {
    // A decision says whom its reason is about. In a fallback, the reason is the guard's.
    const cause = plan && (source ? plan.reason || plan.decision : plan.decision || plan.reason);
    const words = [fallbackName(source), cause].filter(Boolean).join(": ");
    this.status.replaceChildren(el("output", { "aria-live": "off" }, el("b", {}, fixed(ego.speed, 1)), " ", el("small", {}, "m/s")));
    if (words) this.status.append(el(source ? "div.warn" : "div.muted", {}, words));
    this.followButton.setAttribute("aria-pressed", this.camera.following);
  }

  show(moment) {
    const { run, time, map, mission, plan } = moment;
    const ego = rowAt(run.motion, time);
    this.camera.track(ego);
    const target = surface(this.canvas);
    const { context } = target;
    const view = this.camera.projection();
    const actors = this.player.hidden.has("traffic") ? [] : actorsAt(run, time);
    const ordered = [...this.runs.filter((other) => other !== run), run];
    context.fillStyle = color("ground");
    context.fillRect(0, 0, target.width, target.height);
    const size = run.body.length / CAR_LENGTH;
    this.inMetres(context, view, (pixel) => {
      drawWorld(context, map, mission, pixel, size, view.locate(0, target.height), view.locate(target.width, 0));
      drawLights(context, map.lights, new Map(plan ? plan.lights : []), time, pixel, size);
    });
    if (view.scale * size > SIGNS_FROM_SCALE) drawSigns(target, map.signs, view.place);
    this.drawIntent(context, moment, view.place);
    this.inMetres(context, view, (pixel) => {
      for (const each of ordered) drawTrail(context, each, time, nthColor("series", each.index), pixel);
      drawActors(context, actors, run.summary.collision_id, namedRoadUser(plan), pixel);
      for (const each of ordered) drawEgo(context, each, time, nthColor("series", each.index), pixel);
    });
    if (this.pointer) this.namePointedActor(context, actors, view);
    drawScaleBar(target, view.scale);
    this.showStatus(moment, ego);
  }
}
