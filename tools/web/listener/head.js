// The listener's head: what a drag and the keys have made of it, and on top of that a sensor.

import { RADIANS } from "../shared/dom.js";
import { UP, about, anglesOf, compose, fromAngles, plus, rotate } from "../shared/rotation.js";

/** @import { Pose, Rotation, Vector } from "../shared/rotation.js" */
/** @typedef {{ rotation: Rotation, offset: Vector }} Reading in the sensor's own world */

export class Head {
  onchange = () => {};
  #seat;
  #yaw = 0;
  #pitch = 0;
  #place;
  /** @type {Reading | undefined} */
  #reading;
  /** @type {Reading | undefined} The one that counts as facing the front from the place. */
  #origin;

  /** @param {Vector} seat */
  constructor(seat) {
    this.#place = this.#seat = seat;
  }

  /** @returns {Rotation} */
  get orientation() {
    if (!this.#reading) return fromAngles({ yaw: this.#yaw, pitch: this.#pitch, roll: 0 });
    return compose(this.#turn(), this.#reading.rotation);
  }

  /** @returns {Vector} */
  get position() {
    if (!this.#reading || !this.#origin) return this.#place;
    return plus(
      this.#place,
      rotate(this.#turn(), plus(this.#reading.offset, this.#origin.offset, -1)),
    );
  }

  /** @returns {Pose} */
  get pose() {
    return { ...anglesOf(this.orientation), position: this.position };
  }

  /** @param {Partial<Pose>} wanted */
  move({ yaw, pitch, position }) {
    const now = this.pose;
    if (position) this.#place = plus(this.#place, plus(position, this.position, -1));
    this.turn((yaw ?? now.yaw) - now.yaw, (pitch ?? now.pitch) - now.pitch);
  }

  /**
   * With a sensor, the horizon stays where that has it.
   * @param {number} yaw
   * @param {number} pitch
   */
  turn(yaw, pitch) {
    this.#yaw += yaw;
    if (!this.#reading) this.#pitch = Math.max(-89, Math.min(89, this.#pitch + pitch));
    this.onchange();
  }

  /** @param {Vector} step in metres, along the floor from where the head faces */
  walk(step) {
    this.move({ position: plus(this.position, rotate(about(UP, this.pose.yaw), step)) });
  }

  /**
   * A sensor takes over, and later lets go, with no jump in the heading.
   * @param {Reading | undefined} reading
   */
  sense(reading) {
    if (!reading && this.#reading) this.#yaw = this.pose.yaw;
    this.#reading = reading;
    this.#origin = reading && (this.#origin ?? reading);
    this.onchange();
  }

  recentre() {
    [this.#yaw, this.#pitch, this.#place, this.#origin] = [0, 0, this.#seat, this.#reading];
    this.onchange();
  }

  /** @returns {Rotation} from the sensor's world to the field's */
  #turn() {
    // The twist about the vertical is a heading even for a phone that lies flat.
    const [w, , , z] = this.#origin?.rotation ?? [1, 0, 0, 0];
    return about(UP, this.#yaw - (2 * Math.atan2(z, w)) / RADIANS);
  }
}
