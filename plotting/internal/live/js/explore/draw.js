// Draws a panel as SVG. A drag redraws three at each move of the pointer, so
// each layer is one or two paths, and no library is needed.
/** @import { Box, Layer, Panel } from "./types" */

/**
 * @param {Element} parent
 * @param {string} tag
 * @param {Record<string, string | number>} [attributes]
 */
export function addSVG(parent, tag, attributes = {}) {
  const element = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return element;
}

/**
 * Returns a test of whether its arguments differ from those of the last call.
 * Laying out text is most of the cost of a drag, so what has not changed is left alone.
 */
export function changeWatcher() {
  let last = "";
  return (/** @type {unknown[]} */ ...values) => last !== (last = JSON.stringify(values));
}

/**
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * Returns a colour for CSS. On a dark page, data is lightened to stand out from the contours.
 * @param {{ color: string, back?: boolean }} layer
 */
export function paint({ color, back }) {
  if (color === "ink") return "inherit";
  return back ? color : `color-mix(in srgb,${color},#fff var(--optlab-lift))`;
}

/**
 * Returns the pixel of a point, from the corner of the plotting area.
 * @param {Box} box
 * @param {number[]} point
 */
export function pixelIn({ width, height, view: [x0, x1, y0, y1] }, [x, y]) {
  return [((x - x0) / (x1 - x0)) * width, ((y1 - y) / (y1 - y0)) * height];
}

/**
 * Returns the outline of a marker, from its centre.
 * @param {string | undefined} marker
 * @param {number} r
 */
function markerPath(marker, r) {
  if (marker === "triangle") return `m${-r} ${-r}h${2 * r}l${-r} ${2 * r}z`;
  return `m${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
}

/**
 * @param {Element} parent
 * @param {Layer} layer
 * @param {Box} box
 */
function drawLayer(parent, layer, box) {
  const { kind, xy = [], side = [0, 0] } = layer;
  const marker = markerPath(layer.marker, (layer.size || 0) / 2);
  const pixels = [];
  let [line, marks, pen] = ["", "", "M"];
  for (let i = 0; i < xy.length; i += 2) {
    const [x, y] = pixelIn(box, [xy[i] ?? NaN, xy[i + 1] ?? NaN]);
    if (!Number.isFinite(x + y)) {
      pen = "M";
      continue;
    }
    const at = x.toFixed(1) + " " + y.toFixed(1);
    [line, pen] = [line + pen + at, "L"];
    if (layer.marker) marks += "M" + at + marker;
    pixels.push([x, y]);
  }
  if (!pixels.length) return;
  const group = addSVG(parent, "g", { fill: "currentColor", "data-name": layer.name || "" });
  group.style.color = paint(layer);
  const opacity = 1 - (layer.fade || 0);
  const [x, y] = pixels[pixels.length - 1];
  if (kind === "text") {
    const place = { x: x + 6 * side[0], y: y + 4 - 11 * side[1], "text-anchor": ["end", "middle", "start"][side[0] + 1] };
    addSVG(group, "text", { ...place, class: "optlab-x-label" }).textContent = layer.text || "";
  } else if (kind !== "points") {
    addSVG(group, "path", {
      d: line, fill: kind === "area" ? "currentColor" : "none", "fill-opacity": layer.fill || 0, stroke: "currentColor",
      "stroke-width": layer.width || 0, "stroke-opacity": opacity, "stroke-dasharray": layer.dash?.join(" ") || "none",
    });
  }
  if (kind === "arrow" && pixels.length > 1) {
    const degrees = (Math.atan2(y - pixels[0][1], x - pixels[0][0]) * 180) / Math.PI;
    addSVG(group, "path", { d: "M2 0-9 4.5v-9z", transform: `translate(${x} ${y})rotate(${degrees})` });
  }
  const ring = { fill: "none", stroke: "currentColor", "stroke-width": 1.5 };
  if (marks) addSVG(group, "path", { d: marks, opacity, ...(layer.marker === "emptyCircle" && ring) });
}

/**
 * Replaces what svg holds with layers, cut off at the edge of the box.
 * @param {SVGElement} svg
 * @param {Layer[]} layers
 * @param {Box} box
 */
export function drawLayers(svg, layers, box) {
  svg.textContent = "";
  const clip = addSVG(svg, "svg", { x: box.left, y: box.top, width: box.width, height: box.height, "stroke-linejoin": "round" });
  for (const layer of layers) drawLayer(clip, layer, box);
}

/**
 * Replaces what svg holds with the axes of a panel.
 * @param {SVGElement} svg
 * @param {Panel} panel
 * @param {Box} box
 */
export function drawAxes(svg, { x, y, equal }, box) {
  svg.textContent = "";
  const group = addSVG(svg, "g", { class: "optlab-x-axes", transform: `translate(${box.left} ${box.top})` });
  /** @type {(text: string, x: number, y: number, anchor: string) => void} */
  const write = (text, x, y, anchor) => void (addSVG(group, "text", { x, y, "text-anchor": anchor }).textContent = text);
  let [rules, grid] = [`M0 0V${box.height}H${box.width}`, ""];
  x.ticks.forEach((tick, i) => {
    const [at] = pixelIn(box, [tick, 0]);
    if (!(at > -1 && at < box.width + 1)) return;
    rules += `M${at} ${box.height}v4`;
    write(x.labels[i], at, box.height + 16, "middle");
  });
  y.ticks.forEach((tick, i) => {
    const [, at] = pixelIn(box, [0, tick]);
    if (!(at > -1 && at < box.height + 1)) return;
    rules += `M0 ${at}h-4`;
    if (!equal) grid += `M0 ${at}H${box.width}`;
    write(y.labels[i], -7, at + 4, "end");
  });
  write(x.caption, box.width / 2, box.height + 31, "middle");
  write(y.caption, 4 - box.left, -9, "start");
  addSVG(group, "path", { d: rules, opacity: 0.7 });
  addSVG(group, "path", { d: grid, opacity: 0.2 });
}
