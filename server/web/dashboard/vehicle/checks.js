// A vehicle's checks over time.

import { get, route, vehicleRoute } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { age, counted, degrees, millimetres, named } from "../lib/format.js";
import { link, remember } from "../lib/links.js";
import { badge, outcomeWord, toneOf } from "../parts/badges.js";
import { tabs } from "../parts/controls.js";
import { card, note } from "../parts/layout.js";
import { checkChart } from "./check-chart.js";

/** @type {import("./check-chart.js").Part} */
const TURN = {
  title: "Turn",
  unit: "deg",
  digits: 2,
  read: (offset) => [offset.angle_deg, offset.rotation_95_deg],
};
/** @type {import("./check-chart.js").Part} */
const SHIFT = {
  title: "Shift",
  unit: "mm",
  digits: 1,
  read: (offset) => [1000 * offset.distance_m, 1000 * offset.translation_95_m],
};

/**
 * The vehicle's checks, newest first, and the result of the newest, which has the tolerances.
 *
 * @param {string} vehicle
 * @param {AbortSignal} signal
 */
export async function loadChecks(vehicle, signal) {
  /** @type {{ checks: Check[] }} */
  const { checks } = await get(vehicleRoute(vehicle, ["checks"]), signal);
  if (checks.length === 0) return { checks };
  /** @type {Job} */
  const job = await get(route(["jobs", checks[0].job_id]), signal);
  return { checks, latest: job.result };
}

/**
 * @param {Check[]} checks The newest first.
 * @param {string} name
 * @param {Tolerance} tolerance
 */
function plotsOf(checks, name, tolerance) {
  const entries = checks
    .flatMap((check) =>
      check.sensors.filter(({ sensor }) => sensor === name).map((sensor) => ({ check, sensor })),
    )
    .reverse();
  const lacking = checks.length - entries.length;
  return [
    h(
      "div",
      "columns",
      checkChart(TURN, entries, tolerance.rotation_deg),
      checkChart(SHIFT, entries, 1000 * tolerance.translation_m),
    ),
    note(
      "How far each check put it from the version that it checked, with 95% bars. ",
      "Green is right, amber undecided and red wrong, for the whole check. ",
      "Where earlier checks were added in, hollow is the check alone. ",
      `The dashed line is the latest check’s tolerance: ${degrees(tolerance.rotation_deg)}, `,
      `${millimetres(tolerance.translation_m)}.`,
      lacking > 0 && ` Left out for lack of its figures: ${counted(lacking, "check")}.`,
    ),
  ];
}

/**
 * @param {import("../lib/links.js").View} view
 * @param {Vehicle} vehicle
 * @param {{ checks: Check[], latest?: Calibration }} loaded
 */
export function checksCard(view, { moved_sensors }, { checks, latest }) {
  const names = [...new Set(checks.flatMap(({ sensors }) => sensors.map((s) => s.sensor)))].sort();
  const ofJob = latest?.provenance.spec?.tolerance;
  if (names.length === 0 || !ofJob) return null;
  const plots = h("div", "stack");
  const draw = (/** @type {string} */ name) =>
    fill(plots, plotsOf(checks, name, latest.sensors[name]?.tolerance ?? ofJob));
  const first =
    names.find((name) => name === view.query.get("checked")) ??
    names.find((name) => moved_sensors.includes(name)) ??
    names[0];
  draw(first);
  /** @type {Parameters<typeof tabs>[1]} */
  const choices = names.map((name) => [name, named(name)]);
  const [{ job_id, outcome, create_time }] = checks;
  return card(
    "Checks",
    [
      badge(toneOf(outcome), outcomeWord(outcome)),
      h("a", { href: link(["jobs", job_id]) }, "Latest check"),
      age(create_time),
    ],
    h(
      "div",
      "",
      tabs("Checked sensor", choices, first, (checked) => {
        remember(view, { checked });
        draw(checked);
      }),
    ),
    plots,
  );
}
