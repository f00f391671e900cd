// Rotations in the engine's axes: x is the front, y the left and z up.

import { RADIANS } from "./dom.js";

/**
 * @typedef {[number, number, number]} Vector
 * @typedef {[number, number, number, number]} Rotation a unit quaternion, w first
 * @typedef {{ yaw: number, pitch: number, roll: number }} Angles
 * @typedef {Angles & { position: Vector | null }} Pose
 */

/** @type {Vector[]} */
export const [FRONT, LEFT, UP] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** @type {(a: Vector, b: Vector, factor?: number) => Vector} */
export const plus = (a, b, factor = 1) => [
  a[0] + factor * b[0],
  a[1] + factor * b[1],
  a[2] + factor * b[2],
];

/** @type {(a: Vector, b: Vector) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** @type {(a: Vector, b: Vector) => Vector} */
export const cross = ([x, y, z], [u, v, w]) => [y * w - z * v, z * u - x * w, x * v - y * u];

/** @type {(axis: Vector, degrees: number) => Rotation} */
export function about([x, y, z], degrees) {
  const sine = Math.sin((degrees * RADIANS) / 2);
  return [Math.cos((degrees * RADIANS) / 2), sine * x, sine * y, sine * z];
}

/**
 * The last is applied first.
 * @type {(...rotations: Rotation[]) => Rotation}
 */
export const compose = (...rotations) =>
  rotations.reduce(([w, x, y, z], [a, b, c, d]) => [
    w * a - x * b - y * c - z * d,
    w * b + x * a + y * d - z * c,
    w * c - x * d + y * a + z * b,
    w * d + x * c - y * b + z * a,
  ]);

/** @type {(rotation: Rotation) => Rotation} */
export const inverse = ([w, x, y, z]) => [w, -x, -y, -z];

/** @type {(rotation: Rotation, vector: Vector) => Vector} */
export function rotate([w, x, y, z], vector) {
  const twice = cross([2 * x, 2 * y, 2 * z], vector);
  return plus(plus(vector, twice, w), cross([x, y, z], twice));
}

/** @type {(angles: Angles) => Rotation} */
export const fromAngles = ({ yaw, pitch, roll }) =>
  compose(about(UP, yaw), about(LEFT, -pitch), about(FRONT, roll));

/**
 * Of a head whose nose and left ear point these ways.
 * @type {(nose: Vector, ear: Vector) => Angles}
 */
export function anglesOfAxes([x, y, z], ear) {
  const yaw = Math.atan2(y, x) / RADIANS;
  const pitch = Math.atan2(z, Math.hypot(x, y)) / RADIANS;
  const [, left, up] = rotate(inverse(fromAngles({ yaw, pitch, roll: 0 })), ear);
  return { yaw, pitch, roll: Math.atan2(up, left) / RADIANS };
}

/** @type {(rotation: Rotation) => Angles} */
export const anglesOf = (rotation) => anglesOfAxes(rotate(rotation, FRONT), rotate(rotation, LEFT));
