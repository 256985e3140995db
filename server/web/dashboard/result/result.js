// A result: its verdict, and the sections from its findings down to its pictures.

import { isKind } from "../lib/artifacts.js";
import { movesOf } from "../lib/checks.js";
import { h } from "../lib/dom.js";
import { counted, named } from "../lib/format.js";
import {
  badge,
  isOverruled,
  judgementOf,
  standingWord,
  verdictTone,
  verdictWord,
} from "../parts/badges.js";
import { button } from "../parts/controls.js";
import { banner, card } from "../parts/layout.js";
import { movedChips, shiftTable } from "../parts/shifts.js";
import { adviceCard } from "./advice.js";
import { cloudCard } from "./cloud.js";
import { checkCard, remarkList, sceneCard, trustCard } from "./evidence.js";
import { gallery } from "./gallery.js";
import { pendingCard } from "./later.js";
import { lensCard } from "./lenses.js";
import { pixelErrorCard, poseCard, rangeSensorCard, uncertaintyCard } from "./numbers.js";
import { shotsCard } from "./shots.js";
import { layoutCard, stopsCard } from "./station.js";

const SURVEY_MEANINGS = {
  VERDICT_PASS: "The targets below are placed, and no check objects.",
  VERDICT_FAIL: "No solution, so no layout was stored.",
};

/**
 * @param {Calibration} result
 * @param {Standing} [standing] Of the version that it is, or that it checked.
 */
export function verdictBanner(result, standing) {
  const { check, provenance } = result;
  const judgement = judgementOf(result);
  const checked = `Version ${provenance.previous_version}`;
  /** @type {Record<string, string>} */
  const meanings = {
    CHECK_OUTCOME_RIGHT: `${checked} is still right.`,
    CHECK_OUTCOME_WRONG: `${checked} is no longer right.`,
    CHECK_OUTCOME_UNDECIDED: `${checked} is neither confirmed nor refuted.`,
    VERDICT_PASS: "Every sensor is within tolerance at 95% confidence, and no check objects.",
    VERDICT_REVIEW: "Solved, but a finding objects, so it did not become active by itself.",
    VERDICT_IMPORTED: "It was made elsewhere. Nothing was measured.",
    VERDICT_FAIL: "No solution, so no version was stored.",
    ...(provenance.spec?.survey && SURVEY_MEANINGS),
  };
  const word = verdictWord(judgement);
  const isWrong = check === "CHECK_OUTCOME_WRONG";
  const today = standing?.state !== "STANDING_STATE_GOOD" &&
    standing && [named(standing.summary), " "];
  const moved = movesOf(result).map(({ sensor }) => sensor);
  const element =
    standing && isOverruled(standing) && !isWrong
      ? banner(
          "bad",
          standingWord(standing).toUpperCase(),
          today,
          `This job's verdict was ${word}.`,
        )
      : banner(
          verdictTone(judgement, standing),
          word,
          meanings[judgement],
          " ",
          today,
          isWrong && movedChips(moved, result),
        );
  element.classList.add("verdict");
  return element;
}

/**
 * @param {Finding[]} findings
 * @param {(shot: number) => void} showShot
 */
function findingsCard(findings, showShot) {
  const blocking = findings.filter((finding) => finding.blocking);
  const items = [...blocking, ...findings.filter((finding) => !finding.blocking)].map((finding) =>
    h(
      "li",
      "",
      h(
        "div",
        "row",
        badge(finding.blocking ? "bad" : "plain", finding.blocking ? "Blocks" : "Note"),
        h("code", "", finding.reason),
        finding.sensor && h("span", "chip", named(finding.sensor)),
        finding.shot > 0 &&
          button(`Shot ${finding.shot}`, () => showShot(finding.shot), { class: "link" }),
      ),
      h("p", "", finding.message),
    ),
  );
  return card(
    "Findings",
    `${blocking.length} blocking, ${counted(findings.length - blocking.length, "note")}`,
    remarkList(items),
  );
}

/**
 * @param {import("../lib/links.js").View} view
 * @param {Job} job
 * @param {Calibration} result
 * @param {HTMLElement | null} form For another shot.
 */
export function resultSections(view, job, result, form) {
  const { findings, comparison } = result;
  const shots = shotsCard(view, job, result);
  const general = result.artifacts.filter((artifact) => artifact.shot === 0);
  const plans = general.filter((artifact) => isKind(artifact, "PLAN"));
  const plots = general.filter((artifact) => isKind(artifact, "RESIDUALS"));
  const lenses = general.filter((artifact) => isKind(artifact, "LENS"));
  const stations = general.filter((artifact) => isKind(artifact, "STATION_PLAN"));
  const placed = [...plans, ...plots, ...lenses, ...stations];
  const others = general.filter(
    (artifact) => !placed.includes(artifact) && !isKind(artifact, "PLAN_MODEL"),
  );
  /** @type {(title: string, artifacts: Artifact[], layout: string) => HTMLElement | false} */
  const pictures = (title, artifacts, layout) =>
    artifacts.length > 0 && card(title, "", gallery(job.job_id, artifacts, view.signal, layout));
  const advice = adviceCard(view, result, form);
  const passed = result.verdict === "VERDICT_PASS";
  const hasPoses = Object.keys(result.sensors).length > 1 || result.body !== undefined;
  return [
    findings.length > 0 && findingsCard(findings, shots.show),
    checkCard(result),
    pendingCard(view, job),
    !passed && advice,
    layoutCard(result),
    pictures("Station", stations, "whole"),
    lensCard(result, gallery(job.job_id, lenses, view.signal, "plots")),
    h(
      "div",
      "columns",
      hasPoses && h("div", "stack", uncertaintyCard(result), pixelErrorCard(result)),
      pictures("Plan", plans, "whole"),
    ),
    shots.element,
    cloudCard(view, job, result),
    passed && advice,
    h("div", "columns", sceneCard(result), trustCard(result)),
    pictures("Residuals", plots, "plots"),
    pictures("Other pictures", others, ""),
    hasPoses && poseCard(result),
    stopsCard(result),
    rangeSensorCard(result),
    comparison && card(`Since version ${comparison.from_version}`, "", shiftTable(comparison)),
  ];
}
