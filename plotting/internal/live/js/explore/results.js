import { add, addButton } from "../dom.js";
import { changeWatcher, paint, setText } from "./draw.js";
/** @import { Change, Reply, Result, Verdict } from "./types" */

/** @type {Record<string, string[]>} */
const OUTCOMES = { holds: ["✓", "holds"], fails: ["✗", "fails"], "hypothesis not met": ["–", "unmet"] };

/**
 * @param {HTMLElement} parent
 * @param {Verdict} verdict
 * @param {Set<string>} open the checks that the reader has unfolded
 * @param {boolean} unfolded whether to show the evidence from the first
 * @returns {HTMLElement} the place for the evidence
 */
function addVerdict(parent, verdict, open, unfolded) {
  const [mark, kind] = OUTCOMES[verdict.outcome];
  const details = add(parent, "details", "x-" + kind);
  details.open = open.has(verdict.check) !== (unfolded || kind === "fails");
  const summary = add(details, "summary");
  add(summary, "b", "", mark);
  summary.append(` ${verdict.name}: ${(kind === "holds" && verdict.finding) || verdict.outcome}`);
  summary.onclick = () => void (open.delete(verdict.check) || open.add(verdict.check));
  if (!unfolded) add(details, "div", "", verdict.claim);
  return add(details, "div");
}

/**
 * @param {HTMLElement} parent
 * @param {Result} first
 * @param {Change | undefined} follow
 * @param {boolean} unfolded
 * @returns {(result: Result, followed: boolean) => void}
 */
function addResult(parent, { key, name }, follow, unfolded) {
  const row = add(parent, "div", "x-result");
  row.dataset.method = key;
  const head = follow ? addButton(row, "", "Show the steps of " + name, () => follow({ follow: key })) : add(row, "div");
  const swatch = add(head, "i", "x-key-line");
  head.append(name);
  head.classList.add("optlab-x-name");
  const body = add(row, "div");
  const line = add(body, "div", "x-line");
  const [answer, cost, status] = [add(line, "span", "x-answer"), add(line, "span", "x-cost"), add(body, "div", "x-status")];
  const verdicts = add(body, "div", "x-verdicts");
  const open = new Set();
  const newVerdicts = changeWatcher();
  /** @type {HTMLElement[]} */
  let evidence = [];
  return (result, followed) => {
    if (follow) head.ariaPressed = String(followed);
    swatch.style.color = paint(result);
    setText(answer, result.answer);
    setText(cost, result.cost);
    setText(status, result.status);
    row.dataset.converged = String(result.converged);
    if (newVerdicts(result.verdicts.map((v) => [v.check, v.claim, v.outcome, v.finding]))) {
      verdicts.textContent = "";
      evidence = result.verdicts.map((verdict) => addVerdict(verdicts, verdict, open, unfolded));
    }
    result.verdicts.forEach((verdict, i) => setText(evidence[i], verdict.evidence));
  };
}

/**
 * Adds a place for each method's answer, status and verdicts.
 * @param {HTMLElement} parent
 * @param {Change | undefined} follow what to call when the reader picks a method, if that shows anything
 * @param {boolean} unfolded whether verdicts show their evidence from the first
 * @returns {(reply?: Reply) => void} a function that shows a reply, or nothing
 */
export function addResults(parent, follow, unfolded) {
  const root = add(parent, "div", "x-results");
  /** @type {Map<string, ReturnType<addResult>>} */
  let rows = new Map();
  return (reply) => {
    const runs = reply?.runs || [];
    if (runs.map((run) => run.key).join() !== [...rows.keys()].join()) {
      root.textContent = "";
      rows = new Map(runs.map((run) => [run.key, addResult(root, run, runs.length > 1 ? follow : undefined, unfolded)]));
    }
    for (const run of runs) rows.get(run.key)?.(run, run.key === reply?.follow);
  };
}
