// One shot at a time: its pictures, and what was detected in it.

import { isKind, isPicture } from "../lib/artifacts.js";
import { fill, h } from "../lib/dom.js";
import { successiveSignals } from "../lib/follow.js";
import { fixed, named, residual } from "../lib/format.js";
import { remember } from "../lib/links.js";
import { badge } from "../parts/badges.js";
import { button, menu, tabs } from "../parts/controls.js";
import { card, note, table } from "../parts/layout.js";
import { fileButton, gallery } from "./gallery.js";

/** @type {[title: string, kinds: string[]][]} */
const GROUPS = [
  ["Comparisons", ["COMPARISON"]],
  ["Overlays", ["OVERLAY"]],
  ["Close-ups", ["CLOSE_UP"]],
  ["Detected", ["IMAGE_DETECTION", "CLOUD_VIEW"]],
  ["Photographs", ["PHOTOGRAPH"]],
  ["Fused cloud", ["FUSED_CLOUD"]],
];

/** @param {Artifact} artifact */
const groupOf = (artifact) =>
  GROUPS.find(([, kinds]) => kinds.some((kind) => isKind(artifact, kind)))?.[0] ?? "Pictures";

/** @param {Detection} detection */
function detectionCell(detection) {
  const { rejected, measurements, distance_m } = detection;
  return h(
    "div",
    "",
    rejected && badge("bad", "Rejected"),
    ` ${residual(detection)}`,
    h("small", "", `${measurements.toLocaleString("en")} at ${fixed(distance_m, 1)} m`),
  );
}

/** @param {Detection[]} detections */
function detectionTable(detections) {
  const sensors = [...new Set(detections.map(({ sensor }) => sensor))];
  const targets = [...new Set(detections.map(({ target }) => target))].sort();
  const rows = sensors.map((sensor) => [
    named(sensor),
    ...targets.map((target) =>
      detections.filter((d) => d.sensor === sensor && d.target === target).map(detectionCell),
    ),
  ]);
  return [
    table(["Detected by", ...targets.map((target) => `>${target}`)], rows),
    note("The RMS residual on each target, and how many measurements at what distance."),
  ];
}

/**
 * @param {import("../lib/links.js").View} view
 * @param {Job} job
 * @param {Calibration} result
 */
export function shotsCard(view, job, { artifacts, detections, findings }) {
  const count = job.spec?.shots.length ?? 0;
  const [chooser, groups, pictures, found] = ["row", "", "", "stack"].map((kind) => h("div", kind));
  const element = count > 0 && card("Shots", chooser, groups, pictures, found);
  const nextSignal = successiveSignals(view.signal);
  const remarked = new Set(findings.map((finding) => finding.shot));
  const excluded = new Set(job.spec?.exclude);
  /** @param {number} shot */
  const remark = (shot) =>
    excluded.has(shot) ? ", excluded" : remarked.has(shot) ? ", with findings" : "";
  /** @type {[string, string][]} */
  const options = Array.from({ length: count }, (_, i) => [
    String(i + 1),
    `${i + 1} of ${count}${remark(i + 1)}`,
  ]);

  /** @param {number} shot */
  function showPictures(shot) {
    const own = artifacts.filter((artifact) => artifact.shot === shot);
    const titles = [...GROUPS.map(([title]) => title), "Pictures"].filter((title) =>
      own.some((artifact) => groupOf(artifact) === title),
    );
    const chosen = titles.find((title) => title === view.query.get("show")) ?? titles[0];
    /** @type {[string, string][]} */
    const choices = titles.map((title) => [title, title]);
    /** @param {string} show */
    function choose(show) {
      remember(view, { show });
      showPictures(shot);
    }
    const shown = own.filter((artifact) => groupOf(artifact) === chosen);
    const layout = chosen === "Comparisons" ? "wide" : "";
    fill(groups, titles.length > 1 && tabs("Pictures", choices, chosen, choose));
    fill(
      pictures,
      chosen
        ? gallery(job.job_id, shown, nextSignal(), layout)
        : note(job.pictures_pending ? "Its pictures are not drawn." : "This shot has no pictures."),
      shown
        .filter((artifact) => !isPicture(artifact))
        .map((file) => h("div", "row", fileButton(job, file), note(file.caption))),
    );
  }

  /** @param {number} shot */
  function display(shot) {
    /** @type {(sign: string, label: string, to: number) => HTMLElement} */
    const step = (sign, label, to) =>
      button(sign, () => turn(to), { "aria-label": label, disabled: to < 1 || to > count });
    fill(
      chooser,
      count > 1 && [
        menu("Shot", options, String(shot), (value) => turn(Number(value))),
        step("‹", "Previous shot", shot - 1),
        step("›", "Next shot", shot + 1),
      ],
    );
    showPictures(shot);
    const own = detections.filter((detection) => detection.shot === shot);
    fill(found, own.length > 0 && detectionTable(own));
  }

  /** @param {number} shot */
  function turn(shot) {
    remember(view, { shot });
    display(shot);
  }

  const asked = options.find(([value]) => value === view.query.get("shot"));
  const inDoubt = options.find(([value]) =>
    findings.some(({ shot, blocking }) => blocking && shot === Number(value)),
  );
  const firstUsed = options.find(([value]) => !excluded.has(Number(value)));
  display(Number((asked ?? inDoubt ?? firstUsed)?.[0] ?? 1));
  return {
    element,
    /** @param {number} shot */
    show(shot) {
      turn(shot);
      if (element) element.scrollIntoView();
    },
  };
}
