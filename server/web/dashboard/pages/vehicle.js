// One vehicle: how it stands, its checks, its versions, and its jobs.

import { ApiError, get, vehicleRoute } from "../lib/api.js";
import { fill, h, refresh } from "../lib/dom.js";
import { follow, successiveSignals } from "../lib/follow.js";
import { age, named } from "../lib/format.js";
import { link, remember } from "../lib/links.js";
import { attentionWords, chips, toneOf } from "../parts/badges.js";
import { button } from "../parts/controls.js";
import { attempt } from "../parts/dialog.js";
import { jobTable } from "../parts/job-table.js";
import { banner, card, heading, note } from "../parts/layout.js";
import { loadInto } from "../parts/states.js";
import { changeActive, downloadButtons } from "../parts/version-actions.js";
import { checksCard, loadChecks } from "../vehicle/checks.js";
import { historyCard } from "../vehicle/history.js";
import { differenceCard, trailTable, versionTable } from "../vehicle/versions.js";

/** @typedef {import("../lib/links.js").View} View */

const FIRST_ROWS = 20;
const PERIOD_MS = 3000;

/** @type {Record<string, string | undefined>} */
const REMEDIES = {
  ATTENTION_UNCALIBRATED: "No version is active. Calibrate it, or approve a version.",
  ATTENTION_JOB_FAILED: "Its latest job has no result. The active version stands.",
  ATTENTION_AWAITING_REVIEW: "Look at its newest version, then activate it or calibrate again.",
  ATTENTION_SENSOR_MOVED: "Look at the mounting, then run a check.",
};

/** @param {Vehicle} vehicle */
function standingBanner(vehicle) {
  const { attention, standing, calibrate_time, moved_sensors, last_job_id } = vehicle;
  const remedy = REMEDIES[attention];
  const isGood = standing?.state === "STANDING_STATE_GOOD";
  const isArchived = standing?.state === "STANDING_STATE_ARCHIVED";
  return banner(
    isArchived ? "plain" : toneOf(attention),
    isArchived ? "Archived" : attentionWords(attention),
    calibrate_time && [
      `It drives on version ${standing?.version}, from `,
      age(calibrate_time),
      ". ",
    ],
    standing && !isGood && [named(standing.summary), " "],
    remedy,
    moved_sensors.length > 0 && [" Moved: ", chips(moved_sensors)],
    attention !== "ATTENTION_UNSPECIFIED" &&
      last_job_id && [" ", h("a", { href: link(["jobs", last_job_id]) }, "Last job")],
  );
}

/**
 * The newest `count` entries of a list, over as many pages as that takes.
 *
 * @template {Paged} List
 * @template Entry
 * @param {(query: import("../lib/api.js").Query) => string} path
 * @param {(list: List) => Entry[]} entriesOf
 * @param {number} count
 * @param {AbortSignal} signal
 */
async function newest(path, entriesOf, count, signal) {
  const entries = [];
  const pages = [];
  let page_token = "";
  do {
    /** @type {List} */
    const list = await get(path({ page_size: count - entries.length, page_token }), signal);
    entries.push(...entriesOf(list));
    pages.push(list);
    page_token = list.next_page_token;
  } while (page_token && entries.length < count);
  return { entries, pages, hasMore: page_token !== "" };
}

/**
 * @param {View} view
 * @param {Vehicle} vehicle
 * @param {AbortSignal} signal
 * @param {() => Promise<void>} reload
 */
async function sections(view, vehicle, signal, reload) {
  const { name, active_version } = vehicle;
  const rows = Math.max(Math.trunc(Number(view.query.get("rows"))) || 0, FIRST_ROWS);
  const [versions, trail, active, checks] = await Promise.all([
    newest(
      (query) => vehicleRoute(name, ["calibrations"], query),
      (/** @type {VersionList} */ list) => list.calibrations,
      rows,
      signal,
    ),
    newest(
      (query) => vehicleRoute(name, ["activations"], { ...query, with_rejections: "true" }),
      (/** @type {ActivationList} */ list) => list.activations,
      rows,
      signal,
    ),
    /** @type {Promise<Calibration> | false} */ (
      active_version > 0 && get(vehicleRoute(name, ["calibrations", active_version]), signal)
    ),
    loadChecks(name, signal),
  ]);
  // However many reviews have followed it, the active version is shown.
  if (active && !versions.entries.some(({ version }) => version === active_version))
    versions.entries.push(active);
  const older = () =>
    button("Show older", () => {
      remember(view, { rows: 5 * rows });
      return attempt("No more were loaded", reload);
    });
  const earlier = versions.pages[0].rollback_version;
  const standings = versions.pages.flatMap((page) => page.standings);
  if (vehicle.standing) standings.push(vehicle.standing);
  return [
    heading(
      name,
      [["Fleet", link([])]],
      active && downloadButtons(active),
      earlier > 0 && button("Roll back", () => changeActive(vehicle, earlier, "rollback")),
    ),
    standingBanner(vehicle),
    checksCard(view, vehicle, checks),
    historyCard(view, vehicle, versions.entries),
    vehicle.latest_version > 0 &&
      h(
        "div",
        "columns",
        card(
          "Versions",
          versions.hasMore && older(),
          versionTable(vehicle, versions.entries, standings),
        ),
        differenceCard(view, name, versions.entries, signal),
      ),
    trail.entries.length > 0 &&
      card("Audit trail", trail.hasMore && older(), trailTable(trail.entries)),
  ];
}

/**
 * @param {View} view
 * @param {string} name
 */
export async function vehiclePage(view, name) {
  const main = h("div", "page");
  const nextSignal = successiveSignals(view.signal);
  /** @param {Vehicle} vehicle */
  async function show(vehicle) {
    fill(main, await sections(view, vehicle, nextSignal(), () => show(vehicle)));
  }
  /** Its first job may be running, so a vehicle that is unknown is looked for again. */
  async function find() {
    try {
      await follow(vehicleRoute(name), view.signal, PERIOD_MS, show);
    } catch (fault) {
      if (!(fault instanceof ApiError && fault.status === 404)) throw fault;
      const advice = "No job of this name has been solved, and it has no rig.";
      refresh(
        main,
        heading(name, [["Fleet", link([])]]),
        banner("plain", "Not calibrated", advice),
      );
      setTimeout(() => loadInto(main, view.signal, find), PERIOD_MS);
    }
  }
  await find();
  const jobs = jobTable({ vehicle: name, page_size: 10 }, view.signal, note("It has had no job."));
  fill(view.root, main, card("Jobs", "", jobs));
}
