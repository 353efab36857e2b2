import { jupyterBase } from "../load.js";
/** @import { Ask, Config } from "./types" */

/** Runs have budgets, so a reply that takes this many milliseconds will never come. */
const PATIENCE = 30000;

/** @param {string} name */
export function metaContent(name) {
  return document.querySelector(`meta[name="${name}"]`)?.getAttribute("content") || "";
}

/**
 * Returns where the solver's file may be, or "" if this page cannot run it.
 * @param {Config} config
 */
export function solverURL(config) {
  if (!["WebAssembly", "Worker", "DecompressionStream"].every((name) => name in window)) return "";
  const jupyter = jupyterBase();
  return metaContent(config.solverMeta) || (jupyter ? jupyter + config.jupyter : location.protocol === "file:" ? config.cache : "");
}

/**
 * Runs the solver in a worker, a request at a time. After a failure the next
 * request starts a new worker.
 * @param {{ worker: string, wasm: string }} file
 * @returns {Ask}
 */
function serve(file) {
  // A page opened from a file may start a worker from a blob, but not from another file.
  const script = URL.createObjectURL(new Blob([file.worker], { type: "text/javascript" }));
  /** @type {Worker | undefined} */
  let worker;
  /** @type {Ask} */
  const ask = (request) => new Promise((resolve, reject) => {
    const wasm = worker ? "" : file.wasm;
    const running = (worker = worker || new Worker(script));
    const fail = (/** @type {string} */ cause) => {
      clearTimeout(timer);
      worker = void running.terminate();
      reject(new Error(cause));
    };
    const timer = setTimeout(() => fail("it gave no answer in time"), PATIENCE);
    running.onerror = (event) => fail(event.message || "the browser would not start it");
    running.onmessage = ({ data }) => {
      if (data.error) return fail(data.error);
      clearTimeout(timer);
      resolve(JSON.parse(data.reply));
    };
    running.postMessage({ wasm, request: JSON.stringify(request) });
  });
  /** @type {Promise<unknown>} */
  let queue = Promise.resolve();
  return (request) => {
    const reply = queue.then(() => ask(request));
    queue = reply.catch(() => {});
    return reply;
  };
}

/**
 * Loads the solver once a page. It comes as a script, since a page opened from
 * a file can fetch nothing. After a failure, the next call tries again.
 * @param {Config} config
 */
export async function loadSolver(config) {
  window.optlabSolver = window.optlabSolver || new Promise((resolve) => {
    const done = () => resolve(window.optlabSolverFile && serve(window.optlabSolverFile));
    document.head.append(Object.assign(document.createElement("script"), { src: solverURL(config), onload: done, onerror: done }));
  });
  const ask = await window.optlabSolver;
  if (ask) return ask;
  window.optlabSolver = undefined;
  throw new Error("its file did not load");
}
