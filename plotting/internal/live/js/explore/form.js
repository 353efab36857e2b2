// The controls that only the playground has.
import { add, addButton } from "../dom.js";
/** @import { Change, Menu, Settings } from "./types" */

/** How long typing must pause, in milliseconds, before the formula is run. */
const PAUSE = 350;

/**
 * @template {"input" | "select"} K
 * @param {HTMLElement} parent
 * @param {K} tag
 * @param {string} name
 * @param {string} text
 */
function addField(parent, tag, name, text) {
  const label = add(parent, "label", "x-field-" + name);
  add(label, "span", "", text);
  const field = add(label, tag);
  field.name = name;
  if (field instanceof HTMLInputElement) Object.assign(field, { type: "text", spellcheck: false, autocomplete: "off", autocapitalize: "off" });
  field.addEventListener("keydown", (event) => event.stopPropagation()); // JupyterLab has its own uses for keys
  return field;
}

/**
 * Adds the formula, the start and the catalogue.
 * @param {HTMLElement} parent
 * @param {Menu} menu
 * @param {Change} change
 * @returns {(settings: Settings) => void} a function that shows the settings
 */
export function addProblem(parent, menu, change) {
  const formula = addField(parent, "input", "f", "Formula to minimise");
  const start = addField(parent, "input", "start", "Start");
  const catalogue = addField(parent, "select", "catalogue", "Catalogue");
  catalogue.add(Object.assign(new Option("your own"), { disabled: true }));
  for (const { name } of menu.functions) catalogue.add(new Option(name));
  catalogue.onchange = () => change({ ...menu.functions[catalogue.selectedIndex - 1].settings, k: undefined });
  /** @type {Settings} */
  let shown = {};
  let timer = 0;
  /** @type {(field: HTMLInputElement) => void} */
  const submit = ({ name, value }) => {
    clearTimeout(timer);
    if (value !== shown[name]) change({ [name]: value, view: undefined, k: undefined });
  };
  formula.oninput = () => {
    clearTimeout(timer);
    timer = setTimeout(() => submit(formula), PAUSE);
  };
  for (const field of [formula, start]) field.onchange = () => submit(field);
  return (settings) => {
    // What the reader is typing stays, unless that very setting has changed.
    for (const field of [formula, start]) {
      const value = settings[field.name] ?? "";
      if (value !== shown[field.name] && value !== field.value) field.value = value;
    }
    shown = { ...settings };
    const entry = 1 + menu.functions.findIndex((entry) => entry.settings.f === settings.f);
    if (catalogue.selectedIndex !== entry) catalogue.selectedIndex = entry;
  };
}

/**
 * Adds the choice of methods and of the line search.
 * @param {HTMLElement} parent
 * @param {Menu} menu
 * @param {Change} change
 * @returns {(settings: Settings) => void} a function that shows the settings
 */
export function addMethods(parent, menu, change) {
  const group = add(parent, "fieldset", "x-methods");
  add(group, "legend", "", "Methods");
  const boxes = menu.methods.map(({ key, name }) => {
    const label = add(group, "label");
    const box = Object.assign(add(label, "input"), { type: "checkbox", name: "methods", value: key });
    label.append(name);
    box.onchange = () => change({ methods: boxes.filter((b) => b.checked).map((b) => b.value).join(), ...(box.checked && { follow: key }) });
    return box;
  });
  const search = addField(parent, "select", "search", "Line search");
  for (const { key, name } of menu.searches) search.add(new Option(name, key));
  search.onchange = () => change({ search: search.value || undefined });
  return (settings) => {
    const chosen = (settings.methods ?? menu.defaultMethods).toLowerCase().split(",").map((key) => key.trim());
    for (const box of boxes) box.checked = chosen.includes(box.value);
    if (search.value !== (settings.search || "")) search.value = settings.search || "";
  };
}

/**
 * Adds the buttons that take a run elsewhere.
 * @param {HTMLElement} parent
 * @param {(() => string) | undefined} link returns the address of the run, if it has one
 * @returns {(cell: string) => void} a function that sets the Go cell
 */
export function addSharing(parent, link) {
  const row = add(parent, "div", "x-share");
  const code = Object.assign(add(parent, "pre", "x-cell"), { hidden: true, tabIndex: 0 });
  /** @type {(text: string, done: string, otherwise: string) => Promise<void>} */
  const copy = async (text, done, otherwise) => {
    try {
      await navigator.clipboard.writeText(text);
      said.textContent = done;
    } catch {
      said.textContent = otherwise;
    }
  };
  const button = addButton(row, "Go cell", "Go cell that repeats this run", () => {
    code.hidden = false;
    void copy(code.textContent || "", "Copied. Paste it into a notebook.", "Copy the code below into a notebook.");
  });
  if (link) addButton(row, "Copy link", "Copy link to this run", () => void copy(link(), "Link copied.", "Copy the link from the address bar."));
  const said = Object.assign(add(row, "span"), { role: "status" });
  return (cell) => {
    if (cell === code.textContent) return;
    said.textContent = "";
    code.textContent = cell;
    button.disabled = !cell;
    if (!cell) code.hidden = true;
  };
}
