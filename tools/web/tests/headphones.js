// A private PulseAudio server, on which the sound that a browser plays can be overheard.

import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { end, median, open, scratch, until } from "./support.js";

export const RATE = 48000;

export class Headphones {
  /** Interleaved, in the order of their coming, each with the time at which it came. */
  #pieces = [];
  #children = [];

  static async plugIn() {
    const phones = new Headphones();
    const home = scratch();
    const env = (phones.env = {
      ...process.env,
      HOME: home,
      XDG_RUNTIME_DIR: home,
      DBUS_SESSION_BUS_ADDRESS: `unix:path=${home}/no-bus`,
      PULSE_SERVER: `unix:${home}/pulse/native`,
    });
    const start = (name, flags, ...more) => {
      const child = spawn(name, [...flags.split(" "), ...more], {
        env,
        stdio: ["ignore", "pipe", "ignore"],
      });
      phones.#children.unshift(child);
      return child;
    };
    const format = `format=float32le rate=${RATE}`;
    start(
      "pulseaudio",
      "-n --use-pid-file=no --exit-idle-time=-1",
      `--load=module-null-sink sink_name=phones ${format} norewinds=yes`,
      "--load=module-native-protocol-unix",
    );
    await until(() => existsSync(`${home}/pulse/native`));
    const recorder = start(
      "parec",
      `--raw --format=float32le --rate=${RATE} --channels=2 --latency-msec=5 -d phones.monitor`,
    );
    let rest = Buffer.alloc(0);
    recorder.stdout.on("data", (bytes) => {
      const all = Buffer.concat([rest, bytes]);
      const whole = all.length - (all.length % 8);
      rest = all.subarray(whole);
      phones.#pieces.push({
        at: Date.now(),
        samples: new Float32Array(new Uint8Array(all.subarray(0, whole)).buffer),
      });
    });
    await until(() => phones.#pieces.length > 0);
    return phones;
  }

  async unplug() {
    for (const child of this.#children) await end(child);
  }

  /** A browser that plays here, and may do so untouched unless `gesture` is set. */
  browser(test, viewport = { width: 480, height: 400 }, { gesture, args = [], ...options } = {}) {
    const policy = gesture ? "document-user-activation-required" : "no-user-gesture-required";
    return open(test, viewport, {
      env: this.env,
      args: [`--autoplay-policy=${policy}`, ...args],
      ...options,
    });
  }

  /** What comes out from now on, for so long. */
  async record(seconds) {
    this.#pieces = [];
    await until(
      () =>
        this.#pieces.reduce((sum, { samples }) => sum + samples.length / 2, 0) >= seconds * RATE,
    );
    return this.#pieces.splice(0);
  }

  /**
   * The level of each ear in dB, and the frequency of a tone, from the median of some short
   * stretches: a busy machine may drop a buffer.
   */
  async hear(seconds = 0.4) {
    const samples = (await this.record(seconds)).flatMap((piece) => [...piece.samples]);
    const length = 2 * 0.04 * RATE;
    const stretches = Array.from({ length: samples.length / length }, (_, i) =>
      samples.slice(i * length, (i + 1) * length),
    );
    const levelOf = (ear) =>
      median(
        stretches.map(
          (part) =>
            10 *
            Math.log10(
              1e-20 +
                (2 * part.reduce((sum, x, n) => sum + (n % 2 === ear ? x * x : 0), 0)) / length,
            ),
        ),
      );
    const crossings = (part) =>
      part.filter((x, n) => n % 2 === 0 && x > 0 && part[n - 2] <= 0).length;
    const [left, right] = [levelOf(0), levelOf(1)];
    return {
      left,
      right,
      ild: left - right,
      level: Math.max(left, right),
      hertz: median(stretches.map(crossings)) / 0.04,
    };
  }

  /** Waits until what is heard meets `condition`, and gives what is heard next. */
  async settle(condition = ({ level }) => level > -70) {
    let heard;
    await until(async () => condition((heard = await this.hear()))).catch((error) => {
      throw new Error(`${condition} never held of ${JSON.stringify(heard)}`, { cause: error });
    });
    return this.hear();
  }

  /** The times, by Date.now(), at which a sound starts after a quiet. */
  async onsets(seconds) {
    const times = [];
    for (const { at, samples } of await this.record(seconds)) {
      const first = samples.findIndex((x) => Math.abs(x) > 0.01);
      // The sink renders a piece just before it plays it.
      const time = at + (1000 * first) / 2 / RATE;
      if (first >= 0 && !(time - times.at(-1) < 500)) times.push(time);
    }
    return times;
  }
}

export const toTheLeft = ({ ild }) => ild > 6;
export const toTheRight = ({ ild }) => ild < -6;
export const ahead = ({ ild, level }) => Math.abs(ild) < 1.5 && level > -70;
export const silent = ({ level }) => level < -100;
