// The operator shows where the targets are, and the job is run again with those hints.

import { get, isOutage, randomId, route } from "../lib/api.js";
import { drawPictures, fetchPlanModel, withPictures } from "../lib/artifacts.js";
import { fill, h, refresh } from "../lib/dom.js";
import { named } from "../lib/format.js";
import { guardLeaving } from "../lib/leaving.js";
import { link, remember, trailOf } from "../lib/links.js";
import { mayRerun } from "../lib/roles.js";
import { isDecidedCheck, markableCaptures } from "../mark/captures.js";
import { Draft, faultOf } from "../mark/draft.js";
import { Editor } from "../mark/editor.js";
import { labelsOf, likenessNote, withSize } from "../mark/labels.js";
import { button, menu } from "../parts/controls.js";
import { attempt } from "../parts/dialog.js";
import { rerun } from "../parts/job-actions.js";
import { banner, heading } from "../parts/layout.js";
import { empty } from "../parts/states.js";
import { beingDrawn } from "../result/later.js";

/** @typedef {import("../lib/links.js").View} View */
/** @typedef {import("../mark/captures.js").Capture} Capture */
/** @typedef {import("../mark/draft.js").Edit} Edit */

/** @param {Capture} capture */
function likeliestTarget({ targets, findings }) {
  return targets.find(({ name }) => findings.some((f) => f.target === name)) ?? targets[0];
}

/** @param {Edit} edit */
function describe(edit) {
  const { capture, target, hint } = edit;
  const fault = faultOf(edit);
  const clicks = hint.corners_px.length;
  const marks = hint.crop_m ? "a crop" : clicks > 0 ? `${clicks} corners` : "no marks";
  return h(
    "li",
    fault ? "refusal" : "",
    [`Shot ${capture.shot}, `, named(capture.sensor), ", ", named(target.name)],
    `: ${fault ?? marks}`,
  );
}

/**
 * @param {View} view
 * @param {Job} job
 * @param {Capture[]} captures
 * @param {PlanModel} [plan]
 */
function workbench(view, job, captures, plan) {
  const draft = new Draft();
  const editor = new Editor(job.job_id, view.signal, (shown) => labelsOf(shown, draft, plan));
  guardLeaving(view, () => draft.changes().length > 0, "Your marks will be lost.");
  const [menus, findings, summary] = [h("div", "stack"), h("div", "stack"), h("ul", "changes")];
  const isAsked = (/** @type {Capture} */ { shot, sensor }) =>
    view.query.get("shot") === String(shot) && view.query.get("sensor") === sensor;
  let capture = captures.find(isAsked) ?? captures.reduce((a, b) => (b.doubt > a.doubt ? b : a));
  let target = likeliestTarget(capture);
  let request_id = "";

  /** @type {import("../mark/draft.js").Slot} */
  const slot = {
    read: () => draft.hint(capture, target),
    write(change) {
      draft.change(capture, target, change);
      showDraft();
    },
  };
  const undo = button("Undo", () => {
    const undone = draft.undo();
    if (undone) open(undone.capture, undone.target);
  });
  const clear = button("Clear", () => slot.write({ corners_px: [], crop_m: undefined }));
  const submit = button("Rerun with these marks", submitDraft, { class: "primary" });

  function submitDraft() {
    const hints = draft
      .changes()
      .map(({ capture: { shot, sensor }, hint }) => ({ shot, sensor, hint }));
    return attempt("The job was not rerun", () => rerun(job, { request_id, hints }));
  }

  function showDraft() {
    const changes = draft.changes();
    request_id = randomId(); // Pressing twice then makes one job.
    undo.disabled = !draft.canUndo;
    submit.disabled = changes.length === 0 || changes.some(faultOf);
    refresh(summary, changes.map(describe));
    editor.redraw();
  }

  /**
   * @param {Capture} nextCapture
   * @param {Target} nextTarget
   */
  function open(nextCapture, nextTarget = likeliestTarget(nextCapture)) {
    [capture, target] = [nextCapture, nextTarget];
    remember(view, { shot: capture.shot, sensor: capture.sensor });
    /** @type {[string, string][]} */
    const choices = captures.map(({ shot, sensor, troubled, doubt }, i) => [
      String(i),
      `Shot ${shot}, ${sensor}${troubled ? " (missed)" : doubt > 1 ? " (in doubt)" : ""}`,
    ]);
    /** @type {[string, string][]} */
    const names = capture.targets.map((each, i) => [String(i), withSize(each)]);
    fill(
      menus,
      menu("Capture", choices, String(captures.indexOf(capture)), (i) => open(captures[+i])),
      menu("Target", names, String(capture.targets.indexOf(target)), (i) =>
        open(capture, capture.targets[+i]),
      ),
      likenessNote(target, capture.targets, plan !== undefined),
    );
    fill(
      findings,
      capture.findings.map(({ reason, message }) => banner("warn", reason, message)),
    );
    editor.open(capture, target, slot);
    showDraft();
  }

  /** @param {KeyboardEvent} event */
  function onkeydown({ key, ctrlKey, metaKey, target: focused }) {
    if (key === "z" && (ctrlKey || metaKey) && !(focused instanceof HTMLInputElement)) undo.click();
  }

  open(capture);
  const tools = [menus, editor.details, h("div", "row", undo, clear), summary, submit];
  return [
    h("div", { class: "workbench", onkeydown }, editor.frame, h("aside", "card", tools)),
    findings,
  ];
}

/**
 * @param {Token} caller
 * @param {Job} job
 */
function whyNothingToMark(caller, job) {
  if (job.captures_removed) return "The server no longer has this job's captures.";
  if (isDecidedCheck(job)) return "This check was decided, so it needs no marks.";
  if (markableCaptures(job).length === 0 && !job.pictures_pending)
    return "This job has no picture of a box or a board.";
  return mayRerun(caller, job) ? null : "Your token may not rerun this job.";
}

/**
 * @param {View} view
 * @param {string} id
 */
export async function markPage(view, id) {
  let job = withPictures(await get(route(["jobs", id]), view.signal));
  const title = heading("Mark the targets", [...trailOf(job), [`Job ${id}`, link(["jobs", id])]]);
  if (job.pictures_pending && mayRerun(view.caller, job) && !isDecidedCheck(job)) {
    fill(view.root, title, beingDrawn());
    job = await drawPictures(job);
  }
  const reason = whyNothingToMark(view.caller, job);
  if (reason || !job.result) return fill(view.root, title, empty("Nothing to mark", reason));
  // If the plan is no longer kept, nor are the pictures, and the editor says so.
  const plan = await fetchPlanModel(job.result, view.signal).catch((fault) => {
    if (isOutage(fault) || view.signal.aborted) throw fault;
    return undefined;
  });
  fill(view.root, title, workbench(view, job, markableCaptures(job), plan));
}
