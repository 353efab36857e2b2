import { add, addButton } from "../dom.js";
import { addSlider, stepStops } from "../slider.js";
import { addConstants } from "./constants.js";
import { changeWatcher, setText } from "./draw.js";
import { addMethods, addProblem, addSharing } from "./form.js";
import { Plane } from "./plane.js";
import { addResults } from "./results.js";
import { fillKeys, Side } from "./side.js";
/** @import { Change, Fault, Layer, Reply, Settings, Spec } from "./types" */

/** The least width, in pixels, at which panels stand beside the plane. */
const BESIDE = 600;
/** The gap between the columns of panels, as in explore.css. */
const GAP = 10;

/** All that an explorer shows. It reports what the reader does, and solves nothing. */
export class Page {
  /**
   * @param {HTMLElement} root
   * @param {Spec} spec
   * @param {Change} change
   * @param {(() => string) | undefined} link returns the address of the run in the playground, if there is one
   */
  constructor(root, spec, change, link) {
    const { menu, request } = spec;
    this.root = root;
    this.spec = spec;
    this.change = change;
    /** @type {Reply | undefined} */
    this.reply = undefined;
    /** @type {Settings} */
    this.settings = {};
    /** @type {Layer[]} */
    this.groundKeys = [];
    this.newKeys = changeWatcher();
    this.newStep = changeWatcher();
    /** The width of the panels together. Asking for it in a drag would force a layout. */
    this.across = 0;
    root.classList.add(menu ? "optlab-x-playground" : "optlab-x-figure");
    const top = add(root, "div", "x-top");
    if (spec.title) add(top, "div", "x-title", spec.title);
    this.forms = menu ? [addProblem(add(top, "div", "x-problem"), menu, change)] : [];
    this.fault = Object.assign(add(top, "div", "x-fault"), { role: "alert" });

    const stage = add(root, "div", "x-stage");
    this.keys = add(stage, "div", "x-keys");
    this.panels = add(stage, "div", "x-panels");
    this.plane = new Plane(this.panels, change, Boolean(menu));
    const column = request.search || request.convergence ? add(this.panels, "div") : this.panels;
    this.search = request.search ? new Side(column, true) : undefined;
    this.convergence = request.convergence ? new Side(column, false) : undefined;
    this.stepper = addSlider(stage, "step", (position) => change({ k: stepStops(this.reply?.steps || 0)[position]?.toString() }, true));

    const options = add(root, "div", "x-options");
    if (menu) this.forms.push(addMethods(options, menu, change));
    this.constants = addConstants(options, change);
    const bottom = add(root, "div", "x-bottom");
    this.results = addResults(bottom, request.search || request.convergence ? change : undefined, !menu);
    this.cell = menu && addSharing(bottom, link);
    const note = add(bottom, "div", "x-note", spec.note && spec.note + " ");
    this.link = !menu && link ? { element: add(note, "a", "", "Open in the playground"), link } : undefined;
  }

  /**
   * Shows what needs no solver, so that the controls keep up with the reader.
   * @param {Settings} settings
   */
  showSettings(settings) {
    this.settings = settings;
    for (const show of this.forms) show(settings);
    if (this.link) this.link.element.href = this.link.link();
    const { plane } = this;
    /** @type {(text: string | undefined, count: number) => number[] | undefined} */
    const numbers = (text, count) => {
      const values = text?.split(",").map(Number);
      return values?.length === count && values.every(Number.isFinite) ? values : undefined;
    };
    plane.start = numbers(settings.start, 2) || plane.start;
    const view = numbers(settings.view, 4);
    if (view && view[0] < view[1] && view[2] < view[3] && view.join() !== plane.box.view.join()) {
      plane.box.view = view;
      this.draw();
    }
    plane.placeHandle();
    // The slider's last position is past the last step, and shows the whole run.
    const steps = this.reply?.steps || 0;
    const stops = stepStops(steps);
    const k = Math.min(Number(settings.k || NaN), steps);
    if (!this.newStep(k, steps)) return;
    if (k >= 0) this.stepper(stops.findIndex((stop) => stop >= k), stops.length + 1, `step ${k} of ${steps}`);
    else this.stepper(stops.length, stops.length + 1, steps === 1 ? "1 step" : `all ${steps} steps`);
  }

  /**
   * @param {Reply} reply
   * @param {boolean} current whether no later change is waiting, which a slider must not be pulled back from
   */
  showReply(reply, current) {
    this.reply = reply;
    this.showFault(undefined);
    if (reply.ground) [this.plane.ground, this.groundKeys] = [reply.ground.layers, reply.ground.legend];
    this.plane.paths = reply.plane;
    /** @type {Layer[]} A method that could not run keeps its key, or the plane would jump under a drag. */
    const keys = [...reply.runs.map(({ name, color }) => ({ kind: /** @type {const} */ ("line"), name, color })), ...this.groundKeys];
    if (this.newKeys(keys)) fillKeys(this.keys, keys);
    const valueOf = (/** @type {string} */ key) => reply.constants.find((c) => c.key === key)?.value ?? NaN;
    if (current) this.constants(this.spec.menu ? reply.constants : this.spec.sliders.map((c) => ({ ...c, value: valueOf(c.key) })));
    this.results(reply);
    this.cell?.(reply.cell || "");
    this.draw();
  }

  /** @param {Fault | undefined} fault */
  showFault(fault) {
    setText(this.fault, fault?.message || "");
    this.root.classList.toggle("optlab-x-faulty", Boolean(fault));
    for (const field of this.root.querySelectorAll("input[type=text][name]")) field.ariaInvalid = String(field.getAttribute("name") === fault?.key);
    if (!fault) return;
    this.results(undefined);
    this.cell?.("");
    if (fault.column) {
      const letters = [...this.settings.f || ""];
      const excerpt = add(this.fault, "pre");
      excerpt.append(letters.slice(Math.max(0, fault.column - 61), fault.column - 1).join(""));
      add(excerpt, "mark", "", letters[fault.column - 1] || " ");
      excerpt.append(letters.slice(fault.column, fault.column + 30).join(""));
    } else if (fault.key && fault.key !== "f") {
      const initial = this.spec.request.settings;
      addButton(this.fault, "Reset it", "Reset it", () => this.change({ [fault.key]: fault.key === "view" ? undefined : initial[fault.key] }));
    }
  }

  /** Draws again if the width has changed. */
  measure() {
    if (this.across !== (this.across = this.panels.clientWidth)) this.draw();
  }

  draw() {
    const { reply, plane, across } = this;
    const count = Number(Boolean(this.search)) + Number(Boolean(this.convergence));
    const beside = count > 0 && across >= BESIDE;
    const [first, second] = beside ? [((across - GAP) * 4) / 7, ((across - GAP) * 3) / 7] : [across, across];
    this.panels.style.gridTemplateColumns = beside ? "minmax(0,4fr) minmax(0,3fr)" : "minmax(0,1fr)";
    plane.draw(first);
    // Beside the plane, the panels share its height, less the room for their text.
    const height = beside ? Math.max(120, (plane.box.height + 58 - (this.search ? 38 : 0)) / count - 78) : 150;
    if (reply?.search) this.search?.draw(reply.search, second, height);
    if (reply?.convergence) this.convergence?.draw(reply.convergence, second, height);
  }
}
