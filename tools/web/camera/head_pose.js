// From a face's landmarks to the head's pose in the room (Song et al. 2011, III-A).
//
// The face as it was at the calibration is the model, and is fitted to each frame as a rigid body.
// MediaPipe's own pose, of an average face through a fixed lens, is further off for a head to one
// side; it gives only the camera's tilt.

import { RADIANS } from "../shared/dom.js";
import {
  FRONT,
  about,
  anglesOf,
  anglesOfAxes,
  compose,
  cross,
  dot,
  fromAngles,
  inverse,
  plus,
  rotate,
} from "../shared/rotation.js";

/** @import { Angles, Rotation, Vector } from "../shared/rotation.js" */
/** @import { Tracked } from "../shared/webcam.js" */
/**
 * The camera is at 0, and looks along -x.
 * @typedef {object} Sighting
 * @property {Vector[]} points towards the camera, right and up, from the picture's middle and in
 *   units of its height
 * @property {Angles} angles MediaPipe's
 */

/** Landmarks, by MediaPipe's numbers. */
const [UNDER_NOSE, RIGHT_CHEEK, LEFT_CHEEK] = [2, 234, 454];
/** Between those two, in a usual adult. With the distance, it gives the camera's focal length. */
const FACE_WIDTH = 0.14;
/** From the middle of the fitted landmarks back to that of the ears. */
const TO_EARS = 0.08;
/**
 * Fitted to a scanned head. MediaPipe's faces are too flat, and the more so the further they turn;
 * and one that is to the side already seems turned by a share of its bearing.
 */
const [DEPTH_GAIN, YAW_GAIN_BY_SQUARE, BEARING_SHARE] = [1.2, 0.05, 0.89];

/** @type {Vector} */
const ZERO = [0, 0, 0];
/** @type {(vectors: Vector[]) => Vector} */
const meanOf = (vectors) =>
  vectors.reduce((sum, each) => plus(sum, each, 1 / vectors.length), ZERO);
/** @type {(values: number[]) => number} */
const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];

/**
 * @param {{ x: number, y: number, z: number }[]} landmarks
 * @param {number[]} matrix 4 x 4, by columns, with z towards the camera and y up
 * @param {number} aspect the picture's width over its height
 * @returns {Sighting}
 */
export function sightingOf(landmarks, matrix, aspect) {
  /** @type {(index: number) => Vector} */
  const column = (index) => [matrix[4 * index + 2], matrix[4 * index], matrix[4 * index + 1]];
  return {
    points: landmarks.map(({ x, y, z }) => [-z * aspect, (x - 0.5) * aspect, 0.5 - y]),
    angles: anglesOfAxes(column(2), column(0)),
  };
}

/**
 * The turn about an axis, by its length in radians.
 * @type {(axis: Vector) => Rotation}
 */
function turnBy(axis) {
  const angle = Math.hypot(...axis);
  return about(angle > 0 ? plus(ZERO, axis, 1 / angle) : FRONT, angle / RADIANS);
}

/**
 * A share of the turn from the front to facing the camera from along that ray.
 * @type {(ray: Vector, share?: number) => Rotation}
 */
function bearingOf([x, y, z], share = 1) {
  const aside = Math.hypot(y, z);
  return turnBy(plus(ZERO, [0, z, -y], (share * Math.atan2(aside, -x)) / (aside || 1)));
}

/**
 * The rotation that brings `model` nearest to `shape`, by least squares. Each step turns it along
 * the torque of springs between their points.
 * @type {(model: Vector[], shape: Vector[]) => Rotation}
 */
function bestRotation(model, shape) {
  let rotation = about(FRONT, 0);
  for (let step = 0; step < 40; ++step) {
    const turned = model.map((point) => rotate(rotation, point));
    const torque = meanOf(turned.map((point, i) => cross(point, shape[i])));
    const inertia = turned.reduce((sum, point) => sum + dot(point, point), 0) / turned.length;
    const turn = plus(ZERO, torque, 1.2 / inertia);
    rotation = compose(turnBy(turn), rotation);
    if (Math.hypot(...turn) < 2e-4) break;
  }
  return rotation;
}

/** What a second of facing the front from a known distance tells of the face and the camera. */
export class Calibration {
  /** Those above the mouth, which talking leaves in place. */
  #rigid;
  #focalLength;
  #distance;
  #model;
  /** The head's, as the camera has it, and as a camera that looked straight at it would. */
  #facing;
  #facingRay;
  #seat;

  /**
   * @param {Sighting[]} sightings
   * @param {number} metres from the camera to the ears
   */
  constructor(sightings, metres) {
    const points = sightings[0].points.map(
      (_, i) =>
        /** @type {Vector} */ (
          [0, 1, 2].map((axis) => median(sightings.map((each) => each.points[i][axis])))
        ),
    );
    const [yaw, pitch, roll] = /** @type {const} */ (["yaw", "pitch", "roll"]).map((name) =>
      median(sightings.map(({ angles }) => angles[name])),
    );
    this.#rigid = points.map((point) => point[2] >= points[UNDER_NOSE][2]);
    const width = Math.hypot(...plus(points[LEFT_CHEEK], points[RIGHT_CHEEK], -1));
    this.#focalLength = (width * metres) / FACE_WIDTH;
    this.#distance = metres - TO_EARS;
    const { shape, ray } = this.#seenAlongRay(points);
    this.#model = shape;
    // MediaPipe has put about half of the bearing into its angles already.
    this.#facingRay = compose(bearingOf(ray, -0.5), fromAngles({ yaw, pitch, roll }));
    this.#facing = compose(bearingOf(ray, BEARING_SHARE), this.#facingRay);
    this.#seat = this.#locate(points).ears;
  }

  /**
   * The face about its middle, over its distance, for a camera that is turned to look at it.
   * @type {(points: Vector[]) => { shape: Vector[], ray: Vector }}
   */
  #seenAlongRay(points) {
    const rigid = points.filter((_, i) => this.#rigid[i]);
    const [middle, right, up] = meanOf(rigid);
    const reach = Math.hypot(this.#focalLength, right, up);
    const ray = plus(ZERO, [-this.#focalLength, right, up], 1 / reach);
    const turn = inverse(bearingOf(ray));
    const shape = rigid.map(([nearer, y, z]) => {
      const seen = rotate(turn, [-this.#focalLength, y, z]);
      // Off the axis a lens magnifies, and MediaPipe's depths follow the size.
      const x = ((DEPTH_GAIN * (nearer - middle)) / this.#focalLength) * (-ray[0]) ** 1.5;
      return /** @type {Vector} */ ([
        x,
        (seen[1] / -seen[0]) * (1 - x),
        (seen[2] / -seen[0]) * (1 - x),
      ]);
    });
    const centre = meanOf(shape);
    return { shape: shape.map((point) => plus(point, centre, -1)), ray };
  }

  /** @type {(points: Vector[]) => { rotation: Rotation, ears: Vector }} */
  #locate(points) {
    const { shape, ray } = this.#seenAlongRay(points);
    const turn = bestRotation(this.#model, shape);
    // The size goes by the picture alone, without the depths.
    let [shared, own] = [0, 0];
    this.#model.forEach((point, i) => {
      const [, y, z] = rotate(turn, point);
      shared += y * shape[i][1] + z * shape[i][2];
      own += y * y + z * z;
    });
    const yaw = anglesOf(turn).yaw * RADIANS;
    const further = turnBy([0, 0, YAW_GAIN_BY_SQUARE * yaw ** 3]);
    const rotation = compose(bearingOf(ray, BEARING_SHARE), further, turn, this.#facingRay);
    return {
      rotation,
      ears: plus(rotate(rotation, [-TO_EARS, 0, 0]), ray, (this.#distance * own) / shared),
    };
  }

  /** @type {(sighting: Sighting) => Tracked} */
  poseOf({ points }) {
    const { rotation, ears } = this.#locate(points);
    const toRoom = inverse(this.#facing);
    return {
      ...anglesOf(compose(toRoom, rotation)),
      offset: rotate(toRoom, plus(ears, this.#seat, -1)),
    };
  }
}
