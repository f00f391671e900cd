// Opens the webcam tracker in a frame: it needs a looser security policy than the page round it.

import { make } from "./dom.js";

/** @import { Angles, Vector } from "./rotation.js" */
/** @typedef {Angles & { offset: Vector }} Tracked from the pose at the calibration, in metres */

export class Webcam {
  #holder;
  /** @type {HTMLIFrameElement | undefined} */
  #frame;

  /**
   * @param {HTMLElement} holder
   * @param {(pose: Tracked) => void} follow
   */
  constructor(holder, follow) {
    this.#holder = holder;
    addEventListener("message", ({ source, data }) => {
      if (source && source === this.#frame?.contentWindow) follow(data);
    });
  }

  get on() {
    return this.#frame !== undefined;
  }

  /**
   * @param {boolean} on
   * @param {number} [metres] from the seat to the camera, if that is known
   */
  switch(on, metres) {
    const src = new URL("../camera/index.html", import.meta.url);
    if (metres) src.searchParams.set("distance", (100 * metres).toFixed(0));
    this.#frame?.remove();
    this.#frame = on
      ? make("iframe", { src: src.href, allow: "camera", title: "Webcam tracker" })
      : undefined;
    if (this.#frame) this.#holder.append(this.#frame);
  }

  calibrate() {
    this.#frame?.contentWindow?.postMessage("calibrate", location.origin);
  }
}
