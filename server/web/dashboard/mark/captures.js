// Which of a job's captures can be given hints, and what each target takes.

import { isKind } from "../lib/artifacts.js";

/**
 * @typedef {object} Capture
 * @property {number} shot
 * @property {string} sensor
 * @property {Artifact} picture A photograph, or a view of a cloud.
 * @property {Target[]} targets That can be marked in it.
 * @property {Hint[]} hints That the job had.
 * @property {Finding[]} findings That concern it.
 * @property {boolean} troubled Whether one of them is of a target that was missed in it.
 */

/**
 * The fewest and the most clicks that the server takes.
 *
 * @param {Target} target
 * @returns {[number, number] | null} Null if it has no corners to click.
 */
export function clickRange({ box, board }) {
  if (box) return [5, 7];
  const vertices = board?.size_m.length ? 4 : (board?.vertices_m.length ?? 0);
  return vertices > 0 ? [Math.max(vertices - 1, 3), vertices] : null;
}

/**
 * @param {Job} job
 * @returns {Capture[]}
 */
export function markableCaptures({ spec, result }) {
  if (!spec || !result) return [];
  const clickable = spec.targets.filter(clickRange);
  const croppable = spec.targets.filter(({ box, board, body_board }) => box ?? board ?? body_board);
  const pictures = result.artifacts.filter((a) => a.cloud_view ?? isKind(a, "PHOTOGRAPH"));
  return pictures
    .map((picture) => {
      const { shot, sensor } = picture;
      const findings = result.findings.filter(
        (finding) => [shot, 0].includes(finding.shot) && [sensor, ""].includes(finding.sensor),
      );
      return {
        shot,
        sensor,
        picture,
        targets: picture.cloud_view ? croppable : clickable,
        hints: spec.shots[shot - 1].captures.find((c) => c.sensor === sensor)?.hints ?? [],
        findings,
        troubled: findings.some((f) => f.reason === "TARGET_NOT_FOUND" && f.sensor === sensor),
      };
    })
    .filter((capture) => capture.targets.length > 0)
    .sort((a, b) => a.shot - b.shot);
}
