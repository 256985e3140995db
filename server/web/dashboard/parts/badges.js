// Verdicts, states and reasons for attention. Each has a word as well as a colour.

import { h } from "../lib/dom.js";
import { named, words } from "../lib/format.js";

/** @type {Record<string, string>} */
const TONES = {
  VERDICT_PASS: "good",
  VERDICT_REVIEW: "warn",
  VERDICT_FAIL: "bad",
  JOB_STATE_RUNNING: "busy",
  JOB_STATE_FAILED: "bad",
  ATTENTION_UNSPECIFIED: "good",
  ATTENTION_OUT_OF_CALIBRATION: "bad",
  ATTENTION_UNCALIBRATED: "bad",
  ATTENTION_JOB_FAILED: "warn",
  ATTENTION_AWAITING_REVIEW: "warn",
  ATTENTION_SENSOR_MOVED: "warn",
  MOVEMENT_MOVED: "bad",
  MOVEMENT_UNSURE: "warn",
};

/** @param {string} value An enum's. */
export const toneOf = (value) => TONES[value] ?? "plain";

/**
 * @param {string} tone
 * @param {import("../lib/dom.js").Content} text
 */
export const badge = (tone, text) => h("span", `badge ${tone}`, text);

/** @param {string} verdict */
export const verdictBadge = (verdict) => badge(toneOf(verdict), verdict.slice("VERDICT_".length));

/** @param {Job} job */
export function jobBadge(job) {
  return job.verdict === "VERDICT_UNSPECIFIED"
    ? badge(toneOf(job.state), words(job.state, "JOB_STATE_"))
    : verdictBadge(job.verdict);
}

/** @param {string} attention */
export const attentionWords = (attention) =>
  attention === "ATTENTION_UNSPECIFIED" ? "In order" : words(attention, "ATTENTION_");

/** @param {string[]} names */
export const chips = (names) => names.map((name) => h("span", "chip", named(name)));
