import { add, addButton } from "./dom.js";
import { colorOf } from "./series.js";
/** @import { Series, State } from "./types" */

/**
 * Fills the legend with a button for each series, which hides and shows it.
 * @param {HTMLElement} legend
 * @param {Series[]} entries
 * @param {State} state
 * @param {() => void} redraw
 */
export function fillLegend(legend, entries, state, redraw) {
  legend.textContent = "";
  for (const series of entries) {
    const name = series.name || "";
    const button = addButton(legend, "", "Hide or show " + name, () => {
      if (!state.hidden.delete(name)) state.hidden.add(name);
      button.ariaPressed = String(!state.hidden.has(name));
      redraw();
    });
    button.ariaPressed = String(!state.hidden.has(name));
    const key = add(button, "i", "key-" + (series.kind === "points" ? series.option.symbol : series.kind));
    key.style.color = colorOf(series, state);
    key.style.setProperty("--fill", String(Math.min(2 * (series.option.areaStyle?.opacity || 0), 0.9)));
    if (series.dash) key.style.setProperty("--dash", series.dash[0] > 2 ? "dashed" : "dotted");
    add(button, "span", "", name);
  }
}
