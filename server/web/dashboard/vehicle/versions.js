// A vehicle's versions, the difference between two, and the trail of which was active.

import { get, vehicleRoute } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { successiveSignals } from "../lib/follow.js";
import { age, dateAndTime, degrees, millimetres, named, words } from "../lib/format.js";
import { link, remember } from "../lib/links.js";
import { badge, verdictBadge } from "../parts/badges.js";
import { menu } from "../parts/controls.js";
import { card, table } from "../parts/layout.js";
import { shiftTable } from "../parts/shifts.js";
import { loadInto } from "../parts/states.js";
import { activateButton } from "../parts/version-actions.js";

/**
 * @param {Vehicle} vehicle
 * @param {Calibration[]} versions
 * @param {Standing[]} standings
 */
export function versionTable(vehicle, versions, standings) {
  const rows = versions.map((calibration) => {
    const { version = 0, verdict, provenance } = calibration;
    const sensors = Object.values(calibration.sensors);
    const standing = standings.find((each) => each.version === version);
    const href = link(["vehicles", vehicle.name, "versions", version]);
    return [
      h("a", { class: "strong", href }, `v${version}`),
      verdictBadge(verdict, standing),
      [age(provenance.create_time), h("small", "", named(provenance.submitter))],
      verdict === "VERDICT_IMPORTED"
        ? "Not measured"
        : [
            millimetres(Math.max(...sensors.map((sensor) => sensor.translation_95_m))),
            h("small", "", degrees(Math.max(...sensors.map((sensor) => sensor.rotation_95_deg)))),
          ],
      activateButton(vehicle, calibration) ?? badge("busy", "Active"),
    ];
  });
  return table(["Version", "Verdict", "Made", ">Least certain", ">"], rows);
}

/**
 * @param {import("../lib/links.js").View} view
 * @param {string} vehicle
 * @param {Calibration[]} versions The newest first.
 * @param {AbortSignal} shown
 */
export function differenceCard(view, vehicle, versions, shown) {
  if (versions.length < 2) return null;
  const numbers = versions.map(({ version }) => String(version));
  /** @type {[string, string][]} */
  const options = numbers.map((number) => [number, `v${number}`]);
  /** @type {(key: string, usual: string) => string} */
  const chosen = (key, usual) => numbers.find((number) => number === view.query.get(key)) ?? usual;
  const replaced = numbers.find((number) => +number === versions[0].comparison?.from_version);
  const from = () => chosen("from", replaced ?? numbers[1]);
  const to = () => chosen("to", numbers[0]);
  const shifts = h("div", "stack");
  const nextSignal = successiveSignals(shown);

  /** @param {Record<string, string>} choice */
  function show(choice) {
    remember(view, choice);
    const signal = nextSignal();
    const path = vehicleRoute(vehicle, ["comparison"], { from_version: from(), to_version: to() });
    void loadInto(shifts, signal, async () => fill(shifts, shiftTable(await get(path, signal))));
  }
  show({});
  const menus = [
    menu("From", options, from(), (number) => show({ from: number })),
    menu("To", options, to(), (number) => show({ to: number })),
  ];
  return card("What moved", menus, shifts);
}

/** @param {Activation} entry */
function changeOf({ kind, previous_version, version, dismissed_version }) {
  if (kind === "ACTIVATION_KIND_REJECTED") return `v${dismissed_version}`;
  if (version === 0) return `v${previous_version} → none`;
  return previous_version ? `v${previous_version} → v${version}` : `v${version}`;
}

/** @param {Activation[]} trail */
export function trailTable(trail) {
  const rows = trail.map((entry) => [
    h("span", "unbroken", dateAndTime(entry.create_time)),
    h("span", "unbroken", changeOf(entry)),
    words(entry.kind, "ACTIVATION_KIND_"),
    named(entry.actor),
    h("span", "message", named(entry.reason)),
  ]);
  return table(["When", "Change", "How", "Who", "Why"], rows);
}
