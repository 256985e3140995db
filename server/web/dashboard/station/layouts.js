// A station's layouts: their list, proposing one, and making one active.

import { act, get } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { age, counted, named } from "../lib/format.js";
import { link } from "../lib/links.js";
import { may } from "../lib/roles.js";
import { badge, chips } from "../parts/badges.js";
import { button } from "../parts/controls.js";
import { attempt, confirmAction, confirmWithReason } from "../parts/dialog.js";
import { banner, note } from "../parts/layout.js";
import { pagedTable } from "../parts/paged.js";
import { targetShifts } from "./places.js";
import { stationRoute } from "./routes.js";

/** @typedef {import("../lib/links.js").View} View */

/** @param {Layout} layout */
function sourceOf({ source, survey_job_id, basis, visits }) {
  if (source === "LAYOUT_SOURCE_PROPOSAL")
    return [`Layout ${basis} and ${counted(visits.length, "visit")}`];
  const survey = h("a", { href: link(["jobs", survey_job_id]) }, "A survey");
  return [survey, " ", source === "LAYOUT_SOURCE_DOUBTFUL_SURVEY" && badge("warn", "REVIEW")];
}

/**
 * What an operator should know before relying on a layout.
 *
 * @param {Layout} layout
 */
export function layoutRemarks({ source, survey_job_id, left_out_visits, moved_targets }) {
  const findings = h("a", { href: link(["jobs", survey_job_id]) }, "its findings");
  return [
    source === "LAYOUT_SOURCE_DOUBTFUL_SURVEY" &&
      banner("warn", "REVIEW", "Its survey did not pass. Read ", findings, "."),
    moved_targets.length > 0 && note("Measured afresh, having moved: ", chips(moved_targets)),
    left_out_visits.length > 0 &&
      note(
        "Visits left out, since they disagree with the rest: ",
        chips(left_out_visits.map(({ vehicle }) => vehicle)),
      ),
  ];
}

/**
 * The server refuses if the station has changed since what the dialog shows.
 *
 * @param {Layout} wanted
 * @param {AbortSignal} signal
 */
async function activate({ station, number }, signal) {
  /** @type {ComparedLayout} */
  const { layout, active_layout, comparison, etag } = await get(
    stationRoute(station, ["layouts", number]),
    signal,
  );
  if (active_layout === number) throw new Error(`Layout ${number} is active already.`);
  const instead = active_layout ? `, not ${active_layout}.` : ".";
  const content = [
    h("p", "", "Jobs at ", named(station), ` will take layout ${number}`, instead),
    ...layoutRemarks(layout),
    active_layout > 0 && comparison && h("div", "stack", targetShifts(comparison)),
  ];
  confirmWithReason(`Activate layout ${number}`, content, (reason) =>
    act(stationRoute(station, ["activate"]), { layout: number, etag, reason }),
  );
}

/**
 * @param {View} view
 * @param {Layout} layout
 * @param {number} active
 */
export function layoutStanding({ caller, signal }, layout, active) {
  if (layout.number === active) return badge("busy", "Active");
  if (!may(caller, "operate")) return badge("plain", "Not active");
  const open = () => attempt("Nothing was activated", () => activate(layout, signal));
  const label = `Activate layout ${layout.number}`;
  return button("Activate", open, { "aria-label": label, "data-key": label });
}

/**
 * @param {Token} caller
 * @param {string} station
 * @param {number} visits How many wait.
 */
export function proposeButton(caller, station, visits) {
  if (visits === 0 || !may(caller, "tendStation", { station })) return null;
  const text =
    "The active layout is joined with the visits that wait. " +
    "Nothing changes for jobs until an operator activates the result.";
  async function propose() {
    /** @type {ComparedLayout} */
    const { layout } = await act(stationRoute(station, ["propose"]));
    location.hash = link(["stations", station], { layout: layout.number });
  }
  return button("Propose a better layout", () =>
    confirmAction("Propose a better layout?", h("p", "", text), "Propose", propose),
  );
}

/**
 * @param {View} view
 * @param {string} station
 * @param {import("../lib/follow.js").Feed<LayoutList>} firstPage
 */
export function layoutTable(view, station, firstPage) {
  /** @param {LayoutList} list */
  const rowsOf = ({ layouts, active_layout }) =>
    layouts.map((layout) => [
      h(
        "a",
        { class: "strong", href: link(["stations", station], { layout: layout.number }) },
        `Layout ${layout.number}`,
      ),
      sourceOf(layout),
      String(layout.places.length),
      [age(layout.create_time), h("small", "", named(layout.creator))],
      layoutStanding(view, layout, active_layout),
    ]);
  return pagedTable(
    view.signal,
    (page) => stationRoute(station, ["layouts"], page),
    ["Layout", "From", ">Targets", "Made", ">"],
    rowsOf,
    "The station has had no survey.",
    firstPage,
  );
}
