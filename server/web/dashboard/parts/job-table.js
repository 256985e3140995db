// A live list of jobs, and what can be done to one.

import { act, randomId, route } from "../lib/api.js";
import { h, refresh } from "../lib/dom.js";
import { follow, successiveSignals } from "../lib/follow.js";
import { age, named } from "../lib/format.js";
import { link } from "../lib/links.js";
import { jobBadge } from "./badges.js";
import { button } from "./controls.js";
import { confirmAction } from "./dialog.js";
import { table } from "./layout.js";
import { pager } from "./pager.js";
import { loadInto } from "./states.js";

/** @param {Job} job */
export const isUnfinished = (job) => ["JOB_STATE_QUEUED", "JOB_STATE_RUNNING"].includes(job.state);

/** @param {Job} job */
export const progressBar = (job) =>
  h("progress", { value: job.last_event.fraction, "aria-label": "Progress" });

/** @param {Job} job */
export function cancelButton(job) {
  const text = h("p", "", `Job ${job.job_id} of `, named(job.vehicle), " will store no result.");
  const cancel = () => act(route(["jobs", job.job_id, "cancel"]));
  return button("Cancel", () => confirmAction("Cancel this job?", text, "Cancel the job", cancel), {
    "data-key": `cancel ${job.job_id}`,
  });
}

/**
 * Goes to the new job's page.
 *
 * @param {Job} job
 * @param {object} request The rest of a RerunJobRequest.
 */
export async function rerun(job, request) {
  /** @type {Job} */
  const next = await act(route(["jobs", job.job_id, "rerun"]), request);
  location.hash = link(["jobs", next.job_id]);
}

/** @param {Job} job */
export function rerunButton(job) {
  const text =
    "It is solved again from its stored captures. A calibration that passes becomes active.";
  return button("Rerun", () => {
    const request = { request_id: randomId() };
    confirmAction("Rerun this job?", h("p", "", text), "Rerun", () => rerun(job, request));
  });
}

/** @param {Job} job */
function cellsOf(job) {
  const kind = job.check_only ? "Check" : "Calibration";
  return [
    [
      h("a", { href: link(["jobs", job.job_id]), class: "id" }, job.job_id),
      h("small", "", job.rerun_of ? `${kind}, rerun` : kind),
    ],
    h("a", { href: link(["vehicles", job.vehicle]) }, named(job.vehicle)),
    jobBadge(job),
    job.state === "JOB_STATE_RUNNING"
      ? [progressBar(job), h("small", "", job.last_event.message)]
      : h("span", "message", job.last_event.message),
    [age(job.create_time), h("small", "", named(job.submitter))],
    isUnfinished(job) && cancelButton(job),
  ];
}

/**
 * @param {import("../lib/api.js").Query} filter Fields of ListJobsRequest.
 * @param {AbortSignal} signal
 * @param {HTMLElement} whenEmpty
 */
export function jobTable(filter, signal, whenEmpty) {
  const box = h("div");
  const nextSignal = successiveSignals(signal);
  const columns = ["Job", "Vehicle", "State", "Status", "Submitted", ">"];
  /** @type {<T>(cells: T[]) => T[]} */
  const shown = (cells) => cells.filter((_, i) => !filter.vehicle || columns[i] !== "Vehicle");
  /** @param {string} token */
  function turn(token) {
    const page = nextSignal();
    /** @param {JobList} list */
    function show({ jobs, next_page_token }) {
      const rows = jobs.map((job) => shown(cellsOf(job)));
      const content = rows.length > 0 ? table(shown(columns), rows) : whenEmpty.cloneNode(true);
      refresh(box, content, pager(token, next_page_token, turn));
    }
    const path = route(["jobs"], { ...filter, page_token: token });
    void loadInto(box, page, () => follow(path, page, 1000, show));
  }
  turn("");
  return box;
}
