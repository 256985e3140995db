// One vehicle: how it stands, its versions, and its jobs.

import { ApiError, get, vehicleRoute } from "../lib/api.js";
import { fill, h, refresh } from "../lib/dom.js";
import { follow, successiveSignals } from "../lib/follow.js";
import { age } from "../lib/format.js";
import { link, remember } from "../lib/links.js";
import { attentionWords, chips, toneOf } from "../parts/badges.js";
import { button } from "../parts/controls.js";
import { attempt } from "../parts/dialog.js";
import { jobTable } from "../parts/job-table.js";
import { banner, card, heading, note } from "../parts/layout.js";
import { loadInto } from "../parts/states.js";
import { changeActive, downloadButtons } from "../parts/version-actions.js";
import { historyCard } from "../vehicle/history.js";
import { differenceCard, rollbackVersion, trailTable, versionTable } from "../vehicle/versions.js";

/** @typedef {import("../lib/links.js").View} View */

const FIRST_ROWS = 20;
const PERIOD_MS = 3000;

/** @type {Record<string, string | undefined>} */
const REMEDIES = {
  ATTENTION_OUT_OF_CALIBRATION: "Later captures show the active version wrong. Calibrate it again.",
  ATTENTION_UNCALIBRATED: "No version is active. Calibrate it, or approve a version.",
  ATTENTION_JOB_FAILED: "Its latest job has no result. The active version stands.",
  ATTENTION_AWAITING_REVIEW: "Look at its newest version, then activate it or calibrate again.",
  ATTENTION_SENSOR_MOVED: "Look at the mounting, then run a check.",
};

/** @param {Vehicle} vehicle */
function standing({ attention, active_version, calibrate_time, moved_sensors, last_job_id }) {
  const remedy = REMEDIES[attention];
  return banner(
    toneOf(attention),
    attentionWords(attention),
    calibrate_time && [
      `It drives on version ${active_version}, captured `,
      age(calibrate_time),
      ". ",
    ],
    remedy,
    moved_sensors.length > 0 && [" Moved: ", chips(moved_sensors)],
    remedy && last_job_id && [" ", h("a", { href: link(["jobs", last_job_id]) }, "Last job")],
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
  let page_token = "";
  do {
    /** @type {List} */
    const list = await get(path({ page_size: count - entries.length, page_token }), signal);
    entries.push(...entriesOf(list));
    page_token = list.next_page_token;
  } while (page_token && entries.length < count);
  return { entries, hasMore: page_token !== "" };
}

/**
 * The newest `rows` entries of the audit trail, and the version that a rollback would make active,
 * or zero. After many rollbacks, that is found further back than those entries.
 *
 * @param {string} name
 * @param {number} rows
 * @param {AbortSignal} signal
 */
async function loadTrail(name, rows, signal) {
  for (let count = rows; ; count *= 5) {
    const { entries, hasMore } = await newest(
      (query) => vehicleRoute(name, ["activations"], query),
      (/** @type {ActivationList} */ list) => list.activations,
      count,
      signal,
    );
    const earlier = rollbackVersion(entries);
    if (earlier === undefined && hasMore) continue;
    return {
      entries: entries.slice(0, rows),
      hasMore: hasMore || entries.length > rows,
      earlier: earlier ?? 0,
    };
  }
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
  const [versions, trail, active] = await Promise.all([
    newest(
      (query) => vehicleRoute(name, ["calibrations"], query),
      (/** @type {VersionList} */ list) => list.calibrations,
      rows,
      signal,
    ),
    loadTrail(name, rows, signal),
    /** @type {Promise<Calibration> | false} */ (
      active_version > 0 && get(vehicleRoute(name, ["calibrations", active_version]), signal)
    ),
  ]);
  // However many reviews have followed it, the active version is shown.
  if (active && !versions.entries.some(({ version }) => version === active_version))
    versions.entries.push(active);
  const older = () =>
    button("Show older", () => {
      remember(view, { rows: 5 * rows });
      return attempt("No more were loaded", reload);
    });
  const { earlier } = trail;
  return [
    heading(
      name,
      [["Fleet", link([])]],
      active && downloadButtons(active),
      earlier > 0 && button("Roll back", () => changeActive(vehicle, earlier, "rollback")),
    ),
    standing(vehicle),
    historyCard(view, vehicle, versions.entries),
    vehicle.latest_version > 0 &&
      h(
        "div",
        "columns",
        card("Versions", versions.hasMore && older(), versionTable(vehicle, versions.entries)),
        differenceCard(view, name, versions.entries, signal),
      ),
    active && card("Audit trail", trail.hasMore && older(), trailTable(trail.entries)),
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
