// Typesets the page's formulas with KaTeX, from the book's own copy or else the
// CDN. If neither loads, the LaTeX source stays. The outcome is left in
// <html data-maths="typeset|source">.
(async () => {
  /** @param {string} name */
  const meta = (name) => /** @type {HTMLMetaElement | null} */ (document.querySelector(`meta[name="${name}"]`));

  /**
   * @param {"script" | "link"} tag
   * @param {string} url
   * @param {string} [integrity]
   * @returns {Promise<boolean>} whether it loaded
   */
  const attach = (tag, url, integrity) =>
    new Promise((resolve) => {
      const element = Object.assign(
        document.createElement(tag),
        tag === "script" ? { src: url } : { rel: "stylesheet", href: url },
        integrity ? { integrity, crossOrigin: "anonymous" } : {},
      );
      element.onload = () => resolve(true);
      element.onerror = () => resolve(false);
      document.head.append(element);
    });

  /**
   * @param {"script" | "link"} tag
   * @param {string} name of the <meta> element that describes the file
   */
  const load = async (tag, name) => {
    const { path = "", cdn = "", integrity } = meta(name)?.dataset ?? {};
    const local = meta("optlab-assets")?.content;
    return (local && (await attach(tag, local + path))) || attach(tag, cdn, integrity);
  };

  /** Keeps punctuation on the line of the formula before it. @param {HTMLElement} element */
  const holdPunctuation = (element) => {
    const next = element.nextSibling;
    const last = element.querySelector(".katex-html")?.lastElementChild;
    const marks = next instanceof Text && next.data.match(/^[.,;:?!)]+/);
    if (!marks || !last) return;
    last.append(Object.assign(document.createElement("span"), { className: "punctuation", textContent: marks[0] }));
    next.deleteData(0, marks[0].length);
  };

  const formulas = /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("span.math"));
  const loaded =
    formulas.length === 0 ||
    (await Promise.all([load("script", "optlab-katex"), load("link", "optlab-katex-css")])).every(Boolean);
  if (loaded) {
    /** @type {{render(tex: string, element: HTMLElement, options: object): void}} */
    const katex = Reflect.get(window, "katex");
    const macros = {}; // shared, so that a \newcommand holds for the rest of the page
    for (const element of formulas) {
      const displayMode = element.classList.contains("display");
      const tex = (element.textContent ?? "").replace(displayMode ? /^\$\$|\$\$$/g : /^\$|\$$/g, "");
      katex.render(tex, element, { displayMode, macros, globalGroup: true, throwOnError: false, strict: false });
      element.classList.add("typeset");
      if (!displayMode) holdPunctuation(element);
    }
  }
  document.documentElement.dataset.maths = loaded ? "typeset" : "source";
})();
