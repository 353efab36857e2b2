import { add } from "../dom.js";
/** @import { Change, Constant } from "./types" */

/** The number of steps along a slider. */
const NOTCHES = 200;

/**
 * Adds a slider for a constant, with a box to type an exact value in.
 * @param {HTMLElement} parent
 * @param {Constant} constant
 * @param {Change} change
 * @returns {(value: number) => void} a function that shows a value
 */
function addConstant(parent, { key, label, min, max, log, whole }, change) {
  const row = add(parent, "div", "x-constant");
  add(row, "span", "", label);
  const notches = whole && !log ? max - min : NOTCHES;
  const slider = Object.assign(add(row, "input"), { type: "range", min: "0", max: String(notches), ariaLabel: label, name: key });
  const box = Object.assign(add(row, "input"), { type: "text", inputMode: "decimal", ariaLabel: label + ", as a number" });
  const valueAt = (/** @type {number} */ notch) => {
    const value = log ? min * (max / min) ** (notch / notches) : min + ((max - min) * notch) / notches;
    return whole ? Math.round(value) : Number(value.toPrecision(3));
  };
  slider.oninput = () => change({ [key]: (box.value = slider.ariaValueText = String(valueAt(slider.valueAsNumber))) }, true);
  box.onchange = () => change({ [key]: box.value });
  row.onkeydown = (event) => event.stopPropagation(); // JupyterLab has its own uses for keys
  return (value) => {
    if (document.activeElement !== box) box.value = String(value);
    slider.ariaValueText = String(value);
    if (valueAt(slider.valueAsNumber) === value) return;
    slider.valueAsNumber = notches * (log ? Math.log(Math.max(value, min) / min) / Math.log(max / min) : (value - min) / (max - min));
  };
}

/**
 * Adds a place for sliders, which stay as they are for as long as the same constants apply.
 * @param {HTMLElement} parent
 * @param {Change} change
 * @returns {(constants: Constant[]) => void} a function that shows constants
 */
export function addConstants(parent, change) {
  const root = add(parent, "div", "x-constants");
  /** @type {Map<string, (value: number) => void>} */
  let rows = new Map();
  return (constants) => {
    if (constants.map((c) => c.key).join() !== [...rows.keys()].join()) {
      root.textContent = "";
      rows = new Map(constants.map((c) => [c.key, addConstant(root, c, change)]));
    }
    for (const { key, value } of constants) rows.get(key)?.(value);
  };
}
