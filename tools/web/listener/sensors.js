// What can turn the head by itself: a phone's gyroscope, the webcam, or a headset. One at a time.

import { byId } from "../shared/dom.js";
import { FRONT, LEFT, UP, about, compose, fromAngles } from "../shared/rotation.js";
import { Webcam } from "../shared/webcam.js";
import { enterHeadset, hasHeadset } from "./headset.js";

/** @import { Rotation } from "../shared/rotation.js" */
/** @import { Head } from "./head.js" */
/** @import { View } from "./view.js" */
/** @typedef {(stopped: AbortSignal) => Promise<void> | void} Start */

/** @type {Rotation} A head that looks through the screen, in a device's axes. */
const THROUGH_SCREEN = [0.5, -0.5, 0.5, 0.5];

export class Sensors {
  #head;
  #complain;
  #webcam;
  /** @type {{ button: HTMLElement, use: AbortController } | undefined} */
  #current;

  /**
   * @param {Head} head
   * @param {View} view
   * @param {(cause: string) => void} complain
   */
  constructor(head, view, complain) {
    this.#head = head;
    this.#complain = complain;
    this.#webcam = new Webcam(byId("camera", HTMLElement), ({ offset, ...angles }) =>
      head.sense({ rotation: fromAngles(angles), offset }),
    );
    this.#offer("motion", matchMedia("(any-pointer: coarse)").matches, (stopped) =>
      followPhone(head, stopped),
    );
    this.#offer("webcam", "mediaDevices" in navigator, (stopped) => {
      this.#webcam.switch(true);
      stopped.onabort = () => this.#webcam.switch(false);
    });
    hasHeadset().then((there) =>
      this.#offer("headset", there && view.gl !== null, async (stopped) => {
        await enterHeadset(head, view, stopped);
        if (!stopped.aborted) this.#stop();
      }),
    );
  }

  /**
   * @param {string} id of its button
   * @param {boolean} there
   * @param {Start} start
   */
  #offer(id, there, start) {
    const button = byId(id, HTMLElement);
    button.hidden = !there;
    button.onclick = async () => {
      const wasOn = this.#current?.button === button;
      this.#stop();
      if (wasOn) return;
      const use = new AbortController();
      this.#current = { button, use };
      button.ariaPressed = "true";
      try {
        await start(use.signal);
      } catch (error) {
        if (!use.signal.aborted) this.#stop();
        this.#complain(
          `${button.textContent.trim()}: ${error instanceof Error ? error.message : error}`,
        );
      }
    };
  }

  #stop() {
    if (!this.#current) return;
    this.#current.use.abort();
    this.#current.button.ariaPressed = "false";
    this.#current = undefined;
    this.#head.sense(undefined);
  }
}

/**
 * @param {Head} head
 * @param {AbortSignal} signal
 */
async function followPhone(head, signal) {
  // Safari asks first.
  const answer = await Reflect.get(DeviceOrientationEvent, "requestPermission")?.call(
    DeviceOrientationEvent,
  );
  if (answer === "denied") throw new Error("this page was not allowed the phone's sensors");
  /** @type {(event: DeviceOrientationEvent) => void} */
  const follow = ({ alpha, beta, gamma }) => {
    if (alpha === null || beta === null || gamma === null) return;
    const [x, y, z] = [FRONT, LEFT, UP];
    const device = compose(about(z, alpha), about(x, beta), about(y, gamma));
    head.sense({
      rotation: compose(device, about(z, -screen.orientation.angle), THROUGH_SCREEN),
      offset: [0, 0, 0],
    });
  };
  addEventListener("deviceorientation", follow, { signal });
}
