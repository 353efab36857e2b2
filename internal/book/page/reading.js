// Aids to reading: all code unfolds at once, the contents follow the scroll, and
// the map shows the way to a chapter.
(() => {
  const unfold = document.querySelector(".unfold input");
  if (unfold instanceof HTMLInputElement) {
    unfold.parentElement?.removeAttribute("hidden");
    unfold.onchange = () => document.querySelectorAll("details.fold").forEach((fold) => fold.toggleAttribute("open", unfold.checked));
  }

  const contents = document.querySelector(".contents details");
  if (contents instanceof HTMLDetailsElement) {
    const beside = matchMedia("(min-width: 76rem)"); // as in book.css
    const fold = () => (contents.open = beside.matches);
    fold();
    beside.addEventListener("change", fold);

    const links = [...contents.querySelectorAll("a")];
    /** @param {HTMLAnchorElement} link */
    const reached = (link) => {
      const target = document.getElementById(decodeURIComponent(link.hash.slice(1)));
      return target !== null && target.getBoundingClientRect().top < innerHeight / 3;
    };
    addEventListener("scroll", () => {
      const current = links.filter(reached).pop();
      for (const link of links) link.classList.toggle("current", link === current);
    }, { passive: true });
  }

  const map = document.querySelector(".map");
  if (!map) return;
  const boxes = [...map.querySelectorAll("a")];
  const arrows = [...map.querySelectorAll("path")];
  /** Marks a chapter and all that it builds on. @param {string | undefined} name */
  const light = (name) => {
    const names = new Set([name]);
    for (const to of names) {
      for (const arrow of arrows) if (arrow.dataset.to === to) names.add(arrow.dataset.from);
    }
    for (const box of boxes) box.classList.toggle("lit", names.has(box.dataset.name));
    for (const arrow of arrows) arrow.classList.toggle("lit", names.has(arrow.dataset.to));
  };
  for (const box of boxes) {
    for (const type of ["pointerenter", "focus"]) box.addEventListener(type, () => light(box.dataset.name));
    for (const type of ["pointerleave", "blur"]) box.addEventListener(type, () => light(undefined));
  }
})();
