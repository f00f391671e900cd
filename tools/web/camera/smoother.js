/** @import { Tracked } from "../shared/webcam.js" */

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
