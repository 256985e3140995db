// Keeps a page up to date by polling with ETags.

import { events, get, messageOf, read, route } from "./api.js";

const HEARTBEAT_MS = 3000;

/**
 * Of each poll whose last try failed.
 *
 * @type {Map<unknown, string>}
 */
const faults = new Map();

/** The polls that are going on, which show whether the server is there. */
const polls = new Set();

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

/**
 * @param {unknown} poll
 * @param {string} [fault]
 */
function report(poll, fault) {
  if (fault !== undefined) faults.set(poll, fault);
  else if (!faults.delete(poll)) return;
  const [detail = null] = faults.values();
  events.dispatchEvent(new CustomEvent("connection", { detail }));
}

/**
 * @param {() => Promise<unknown>} look
 * @param {AbortSignal} signal
 * @param {() => number} periodMs
 * @param {() => boolean} isNeeded
 */
async function keepLooking(look, signal, periodMs, isNeeded = () => true) {
  if (signal.aborted) return;
  polls.add(look);
  signal.addEventListener("abort", () => {
    polls.delete(look);
    report(look);
  });
  while (!signal.aborted) {
    await pause(periodMs());
    if (!isNeeded()) report(look);
    if (document.hidden || !isNeeded()) continue;
    try {
      await look();
      report(look);
      events.dispatchEvent(new Event("answered"));
    } catch (fault) {
      if (!signal.aborted) report(look, messageOf(fault));
    }
  }
}

/**
 * Makes a page that polls nothing notice a lost connection too.
 *
 * @param {AbortSignal} signal
 */
export function watchConnection(signal) {
  const look = () => get(route(["token"]), signal);
  const isAlone = () => polls.size === 1;
  void keepLooking(look, signal, () => HEARTBEAT_MS, isAlone);
}

/**
 * Calls `retry` once, when the server next answers.
 *
 * @param {AbortSignal} signal
 * @param {() => unknown} retry
 */
export function whenBack(signal, retry) {
  events.addEventListener("answered", () => retry(), { signal, once: true });
}

/**
 * Calls `show` with what the route gives, now and whenever that changes. It settles after the first
 * time. Later faults leave the page as it is, under a warning.
 *
 * @template T
 * @param {string} path
 * @param {AbortSignal} signal
 * @param {number | (() => number)} periodMs
 * @param {(message: T) => unknown} show
 */
export async function follow(path, signal, periodMs, show) {
  let tag = "";
  async function look() {
    const { response, text } = await read(path, signal, tag ? { "If-None-Match": tag } : {});
    if (response.status === 304) return;
    signal.throwIfAborted();
    await show(JSON.parse(text));
    tag = response.headers.get("ETag") ?? "";
  }
  await look();
  void keepLooking(look, signal, typeof periodMs === "number" ? () => periodMs : periodMs);
}

/**
 * Calls `show` as `follow` would, until the signal aborts.
 *
 * @template T
 * @typedef {(signal: AbortSignal, show: (message: T) => unknown) => Promise<void>} Feed
 */

/**
 * Follows a route, and lets another part of the page follow it too with no requests of its own.
 *
 * @template T
 * @param {string} path
 * @param {AbortSignal} signal
 * @param {number} periodMs
 * @param {(message: T) => unknown} show
 * @returns {Promise<Feed<T>>}
 */
export async function followAndShare(path, signal, periodMs, show) {
  const changes = new EventTarget();
  /** @type {T} */
  let latest;
  await follow(path, signal, periodMs, (/** @type {T} */ message) => {
    latest = message;
    changes.dispatchEvent(new Event("change"));
    return show(message);
  });
  return async (own, showToo) => {
    changes.addEventListener("change", () => showToo(latest), { signal: own });
    showToo(latest);
  };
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
