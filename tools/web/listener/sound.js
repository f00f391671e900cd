// Plays a field through the decoder and the worklet. Its clock is the page's.

import { authorization } from "../shared/packets.js";
import { PACKET_FRAMES, RATE, addressOf, load } from "./field.js";

/** @import { Sound } from "../shared/map.js" */
/** @import { Rotation, Vector } from "../shared/rotation.js" */
/** @import { News } from "./decoder.js" */
/** @import { Field } from "./field.js" */
/** @import { Report } from "./worklet.js" */

/** Opus, the HRIRs, the delay for distance and the limiter. */
const DELAY_SECONDS = (120 + 48 + 16 + 32) / RATE;
/** What a meter keeps of its last reading. */
const METER_FORGETTING = 0.6;

/** One for all players, since a new one would need a new touch. */
let /** @type {AudioContext | undefined} */ context;

export class Player {
  /** Whether the listener wants sound. */
  playing = false;
  /** Why there is none for now, and why there never will be. */
  trouble = "";
  failure = "";
  /** How often the sound has run dry. */
  stalls = 0;
  /** @type {Sound[]} */
  sounds = [];
  #field;
  #context = (context ??= new AudioContext({ sampleRate: RATE, latencyHint: 0.02 }));
  #worker = new Worker(addressOf("listener/decoder.js"), { type: "module" });
  /** @type {AudioWorkletNode | undefined} */
  #node;
  /** @type {Report} */
  #report = { epoch: 0, frame: 0, time: 0, running: false, ended: false, queued: 0 };
  /** @type {number[]} */
  #powers;

  /** @param {Field} field */
  constructor(field) {
    this.#field = field;
    this.#powers = field.places.map(() => 0);
    this.#meter(field.places.flat(), this.#powers);
    this.#worker.onerror = () => (this.failure = "the decoder did not start");
    this.#worker.onmessage = (/** @type {MessageEvent<News>} */ { data }) => {
      if (data.changed) dispatchEvent(new Event("fieldchange"));
      this.failure ||= data.failure ?? "";
      if (data.trouble) this.trouble = data.trouble;
      if (data.places && data.powers) this.#meter(data.places, data.powers);
    };
    // Or an iPhone's ring switch would silence it.
    Object.assign(Reflect.get(navigator, "audioSession") ?? {}, { type: "playback" });
  }

  /** @param {number} seconds where to start */
  async open(seconds) {
    const field = this.#field;
    const { port1, port2 } = new MessageChannel();
    this.#worker.postMessage({ field, worklet: port1, headers: authorization() }, [port1]);
    if (field.live === undefined) this.seek(seconds);
    const [code, hrirs] = await Promise.all([
      load("parts/renderer.wasm").then((response) => response.arrayBuffer()),
      load(`${field.media}/hrirs.bin`).then((response) => response.arrayBuffer()),
      this.#context.audioWorklet.addModule(addressOf("listener/worklet.js")),
    ]);
    if (!WebAssembly.validate(code)) throw new Error("this browser lacks WebAssembly's SIMD");
    const node = (this.#node = new AudioWorkletNode(this.#context, "ears", {
      numberOfInputs: 0,
      outputChannelCount: [2],
      processorOptions: { code, hrirs, field },
    }));
    node.onprocessorerror = () => (this.failure ||= "the renderer has failed; reload the page");
    node.port.onmessage = (/** @type {MessageEvent<Report & { failure?: string }>} */ { data }) => {
      this.failure ||= data.failure ?? "";
      if (data.epoch !== this.#report.epoch) return;
      if (data.running && (!this.#report.running || data.queued > this.#report.queued))
        this.trouble = "";
      if (this.#report.running && !data.running && !data.ended && data.queued < 2) ++this.stalls;
      this.#report = data;
      if (data.ended && this.playing) this.pause();
    };
    node.port.postMessage({ decoder: port2, epoch: this.#report.epoch }, [port2]);
    node.connect(this.#context.destination);
  }

  close() {
    this.#worker.terminate();
    this.#node?.port.postMessage({ closed: true });
    this.#node?.disconnect();
  }

  /** Whether the browser lets the page sound, as it may not before a touch. */
  get allowed() {
    return this.#context.state === "running";
  }

  get running() {
    return this.#report.running && this.allowed;
  }

  /** Of the sound that reaches the ears now. */
  get seconds() {
    const { frame, time } = this.#report;
    const since = this.running ? this.#heardTime() - time - DELAY_SECONDS : 0;
    return Math.max(0, Math.min(frame / RATE + since, this.#field.seconds ?? Infinity));
  }

  /** From a packet's arriving to its being heard, in seconds. */
  get delay() {
    const output = this.#context.currentTime - this.#heardTime();
    return (this.#report.queued * PACKET_FRAMES) / RATE + output;
  }

  play() {
    if (this.#report.ended || this.#field.live !== undefined) this.seek(0);
    this.playing = true;
    this.#context.resume();
    this.hold(false);
  }

  pause() {
    this.playing = false;
    this.hold(true);
    if (this.#field.live !== undefined) this.#worker.postMessage({});
  }

  /**
   * Keeps the sound back, as while the picture loads.
   * @param {boolean} held
   */
  hold(held) {
    this.#node?.port.postMessage({ playing: this.playing && !held });
  }

  /** @param {number} seconds */
  seek(seconds) {
    const last = (this.#field.packets ?? 1) - 1;
    const packet = Math.max(0, Math.min(Math.round((seconds * RATE) / PACKET_FRAMES), last));
    const epoch = this.#report.epoch + 1;
    this.#report = {
      epoch,
      frame: packet * PACKET_FRAMES,
      time: 0,
      running: false,
      ended: false,
      queued: 0,
    };
    this.trouble = "";
    this.#node?.port.postMessage({ epoch });
    this.#worker.postMessage({ packet, epoch });
  }

  /**
   * @param {Rotation} orientation
   * @param {Vector} position
   * @param {number} volume an amplitude
   */
  steer(orientation, position, volume) {
    this.#node?.port.postMessage({ controls: [...orientation, ...position, volume] });
  }

  /** @returns {number} the context's time that is at the ears */
  #heardTime() {
    const { contextTime, performanceTime } = this.#context.getOutputTimestamp();
    const { currentTime, outputLatency = 0 } = this.#context;
    // Some versions of Safari give a time that stays near zero.
    if (!contextTime || !performanceTime || Math.abs(currentTime - contextTime) > 1)
      return currentTime - outputLatency;
    return contextTime + (performance.now() - performanceTime) / 1000;
  }

  /**
   * @param {number[]} places
   * @param {number[]} powers
   */
  #meter(places, powers) {
    this.#powers = powers.map((power, s) => power + METER_FORGETTING * (this.#powers[s] - power));
    this.sounds = this.#powers.map((power, s) => {
      const [x, y, z, positioned] = places.slice(4 * s);
      return {
        [positioned ? "position" : "direction"]: [x, y, z],
        level_db: 10 * Math.log10(power + 1e-12),
      };
    });
  }
}
