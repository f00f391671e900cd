// The page's own AudioWorklet in an offline context of Chromium, with the head turning at 90
// degrees a second, against the clock.

import { writeFileSync } from "node:fs";
import { test } from "node:test";
import { publish, simulateNoise, synthesise } from "../tests/sites.js";
import { host, median, open, scratch } from "../tests/support.js";

/** In the page: gives times real time. */
async function race() {
  const SECONDS = 10;
  const { load, loadField } = await import("./earfield/listener/field.js");
  const field = await loadField();
  const [code, hrirs] = await Promise.all(
    ["parts/renderer.wasm", `${field.media}/hrirs.bin`].map(async (path) =>
      (await load(path)).arrayBuffer(),
    ),
  );
  const context = new OfflineAudioContext(2, 48000 * SECONDS, 48000);
  await context.audioWorklet.addModule("turning.js");
  const node = new AudioWorkletNode(context, "ears", {
    numberOfInputs: 0,
    outputChannelCount: [2],
    processorOptions: { code, hrirs, field },
  });
  node.connect(context.destination);
  await new Promise((ready) => (node.port.onmessage = ready));
  const start = performance.now();
  const ears = await context.startRendering();
  const taken = (performance.now() - start) / 1000;
  if (!ears.getChannelData(0).subarray(-1000).some(Boolean)) throw new Error("it played nothing");
  return SECONDS / taken;
}

/** In the page: the same for the decoder. */
async function decode() {
  const { load, loadField } = await import("./earfield/listener/field.js");
  const { packetsOf } = await import("./earfield/shared/packets.js");
  await import("./earfield/parts/opus-decoder.min.js");
  const { channels, media } = await loadField();
  const channelMappingTable = [...Array(channels).keys()];
  const opus = new self["opus-decoder"].OpusDecoder({
    channels,
    streamCount: channels,
    coupledStreamCount: 0,
    channelMappingTable,
  });
  await opus.ready;
  const packets = [];
  for await (const packet of packetsOf(await load(`${media}/sound/0.bin`)))
    packets.push(packet.subarray(1));
  const start = performance.now();
  for (let round = 0; round < 5; ++round) packets.forEach(opus.decodeFrame);
  return (5 * 20 * packets.length) / (performance.now() - start);
}

/** Wraps the processor, since an offline context takes no messages while it renders. */
const TURNING = `
const register = registerProcessor;
globalThis.registerProcessor = (name, Ears) => register(name, class extends Ears {
  constructor(options) {
    super(options);
    const { channels, places, seat } = options.processorOptions.field;
    const decoder = { postMessage() {} };
    this.port.onmessage({ data: { decoder, playing: true, epoch: 1 } });
    const samples = Float32Array.from({ length: 960 * channels }, () => 0.01 * (Math.random() - 0.5));
    for (let n = 0; n < 520; ++n)
      decoder.onmessage({ data: { samples, places: places.flat(), frame: 960 * n, epoch: 1, last: false } });
    this.turn = { data: { controls: [1, 0, 0, 0, ...seat, 1] } };
    this.port.postMessage("ready");
  }
  process(inputs, outputs) {
    const half = (Math.PI / 4) * currentTime;
    const { controls } = this.turn.data;
    [controls[0], controls[3], controls[4]] = [Math.cos(half), Math.sin(half), 0.2 * currentTime];
    this.port.onmessage(this.turn);
    return super.process(inputs, outputs);
  }
});`;

test("worklet", async (t) => {
  const cwd = scratch();
  simulateNoise(cwd, 60, 1);
  synthesise(cwd, "twelve.wav", "anoisesrc=d=1:a=0.1", "-filter_complex", `asplit=12,amerge=12`);
  const positions = JSON.stringify(Array.from({ length: 12 }, (_, i) => [i / 2, 2, 0]));
  const site = await host(t, cwd);
  const { page } = await open(t);
  for (const flags of [
    "-i mics.wav --set array=circle-6",
    "-i mics.wav --set array=circle-6 --ambix 3",
    "-i mics.wav --set array=circle-6 --graph regions-binaural",
    `-i twelve.wav --graph binaural --set positions=${positions}`,
  ]) {
    publish(cwd, `-o site ${flags}`);
    writeFileSync(`${cwd}/site/blank.html`, "");
    writeFileSync(`${cwd}/site/wrap.js`, TURNING);
    writeFileSync(
      `${cwd}/site/turning.js`,
      'import "./wrap.js"; import "./earfield/listener/worklet.js";',
    );
    await page.goto(`${site.url}site/blank.html`);
    const speeds = [];
    for (let run = 0; run < 5; ++run) speeds.push(await page.evaluate(race));
    const decoder = (await page.evaluate(decode)).toFixed(1);
    console.log(
      `${flags.slice(0, 60)}: ${median(speeds).toFixed(1)} times real time; decoder ${decoder}`,
    );
  }
});
