// A range sensor's model, in words.

import assert from "node:assert/strict";
import { test } from "node:test";
import { lidarModelWords } from "../../server/web/dashboard/lib/lidar.js";

const NOTHING = {
  origin_source: "ORIGIN_SOURCE_UNSPECIFIED",
  beam_divergence_deg: 0,
  beam_aperture_m: 0,
  rings: [],
};

test("a model gives only what it has", () => {
  assert.equal(lidarModelWords(NOTHING), "");
  assert.equal(lidarModelWords({ ...NOTHING, dark_range_walk_m: 0.012 }), "black reads 12 mm long");
  assert.equal(
    lidarModelWords({
      origin_m: { x: 1.2, y: -0.0001, z: 1.8 },
      origin_source: "ORIGIN_SOURCE_STATED",
      beam_divergence_deg: 0.172,
      beam_aperture_m: 0.009,
      rings: [{ range_offset_m: 0.004 }, { range_offset_m: -0.01 }],
    }),
    "origin (1.200, 0.000, 1.800) m, as stated; beam 9 mm + 0.17°; ring offsets span 14 mm",
  );
});
