// From the face's pose as MediaPipe gives it, to the head's in the room (Song et al. 2011, III-A).

import {
  FRONT,
  about,
  anglesOf,
  anglesOfAxes,
  compose,
  fromAngles,
  inverse,
  plus,
  rotate,
} from "../shared/rotation.js";
import { RADIANS } from "../shared/dom.js";

/** @import { Rotation, Vector } from "../shared/rotation.js" */
/** @import { Tracked } from "../shared/webcam.js" */
/** @typedef {{ rotation: Rotation, place: Vector }} Sighting the camera is at 0, and looks along -x */

/** @type {Vector} From the origin of MediaPipe's face to the middle of its ears. */
const EARS = [-0.024, 0, 0.007];
/**
 * A face to one side is seen obliquely, and so seems turned. MediaPipe takes out about this share
 * of that, for the bearing that its own lens gives.
 */
const CORRECTED_SHARE = 0.45;

/**
 * @param {number[]} matrix 4 x 4, by columns, in centimetres, with z towards the camera and y up
 * @returns {Sighting}
 */
export function sightingOf(matrix) {
  /** @type {(index: number) => Vector} */
  const column = (index) => [matrix[4 * index + 2], matrix[4 * index], matrix[4 * index + 1]];
  return {
    rotation: fromAngles(anglesOfAxes(column(2), column(0))),
    place: plus([0, 0, 0], column(3), 0.01),
  };
}

/**
 * A share of the turn from the front to facing the camera.
 * @type {(place: Vector, share: number) => Rotation}
 */
function bearingOf([x, y, z], share) {
  const aside = Math.hypot(y, z);
  if (aside === 0) return about(FRONT, 0);
  return about([0, z / aside, -y / aside], (share * Math.atan2(aside, -x)) / RADIANS);
}

/** What a second of facing the front from a known distance tells of the camera. */
export class Calibration {
  /** MediaPipe assumes a field of view, so its depths are wrong by the ratio of the focal lengths. */
  #depthScale;
  /** Undoes the camera's tilt and turn. */
  #toRoom;
  #seat;

  /**
   * @param {Sighting[]} sightings
   * @param {number} metres from the camera to the ears
   */
  constructor(sightings, metres) {
    /** @type {(values: number[]) => number} */
    const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];
    const [x, y, z] = [0, 1, 2].map((axis) => median(sightings.map(({ place }) => place[axis])));
    const [yaw, pitch, roll] = /** @type {const} */ (["yaw", "pitch", "roll"]).map((name) =>
      median(sightings.map(({ rotation }) => anglesOf(rotation)[name])),
    );
    const depth = Math.sqrt(Math.max((metres + EARS[0]) ** 2 - y * y - z * z, 0.01));
    this.#depthScale = depth / -x;
    const { rotation, place } = this.#corrected({
      rotation: fromAngles({ yaw, pitch, roll }),
      place: [x, y, z],
    });
    this.#toRoom = inverse(rotation);
    this.#seat = place;
  }

  /** @type {(sighting: Sighting) => Sighting} */
  #corrected({ rotation, place }) {
    /** @type {Vector} */
    const face = [this.#depthScale * place[0], place[1], place[2]];
    const turned = compose(bearingOf(face, 1), bearingOf(place, -CORRECTED_SHARE), rotation);
    return { rotation: turned, place: plus(face, rotate(turned, EARS)) };
  }

  /** @type {(sighting: Sighting) => Tracked} */
  poseOf(sighting) {
    const { rotation, place } = this.#corrected(sighting);
    return {
      ...anglesOf(compose(this.#toRoom, rotation)),
      offset: rotate(this.#toRoom, plus(place, this.#seat, -1)),
    };
  }
}

/**
 * The 1 euro filter (Casiez, Roussel and Vogel 2012): a low-pass whose cutoff rises with the speed,
 * so that a still head is steady and a moving one is hardly late.
 */
export class Smoother {
  /** @type {number[] | undefined} */
  #values;
  #speeds = [0, 0, 0, 0, 0, 0];

  /**
   * @param {Tracked} pose
   * @param {number} seconds since the last
   * @returns {Tracked}
   */
  next(pose, seconds) {
    const [STILL_HERTZ, HERTZ_PER_SPEED, SPEED_HERTZ] = [1, 0.1, 1];
    /** @type {(hertz: number) => number} */
    const step = (hertz) => 1 - Math.exp(-2 * Math.PI * hertz * seconds);
    // A centimetre counts as a degree.
    const given = [pose.yaw, pose.pitch, pose.roll, ...pose.offset.map((metres) => 100 * metres)];
    this.#values = (this.#values ?? given).map((value, i) => {
      this.#speeds[i] += step(SPEED_HERTZ) * ((given[i] - value) / seconds - this.#speeds[i]);
      return (
        value + step(STILL_HERTZ + HERTZ_PER_SPEED * Math.abs(this.#speeds[i])) * (given[i] - value)
      );
    });
    const [yaw, pitch, roll, x, y, z] = this.#values;
    return { yaw, pitch, roll, offset: [x / 100, y / 100, z / 100] };
  }
}
