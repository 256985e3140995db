// The queue, and the jobs that have ended.

import { fill, h } from "../lib/dom.js";
import { successiveSignals } from "../lib/follow.js";
import { words } from "../lib/format.js";
import { remember } from "../lib/links.js";
import { tabs } from "../parts/controls.js";
import { jobTable } from "../parts/job-table.js";
import { card, heading } from "../parts/layout.js";
import { empty } from "../parts/states.js";

const ENDS = ["SUCCEEDED", "FAILED", "CANCELLED"];

/** @param {import("../lib/links.js").View} view */
export async function jobsPage(view) {
  /** @type {(states: string[], size: number, signal: AbortSignal, none: HTMLElement) => Node} */
  const list = (states, page_size, signal, none) =>
    jobTable({ states: states.map((state) => `JOB_STATE_${state}`), page_size }, signal, none);

  const ended = h("div");
  const nextSignal = successiveSignals(view.signal);
  /** @param {string} state Empty for all. */
  function showEnded(state) {
    remember(view, { state });
    const none = empty("No such jobs", "Each job stays here once it has ended.");
    fill(ended, list(state ? [state] : ENDS, 25, nextSignal(), none));
  }
  const state = view.query.get("state") ?? "";
  /** @type {[string, string][]} */
  const choices = ["", ...ENDS].map((end) => [end, words(end) || "All"]);

  // The running jobs are the oldest, so in one list a long queue would push them off its first page.
  fill(
    view.root,
    heading("Jobs"),
    card("Running", "", list(["RUNNING"], 100, view.signal, h("p", "note", "No job is running."))),
    card("Queued", "", list(["QUEUED"], 10, view.signal, h("p", "note", "No job is waiting."))),
    card("Ended", tabs("State", choices, state, showEnded), ended),
  );
  showEnded(state);
}
