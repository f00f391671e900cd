// The one pose that the map, the view and the sound share.

import { tell } from "./engine.js";

/** @import { Pose } from "../shared/rotation.js" */

/** For this long after a drag, the engine's pose may be older than ours. */
const TRUST_MS = 250;

export class Head {
  /** @type {Pose} */
  pose = { yaw: 0, pitch: 0, roll: 0, position: null };
  #movedAt = -Infinity;

  /** @param {Pose} pose from the engine */
  follow(pose) {
    if (performance.now() - this.#movedAt > TRUST_MS) this.pose = pose;
  }

  /** @param {Partial<Pose>} change */
  move(change) {
    this.pose = { ...this.pose, ...change };
    this.pose.pitch = Math.max(-89, Math.min(89, this.pose.pitch));
    this.#movedAt = performance.now();
    tell("pose", this.pose);
  }
}
