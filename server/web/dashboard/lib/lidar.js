// A range sensor's model, in the words that the command and the report use.

import { fixed } from "./format.js";

const ORIGIN_SOURCES = new Map([
  ["ORIGIN_SOURCE_STATED", "as stated"],
  ["ORIGIN_SOURCE_VIEWPOINT", "from its files"],
  ["ORIGIN_SOURCE_SCAN_LINES", "from its scan lines"],
]);

/**
 * One line, which is empty if the model says nothing.
 *
 * @param {LidarModel} model
 */
export function lidarModelWords(model) {
  const { origin_m, beam_aperture_m, beam_divergence_deg, dark_range_walk_m } = model;
  /** @param {number} length_m */
  const whole = (length_m) => `${fixed(1000 * length_m, 0)} mm`;
  const parts = [];
  const source = ORIGIN_SOURCES.get(model.origin_source);
  if (source && origin_m) {
    const place = [origin_m.x, origin_m.y, origin_m.z].map((length_m) => fixed(length_m, 3));
    parts.push(`origin (${place.join(", ")}) m, ${source}`);
  }
  if (beam_aperture_m > 0 || beam_divergence_deg > 0)
    parts.push(`beam ${whole(beam_aperture_m)} + ${fixed(beam_divergence_deg, 2)}°`);
  const offsets_m = model.rings.map((ring) => ring.range_offset_m);
  if (offsets_m.length > 1)
    parts.push(`ring offsets span ${whole(Math.max(...offsets_m) - Math.min(...offsets_m))}`);
  if (dark_range_walk_m !== undefined) {
    const sense = dark_range_walk_m < 0 ? "short" : "long";
    parts.push(`black reads ${whole(Math.abs(dark_range_walk_m))} ${sense}`);
  }
  return parts.join("; ");
}
