import { add, addButton, looks, watchTheme } from "../dom.js";
import { readAddress, writeAddress } from "./address.js";
import { Page } from "./page.js";
import { loadSolver, metaContent, solverURL } from "./solver.js";
/** @import { Change, Config, Reply, Settings, Spec } from "./types" */

/** Browsers limit how often the address may change, so a gesture must rest this many milliseconds first. */
const REST = 150;
/** A reply that takes more milliseconds than this dims the panels meanwhile. */
const SLOW = 500;

/**
 * Returns what the contours depend on.
 * @param {Settings} settings
 */
function groundOf(settings) {
  return JSON.stringify(Object.entries(settings).filter(([key]) => /^(f|view|let\..*)$/.test(key)).sort());
}

/** Keeps the settings, and the page in step with the solver's reply to them. */
class Explorer {
  /**
   * @param {HTMLElement} element
   * @param {Spec} spec
   * @param {Config} config
   */
  constructor(element, spec, config) {
    this.element = element;
    this.spec = spec;
    this.config = config;
    this.settings = { ...spec.request.settings };
    this.ground = "";
    this.waiting = false;
    this.asking = false;
    this.timer = 0;
    /** Whether this is the playground's own page, whose address holds the settings. */
    this.addressed = Boolean(element.closest("[data-optlab-address]"));
    this.root = add(element, "div", "explorer");
    this.root.role = "group";
    this.root.ariaLabel = element.querySelector("img")?.alt || "";
    const playground = metaContent(config.playgroundMeta);
    const link = playground ? () => new URL(playground + writeAddress(this.settings), location.href).href : undefined;
    this.page = new Page(this.root, spec, this.change, link);
    this.excuse = add(element, "figcaption", "x-note");
    this.take(spec.reply, this.settings);
    this.watch();
    if (!this.addressed) {
      // A first touch starts the loading, so that the solver is there by the first move.
      for (const type of ["pointerdown", "focusin"]) this.root.addEventListener(type, () => loadSolver(config).catch(() => {}), { once: true });
      return;
    }
    addEventListener("hashchange", () => this.followLink());
    this.followLink();
  }

  followLink() {
    const given = readAddress(location.hash);
    this.settings = "f" in given ? given : { ...this.spec.request.settings, ...given };
    if (Object.keys(given).length) this.page.showFault({ key: "", message: "" }); // what shows is not what was asked for
    this.page.showSettings(this.settings);
    void this.ask();
  }

  /** @type {Change} */
  change = (patch, gesture) => {
    const entries = Object.entries({ ...this.settings, ...patch }).filter(([, value]) => value !== undefined);
    this.settings = /** @type {Settings} */ (Object.fromEntries(entries));
    if ("start" in patch) this.root.classList.add("optlab-x-touched");
    this.page.showSettings(this.settings);
    this.remember(gesture);
    void this.ask();
  };

  /** @param {boolean} [later] */
  remember(later) {
    clearTimeout(this.timer);
    if (later) this.timer = setTimeout(() => this.remember(), REST);
    else if (this.addressed) history.replaceState(null, "", writeAddress(this.settings));
  }

  /** Asks for the latest settings. Those that came and went during a reply are skipped. */
  async ask() {
    this.waiting = true;
    if (this.asking) return;
    this.asking = true;
    this.root.ariaBusy = "true";
    const dim = () => setTimeout(() => this.root.classList.add("optlab-x-slow"), SLOW);
    let timer = dim();
    try {
      const solve = await loadSolver(this.config);
      while (this.waiting) {
        this.waiting = false;
        const { settings } = this;
        this.take(await solve({ ...this.spec.request, settings, ground: groundOf(settings) !== this.ground }), settings);
        clearTimeout(timer);
        timer = dim();
        this.root.classList.remove("optlab-x-slow");
      }
    } catch (error) {
      this.giveUp(/** @type {Error} */ (error).message);
    }
    clearTimeout(timer);
    this.asking = false;
    this.root.ariaBusy = "false";
  }

  /**
   * @param {Reply} reply
   * @param {Settings} asked
   */
  take(reply, asked) {
    if (this.element.dataset.optlabState !== "live") [this.element.dataset.optlabState, this.excuse.textContent] = ["live", ""];
    if (reply.fault) return void (this.waiting || this.page.showFault(reply.fault));
    // A window that was fitted to the paths then stays, or it would move under a drag.
    const settled = { start: reply.start.join(), ...asked, view: asked.view || reply.view.join() };
    if (!this.waiting) this.settings = settled;
    if (!asked.view && !this.waiting && location.hash) this.remember();
    if (reply.ground) this.ground = groundOf(settled);
    this.page.showReply(reply, !this.waiting);
    this.page.showSettings(this.settings);
  }

  /**
   * Goes back to the picture.
   * @param {string} cause
   */
  giveUp(cause) {
    this.element.dataset.optlabState = "static";
    this.excuse.textContent = `This is only a picture, since the solver could not run: ${cause}. `;
    addButton(this.excuse, "Try again", "Try again", () => void this.ask());
  }

  /** Follows the page's width and theme. */
  watch() {
    /** @type {(() => void) | undefined} */
    let unwatch;
    const refresh = () => {
      // JupyterLab detaches outputs and may bring them back, which is a resize.
      if (!this.root.isConnected) return void (unwatch = void unwatch?.());
      unwatch = unwatch || watchTheme(refresh);
      const { dark, paper } = looks(this.root);
      this.root.style.setProperty("--optlab-paper", paper);
      this.root.style.setProperty("--optlab-lift", dark ? "20%" : "0%");
      this.root.style.colorScheme = dark ? "dark" : "light";
      this.page.measure();
    };
    refresh();
    new ResizeObserver(() => setTimeout(refresh)).observe(this.root);
  }
}

/**
 * Brings to life each explorer on the page that no script has claimed.
 * @param {Config} config
 */
export function start(config) {
  for (const data of document.querySelectorAll('.optlab-explore:not([data-optlab-state]) > script[type="application/json"]')) {
    const element = /** @type {HTMLElement} */ (data.parentElement);
    element.dataset.optlabState = "static";
    if (!solverURL(config)) continue;
    if (!document.getElementById("optlab-explore-style")) add(document.head, "style", "", config.css).id = "optlab-explore-style";
    new Explorer(element, JSON.parse(data.textContent || ""), config);
  }
}
