// What stands in for content that is on its way, absent or out of reach.

import { ApiError, isOutage, messageOf } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { whenBack } from "../lib/follow.js";
import { button } from "./controls.js";

export const loading = (text = "Loading…") =>
  h("p", { class: "state loading", role: "status" }, text);

/**
 * @param {string} title
 * @param {import("../lib/dom.js").Content[]} advice
 */
export const empty = (title, ...advice) =>
  h("div", "state", h("strong", "", title), h("p", "", ...advice));

/**
 * @param {unknown} fault
 * @param {() => unknown} retry
 */
export function failed(fault, retry) {
  const status = fault instanceof ApiError ? fault.status : 0;
  const title = { 403: "Not allowed", 404: "Not found" }[status];
  return h(
    "div",
    { class: "state", role: "alert" },
    h("strong", "", title ?? "This could not be loaded"),
    h("p", "", messageOf(fault)),
    !title && button("Try again", retry),
  );
}

/**
 * Fills `box` with why it could not be loaded. After an outage it tries again by itself.
 *
 * @param {HTMLElement} box
 * @param {AbortSignal} signal
 * @param {unknown} fault
 * @param {() => unknown} retry
 */
export function showFailure(box, signal, fault, retry) {
  let isRetried = false;
  function retryOnce() {
    if (!isRetried) retry();
    isRetried = true;
  }
  fill(box, failed(fault, retryOnce));
  if (isOutage(fault)) whenBack(signal, retryOnce);
}

/**
 * Runs `load`, which fills `box`, and shows there why if it fails.
 *
 * @param {HTMLElement} box
 * @param {AbortSignal} signal
 * @param {() => Promise<unknown>} load
 */
export async function loadInto(box, signal, load) {
  if (!box.hasChildNodes()) fill(box, loading());
  box.setAttribute("aria-busy", "true");
  try {
    await load();
  } catch (fault) {
    if (!signal.aborted) showFailure(box, signal, fault, () => loadInto(box, signal, load));
  }
  if (!signal.aborted) box.removeAttribute("aria-busy");
}
