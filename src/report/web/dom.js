// Elements, canvases and numbers as text. Text always goes in as text nodes, never as markup.

export function el(tag, attributes, ...children) {
  const [name, ...classes] = tag.split(".");
  const node = document.createElement(name);
  node.classList.add(...classes);
  for (const [key, value] of Object.entries(attributes || {})) {
    if (key.startsWith("on")) node[key] = value;
    else node.setAttribute(key, value);
  }
  node.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return node;
}

export const swatch = (paint) => el("i.swatch", { style: `background:${paint}` });

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export const capital = (text) => text.replace(/^./, (first) => first.toUpperCase());

export function fixed(value, digits) {
  if (!Number.isFinite(value)) return "–";
  return value.toFixed(digits).replace(/^-(?=[0.]*$)/, "").replace("-", "−");
}

export function brief(value, digits = 3) {
  if (!Number.isFinite(value)) return "–";
  const rounded = Number(value.toPrecision(digits));
  return (Math.abs(rounded) >= 1e7 ? rounded.toExponential() : String(rounded)).replace("-", "−");
}

// The largest of 1, 2, 5, 10, 20 ... that is no more than `most`.
export function roundStep(most) {
  const power = 10 ** Math.floor(Math.log10(most));
  return power * ([5, 2].find((factor) => factor * power <= most) || 1);
}

// A cleared context that draws in CSS pixels.
export function surface(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const ratio = window.devicePixelRatio;
  const pixels = [Math.round(width * ratio), Math.round(height * ratio)];
  if (canvas.width !== pixels[0] || canvas.height !== pixels[1]) [canvas.width, canvas.height] = pixels;
  const context = canvas.getContext("2d");
  context.setTransform(ratio, 0, 0, ratio, 0, 0);
  context.clearRect(0, 0, width, height);
  context.font = "11px Inter, system-ui, sans-serif";
  context.lineJoin = context.lineCap = "round";
  return { context, width, height };
}

// Adds flat [x, y, ...] to a path, through `place` if there is one.
export function trace(path, points, place) {
  for (let i = 0; i < points.length; i += 2) {
    const [x, y] = place ? place(points[i], points[i + 1]) : [points[i], points[i + 1]];
    if (i === 0) path.moveTo(x, y);
    else path.lineTo(x, y);
  }
  return path;
}

export function strokeWith(context, path, color, width, dashes = []) {
  context.strokeStyle = color;
  context.lineWidth = width;
  context.setLineDash(dashes);
  context.stroke(path);
  context.setLineDash([]);
}

export function fillWith(context, path, color, opacity = 1) {
  context.fillStyle = color;
  context.globalAlpha = opacity;
  context.fill(path);
  context.globalAlpha = 1;
}

export function disc(x, y, radius, path = new Path2D()) {
  path.moveTo(x + radius, y);
  path.arc(x, y, radius, 0, 2 * Math.PI);
  return path;
}

export const fragment = () => new URLSearchParams(window.location.hash.slice(1));
