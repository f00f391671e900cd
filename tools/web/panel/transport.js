// Pause, seek and loop for the file that takes the place of the microphones.

import { byId, clock, say } from "../shared/dom.js";
import { TRUST_MS, tell } from "./engine.js";

/** @import { Play } from "./engine.js" */

export class Transport {
  #seek = byId("seek", HTMLInputElement);
  #button = byId("play", HTMLButtonElement);
  #loop = byId("loop", HTMLButtonElement);
  /** @type {Play | null} */
  #play = null;
  #soughtAt = -Infinity;

  constructor() {
    this.#button.onclick = () => this.#play && tell("transport", { playing: !this.#play.playing });
    this.#loop.onclick = () => tell("transport", { looping: !this.#play?.looping }, "loop");
    byId("rewind", HTMLElement).onclick = () => tell("transport", { seconds: 0 }, "seek");
    this.#seek.oninput = () => {
      this.#soughtAt = performance.now();
      tell("transport", { seconds: this.#seek.valueAsNumber }, "seek");
    };
  }

  /** @param {Play | null} play */
  show(play) {
    this.#play = play;
    byId("transport", HTMLElement).hidden = !play;
    if (!play) return;
    say(byId("position", HTMLElement), `${clock(play.seconds)} / ${clock(play.length)}`);
    say(/** @type {HTMLElement} */ (this.#button.children[0]), play.playing ? "Pause" : "Play");
    this.#loop.ariaPressed = `${play.looping}`;
    this.#seek.max = `${play.length}`;
    if (performance.now() - this.#soughtAt > TRUST_MS) this.#seek.valueAsNumber = play.seconds;
  }
}
