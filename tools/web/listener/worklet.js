// The browser's audio thread. Chunks come straight from the decoder, so a busy page makes no gap.

import { Playout } from "./playout.js";
import { BLOCK, Renderer } from "./renderer.js";

/** @import { Chunk, Field } from "./field.js" */
/**
 * @typedef {{ epoch: number, frame: number, time: number, running: boolean, ended: boolean,
 *   queued: number }} Report `frame` is played at the context's `time`
 */

const REPORT_BLOCKS = 16;

class Ears extends AudioWorkletProcessor {
  #renderer;
  #playout;
  /** @type {MessagePort | undefined} */
  #decoder;
  #blocks = 0;
  #closed = false;

  /** @param {{ processorOptions: { code: ArrayBuffer, hrirs: ArrayBuffer, field: Field } }} options */
  constructor({ processorOptions: { code, hrirs, field } }) {
    super();
    try {
      this.#renderer = new Renderer(code, hrirs, field);
    } catch (error) {
      // An exception would reach the page without its cause, or in some browsers not at all.
      this.port.postMessage({ failure: error instanceof Error ? error.message : `${error}` });
    }
    this.#playout = new Playout(field.live !== undefined, (chunk) =>
      this.#decoder?.postMessage(chunk, [chunk.samples.buffer]),
    );
    this.port.onmessage = ({ data: { decoder, controls, playing, epoch, closed } }) => {
      this.#closed ||= closed;
      if (controls) this.#renderer?.controls.set(controls);
      if (playing !== undefined) this.#playout.playing = playing;
      if (epoch) this.#playout.seek(epoch);
      if (!decoder) return;
      this.#decoder = decoder;
      decoder.onmessage = (/** @type {MessageEvent<Chunk>} */ { data }) =>
        this.#playout.queue.push(data);
    };
  }

  /**
   * @param {Float32Array[][]} _inputs
   * @param {Float32Array[][]} outputs
   * @returns {boolean}
   */
  process(_inputs, outputs) {
    const renderer = this.#renderer;
    if (!renderer) return false;
    const wasRunning = this.#playout.running;
    this.#playout.read(renderer.input, renderer.places);
    renderer.process();
    outputs[0][0].set(renderer.ears[0]);
    outputs[0][1].set(renderer.ears[1]);
    if (++this.#blocks % REPORT_BLOCKS === 0 || wasRunning !== this.#playout.running)
      this.#report();
    return !this.#closed;
  }

  #report() {
    const { epoch, frame, running, ended, queue } = this.#playout;
    const time = (currentFrame + BLOCK) / sampleRate;
    this.port.postMessage({ epoch, frame, time, running, ended, queued: queue.length });
  }
}

registerProcessor("ears", Ears);
