import { loadECharts } from "./load.js";
/** @import { Config } from "./types" */

/** The options for which ECharts takes a function. Elsewhere, as in a name or a value, text stays text. */
const TAKES_CODE = /^(formatter|valueFormatter|renderItem|symbolSize|color|position|min|max|sort|optionToContent|onclick|animation\w+)$/;

/**
 * Turns what go-echarts' FuncOpts has marked into a function.
 * @param {string} key
 * @param {unknown} value
 */
function revive(key, value) {
  const code = typeof value === "string" && TAKES_CODE.test(key) && value.match(/^__f__([^]*)__f__$/);
  return code ? new Function(`return (${code[1]})`)() : value;
}

/**
 * @param {HTMLElement} figure
 * @param {string} json
 * @param {Config} config
 */
async function draw(figure, json, config) {
  const echarts = await loadECharts(config);
  const caption = /** @type {HTMLElement} */ (figure.querySelector("figcaption"));
  figure.dataset.optlabChart = "failed";
  if (!echarts) return void (caption.textContent = "This chart needs ECharts, which could not be loaded.");
  const area = figure.appendChild(document.createElement("div"));
  try {
    const { option, height, theme } = JSON.parse(json, revive);
    // Its colours were chosen for paper, whatever the page's theme.
    Object.assign(area.style, { height, backgroundColor: "#fff" });
    // An output may be off the page for now, and then has no size.
    const chart = echarts.init(area, theme, { width: area.clientWidth || 600, height: area.clientHeight || 400 });
    chart.setOption(option);
    const fit = () => area.clientWidth && area.clientHeight && chart.resize({ width: area.clientWidth, height: area.clientHeight });
    new ResizeObserver(() => setTimeout(fit)).observe(area);
    caption.remove();
    figure.dataset.optlabChart = "live";
  } catch (error) {
    area.remove();
    caption.textContent = `ECharts could not draw this chart: ${error}`;
  }
}

/**
 * Draws each chart of go-echarts that no script has claimed.
 * @param {Config} config
 */
export function start(config) {
  for (const data of document.querySelectorAll('.optlab-echarts:not([data-optlab-chart]) > script[type="application/json"]')) {
    const figure = /** @type {HTMLElement} */ (data.parentElement);
    figure.dataset.optlabChart = "loading";
    void draw(figure, data.textContent || "", config);
  }
}
