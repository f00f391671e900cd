// Plays the rig's own output in this browser.

import { byId } from "../shared/dom.js";
import { authorization, packetsOf, sleep } from "../shared/packets.js";

/** @import { State } from "./engine.js" */

/** How far ahead of the loudspeaker the sound is kept. Each gap raises it, up to the second. */
const [LEAST_AHEAD_SECONDS, MOST_AHEAD_SECONDS] = [0.08, 0.4];
const RETRY_MS = 500;

export class Monitor {
  #button = byId("listen", HTMLButtonElement);
  #rate = 0;
  /** Whether the user has not chosen yet, and nothing else would make a sound. */
  #needed = false;
  #chosen = false;
  /** @type {AbortController | undefined} */
  #listening;

  constructor() {
    this.#button.onclick = () => this.#switch(!this.#listening);
    // A page may not sound before it is touched.
    for (const gesture of ["pointerdown", "pointerup", "keydown"])
      addEventListener(gesture, (event) => {
        const own = event.target instanceof Node && this.#button.contains(event.target);
        const ownKey =
          event instanceof KeyboardEvent && event.key.toLowerCase() === this.#button.dataset.key;
        if (this.#needed && !own && !ownKey && navigator.userActivation?.isActive !== false)
          this.#switch(true);
      });
  }

  /** @param {State} state */
  show(state) {
    const restarted = this.#listening && state.rate !== this.#rate;
    this.#rate = state.rate;
    this.#needed = !state.has_device && !this.#chosen;
    byId("no-device", HTMLElement).hidden = !this.#needed;
    if (restarted) this.#switch(true);
  }

  /** @param {boolean} on */
  #switch(on) {
    if (this.#rate === 0) return;
    this.#chosen = true;
    this.#needed = false;
    this.#listening?.abort();
    this.#listening = on ? new AbortController() : undefined;
    this.#button.ariaPressed = `${on}`;
    if (this.#listening) listen(this.#rate, this.#listening.signal);
  }
}

/**
 * @param {number} sampleRate
 * @param {AbortSignal} signal
 */
async function listen(sampleRate, signal) {
  const context = new AudioContext({ sampleRate });
  signal.onabort = () => context.close();
  for (; !signal.aborted; await sleep(RETRY_MS)) {
    // The page already says so when the engine is lost.
    await fetch("api/sound", { headers: authorization(), signal })
      .then((response) => (response.ok ? play(response, context) : undefined))
      .catch(() => {});
  }
}

/**
 * Buffers that are scheduled end to end need no AudioWorklet, which plain HTTP would not get.
 * @param {Response} response
 * @param {AudioContext} context
 */
async function play(response, context) {
  const rate = context.sampleRate;
  let ahead = LEAST_AHEAD_SECONDS;
  let nextFrame = 0;
  for await (const packet of packetsOf(response)) {
    const now = context.currentTime;
    if (packet.length === 0 || nextFrame / rate > now + ahead + MOST_AHEAD_SECONDS / 2) continue;
    if (nextFrame / rate <= now) {
      if (nextFrame > 0) ahead = Math.min(1.5 * ahead, MOST_AHEAD_SECONDS);
      nextFrame = Math.round((now + ahead) * rate);
    }
    const samples = new Float32Array(packet.buffer);
    const buffer = context.createBuffer(2, samples.length / 2, rate);
    for (const ear of [0, 1])
      buffer.copyToChannel(
        samples.filter((_, n) => n % 2 === ear),
        ear,
      );
    const source = new AudioBufferSourceNode(context, { buffer });
    source.connect(context.destination);
    source.start(nextFrame / rate);
    nextFrame += buffer.length;
  }
}
