/** @import { Config, Library } from "./types" */

/** Returns the Jupyter server's base URL, with any JupyterHub prefix. */
export function jupyterBase() {
  const data = document.getElementById("jupyter-config-data");
  const base = data ? JSON.parse(data.textContent || "{}").baseUrl : document.body.dataset.baseUrl;
  return typeof base === "string" ? base.replace(/\/?$/, "/") : "";
}

/**
 * Resolves to the library at url, or to nothing if it does not load.
 * @param {string} url
 * @param {string} [integrity]
 * @returns {Promise<Library | undefined>}
 */
function fetchLibrary(url, integrity) {
  /** @param {HTMLScriptElement} script */
  const protect = (script) => {
    if (integrity) Object.assign(script, { integrity, crossOrigin: "anonymous" });
  };
  return new Promise((resolve) => {
    const failed = () => resolve(undefined);
    if (window.requirejs) {
      // RequireJS would capture the bundle from a plain script element.
      window.requirejs.config({ context: url, waitSeconds: 30, onNodeCreated: protect })([url], resolve, failed);
      return;
    }
    const script = document.createElement("script");
    protect(script);
    Object.assign(script, { src: url, onload: () => resolve(window.echarts), onerror: failed });
    document.head.append(script);
  });
}

/** @param {Config} config */
async function findLibrary(config) {
  const jupyter = jupyterBase();
  const folders = [
    document.querySelector(`meta[name="${config.meta}"]`)?.getAttribute("content"),
    jupyter && jupyter + config.jupyter,
    location.protocol === "file:" && config.cache,
  ];
  for (const folder of folders) {
    const library = folder && (await fetchLibrary(new URL(folder + config.path, document.baseURI).href));
    if (library) return library;
  }
  return fetchLibrary(config.cdn, config.integrity);
}

/**
 * Loads ECharts once a page. After a failure, a later figure tries again.
 * @param {Config} config
 */
export async function loadECharts(config) {
  window.optlabECharts = window.optlabECharts || findLibrary(config);
  const library = await window.optlabECharts;
  if (!library) window.optlabECharts = undefined;
  return library;
}
