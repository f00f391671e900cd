import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { end, open, program, scratch, until } from "./support.js";

const cwd = scratch();
writeFileSync(
  `${cwd}/study.yaml`,
  `earfield: 1
graph: regions-binaural
scenes: {secret-scene: {scene: four-talkers, rate: 32000, duration: 2s}}
variants: {secret-plain: {}, secret-quiet: {set: {gain: -20dB, regions: 3}}}
metrics: [ild-error]`,
);

async function serve(t, ...flags) {
  const words = ["listen", "study.yaml", "-o", ".", "--test-port", 0, ...flags];
  const child = spawn(program, words, { cwd, stdio: ["ignore", "ignore", "pipe"] });
  t.after(() => end(child));
  let log = "";
  child.stderr.on("data", (text) => (log += text));
  const [, url] = await until(() => {
    if (child.exitCode !== null) throw new Error(log);
    return log.match(/test is at (\S+)\n/);
  });
  return { url, stop: () => end(child) };
}

/** Keeps each sound that starts, and records what the page plays. */
function spyOnAudio() {
  const { start, connect } = AudioBufferSourceNode.prototype;
  AudioBufferSourceNode.prototype.start = function (...times) {
    window.playing = [0, 1].map((ear) => this.buffer.getChannelData(ear));
    start.apply(this, times);
  };
  GainNode.prototype.connect = function (destination) {
    const ears = new ChannelSplitterNode(this.context);
    window.tap = new AnalyserNode(this.context, { fftSize: 512 });
    connect.call(connect.call(this, ears), window.tap, 0);
    return connect.call(this, destination);
  };
}

async function begin(t, url, viewport) {
  const opened = await open(t, viewport);
  const answers = [];
  opened.page.on("response", (response) => answers.push(response.text().catch(() => "")));
  await opened.page.addInitScript(spyOnAudio);
  await opened.page.goto(url);
  await opened.page.fill("#listener", "script");
  await opened.page.click("#welcome button");
  const hear = async (index) => {
    await opened.page.locator("#stimuli button").nth(index).click();
    return opened.page.evaluate(() => ({
      left: Array.from(window.playing[0].subarray(0, 4000)),
      power: window.playing.reduce((sum, ear) => ear.reduce((s, x) => s + x * x, sum), 0),
    }));
  };
  return { ...opened, hear, received: async () => (await Promise.all(answers)).join() };
}

function samplesOf(path) {
  const bytes = readFileSync(`${cwd}/${path}`);
  const start = bytes.indexOf("data") + 8;
  return Array.from({ length: 4000 }, (_, n) => bytes.readFloatLE(start + 8 * n));
}

const dot = (a, b) => a.slice(500, -500).reduce((sum, x, n) => sum + x * b[n + 500], 0);
/** In dB, what is left of `a` once the best multiple of `b` is taken away. */
const misfit = (a, b) =>
  10 * Math.log10(Math.max(1e-20, 1 - dot(a, b) ** 2 / dot(a, a) / dot(b, b)));

test("MUSHRA is blind, lossless and level, and scripted ratings reach the report", async (t) => {
  const server = await serve(t);
  const { page, errors, hear, received } = await begin(t, server.url, { width: 390, height: 800 });
  const runs = "runs/secret-scene";
  const known = [
    [samplesOf(`${runs}/secret-plain/seed-1/truth-clip.wav`), 100],
    [samplesOf(`${runs}/secret-plain/seed-1/output.wav`), 81],
    [samplesOf(`${runs}/secret-quiet/seed-1/output.wav`), 62],
  ];
  const reference = await hear(0);
  assert.ok(misfit(reference.left, known[0][0]) < -120);
  // What leaves the page is a run of the stimulus's own samples.
  await page.waitForFunction(() => {
    const heard = new Float32Array(512);
    window.tap.getFloatTimeDomainData(heard);
    const at = window.playing[0].indexOf(heard[0]);
    return heard[0] !== 0 && heard.every((x, n) => x === window.playing[0][at + n]);
  });

  assert.equal(await page.locator("input[type=range]").count(), 6);
  for (let index = 1; index <= 6; ++index) {
    assert.ok(await page.isDisabled("#next"));
    const sound = await hear(index);
    assert.ok(Math.abs(10 * Math.log10(sound.power / reference.power)) < 3);
    assert.equal(await page.locator("input[type=range]:enabled").count(), 1);
    const rating = known.find(([samples]) => misfit(sound.left, samples) < -120)?.[1] ?? 15;
    await page.locator("input[type=range]:enabled").fill(String(rating));
  }
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  await page.click("#next");
  await page.waitForSelector("#thanks:visible");
  assert.doesNotMatch(await received(), /secret|anchor|truth/);
  assert.deepEqual(errors, []);

  await server.stop();
  await page.goto(`file://${cwd}/report.html`);
  const rows = await page.locator("#listening tr").allInnerTexts();
  assert.deepEqual(
    rows.slice(1).map((row) => row.split("\t").slice(0, 2).join(" ")),
    [
      "hidden reference 100.0",
      "secret-plain 81.0",
      "secret-quiet 62.0",
      "3.5 kHz anchor 15.0",
      "7 kHz anchor 15.0",
      "mono anchor 15.0",
    ],
  );
});

test("ABX goes on after a reload, and says so when an answer cannot be sent", async (t) => {
  const server = await serve(t, "--method", "abx", "--reference", "secret-plain", "--repeats", 4);
  const { page, errors, hear } = await begin(t, server.url);
  for (let trial = 1; trial <= 4; ++trial) {
    if (trial === 3) await page.reload();
    await page.waitForSelector(`h1:text("Trial ${trial} of 4") ~ #trial:visible`);
    const [x, a] = [await hear(0), await hear(1), await hear(2)];
    await page.getByLabel(misfit(x.left, a.left) < -120 ? "X is A" : "X is B").check();
    if (trial === 4) await server.stop();
    await page.click("#next");
    if (trial < 4) await page.waitForSelector(`h1:text("Trial ${trial + 1} of 4")`);
  }
  await page.waitForSelector("#fault:text('cannot be reached')");
  assert.ok(await page.isVisible("#trial"));
  assert.deepEqual(errors, []);
  assert.match(
    readFileSync(`${cwd}/report.html`, "utf8"),
    /ABX against secret-plain[^]*secret-quiet<td>3 of 3/,
  );
});
