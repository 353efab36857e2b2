// Looks a page of the book over, with its solutions and code unfolded. The test calls
// inspect and gets what it found.

/** @param {string} selector */
const all = (selector) => /** @type {HTMLElement[]} */ ([...document.querySelectorAll(selector)]);

/** @param {Node} node */
const excerpt = (node) => (node.textContent ?? "").trim().slice(0, 80);

/** Waits up to 20 seconds. @param {() => unknown} done */
async function until(done) {
  for (let i = 0; i < 1000 && !done(); i++) await new Promise((resolve) => setTimeout(resolve, 20));
}

/** Scrolls to each figure, as charts start when they come into view. */
async function startScripts() {
  await until(() => document.documentElement.dataset.maths);
  for (const figure of all(".optlab-figure")) {
    figure.scrollIntoView();
    await until(() => figure.dataset.optlabState);
  }
  await document.fonts.ready;
}

/** Returns the prose that still holds LaTeX. */
function rawLaTeX() {
  const found = [];
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  for (let node; (node = walker.nextNode()); ) {
    const quoted = node.parentElement?.closest("pre, code, script, style, .math, .map");
    if (!quoted && /\$|\\[a-zA-Z]{2}/.test(node.textContent ?? "")) found.push(`raw LaTeX: ${excerpt(node)}`);
  }
  return found;
}

/** @param {Element | null} element */
const isDrawn = (element) => element !== null && element.checkVisibility() && element.getBoundingClientRect().height > 50;

/** @param {boolean} scripts whether the page's own scripts run */
async function inspect(scripts) {
  for (const details of all("details.solution, details.fold, details.setup")) details.setAttribute("open", "");
  if (scripts) await startScripts();
  const figures = all(".optlab-figure");
  const root = document.documentElement;
  const faults = [
    ...rawLaTeX(),
    // KaTeX draws a command that it does not know in red.
    ...all(".katex-error, .katex-html [style*='204, 0, 0']").map((e) => `KaTeX refuses ${e.title || excerpt(e)}`),
    ...all("a[href^='#']")
      .map((a) => decodeURIComponent(a.getAttribute("href") ?? "").slice(1))
      .filter((id) => !document.getElementById(id))
      .map((id) => `no anchor #${id}`),
    ...all("pre.code").filter((pre) => pre.scrollWidth > pre.clientWidth).map((pre) => `code scrolls sideways: ${excerpt(pre)}`),
    ...all(".optlab-explore")
      .filter((f) => !isDrawn(f.querySelector(scripts ? ".optlab-x-plane" : "img")))
      .map((f) => `an explorer is not drawn: ${f.querySelector("img")?.alt}`),
  ];
  if (root.scrollWidth > root.clientWidth) faults.push(`the page is ${root.scrollWidth - root.clientWidth}px too wide`);
  return {
    faults,
    figures: figures.length,
    live: figures.filter((f) => f.dataset.optlabState === "live" && isDrawn(f.querySelector(".optlab-live svg"))).length,
    pictures: figures.map((f) => f.querySelector("img")).filter((img) => isDrawn(img) && img?.naturalWidth).length,
    explorers: all(".optlab-explore").length,
    formulas: all("span.math").length,
    typeset: all("span.math .katex").length,
    links: all("a[href]").map((a) => a.getAttribute("href")),
  };
}
