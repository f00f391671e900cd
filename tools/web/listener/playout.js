// The queue between the decoder and the renderer. Sound starts, stops and skips with a short fade.

import { PACKET_FRAMES } from "./field.js";
import { BLOCK } from "./renderer.js";

/** @import { Chunk } from "./field.js" */

/** Packets to have before playing. Each gap raises it, up to the second: a jitter buffer. */
const [LEAST_RESERVE, MOST_RESERVE] = [6, 24];
/** Live, packets that have been spare for so many blocks are only delay, and are skipped. */
const [SPARE_PACKETS, WATCH_BLOCKS] = [2, 750];

export class Playout {
  /** Whether the listener wants sound, and whether there is some. */
  playing = false;
  running = false;
  ended = false;
  /** The next that is to be played, and the seek that it follows. */
  frame = 0;
  epoch = 0;
  /** @type {Chunk[]} */
  queue = [];
  #live;
  #release;
  #offset = 0;
  #wantedEpoch = 0;
  #reserve = LEAST_RESERVE;
  #watched = 0;
  #shortest = Infinity;

  /**
   * @param {boolean} live
   * @param {(chunk: Chunk) => void} release is given each chunk that is done with
   */
  constructor(live, release) {
    this.#live = live;
    this.#release = release;
  }

  /**
   * What is queued from before this seek is dropped.
   * @param {number} epoch
   */
  seek(epoch) {
    this.#wantedEpoch = Math.max(this.#wantedEpoch, epoch);
  }

  /**
   * One block, with a row for each channel, and where the sources are in it.
   * @param {Float32Array} rows
   * @param {Float32Array} places
   */
  read(rows, places) {
    const { queue } = this;
    const from = Number(this.running);
    if (!this.running) this.#prepare();
    rows.fill(0);
    if (!this.running) return;
    const complete = queue[queue.length - 1].last;
    const starved = !complete && queue.length * PACKET_FRAMES - this.#offset < 2 * BLOCK;
    if (starved) this.#reserve = Math.min(this.#reserve + 3, MOST_RESERVE);
    this.running =
      this.playing && !starved && queue[0].epoch === this.#wantedEpoch && !this.#lags();
    const slope = (Number(this.running) - from) / BLOCK;
    places.set(queue[0].places);
    for (let done = 0; done < BLOCK && queue[0]?.epoch === this.epoch;) {
      const { samples, frame, last } = queue[0];
      const count = Math.min(BLOCK - done, PACKET_FRAMES - this.#offset);
      for (let row = 0; row < rows.length / BLOCK; ++row) {
        const first = row * PACKET_FRAMES + this.#offset - done;
        for (let n = done; n < done + count; ++n)
          rows[row * BLOCK + n] = samples[first + n] * (from + slope * n);
      }
      done += count;
      this.#offset += count;
      this.frame = frame + this.#offset;
      if (this.#offset < PACKET_FRAMES) continue;
      this.#drop();
      this.ended = last;
    }
    this.running &&= queue[0]?.epoch === this.epoch;
  }

  #prepare() {
    const { queue } = this;
    while (
      queue.length > 0 &&
      (queue[0].epoch < this.#wantedEpoch || (this.#live && queue.length > this.#reserve))
    )
      this.#drop();
    if (queue.length === 0 || queue[0].epoch !== this.#wantedEpoch) return;
    this.epoch = queue[0].epoch;
    this.frame = queue[0].frame + this.#offset;
    this.ended = false;
    this.running = this.playing && (queue.length >= this.#reserve || queue[queue.length - 1].last);
  }

  /** @returns {boolean} */
  #lags() {
    this.#shortest = Math.min(this.#shortest, this.queue.length);
    if (++this.#watched < WATCH_BLOCKS) return false;
    const lags = this.#live && this.#shortest > this.#reserve + SPARE_PACKETS;
    this.#watched = 0;
    this.#shortest = Infinity;
    return lags;
  }

  #drop() {
    this.#release(/** @type {Chunk} */ (this.queue.shift()));
    this.#offset = 0;
  }
}
