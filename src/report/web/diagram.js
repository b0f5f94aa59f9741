// The distance-time diagram. It appears once a planner has drawn in it.
import { el, roundStep, surface } from "./dom.js";
import { drawAxes, extent } from "./chart.js";
import { DIAGRAM_VIEW, drawMarks } from "./marks.js";

// Outwards to round numbers, so that the axes keep still from cycle to cycle.
function roundRange(marks, axis) {
  const [low, high] = extent([[0], ...marks.map((mark) => mark.points.filter((_, i) => i % 2 === axis))]);
  const step = roundStep((high - low) / 4);
  return [Math.floor(low / step + 1e-9) * step, Math.ceil(high / step - 1e-9) * step];
}

export function createDiagram() {
  const canvas = el("canvas", { role: "img", "aria-label": "Distance-time diagram" });
  const title = el("h2", {}, "Distance ahead ", el("small", {}, "m, against time from now"));
  const node = el("section.card.padded.diagram", { hidden: "" }, title, canvas);
  function show({ run, visibleMarks }) {
    const marks = visibleMarks.filter((mark) => mark.view === DIAGRAM_VIEW);
    if (marks.length) node.hidden = false;
    if (node.hidden) return;
    const target = surface(canvas);
    const { place } = drawAxes(target, roundRange(marks, 0), roundRange(marks, 1), "s");
    drawMarks(target.context, marks, run.tags, place);
  }
  return { node, show };
}
