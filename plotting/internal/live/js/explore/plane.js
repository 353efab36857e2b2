import { add, addButton } from "../dom.js";
import { addSVG, changeWatcher, drawAxes, drawLayers, pixelIn } from "./draw.js";
import { MARGIN } from "./side.js";
/** @import { Box, Change, Layer, Panel } from "./types" */

/** A press that moves fewer pixels than this is a click. */
const CLICK = 5;

/**
 * Rounds v to what can be told apart in a range of the given width.
 * @param {number} v
 * @param {number} width
 */
function rounded(v, width) {
  const unit = 10 ** Math.floor(Math.log10(width / 300));
  return Number((Math.round(v / unit) * unit).toPrecision(15));
}

/** The contours and the paths, with the start as a handle. */
export class Plane {
  /**
   * @param {HTMLElement} parent
   * @param {Change} change
   * @param {boolean} roams whether dragging the ground pans it. If not, it moves the start.
   */
  constructor(parent, change, roams) {
    this.change = change;
    this.tallest = roams ? 560 : 400;
    this.root = add(parent, "div", "x-plane");
    this.root.classList.toggle("optlab-x-roams", roams);
    // The contours and axes have a picture of their own, which a drag does not repaint.
    this.back = addSVG(this.root, "svg", { "aria-hidden": "true" });
    this.contours = addSVG(this.back, "g");
    this.axes = addSVG(this.back, "g");
    this.newAxes = changeWatcher();
    this.front = addSVG(this.root, "svg", { role: "img", "aria-label": "The paths over the contours of f" });
    this.handle = addButton(this.root, "", "The start: drag it, or use the arrow keys", () => {});
    this.handle.className = "optlab-x-start";
    add(this.handle, "span", "", "drag me");
    /** @type {Box} */
    this.box = { left: 44, top: MARGIN.top, width: 1, height: 1, view: [0, 1, 0, 1] };
    this.start = [0, 0];
    /** @type {Layer[]} */
    this.ground = [];
    /** @type {Panel | undefined} */
    this.paths = undefined;
    this.drawn = { ground: this.ground, box: "" };
    this.listenToPointers(roams);
    this.listenToKeys(roams);
    if (roams) this.addZoom();
  }

  /**
   * Fits the plotting area to the width on offer, with equal units unless that makes it a sliver.
   * @param {number} across
   */
  layOut(across) {
    const { box } = this;
    const [x0, x1, y0, y1] = box.view;
    const shape = Math.max(0.25, Math.min((y1 - y0) / (x1 - x0), 2));
    const room = Math.max(60, across - 44 - MARGIN.right);
    box.width = Math.round(Math.min(room, this.tallest / shape));
    box.height = Math.round(box.width * shape);
    box.left = 44 + Math.floor((room - box.width) / 2);
    this.root.style.height = MARGIN.top + box.height + MARGIN.bottom + "px";
  }

  /** @param {number} across the width on offer */
  draw(across) {
    this.layOut(across);
    const box = JSON.stringify(this.box);
    if (box !== this.drawn.box || this.ground !== this.drawn.ground) drawLayers(this.contours, this.ground, this.box);
    this.drawn = { ground: this.ground, box };
    drawLayers(this.front, this.paths?.layers || [], this.box);
    if (this.paths && this.newAxes(this.paths.x, this.paths.y, box)) drawAxes(this.axes, this.paths, this.box);
    this.placeHandle();
  }

  /** A start that is out of sight waits at the edge, where it can still be taken. */
  placeHandle() {
    const { box } = this;
    const [x, y] = pixelIn(box, this.start);
    const [u, v] = [Math.max(0, Math.min(x, box.width)), Math.max(0, Math.min(y, box.height))];
    this.handle.style.translate = `${box.left + u}px ${box.top + v}px`;
    this.handle.classList.toggle("optlab-x-away", u !== x || v !== y);
  }

  /**
   * Returns the pixel under the pointer, from the corner of the plotting area.
   * @param {MouseEvent} event
   */
  under(event) {
    const frame = this.root.getBoundingClientRect();
    return [event.clientX - frame.left - this.box.left, event.clientY - frame.top - this.box.top];
  }

  /** @param {number[]} pixel */
  moveStart([u, v]) {
    const { width, height, view: [x0, x1, y0, y1] } = this.box;
    /** @type {(lo: number, hi: number, share: number, pixels: number) => number} */
    const along = (lo, hi, share, pixels) => {
      const value = lo + (hi - lo) * Math.max(0, Math.min(share, 1));
      // An axis draws the start to itself, since symmetry often makes it a special place.
      return Math.abs(value) < (1.5 * (hi - lo)) / pixels ? 0 : rounded(value, hi - lo);
    };
    this.change({ start: [along(x0, x1, u / width, width), along(y0, y1, 1 - v / height, height)].join() }, true);
  }

  /**
   * Magnifies the window about a pixel, and then moves that pixel to another.
   * @type {(factor: number, from?: number[], to?: number[]) => void}
   */
  moveView(factor, from = [this.box.width / 2, this.box.height / 2], to = from) {
    const { width, height, view: [x0, x1, y0, y1] } = this.box;
    const [w, h] = [(x1 - x0) / factor, (y1 - y0) / factor];
    const left = x0 + ((x1 - x0) * from[0] - w * to[0]) / width;
    const top = y1 - ((y1 - y0) * from[1] - h * to[1]) / height;
    if (Math.min(w, h) < 1e-9 * Math.max(Math.abs(left), Math.abs(top), 1e-20) || w > 1e30) return;
    this.change({ view: [left, left + w, top - h, top].map((v) => rounded(v, w / 30)).join() }, true);
  }

  /** @param {boolean} roams */
  listenToPointers(roams) {
    const { root } = this;
    /** @type {Map<number, number[]>} */
    const pointers = new Map();
    let [holdsStart, moved, pressed, grip] = [false, false, [0, 0], [0, 0]];
    root.onpointerdown = (event) => {
      if (event.button !== 0 || /** @type {Element} */ (event.target).closest(".optlab-x-tools")) return;
      root.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, (pressed = this.under(event)));
      const onHandle = this.handle.contains(/** @type {Node} */ (event.target));
      const sits = onHandle && !this.handle.classList.contains("optlab-x-away");
      grip = sits ? pixelIn(this.box, this.start).map((p, i) => p - pressed[i]) : [0, 0];
      [holdsStart, moved] = [pointers.size === 1 && (onHandle || (!roams && event.pointerType !== "touch")), pointers.size > 1 || onHandle];
    };
    root.onpointermove = (event) => {
      const [last, now] = [pointers.get(event.pointerId), this.under(event)];
      if (!last || (!moved && Math.hypot(now[0] - pressed[0], now[1] - pressed[1]) < CLICK)) return;
      moved = true;
      pointers.set(event.pointerId, now);
      const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
      const gap = (/** @type {number[]} */ p) => (other ? Math.max(1, Math.hypot(p[0] - other[0], p[1] - other[1])) : 1);
      const middle = (/** @type {number[]} */ p) => p.map((v, i) => (other ? (v + other[i]) / 2 : v));
      if (holdsStart) this.moveStart(now.map((p, i) => p + grip[i]));
      else if (roams) this.moveView(gap(now) / gap(last), middle(last), middle(now));
    };
    root.onpointerup = (event) => {
      const inside = pressed[0] >= 0 && pressed[0] <= this.box.width && pressed[1] >= 0 && pressed[1] <= this.box.height;
      if (pointers.delete(event.pointerId) && !moved && inside) this.moveStart(pressed);
    };
    root.onpointercancel = (event) => pointers.delete(event.pointerId);
  }

  /** @param {boolean} roams */
  listenToKeys(roams) {
    /** @type {Record<string, number[]>} */
    const arrows = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
    /** @type {Record<string, number>} */
    const zooms = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 };
    this.root.onkeydown = (event) => {
      const arrow = arrows[event.key];
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      if (arrow && roams && event.shiftKey) this.moveView(1, arrow.map((v) => 40 * v), [0, 0]);
      else if (arrow) this.moveStart(pixelIn(this.box, this.start).map((p, i) => p + 6 * arrow[i]));
      else if (roams && zooms[event.key]) this.moveView(zooms[event.key]);
      else return;
      event.preventDefault();
      event.stopPropagation(); // JupyterLab would move to another cell
    };
  }

  addZoom() {
    const tools = add(this.root, "div", "x-tools");
    addButton(tools, "fit", "Fit the window to the paths", () => this.change({ view: undefined }));
    addButton(tools, "−", "Zoom out", () => this.moveView(1 / 1.5));
    addButton(tools, "+", "Zoom in", () => this.moveView(1.5));
    this.root.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.moveView(Math.exp(Math.max(-0.3, Math.min(-event.deltaY / (event.ctrlKey ? 100 : 400), 0.3))), this.under(event));
    }, { passive: false });
  }
}
