// A worker that fetches the sound and decodes it, no further ahead than its few chunks allow.

import { packetsOf, sleep } from "../shared/packets.js";
import { PACKET_FRAMES, addressOf, load, loadField } from "./field.js";

/** @import { OpusDecoder } from "opus-decoder" */
/** @import { Chunk, Field } from "./field.js" */
/**
 * @typedef {{ trouble?: string, failure?: string, changed?: boolean, places?: number[], powers?: number[] }} News
 */

const CHUNKS = 50;
/** Opus needs 80 ms to settle after a jump. */
const PRE_ROLL_PACKETS = 4;
const SEGMENTS_AHEAD = 2;
const RETRY_MS = 1000;
/** A connection that brings no packet for so long is opened again. */
const SILENT_MS = 6000;
const METERED_CHUNKS = 4;

/** @type {(news: News) => void} */
const tell = (news) => postMessage(news);

class Decoder {
  #field;
  #worklet;
  #headers;
  #opus;
  /** @type {Float32Array<ArrayBuffer>[]} */
  #spare;
  #wake = () => {};
  #job = new AbortController();
  #played = 0;

  /**
   * @param {Field} field
   * @param {MessagePort} worklet
   * @param {Record<string, string>} headers for the rig
   */
  constructor(field, worklet, headers) {
    this.#field = field;
    this.#worklet = worklet;
    this.#headers = headers;
    this.#opus = loadOpus(field.channels);
    this.#opus.catch(() => tell({ failure: "the decoder did not load; reload the page" }));
    this.#spare = Array.from(
      { length: CHUNKS },
      () => new Float32Array(field.channels * PACKET_FRAMES),
    );
    worklet.onmessage = (/** @type {MessageEvent<Chunk>} */ { data: { samples, places } }) => {
      if (++this.#played % METERED_CHUNKS === 0) tell({ places, powers: powersOf(samples, field) });
      this.#spare.push(samples);
      this.#wake();
    };
  }

  stop() {
    this.#job.abort();
    this.#wake();
  }

  /**
   * Goes on from that packet until it is stopped, through any failure of the network.
   * @param {number} first
   * @param {number} epoch
   */
  async start(first, epoch) {
    this.stop();
    const { signal } = (this.#job = new AbortController());
    const cursor = { next: first, epoch };
    for (; !signal.aborted; await sleep(RETRY_MS)) {
      const attempt = new AbortController();
      signal.onabort = () => attempt.abort();
      let heard = performance.now();
      const alive = () => (heard = performance.now());
      const watchdog = setInterval(() => {
        if (this.#spare.length === 0) alive();
        if (performance.now() - heard > SILENT_MS) attempt.abort();
      }, RETRY_MS);
      try {
        if (this.#field.live === undefined)
          return await this.#playFiles(cursor, attempt.signal, alive);
        await this.#playLive(cursor, attempt.signal, alive);
      } catch (error) {
        const lost =
          !(error instanceof Error) || error instanceof TypeError || attempt.signal.aborted;
        if (!signal.aborted) tell({ trouble: lost ? "the connection is lost" : error.message });
        attempt.abort();
        if (!lost && !this.#field.live && (await this.#isOutdated().catch(() => false)))
          return tell({ failure: "it has been published again; reload the page" });
      } finally {
        clearInterval(watchdog);
      }
    }
  }

  /**
   * @param {{ next: number, epoch: number }} cursor
   * @param {AbortSignal} signal
   * @param {() => void} alive is called for each packet
   */
  async #playFiles(cursor, signal, alive) {
    const { media, packets = 0, packets_in_segment: length = 1 } = this.#field;
    const from = Math.max(0, cursor.next - PRE_ROLL_PACKETS);
    /** @type {Promise<Response>[]} */
    const coming = [];
    for (
      let segment = Math.floor(from / length), asked = segment;
      segment * length < packets;
      ++segment
    ) {
      // The first has the network to itself.
      const ahead = segment * length <= from ? 0 : SEGMENTS_AHEAD;
      for (; asked <= segment + ahead && asked * length < packets; ++asked) {
        coming.push(load(`${media}/sound/${asked}.bin`, { signal }));
        coming.at(-1)?.catch(() => {});
      }
      let index = segment * length;
      for await (const packet of packetsOf(
        await /** @type {Promise<Response>} */ (coming.shift()),
      )) {
        alive();
        while (this.#spare.length === 0 && !signal.aborted)
          await new Promise((wake) => (this.#wake = () => wake(undefined)));
        const opus = await this.#opus;
        signal.throwIfAborted();
        if (index >= from) this.#decode(opus, packet, index === cursor.next ? cursor : undefined);
        ++index;
      }
      if (index < Math.min((segment + 1) * length, packets))
        throw new Error(`sound/${segment}.bin is cut short`);
    }
  }

  /**
   * @param {{ next: number, epoch: number }} cursor
   * @param {AbortSignal} signal
   * @param {() => void} alive
   */
  async #playLive(cursor, signal, alive) {
    const opus = await this.#opus;
    const response = await load("../api/sound", { headers: this.#headers, signal });
    // Asked once the stream is open, since the rig ends that whenever the answer changes.
    if (await this.#isOutdated()) {
      this.stop();
      return tell({ changed: true });
    }
    for await (const packet of packetsOf(response)) {
      alive();
      if (packet.length > 0) this.#decode(opus, packet, cursor);
    }
  }

  /** @returns {Promise<boolean>} */
  async #isOutdated() {
    return JSON.stringify(await loadField()) !== JSON.stringify(this.#field);
  }

  /**
   * @param {OpusDecoder} opus
   * @param {Uint8Array<ArrayBuffer>} packet
   * @param {{ next: number, epoch: number }} [cursor] without one, it is not to be heard
   */
  #decode(opus, packet, cursor) {
    const start = 1 + 16 * packet[0];
    const { channelData, samplesDecoded } = opus.decodeFrame(packet.subarray(start));
    if (samplesDecoded !== PACKET_FRAMES) throw new Error("the sound is damaged here");
    const samples = cursor && this.#spare.pop();
    if (!samples) return;
    channelData.forEach((row, channel) => samples.set(row, channel * PACKET_FRAMES));
    const places =
      start > 1 ? [...new Float32Array(packet.slice(1, start).buffer)] : this.#field.places.flat();
    const frame = PACKET_FRAMES * cursor.next++;
    /** @type {Chunk} */
    const chunk = {
      samples,
      places,
      frame,
      epoch: cursor.epoch,
      last: cursor.next === this.#field.packets,
    };
    this.#worklet.postMessage(chunk, [samples.buffer]);
  }
}

/**
 * @param {number} channels
 * @returns {Promise<OpusDecoder>}
 */
async function loadOpus(channels) {
  await import(addressOf("parts/opus-decoder.min.js"));
  const opus = new (Reflect.get(self, "opus-decoder").OpusDecoder)({
    channels,
    streamCount: channels,
    coupledStreamCount: 0,
    channelMappingTable: [...Array(channels).keys()],
  });
  await opus.ready;
  return opus;
}

/**
 * The mean square of each source, from a few of its samples.
 * @param {Float32Array} samples
 * @param {Field} field
 * @returns {number[]}
 */
function powersOf(samples, { places, decoder, channels }) {
  const STRIDE = 15;
  return places.map((_, source) => {
    let sum = 0;
    for (let n = 0; n < PACKET_FRAMES; n += STRIDE) {
      let sample = decoder.length > 0 ? 0 : samples[source * PACKET_FRAMES + n];
      for (let c = 0; decoder.length > 0 && c < channels; ++c)
        sample += decoder[source * channels + c] * samples[c * PACKET_FRAMES + n];
      sum += sample * sample;
    }
    return (sum * STRIDE) / PACKET_FRAMES;
  });
}

/** @type {Decoder} */
let decoder;
onmessage = ({ data: { field, worklet, headers, packet, epoch } }) => {
  if (field) decoder = new Decoder(field, worklet, headers);
  else if (packet === undefined) decoder.stop();
  else decoder.start(packet, epoch);
};
