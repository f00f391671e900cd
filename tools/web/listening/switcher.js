// Plays one of a trial's stimuli at a time, in a loop, on a clock that they share.

/** ITU-R BS.1534 fades one out and then the next in, as a crossfade would tell whether they differ. */
const FADE_SECONDS = 0.005;
const NOTICE_SECONDS = 0.02;
const RISE = Float32Array.from({ length: 33 }, (_, n) => Math.sin((Math.PI * n) / 64) ** 2);
const FALL = RISE.slice().reverse();

export class Switcher {
  /** @type {AudioBuffer[]} */
  #buffers;
  /** @type {{ source: AudioBufferSourceNode, fader: GainNode } | undefined} */
  #voice;
  #context;
  /** On the context's clock: when the loop began, and when the last fade ends. */
  #origin = 0;
  #busyUntil = 0;
  #stoppedAt = 0;

  /**
   * @param {number} rate
   * @param {ArrayBuffer[]} sounds floats, the left channel and then the right
   */
  constructor(rate, sounds) {
    // At the stimuli's own rate, the page passes every sample on unchanged.
    this.#context = new AudioContext({ sampleRate: rate });
    this.#buffers = sounds.map((bytes) => {
      const samples = new Float32Array(bytes);
      const length = samples.length / 2;
      const buffer = new AudioBuffer({ numberOfChannels: 2, length, sampleRate: rate });
      buffer.copyToChannel(samples.subarray(0, length), 0);
      buffer.copyToChannel(samples.subarray(length), 1);
      return buffer;
    });
  }

  /** From 0 to 1. */
  get place() {
    if (!this.#voice) return this.#stoppedAt;
    return (Math.max(0, this.#context.currentTime - this.#origin) / this.#buffers[0].duration) % 1;
  }

  /**
   * @param {number} index
   * @param {number} [place] where to go on from; unset, from where it is
   */
  play(index, place = this.#voice ? undefined : this.#stoppedAt) {
    const context = this.#context;
    const buffer = this.#buffers[index];
    context.resume();
    const start = this.#fadeOut();
    if (place !== undefined) this.#origin = start - this.#whole(place * buffer.duration);
    const source = new AudioBufferSourceNode(context, { buffer, loop: true });
    const fader = new GainNode(context, { gain: 0 });
    fader.gain.setValueCurveAtTime(RISE, start, FADE_SECONDS);
    source.connect(fader).connect(context.destination);
    source.start(start, this.#whole((start - this.#origin) % buffer.duration));
    this.#voice = { source, fader };
    this.#busyUntil = start + 2 * FADE_SECONDS;
  }

  /** @param {number} [place] */
  stop(place = this.place) {
    this.#stoppedAt = place;
    this.#fadeOut();
  }

  close() {
    this.stop();
    setTimeout(() => this.#context.close(), 200);
  }

  /**
   * A start between two samples would be interpolated, which dulls the sound.
   * @param {number} seconds
   */
  #whole(seconds) {
    return Math.round(seconds * this.#context.sampleRate) / this.#context.sampleRate;
  }

  /** Returns when it is silent. */
  #fadeOut() {
    const start = Math.max(this.#context.currentTime + NOTICE_SECONDS, this.#busyUntil);
    const end = this.#whole(start + FADE_SECONDS);
    this.#voice?.fader.gain.setValueCurveAtTime(FALL, start, FADE_SECONDS);
    this.#voice?.source.stop(end);
    this.#voice = undefined;
    return end;
  }
}
