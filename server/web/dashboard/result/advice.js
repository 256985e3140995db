// What to capture next, and adding that shot to the job.

import { captureForm } from "../captures/form.js";
import { bodyBoardsOf } from "../captures/kinds.js";
import { fetchPlanModel } from "../lib/artifacts.js";
import { fill, h } from "../lib/dom.js";
import { unlessAbsent } from "../lib/find.js";
import { link } from "../lib/links.js";
import { mayRerun } from "../lib/roles.js";
import { rerun } from "../parts/job-actions.js";
import { banner, card, folded, note } from "../parts/layout.js";
import { loadInto } from "../parts/states.js";
import { advicePlan } from "../plan/advice.js";

/** @typedef {import("../lib/links.js").View} View */

const TITLE = "What to capture next";

export function goToAdvice() {
  const element = document.querySelector(`[aria-label="${TITLE}"]`);
  element?.querySelector("button")?.focus({ preventScroll: true });
  element?.scrollIntoView();
}

/**
 * @param {View} view
 * @param {Job} job
 */
export function shotForm(view, job) {
  const { spec, later_runs } = job;
  if (!spec?.shots.length || !mayRerun(view.caller, job)) return null;
  const form = captureForm(view, {
    subject: `job ${job.job_id}`,
    sensors: spec.sensors,
    boards: bodyBoardsOf(spec.targets),
    verb: "Add and solve again",
    firstShot: spec.shots.length + 1,
    earlier: spec.shots.flatMap(({ captures }) => captures.flatMap(({ inputs }) => inputs)),
    request: (more_shots) => ({ more_shots }),
    submit: (request) => rerun(job, request),
  });
  const newest = later_runs.at(-1);
  return h(
    "div",
    "stack",
    newest &&
      banner(
        "warn",
        "This job has been run again",
        "A shot that is added here goes without what was added since. ",
        h("a", { href: link(["jobs", newest]) }, "Go to the latest run"),
      ),
    note("A new job solves the earlier shots with the new. No sensor may have moved since."),
    form.element,
  );
}

/**
 * There is no model to draw on in results of earlier releases, or once their pictures are removed.
 *
 * @param {View} view
 * @param {Calibration} result
 */
function drawing({ signal }, result) {
  const box = h("div");
  void loadInto(box, signal, async () => {
    const model = await fetchPlanModel(result, signal).catch(unlessAbsent);
    fill(box, model && advicePlan(result, model));
  });
  return box;
}

/**
 * @param {View} view
 * @param {Calibration} result
 * @param {HTMLElement | null} form What shotForm gave.
 */
export function adviceCard(view, result, form) {
  if (result.advice.length === 0)
    return (
      form &&
      h("section", { class: "card", "aria-label": "Add a shot" }, folded("Add a shot", form))
    );
  const items = result.advice.map(({ message }) => h("li", "", message));
  return card(
    TITLE,
    "",
    h("div", "beside", h("ol", "advice", items), drawing(view, result)),
    form && [h("h3", "", "Add the shot"), form],
  );
}
