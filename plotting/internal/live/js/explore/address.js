/** @import { Settings } from "./types" */

/**
 * Reads #f=FORMULA&start=x,y&…. A link typed by hand has + for plus. One from a
 * form encoder has %2B for that, and + for a space.
 * @param {string} hash
 */
export function readAddress(hash) {
  const decode = (/** @type {string} */ text) => {
    const form = /%2b/i.test(text) ? text : text.replace(/\+/g, "%2B");
    return new URLSearchParams("v=" + form).get("v") || "";
  };
  const pairs = hash.replace(/^#/, "").split("&").filter((pair) => pair.includes("="));
  return /** @type {Settings} */ (Object.fromEntries(pairs.map((pair) => {
    const at = pair.indexOf("=");
    return [decode(pair.slice(0, at)), decode(pair.slice(at + 1))];
  })));
}

/**
 * Brackets and stars are escaped, since Markdown and mail programs would cut the link at them.
 * @param {Settings} settings
 */
export function writeAddress(settings) {
  const encode = (/** @type {string} */ text) => new URLSearchParams({ v: text }).toString().slice(2)
    .replace(/\+/g, "%20").replace(/\*/g, "%2A").replace(/%2C/g, ",");
  const keys = new Set(["f", "start", ...Object.keys(settings).sort()].filter((key) => key in settings));
  return "#" + [...keys].map((key) => encode(key) + "=" + encode(settings[key])).join("&");
}
