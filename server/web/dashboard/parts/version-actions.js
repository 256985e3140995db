// Activating, rolling back, and taking a version away.

import { act, get, send, vehicleRoute } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { successiveSignals } from "../lib/follow.js";
import { named } from "../lib/format.js";
import { isOverruled, standingWord } from "./badges.js";
import { button, menu, save } from "./controls.js";
import { attempt, confirmAction, openDialog } from "./dialog.js";
import { banner } from "./layout.js";
import { shiftTable } from "./shifts.js";
import { loadInto } from "./states.js";

/** @type {[string, string][]} */
const FORMATS = [
  ["urdf", "URDF"],
  ["ros2", "ROS 2"],
  ["autoware", "Autoware"],
  ["apollo", "Apollo"],
  ["kitti", "KITTI"],
  ["kalibr", "Kalibr"],
  ["nuscenes", "nuScenes"],
  ["opencv", "OpenCV"],
  ["camera_info", "ROS camera_info"],
];

/**
 * Shows what would change, and asks why. The server refuses if the active version is no longer the
 * one that the page showed, or if a rollback would no longer lead to this one.
 *
 * @param {Vehicle} vehicle
 * @param {number} version That would be active.
 * @param {"activate" | "rollback"} action
 * @param {Finding[]} objections
 */
export function changeActive(vehicle, version, action, objections = []) {
  const from = vehicle.active_version;
  const reason = h("input", { required: true, maxlength: 1000, autofocus: true });
  const shifts = h("div", "stack");
  const caution = h("div", "stack");
  const content = [
    h(
      "p",
      "",
      named(vehicle.name),
      ` will drive on version ${version}`,
      from ? `, not ${from}.` : ".",
    ),
    caution,
    objections.map((finding) => banner("warn", finding.reason, finding.message)),
    shifts,
    h("label", "field wide", h("span", "", "Reason, for the audit trail"), reason),
  ];
  const verb = action === "activate" ? "Activate" : "Roll back to";
  const { signal } = confirmAction(
    `${verb} version ${version}?`,
    content,
    `${verb} version ${version}`,
    () =>
      act(vehicleRoute(vehicle.name, [action]), {
        version,
        expected_active_version: from,
        reason: reason.value,
      }),
  );
  void loadInto(caution, signal, async () => {
    /** @type {Standing} */
    const standing = await get(vehicleRoute(vehicle.name, ["standing"], { version }), signal);
    fill(
      caution,
      isOverruled(standing) && banner("bad", standingWord(standing), named(standing.summary)),
    );
  });
  if (from === 0) return;
  const path = vehicleRoute(vehicle.name, ["comparison"], {
    from_version: from,
    to_version: version,
  });
  void loadInto(shifts, signal, async () => fill(shifts, shiftTable(await get(path, signal))));
}

/**
 * @param {Vehicle} vehicle
 * @param {Calibration} calibration
 */
export function activateButton(vehicle, { version, findings }) {
  if (version === undefined || version === vehicle.active_version) return null;
  const objections = findings.filter((finding) => finding.blocking);
  return button("Activate", () => changeActive(vehicle, version, "activate", objections), {
    "aria-label": `Activate version ${version}`,
    "data-key": `activate ${version}`,
  });
}

/** @param {Export} exported */
function exportedFiles({ files, notes }) {
  return [
    notes.map((text) => banner("warn", "Note", text)),
    files.map(({ name, text }) => {
      const download = button("Download", () => save(name, text), {
        "aria-label": `Download ${name}`,
      });
      return h("figure", "file", h("figcaption", "", name, download), h("pre", "", text));
    }),
  ];
}

/** @param {Calibration} calibration */
function openExport({ vehicle, version, reference, body }) {
  const request = { version, format: FORMATS[0][0], frame: "reference" };
  const output = h("div", "stack");
  /** @type {[string, string][]} */
  const frames = [["reference", `Reference (${reference})`]];
  if (body) frames.push(["body", "Body"]);
  const choices = h(
    "div",
    "row",
    menu("Format", FORMATS, request.format, (format) => show({ format })),
    menu("Frame", frames, request.frame, (frame) => show({ frame })),
  );
  const nextSignal = successiveSignals(
    openDialog(`Export version ${version}`, [choices, output], "wide").signal,
  );
  /** @param {Partial<typeof request>} choice */
  function show(choice) {
    const signal = nextSignal();
    const path = vehicleRoute(vehicle, ["export"], Object.assign(request, choice));
    fill(output); // The last format's files must not pass for this one's.
    void loadInto(output, signal, async () => fill(output, exportedFiles(await get(path, signal))));
  }
  show({});
}

/** @param {Calibration} calibration */
export function downloadButtons(calibration) {
  const { vehicle, version } = calibration;
  async function saveReport() {
    const response = await send(vehicleRoute(vehicle, ["report"], { version }));
    const disposition = response.headers.get("Content-Disposition") ?? "";
    const name = /filename\*=UTF-8''(.*)/.exec(disposition) ?? /filename="(.*)"/.exec(disposition);
    save(decodeURIComponent(name?.[1] ?? "report.html"), await response.blob());
  }
  return [
    button("Export", () => openExport(calibration)),
    button("Report", () => attempt("No report was made", saveReport)),
  ];
}
