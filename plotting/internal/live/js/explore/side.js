import { add } from "../dom.js";
import { addSVG, changeWatcher, drawAxes, drawLayers, paint, setText } from "./draw.js";
/** @import { Layer, Panel } from "./types" */

/** The room around a plotting area, in pixels. The left depends on the labels. */
export const MARGIN = { top: 22, right: 12, bottom: 36 };

/**
 * @param {HTMLElement} legend
 * @param {Layer[]} entries
 */
export function fillKeys(legend, entries) {
  legend.textContent = "";
  for (const layer of entries) {
    const entry = add(legend, "span");
    const key = add(entry, "i", "x-key-" + (layer.kind === "points" ? layer.marker : layer.kind));
    key.style.color = paint({ color: layer.color });
    if (layer.dash) key.style.borderTopStyle = layer.dash[0] > 2 ? "dashed" : "dotted";
    entry.append(layer.name || "");
  }
}

/** A panel beside the plane, which only shows. */
export class Side {
  /**
   * @param {HTMLElement} parent
   * @param {boolean} keyed whether it needs a legend and a note of its own
   */
  constructor(parent, keyed) {
    this.root = add(parent, "div", "x-side");
    this.title = add(this.root, "div", "x-heading");
    this.svg = addSVG(this.root, "svg", { role: "img", width: "100%" });
    this.axes = addSVG(this.svg, "g");
    this.layers = addSVG(this.svg, "g");
    this.newAxes = changeWatcher();
    this.newKeys = changeWatcher();
    this.keys = keyed ? add(this.root, "div", "x-keys") : undefined;
  }

  /**
   * @param {Panel} panel
   * @param {number} across the width on offer
   * @param {number} height of the plotting area
   */
  draw(panel, across, height) {
    const { x, y } = panel;
    const left = Math.max(44, ...y.labels.map((label) => 12 + 6.4 * label.length));
    const room = Math.max(40, across - left - MARGIN.right);
    const shape = (y.max - y.min) / (x.max - x.min);
    const width = panel.equal ? Math.min(room, height / shape) : room;
    const box = { left, top: MARGIN.top, width, height: panel.equal ? width * shape : height, view: [x.min, x.max, y.min, y.max] };
    setText(this.title, (this.svg.ariaLabel = panel.title));
    this.svg.setAttribute("height", String(Math.ceil(MARGIN.top + height + MARGIN.bottom)));
    drawLayers(this.layers, panel.layers, box);
    if (this.newAxes(x, y, box)) drawAxes(this.axes, panel, box);
    if (!this.keys || !this.newKeys(panel.legend, panel.note)) return;
    fillKeys(this.keys, panel.legend.filter((layer) => layer.name !== y.caption));
    if (panel.note) add(this.keys, "span", "x-remark", panel.note);
  }
}
