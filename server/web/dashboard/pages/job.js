// One job: its progress while it runs, and then its result.

import { get, route, vehicleRoute } from "../lib/api.js";
import { withPictures } from "../lib/artifacts.js";
import { fill, h, refresh } from "../lib/dom.js";
import { follow, successiveSignals } from "../lib/follow.js";
import { counted, dateAndTime, named, words } from "../lib/format.js";
import { link, trailOf } from "../lib/links.js";
import { may } from "../lib/roles.js";
import { badge } from "../parts/badges.js";
import { downloadButtons } from "../parts/exports.js";
import { cancelButton, isUnfinished, placeWords, progressBar } from "../parts/job-actions.js";
import { banner, card, facts, heading, note } from "../parts/layout.js";
import { rerunsCard } from "../parts/reruns.js";
import { shotForm } from "../result/advice.js";
import { decisions, nextSteps } from "../result/offers.js";
import { resultSections, verdictBanner } from "../result/result.js";
import { stationRoute } from "../station/routes.js";

/** @typedef {import("../lib/links.js").View} View */

const PERIOD_MS = 3000;
const RUNNING_PERIOD_MS = 500;

const STAGES = [
  ["STAGE_DECODE", "Read"],
  ["STAGE_FIND_TARGETS", "Find targets"],
  ["STAGE_ASSOCIATE", "Match"],
  ["STAGE_ADJUST", "Adjust"],
  ["STAGE_ASSESS", "Assess"],
  ["STAGE_RENDER", "Draw"],
];

/**
 * @param {Job} job
 * @param {import("../lib/dom.js").Content[]} actions
 */
function jobHeading(job, ...actions) {
  const kind = job.survey ? "Survey" : job.check_only ? "Check" : "Job";
  return heading(
    job.version ? `Version ${job.version}` : `${kind} ${job.job_id}`,
    trailOf(job),
    ...actions,
  );
}

/**
 * @param {Token} caller
 * @param {Job} job
 */
function provenance(caller, job) {
  const { spec, result, rerun_of, station } = job;
  const stationLink =
    may(caller, "readFleet") && h("a", { href: link(["stations", station]) }, named(station));
  const guide = result?.provenance.previous_version;
  const firstTime = rerun_of && result?.provenance.submit_time;
  return card(
    "Provenance",
    "",
    facts([
      ["Job", h("span", "id", job.job_id)],
      ["Submitted", dateAndTime(job.create_time)],
      ["By", job.submitter && named(job.submitter)],
      ["Imported from", result?.provenance.import_source && named(result.provenance.import_source)],
      ["Rerun of", rerun_of && h("a", { class: "id", href: link(["jobs", rerun_of]) }, rerun_of)],
      ["Captures first sent", firstTime && dateAndTime(firstTime)],
      ["Station", station && (stationLink || named(station))],
      [job.survey ? "Frame of" : "Layout", spec?.layout && `Layout ${spec.layout.number}`],
      ["Captures", spec?.shots.length && counted(spec.shots.length, "shot")],
      [job.check_only ? "Checked" : "Guided by", guide && `Version ${guide}`],
      ["Release", result?.provenance.program_version],
    ]),
  );
}

/** @param {Job} job */
function progress(job) {
  const steps = STAGES.map(([stage, text]) =>
    h("li", { "aria-current": stage === job.last_event.stage && "step" }, text),
  );
  const status =
    job.state === "JOB_STATE_QUEUED"
      ? `Waiting for a worker. ${placeWords(job)}.`
      : job.last_event.message;
  return card(
    words(job.state, "JOB_STATE_"),
    h("span", { role: "status" }, status),
    progressBar(job),
    h("ol", "stages", steps),
  );
}

/** @param {Job} job One with no result. */
const unsolvedBanner = ({ error }) =>
  error
    ? banner("bad", "Failed", error.message)
    : banner("plain", "Cancelled", "The job was ended before it had a result.");

/**
 * A result never changes. Its standing, its reruns, its captures and its later pictures may, while
 * the page is open.
 *
 * @param {View} view
 * @param {Job} job
 * @returns {Promise<(today: Job) => void>} Shows what has changed.
 */
async function showEnded(view, job) {
  const { caller, signal } = view;
  const { result } = job;
  const [state, offers, verdict] = [h("div", "row"), h("div", "row"), h("div", "stack")];
  const sections = h("div", "page");
  const [nextSignal, nextSections] = [successiveSignals(signal), successiveSignals(signal)];
  // It outlasts the coming of the pictures, since it may hold files.
  const form = result ? shotForm(view, job) : null;
  let picturesShown = "";
  function showSections() {
    const pictures = !job.pictures_pending ? "drawn" : job.captures_removed ? "lost" : "pending";
    if (!job.result || pictures === picturesShown) return;
    picturesShown = pictures;
    fill(sections, resultSections({ ...view, signal: nextSections() }, job, job.result, form));
  }
  /** @type {Vehicle | undefined} */
  let vehicle;
  const showDecisions = () =>
    vehicle && job.standing && fill(state, decisions(caller, vehicle, job.standing));
  /** @param {Job} today */
  function show(today) {
    job = withPictures(today);
    showSections();
    showDecisions();
    fill(offers, nextSteps(caller, job));
    fill(
      verdict,
      result ? verdictBanner(result, job.standing) : unsolvedBanner(job),
      job.captures_removed &&
        note("The server no longer has its captures, so it cannot be rerun, marked or added to."),
      rerunsCard(job, nextSignal()),
    );
  }
  if (job.version) {
    await follow(vehicleRoute(job.vehicle), signal, PERIOD_MS, (/** @type {Vehicle} */ today) => {
      vehicle = today;
      showDecisions();
    });
  }
  if (job.survey && job.layout > 0) {
    const path = stationRoute(job.station, ["layouts"], { page_size: 1 });
    await follow(path, signal, PERIOD_MS, (/** @type {{ active_layout: number }} */ layouts) =>
      fill(
        state,
        layouts.active_layout === job.layout
          ? badge("busy", "Active")
          : badge("plain", "Not active"),
      ),
    );
  }
  show(job);
  fill(
    view.root,
    jobHeading(job, state, job.version && result && downloadButtons(result), offers),
    verdict,
    result && sections,
    provenance(caller, job),
  );
  return show;
}

/**
 * @param {View} view
 * @param {string} id
 */
export function jobPage(view, id) {
  const { root, caller } = view;
  /** @type {((today: Job) => void) | undefined} */
  let showChanges;
  /** @param {Job} job */
  async function show(job) {
    if (showChanges) return showChanges(job);
    if (isUnfinished(job))
      return refresh(
        root,
        jobHeading(job, cancelButton(caller, job)),
        progress(job),
        provenance(caller, job),
      );
    showChanges = await showEnded(view, job);
  }
  return follow(
    route(["jobs", id]),
    view.signal,
    () => (showChanges ? PERIOD_MS : RUNNING_PERIOD_MS),
    show,
  );
}

/**
 * @param {View} view
 * @param {string} vehicle
 * @param {string} version A number, or `active`.
 */
export async function versionPage(view, vehicle, version) {
  /** @type {Calibration} */
  const calibration = await get(vehicleRoute(vehicle, ["calibrations", version]), view.signal);
  await jobPage(view, calibration.job_id);
}
