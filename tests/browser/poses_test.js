// The arithmetic behind the charts of a vehicle's history.

import assert from "node:assert/strict";
import { test } from "node:test";
import { between, difference, rpyDeg } from "../../server/web/dashboard/lib/poses.js";

const AXES = [0, 1, 2, 3, 4, 5];

function assertNear(actual, expected, tolerance) {
  assert.ok(
    expected.every((value, i) => Math.abs(actual[i] - value) <= tolerance),
    `${actual} is not ${expected}`,
  );
}

function quaternion(vector) {
  const angle = Math.hypot(...vector);
  const [x, y, z] = vector.map((part) => angle && (Math.sin(angle / 2) * part) / angle);
  return { x, y, z, w: Math.cos(angle / 2) };
}

const product = (a, b) => ({
  x: a.w * b.x + a.x * b.w + a.y * b.z - a.z * b.y,
  y: a.w * b.y - a.x * b.z + a.y * b.w + a.z * b.x,
  z: a.w * b.z + a.x * b.y - a.y * b.x + a.z * b.w,
  w: a.w * b.w - a.x * b.x - a.y * b.y - a.z * b.z,
});

/** Its pose is off by `error`, as a result defines errors, and its covariance is `doubt` squared. */
function sensor(position, turn, { error = AXES.map(() => 0), doubt = AXES.map(() => 0) } = {}) {
  const [x, y, z] = position.map((value, i) => value + error[i]);
  const rotation = product(quaternion(error.slice(3)), quaternion(turn));
  return {
    reference_from_sensor: { translation_m: { x, y, z }, rotation },
    covariance: doubt.flatMap((a) => doubt.map((b) => a * b)),
    translation_95_m: 0,
    rotation_95_deg: 0,
  };
}

const REFERENCE = sensor([0, 0, 0], [0, 0, 0]);

test("angles are URDF's", () => {
  const turns = [quaternion([0, 0, 0.3]), quaternion([0, -0.2, 0]), quaternion([0.1, 0, 0])];
  assertNear(rpyDeg(turns.reduce(product)), [5.729578, -11.459156, 17.188734], 1e-5);
});

test("a change of reference is no movement", () => {
  // The camera is 2 m ahead of the roof, and turned to the left.
  const byRoof = between(REFERENCE, sensor([2, 0, 0], [0, 0, Math.PI / 2]));
  const byCamera = between(sensor([0, 2, 0], [0, 0, -Math.PI / 2]), REFERENCE);
  assertNear(difference(byCamera, byRoof), [0, 0, 0, 0, 0, 0], 1e-12);
});

test("a difference is along the anchor's axes, up to a half turn", () => {
  const pose = (error) => between(REFERENCE, sensor([1, 2, 3], [0.4, -1.1, 2], { error }));
  for (const error of [
    [0.01, -0.02, 0.03, 0.002, -0.001, 0.004],
    [0, 0, 0, -1.884, 0, 2.512],
  ])
    assertNear(difference(pose(error), pose(undefined)), error, 1e-9);
});

test("the errors of both sensors are carried into the anchor's frame", () => {
  const anchor = (how) => sensor([1, -2, 0.5], [0.3, 0.9, -1.7], how);
  const other = (how) => sensor([-2, 0.4, 1], [-1.2, 0.1, 0.6], how);
  const [a, b] = [
    [1, -2, 3, 2, -1, 1.5],
    [-2, 1, 1, 0.5, 3, -2],
  ].map((error) => error.map((value) => 1e-6 * value));
  const exact = between(anchor(), other());
  const byA = difference(between(anchor({ error: a }), other()), exact);
  const byB = difference(between(anchor(), other({ error: b })), exact);
  assertNear(
    between(anchor({ doubt: a }), other({ doubt: b })).covariance.flat(),
    AXES.flatMap((i) => AXES.map((j) => byA[i] * byA[j] + byB[i] * byB[j])),
    1e-15,
  );
});

test("a bar is as wide as the stated radius, which allows for bias", () => {
  const stated = { ...sensor([1, 0, 0], [0, 0, 0], { doubt: [0.001, 0, 0, 0, 0, 0] }) };
  stated.translation_95_m = 0.01;
  assertNear([1.96 * Math.sqrt(between(REFERENCE, stated).covariance[0][0])], [0.01], 0.0002);
});
