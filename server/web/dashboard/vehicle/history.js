// Each sensor's pose over a vehicle's versions.

import { fill, h } from "../lib/dom.js";
import { counted, named } from "../lib/format.js";
import { remember } from "../lib/links.js";
import { between, DEGREES_PER_RADIAN, difference } from "../lib/poses.js";
import { menu, tabs } from "../parts/controls.js";
import { card, note } from "../parts/layout.js";
import { errorBarChart, ticksFor } from "./chart.js";

const SIGMAS_FOR_95 = 1.96;
const PARTS = [
  { title: "Along", unit: "mm", scale: 1000, leastSpan: 2 },
  { title: "About", unit: "deg", scale: DEGREES_PER_RADIAN, leastSpan: 0.02 },
];

/** @type {(version: Calibration, sensor: string) => boolean} */
const has = (version, sensor) => Object.hasOwn(version.sensors, sensor);

/**
 * Versions may have different references, so each is first put in the frame of one `anchor`.
 *
 * @param {Calibration[]} versions The newest first.
 * @param {number} active
 * @param {string} sensor
 * @param {string} anchor
 */
function charts(versions, active, sensor, anchor) {
  const usable = versions.filter((version) => has(version, sensor) && has(version, anchor));
  if (usable.length === 0) return note("No version has both of these sensors.");
  const poseIn = (/** @type {Calibration} */ { sensors }) =>
    between(sensors[anchor], sensors[sensor]);
  const zero = usable.find(({ version }) => version === active) ?? usable[0];
  const poses = usable.reverse().map((version) => {
    const pose = poseIn(version);
    const kinds = [
      version.version === active && "active",
      version.verdict !== "VERDICT_PASS" && "review",
      version.sensors[sensor].carried_from && "carried",
    ];
    const shift = difference(pose, poseIn(zero));
    return { version: version.version ?? 0, kind: kinds.filter(Boolean).join(" "), pose, shift };
  });
  const figures = PARTS.map(({ title, unit, scale, leastSpan }, part) => {
    const series = [0, 1, 2].map((axis) => {
      const i = 3 * part + axis;
      return poses.map(({ version, kind, pose, shift }) => {
        const error = scale * SIGMAS_FOR_95 * Math.sqrt(pose.covariance[i][i]);
        return { version, kind, value: scale * shift[i], error };
      });
    });
    const ticks = ticksFor(series.flat(), leastSpan);
    return series.map((samples, i) => errorBarChart(`${title} ${"xyz"[i]}`, unit, samples, ticks));
  });
  const lacking = versions.length - usable.length;
  return [
    h("div", "charts", figures),
    note(
      [`Change from version ${zero.version}, in the frame of `, named(anchor), ", with 95% bars. "],
      "Green is active, hollow did not pass, and grey was carried over.",
      lacking > 0 && ` Left out for lack of either sensor: ${counted(lacking, "version")}.`,
    ),
  ];
}

/**
 * @param {import("../lib/links.js").View} view
 * @param {Vehicle} vehicle
 * @param {Calibration[]} versions The newest first.
 */
export function historyCard(view, { active_version, moved_sensors }, versions) {
  const names = [...new Set(versions.flatMap(({ sensors }) => Object.keys(sensors)))].sort();
  if (names.length < 2) return null;
  const { reference } = versions.find(({ version }) => version === active_version) ?? versions[0];
  const [against, choices, plots] = [h("div"), h("div"), h("div", "stack")];

  /** @param {Record<string, string>} choice */
  function show(choice) {
    remember(view, choice);
    const anchor = names.find((name) => name === view.query.get("against")) ?? reference;
    const others = names.filter((name) => name !== anchor);
    const sensor =
      others.find((name) => name === view.query.get("sensor")) ??
      others.find((name) => moved_sensors.includes(name)) ??
      others[0];
    /** @type {Parameters<typeof tabs>[1]} */
    const sensors = others.map((name) => [
      name,
      [named(name), moved_sensors.includes(name) && h("span", "count bad", "moved")],
    ]);
    /** @type {[string, string][]} */
    const anchors = names.map((name) => [name, name]);
    fill(
      against,
      menu("Against", anchors, anchor, (name) => show({ against: name })),
    );
    fill(
      choices,
      tabs("Sensor", sensors, sensor, (name) => show({ sensor: name })),
    );
    fill(plots, charts(versions, active_version, sensor, anchor));
  }
  show({});
  return card("Pose over versions", against, choices, plots);
}
