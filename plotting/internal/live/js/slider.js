import { add, addButton } from "./dom.js";

/**
 * Adds a slider over the positions 0, 1, …, with a button that plays them.
 * @param {HTMLElement} parent
 * @param {string} label
 * @param {(position: number) => void} moved
 */
export function addSlider(parent, label, moved) {
  const row = add(parent, "div", "slider");
  let timer = 0;
  const pause = () => {
    clearInterval(timer);
    timer = 0;
    button.classList.remove("optlab-playing");
  };
  const button = addButton(row, "", "Play or pause " + label, () => {
    if (timer) return pause();
    const end = Number(input.max);
    if (input.valueAsNumber === end) moved(0);
    button.classList.add("optlab-playing");
    // About six seconds in all, but no frame flashes by or drags.
    timer = setInterval(() => {
      if (input.valueAsNumber < Number(input.max) && row.isConnected) moved(input.valueAsNumber + 1);
      else pause();
    }, Math.max(40, Math.min(6000 / end, 700)));
  });
  const input = Object.assign(add(row, "input"), { type: "range", min: "0", ariaLabel: label });
  const output = add(row, "output");
  // JupyterLab would take the arrow keys for moving between cells.
  input.onkeydown = (event) => void (event.key.startsWith("Arrow") && event.stopPropagation());
  input.oninput = () => {
    pause();
    moved(input.valueAsNumber);
  };
  /** @type {(position: number, count: number, text: string) => void} */
  return (position, count, text) => {
    row.hidden = count < 2;
    input.max = String(count - 1);
    input.value = String(position);
    output.textContent = input.ariaValueText = text;
  };
}

/**
 * Returns the stops of a step slider: every step at first, where most happens,
 * and after the hundredth ever longer strides.
 * @param {number} last
 */
export function stepStops(last) {
  const growth = Math.max(1, last / 100) ** 0.01;
  const stops = [];
  for (let k = 0; k < last; k = k < 100 ? k + 1 : Math.ceil(k * growth)) stops.push(k);
  return [...stops, last];
}
