// The lenses that a result estimated, and where they are valid.

import { h } from "../lib/dom.js";
import { fixed, named } from "../lib/format.js";
import { card, table } from "../parts/layout.js";

/**
 * @param {Calibration} result
 * @param {import("../lib/dom.js").Content} pictures
 */
export function lensCard({ sensors }, pictures) {
  const rows = Object.entries(sensors).flatMap(([name, sensor]) => {
    const { intrinsics, intrinsics_estimated, lens_report } = sensor;
    if (!intrinsics || !intrinsics_estimated) return [];
    const { model, fx, fy, cx, cy, distortion } = intrinsics;
    const coefficients = distortion.map((value) => Number(value.toPrecision(5))).join(", ");
    return [
      [
        named(name),
        [model, h("small", "", coefficients)],
        ...[fx, fy, cx, cy].map((value) => fixed(value, 2)),
        lens_report && `${Math.floor(100 * lens_report.valid_share)}% of the image`,
        lens_report && `${fixed(lens_report.limit_px, 1)} px`,
      ],
    ];
  });
  const columns = ["Camera", "Model", ">fx", ">fy", ">cx", ">cy", ">Valid in", ">To within"];
  return (
    rows.length > 0 &&
    card("Estimated lenses", "The poses hold only with these", table(columns, rows), pictures)
  );
}
