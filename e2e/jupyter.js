// Works JupyterLab as a reader would. The tests call these functions, and share
// until, all and isDrawn with inspect.js.

/** The application, which the server is told to expose. */
const app = () => /** @type {any} */ (window).jupyterapp;

/** The notebook in front. */
const panel = () => app().shell.currentWidget;

/** @param {Element} root @param {string} selector */
const within = (root, selector) => /** @type {HTMLElement[]} */ ([...root.querySelectorAll(selector)]);

/**
 * Waits for as long as the test allows. A slow machine may need minutes.
 * @param {() => unknown} done
 */
async function eventually(done) {
  while (!done()) await until(done);
}

/** @param {string} path empty for a new notebook @param {boolean} kernel whether to start one */
async function openNotebook(path, kernel) {
  await eventually(app);
  await app().restored;
  await app().commands.execute("application:close-all");
  const kernelPreference = { shouldStart: kernel, canStart: kernel, autoStartDefault: kernel };
  const opened = await (path
    ? app().commands.execute("docmanager:open", { path, kernelPreference })
    : app().commands.execute("notebook:create-new", { kernelName: "gonb" }));
  await opened.context.ready;
  await opened.revealed;
  await eventually(() => panel() === opened);
  if (kernel) await eventually(() => opened.sessionContext.session?.kernel?.connectionStatus === "connected");
}

async function trustNotebook() {
  const trusted = app().commands.execute("notebook:trust");
  await eventually(() => all(".jp-Dialog .jp-mod-accept").length);
  all(".jp-Dialog .jp-mod-accept")[0].click();
  await trusted;
}

/** @param {any} cell */
function figuresOf(cell) {
  /** @type {any[]} */
  const outputs = cell.model.outputs?.toJSON() ?? [];
  return outputs.reduce((n, output) => n + String(output.data?.["text/html"] ?? "").split('<figure class="optlab-figure').length - 1, 0);
}

/** Returns what is wrong with a Markdown cell as JupyterLab has drawn it. @param {any} cell */
async function proseFaults(cell) {
  /** @returns {HTMLElement | undefined} */
  const prose = () => within(cell.node, ".jp-RenderedMarkdown")[0];
  const plain = () => {
    const copy = /** @type {HTMLElement} */ (prose()?.cloneNode(true));
    for (const quoted of within(copy, "pre, code, mjx-container")) quoted.remove();
    return copy.textContent ?? "";
  };
  const raw = () => plain().match(/.{0,30}(\$|\\[a-zA-Z]{2}|\*\*).{0,30}/)?.[0];
  await eventually(() => prose()?.textContent);
  await until(() => !raw());
  const faults = within(cell.node, "mjx-merror, mjx-mtext[style*='red']").map((e) => `MathJax refuses ${e.dataset.mjxError ?? e.outerHTML}`);
  if (raw()) faults.push(`not typeset: ${raw()}`);
  if (cell.model.getMetadata("tags")?.includes("solution")) {
    const [fold, ...rest] = /** @type {HTMLElement} */ (prose()).children;
    if (!(fold instanceof HTMLDetailsElement) || fold.open || rest.length) faults.push(`a solution is not folded: ${excerpt(cell.node)}`);
  }
  return faults;
}

/**
 * Scrolls through the notebook, as JupyterLab draws only the cells in view.
 * @param {boolean} trusted whether charts should be live, or pictures
 */
async function readNotebook(trusted) {
  const found = { faults: /** @type {string[]} */ ([]), figures: 0, live: 0, pictures: 0, typeset: 0 };
  const notebook = panel().content;
  for (const [i, cell] of notebook.widgets.entries()) {
    const figures = figuresOf(cell);
    const markdown = cell.model.type === "markdown";
    if (!figures && !markdown) continue;
    await notebook.scrollToItem(i, "start");
    if (markdown) found.faults.push(...(await proseFaults(cell)).map((fault) => `cell ${i + 1}: ${fault}`));
    const live = () => within(cell.node, "[data-optlab-state=live]").filter((f) => isDrawn(f.querySelector(".optlab-live svg"))).length;
    const pictures = () => within(cell.node, ".optlab-figure img").filter(isDrawn).length;
    await until(() => (trusted ? live() : pictures()) === figures);
    found.figures += figures;
    found.live += live();
    found.pictures += pictures();
    found.typeset += within(cell.node, "mjx-container").length;
  }
  return found;
}

/** Resolves to whether the chart changed after focusSlider. */
let redrawn = Promise.resolve(false);

/** Gives the keyboard to the first slider, and returns its position. */
async function focusSlider() {
  const selector = ".optlab-slider:not([hidden]) input";
  const notebook = panel().content;
  const index = notebook.widgets.findIndex((/** @type {any} */ cell) => cell.node.querySelector(selector));
  await notebook.scrollToItem(index, "start");
  const slider = /** @type {HTMLInputElement} */ (all(selector)[0]);
  await until(() => (slider.focus(), document.activeElement === slider));
  const drawing = () => within(/** @type {Element} */ (slider.closest(".optlab-live")), "svg").map((svg) => svg.innerHTML).join();
  const [position, before] = [slider.valueAsNumber, drawing()];
  const moved = () => slider.valueAsNumber !== position && drawing() !== before;
  redrawn = until(moved).then(moved);
  return position;
}

/** Switches to the dark theme, and reports whether the first chart's text turned light. */
async function darken() {
  const light = () => Number(getComputedStyle(all(".optlab-live svg text")[0]).fill.match(/\d+/)?.[0]) > 128;
  const before = light();
  await app().commands.execute("apputils:change-theme", { theme: "JupyterLab Dark" });
  await until(light);
  return !before && light();
}

/** The outputs of the cell that has the cursor, as JSON. */
const outputs = () => JSON.stringify(panel().content.activeCell.model.outputs.toJSON());

/** Adds a cell at the end, with the cursor after its text. @param {string} source */
async function typeCell(source) {
  const notebook = panel().content;
  notebook.model.sharedModel.addCell({ cell_type: "code", source });
  notebook.activeCellIndex = notebook.widgets.length - 1;
  await notebook.scrollToItem(notebook.activeCellIndex, "start");
  await notebook.activeCell.ready;
  const { editor } = notebook.activeCell;
  notebook.mode = "edit";
  await until(() => (editor.focus(), editor.hasFocus()));
  editor.setCursorPosition(editor.getPositionAt(source.length));
}

/** @param {string} source */
async function runCell(source) {
  await typeCell(source);
  await app().commands.execute("notebook:run-cell");
  return outputs();
}

/**
 * Runs a cell, and acts while it is running.
 * @param {string} source
 * @param {() => unknown} ready
 * @param {() => unknown} act
 */
async function runAndAct(source, ready, act) {
  let ended = false;
  await typeCell(source);
  const run = app().commands.execute("notebook:run-cell").finally(() => (ended = true));
  await eventually(() => ended || ready());
  await act();
  await run;
  return outputs();
}

/** Runs a cell that shows progress without end, and interrupts it after three frames. @param {string} source */
function interruptSolve(source) {
  const frames = new Set();
  return runAndAct(source, () => frames.add(outputs().match(/Step \d+/)?.[0]).size > 3, () => app().commands.execute("notebook:interrupt-kernel"));
}

/** Runs a cell that waits for its slider, and moves it. @param {string} source @param {number} value */
function moveWidget(source, value) {
  const slider = () => /** @type {HTMLInputElement} */ (within(panel().content.activeCell.node, "input[type=range]")[0]);
  return runAndAct(source, () => outputs().includes("listening") && slider(), () => {
    if (!slider()) return;
    slider().value = String(value);
    for (const type of ["input", "change"]) slider().dispatchEvent(new Event(type));
  });
}

/** Edits the first code cell that matches, and runs the notebook that far. @param {RegExp} old @param {string} text */
async function runChanged(old, text) {
  const notebook = panel().content;
  notebook.activeCellIndex = notebook.widgets.findIndex((/** @type {any} */ c) => c.model.type === "code" && old.test(c.model.sharedModel.source));
  const { activeCellIndex, activeCell: { model } } = notebook;
  model.sharedModel.source = model.sharedModel.source.replace(old, text);
  await app().commands.execute("notebook:run-all-above");
  notebook.activeCellIndex = activeCellIndex;
  await app().commands.execute("notebook:run-cell");
  return outputs();
}

async function completions() {
  await eventually(() => all(".jp-Completer-item").length);
  return all(".jp-Completer-item").map((item) => item.textContent).join();
}

/** Reports whether the cell shows two pictures and a chart of go-echarts. */
async function othersAreDrawn() {
  const drawn = () => within(panel().content.activeCell.node, ".jp-OutputArea img, [data-optlab-chart=live] canvas").filter(isDrawn).length === 3;
  await until(drawn);
  return drawn();
}

/** Clicks through the first cells with the property inspector open, and folds a section. */
async function browse() {
  await eventually(() => panel().model.getMetadata("language_info")?.version);
  app().shell.activateById("jp-property-inspector");
  for (let i = 7; i >= 0; i--) {
    panel().content.activeCellIndex = i;
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
  await app().commands.execute("notebook:toggle-heading-collapse");
}

/** Returns what is wrong with the sanitised export of the notebook in front. @param {string} path */
async function exportFaults(path) {
  const { baseUrl, token } = app().serviceManager.serverSettings;
  const reply = await fetch(`${baseUrl}nbconvert/html/${path}?sanitize_html=true&token=${token}`);
  const page = new DOMParser().parseFromString(await reply.text(), "text/html").body;
  const figures = panel().content.widgets.reduce((/** @type {number} */ n, /** @type {any} */ cell) => n + figuresOf(cell), 0);
  const pictures = within(page, ".optlab-figure img[src^='data:image/svg']").length;
  const shown = within(page, ".jp-RenderedHTMLCommon").map((e) => e.textContent).join();
  return [
    pictures !== figures && `${pictures} pictures of ${figures} figures`,
    within(page, ".jp-Cell script").length && "a script",
    !within(page, "h1").length && "no title",
    shown.match(/"frames":|<(p|h1|figure|th)\b/)?.[0],
  ].filter(Boolean);
}
