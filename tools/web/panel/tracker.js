// Shows what the tracker sends, and works out its axes and signs from three movements.

import { byId, say } from "../shared/dom.js";
import { tell } from "./engine.js";

/** @import { Angles } from "../shared/rotation.js" */
/** @import { Tracker } from "./engine.js" */

/** @type {(keyof Angles)[]} */
const ANGLES = ["yaw", "pitch", "roll"];
const MOVEMENTS = ["Turn left", "Look up", "Tilt right, ear to shoulder"];
/** One angle must change by this much, and by twice as much as the others. */
const MOVED_DEGREES = 20;
const BACK_DEGREES = 10;

export class TrackerSetup {
  #instruction = byId("instruction", HTMLElement);
  #button = byId("wizard", HTMLButtonElement);
  /** @type {Tracker | undefined} */
  #tracker;
  /** @type {{ front: Angles, away: boolean, found: { angle: string, reversed: boolean }[] } | undefined} */
  #trial;

  constructor() {
    this.#button.onclick = () => {
      const arriving = this.#tracker?.poses ? this.#tracker.angles : undefined;
      this.#trial =
        arriving && !this.#trial ? { front: arriving, away: false, found: [] } : undefined;
      say(this.#instruction, arriving ? "" : "Nothing has come from a tracker yet.");
    };
  }

  /** @param {Tracker} tracker */
  show(tracker) {
    this.#tracker = tracker;
    const angles = ANGLES.map((name) => `${name} ${tracker.angles[name].toFixed(0)}°`).join(", ");
    const nothing =
      tracker.ports.length > 0
        ? `Nothing has come yet. The rig listens for ${tracker.ports.join(" and for ")}.`
        : "Use the webcam, or start the rig with --osc-port or --opentrack-port.";
    say(
      byId("arriving", HTMLElement),
      tracker.poses ? `${tracker.sender}: ${angles}; ${tracker.poses} messages` : nothing,
    );
    say(byId("complaint", HTMLElement), tracker.complaint && `Last refused: ${tracker.complaint}`);
    say(this.#button, this.#trial ? "Cancel" : "Face the front, then find its axes");
    this.#advance(tracker.angles);
  }

  /** @param {Angles} now */
  #advance(now) {
    const trial = this.#trial;
    if (!trial) return;
    const [most, next] = ANGLES.map((angle) => ({
      angle,
      change: ((((now[angle] - trial.front[angle]) % 360) + 540) % 360) - 180,
    })).sort((a, b) => Math.abs(b.change) - Math.abs(a.change));
    const size = Math.abs(most.change);
    if (trial.away) {
      trial.away = size > BACK_DEGREES;
    } else if (
      size > Math.max(MOVED_DEGREES, 2 * Math.abs(next.change)) &&
      !trial.found.some(({ angle }) => angle === most.angle)
    ) {
      trial.found.push({ angle: most.angle, reversed: most.change < 0 });
      trial.away = true;
    }
    if (trial.away) say(this.#instruction, "Face the front again.");
    else if (trial.found.length < ANGLES.length)
      say(this.#instruction, `${MOVEMENTS[trial.found.length]}.`);
    else this.#finish(trial.found);
  }

  /** @param {{ angle: string, reversed: boolean }[]} found for the yaw, the pitch and the roll */
  async #finish(found) {
    this.#trial = undefined;
    const angles = found.map(({ angle }) => angle);
    const invert = ANGLES.filter((_, index) => found[index].reversed);
    await tell("tracker", { angles, invert });
    await tell("recentre", {});
    const flags = `--angles ${angles.join()}${invert.length > 0 ? ` --invert ${invert.join()}` : ""}`;
    say(this.#instruction, `Done, and in use. Next time, start with ${flags}`);
  }
}
