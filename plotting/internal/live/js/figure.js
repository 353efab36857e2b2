import { fillLegend } from "./controls.js";
import { add, looks, watchTheme } from "./dom.js";
import { loadECharts } from "./load.js";
import { Panel } from "./panel.js";
import { addTooltip, addZoom } from "./pointer.js";
import { addSlider, stepStops } from "./slider.js";
/** @import { Axis, Config, Library, Spec, State } from "./types" */

/** The least width, in pixels, at which two panels stand side by side. */
const TWO_COLUMNS = 600;

/** A live figure: title, legend, panels, sliders and note. */
class Figure {
  /**
   * @param {HTMLElement} root
   * @param {Spec} spec
   * @param {Library} echarts
   */
  constructor(root, spec, echarts) {
    this.root = root;
    this.spec = spec;
    this.echarts = echarts;
    /** @type {State} */
    this.state = { choice: spec.sliders.map((s) => s.start), step: spec.step < 0 ? Infinity : spec.step, hidden: new Set(), ...looks(root) };
    this.title = add(root, "div", "title");
    this.legend = add(root, "div", "legend");
    this.grid = add(root, "div", "panels");
    this.panels = spec.frames[0].views.map(() => new Panel(this.grid, echarts));
    this.hideTips = this.panels.map(addTooltip);
    for (const panel of this.panels) addZoom(panel, () => this.drawPanels());
    this.sliders = spec.sliders.map((slider, i) => addSlider(root, slider.label, (position) => {
      this.state.choice[i] = position;
      this.draw();
    }));
    this.stepper = addSlider(root, "step", (position) => {
      const stops = stepStops(this.frame().steps);
      this.state.step = position < stops.length - 1 ? stops[position] : Infinity;
      this.draw();
    });
    this.note = add(root, "div", "note");
  }

  frame() {
    return this.spec.frames[this.spec.sliders.reduce((index, s, i) => index * s.values.length + this.state.choice[i], 0)];
  }

  draw() {
    const { spec, state } = this;
    const frame = this.frame();
    this.root.style.setProperty("--optlab-paper", state.paper);
    this.title.textContent = frame.title || "";
    this.note.textContent = frame.note || "";
    fillLegend(this.legend, frame.legend.map((i) => spec.series[i]), state, () => this.drawPanels());
    spec.sliders.forEach(({ label, values }, i) => this.sliders[i](state.choice[i], values.length, `${label} = ${values[state.choice[i]]}`));
    const stops = stepStops(frame.steps);
    const step = Math.min(state.step, frame.steps);
    this.stepper(stops.findIndex((k) => k >= step), stops.length, `step ${step} of ${frame.steps}`);
    this.drawPanels();
    // A slider must not move from under the pointer when the text above it shrinks.
    for (const part of [this.title, this.legend, this.grid]) part.style.minHeight = part.offsetHeight + "px";
  }

  drawPanels() {
    const { spec, state } = this;
    const { views } = this.frame();
    const columns = this.root.clientWidth >= TWO_COLUMNS ? spec.columns : 1;
    this.grid.style.gridTemplateColumns = `repeat(${columns},minmax(0,1fr))`;
    const width = (/** @type {string} */ text) => this.echarts.format.getTextRect(text, "12px " + state.font).width;
    const widest = (/** @type {Axis[]} */ axes) => Math.max(10, ...axes.flatMap((axis) => axis.labels.map(width)));
    this.panels.forEach((panel, i) => panel.draw(spec, views[i], state, (x, y) => {
      const column = views.filter((_, j) => j % columns === i % columns); // these line up
      const overhang = widest([x, ...column.map((v) => spec.axes[v.x])]) / 2 + 2;
      return [Math.max(12 + widest([y, ...column.map((v) => spec.axes[v.y])]), overhang), Math.max(16, overhang)];
    }));
    for (const hide of this.hideTips) hide();
  }

  /** Redraws whenever the width or the theme changes. */
  follow() {
    let seen = "";
    /** @type {(() => void) | undefined} */
    let unwatch;
    const refresh = () => {
      // JupyterLab detaches outputs and may bring them back, which is a resize.
      if (!this.root.isConnected) return void (unwatch = void unwatch?.());
      unwatch = unwatch || watchTheme(refresh);
      const now = looks(this.root);
      const key = JSON.stringify([now, this.root.clientWidth]);
      if (key === seen) return;
      seen = key;
      Object.assign(this.state, now);
      for (const part of [this.title, this.legend, this.grid]) part.style.minHeight = "";
      this.draw();
    };
    refresh();
    new ResizeObserver(() => setTimeout(refresh)).observe(this.root);
  }
}

/**
 * @param {HTMLElement} element
 * @param {Spec} spec
 * @param {Config} config
 */
async function animate(element, spec, config) {
  const echarts = await loadECharts(config);
  element.dataset.optlabState = "static";
  if (!echarts) return;
  if (!document.getElementById("optlab-style")) add(document.head, "style", "", config.css).id = "optlab-style";
  const root = add(element, "div", "live");
  root.role = "group";
  root.ariaLabel = element.querySelector("img")?.alt || "";
  try {
    new Figure(root, spec, echarts).follow();
    element.dataset.optlabState = "live";
  } catch (error) {
    root.remove();
    throw error;
  }
}

/**
 * Brings to life each figure on the page that no script has claimed. Figures
 * thus need no ids, and an output can be shown twice.
 * @param {Config} config
 */
export function start(config) {
  for (const data of document.querySelectorAll('.optlab-figure:not([data-optlab-state]) > script[type="application/json"]')) {
    const element = /** @type {HTMLElement} */ (data.parentElement);
    element.dataset.optlabState = "loading";
    void animate(element, JSON.parse(data.textContent || ""), config);
  }
}
