// Keeps a page up to date by polling with ETags.

import { events, messageOf, read } from "./api.js";

/** What `show` returns when there will be no more changes. */
export const DONE = Symbol("done");

/**
 * Ends early after an action, and when the tab is shown again.
 *
 * @param {number} periodMs
 * @returns {Promise<void>}
 */
function pause(periodMs) {
  return new Promise((resolve) => {
    const listening = new AbortController();
    const timer = setTimeout(end, periodMs);
    function end() {
      clearTimeout(timer);
      listening.abort();
      resolve();
    }
    events.addEventListener("acted", end, { signal: listening.signal });
    document.addEventListener("visibilitychange", end, { signal: listening.signal });
  });
}

/** @param {string | null} fault */
function reportConnection(fault) {
  events.dispatchEvent(new CustomEvent("connection", { detail: fault }));
}

/**
 * Calls `show` with what the route gives, now and whenever that changes. It settles after the first
 * time. Later faults leave the page as it is, under a warning.
 *
 * @template T
 * @param {string} path
 * @param {AbortSignal} signal
 * @param {number} periodMs
 * @param {(message: T) => unknown} show
 */
export async function follow(path, signal, periodMs, show) {
  let tag = "";
  let done = false;
  async function look() {
    const { response, text } = await read(path, signal, tag ? { "If-None-Match": tag } : {});
    if (response.status === 304) return;
    signal.throwIfAborted();
    done = (await show(JSON.parse(text))) === DONE;
    tag = response.headers.get("ETag") ?? "";
  }
  async function keepLooking() {
    while (!done && !signal.aborted) {
      await pause(periodMs);
      if (document.hidden) continue;
      await look().then(
        () => reportConnection(null),
        (fault) => signal.aborted || reportConnection(messageOf(fault)),
      );
    }
  }
  await look();
  void keepLooking();
}

/**
 * For a part of a page that is shown afresh now and then. Each call of the result aborts the signal
 * that the last one gave, as the page's own signal does.
 *
 * @param {AbortSignal} page
 */
export function successiveSignals(page) {
  let current = new AbortController();
  page.addEventListener("abort", () => current.abort());
  return () => {
    current.abort();
    if (!page.aborted) current = new AbortController();
    return current.signal;
  };
}
