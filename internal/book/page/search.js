// Searches the whole book as the reader types. The index is a file beside the
// pages, loaded on first use, so no server is needed.
(() => {
  /** @typedef {{ url: string, chapter: string, heading: string, text: string, code: string }} Section */
  /** @typedef {Section & { title: string, prose: string, program: string }} Indexed  with its parts folded */
  const [MOST_RESULTS, EXCERPT] = [30, 170];
  const root = document.getElementById("search");
  const [input, list, status] = [root?.querySelector("input"), root?.querySelector("ol"), root?.querySelector("p")];
  const found = list?.parentElement;
  if (!root || !input || !list || !status || !found) return;
  root.hidden = false;

  /**
   * Drops case, accents and dashes, so that "polak-ribiere" finds Polak–Ribière.
   * Each character keeps its place.
   * @param {string} text
   */
  const fold = (text) => text.replace(/[^ -~]/g, (c) => c.normalize("NFKD")[0].toLowerCase()[0]).replace(/[-‐–—]/g, " ").replace(/’/g, "'").toLowerCase();

  /** @type {Promise<Indexed[] | undefined> | undefined} */
  let index;
  const load = () => (index = index || new Promise((resolve) => {
    const done = () => {
      /** @type {Section[] | undefined} */
      const sections = Reflect.get(window, "optlabSections");
      if (!sections) index = undefined;
      resolve(sections?.map((s) => ({ ...s, title: fold(s.heading), prose: fold(s.text), program: fold(s.code) })));
    };
    document.head.append(Object.assign(document.createElement("script"), { src: root.dataset.index, onload: done, onerror: done }));
  }));

  /**
   * Matches any of the terms at the start of a word.
   * @param {string[]} terms
   */
  const pattern = (...terms) => new RegExp(terms.map((t) => (/^\w/.test(t) ? "\\b" : "") + t.replace(/[^\w\s]/g, "\\$&")).join("|"), "g");

  /**
   * Returns the text around the best match, with the terms marked.
   * @param {Indexed} section
   * @param {string[]} terms
   */
  const excerpt = (section, terms) => {
    const inCode = section.prose.search(pattern(...terms)) < 0 && section.program.search(pattern(...terms)) >= 0;
    const [text, body] = inCode ? [section.code, section.program] : [section.text, section.prose];
    const phrase = body.search(pattern(terms.join(" ")));
    const at = phrase >= 0 ? phrase : body.search(pattern(...terms));
    let from = at < 50 ? 0 : Math.min(at, text.indexOf(" ", at - 50) + 1 || at);
    const [start, end, span] = [from, from + EXCERPT, document.createElement("span")];
    span.append(from ? "…" : "");
    for (const match of body.slice(start, end).matchAll(pattern(...terms))) {
      const [a, b] = [start + match.index, start + match.index + match[0].length];
      span.append(text.slice(from, a), Object.assign(document.createElement("mark"), { textContent: text.slice(a, b) }));
      from = b;
    }
    span.append(text.slice(from, end), end < text.length ? "…" : "");
    return span;
  };

  const search = async () => {
    const sections = await load();
    const terms = fold(input.value).split(/\s+/).filter(Boolean);
    found.hidden = !terms.length;
    if (!terms.length) return;
    const [words, phrase] = [terms.map((term) => pattern(term)), pattern(terms.join(" "))];
    const hits = (sections || []).map((section) => {
      /** @param {RegExp} p */
      const weight = (p) => (section.title.match(p) ? 6 : 0) + Math.log2(1 + (section.prose.match(p)?.length || 0)) + (section.program.match(p) ? 0.3 : 0);
      const worth = /^exercise/.test(section.title) ? 0.3 : 1; // it uses a term, and does not explain it
      const weights = words.map(weight);
      return { section, score: weights.includes(0) ? 0 : worth * (weights.reduce((a, b) => a + b) + 3 * weight(phrase)) };
    }).filter((hit) => hit.score > 0).sort((a, b) => b.score - a.score);
    status.textContent = !sections ? "The search index did not load."
      : hits.length > MOST_RESULTS ? `The best ${MOST_RESULTS} of ${hits.length} sections`
      : `${hits.length || "No"} section${hits.length === 1 ? "" : "s"} found`;
    list.replaceChildren(...hits.slice(0, MOST_RESULTS).map(({ section }) => {
      const item = document.createElement("li");
      const link = item.appendChild(Object.assign(document.createElement("a"), { href: section.url }));
      link.append(Object.assign(document.createElement("b"), { textContent: section.heading }), " " + section.chapter, excerpt(section, terms));
      return item;
    }));
  };

  input.addEventListener("input", search);
  input.addEventListener("focus", search);
  root.addEventListener("keydown", (event) => {
    const stops = [input, ...list.querySelectorAll("a")];
    const at = stops.findIndex((stop) => stop === document.activeElement);
    if (event.key === "ArrowDown" || event.key === "ArrowUp") stops[at + (event.key === "ArrowDown" ? 1 : -1)]?.focus();
    else if (event.key === "Enter" && at === 0) void search().then(() => found.hidden || list.querySelector("a")?.click());
    else if (event.key === "Escape") [input.value, found.hidden] = ["", true];
    else return;
    event.preventDefault();
  });
  addEventListener("click", ({ target }) => void (target === input || (found.hidden = true)));
  addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.ctrlKey || event.metaKey || (event.target instanceof Element && event.target.matches("input, textarea, select"))) return;
    event.preventDefault();
    input.focus();
  });
})();
