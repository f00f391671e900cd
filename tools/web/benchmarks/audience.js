// The audio thread's load on a dummy JACK server with and without listeners, and their delay.

import { readFileSync } from "node:fs";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { Headphones } from "../tests/headphones.js";
import { live, liveWithoutDevice, serveJack } from "../tests/rig.js";
import { simulateNoise } from "../tests/sites.js";
import { ffmpeg, median, scratch } from "../tests/support.js";

const cwd = scratch();
const RIG = "array-binaural --set array=circle-6 --play".split(" ");
const AUDIENCE = ["--audience-port", 0];
simulateNoise(cwd, 60, 10);

test("load", async (t) => {
  const stopJack = await serveJack();
  for (const listeners of [undefined, 1, 20]) {
    const rig = await live(t, cwd, [
      ...RIG,
      "mics.wav",
      "--report",
      "report.json",
      ...(listeners ? AUDIENCE : []),
    ]);
    const streams = Array.from({ length: listeners ?? 0 }, async () =>
      (await fetch(`${await rig.audience()}api/sound`)).body
        .pipeTo(new WritableStream())
        .catch(() => {}),
    );
    for (let step = 0; step < 600; ++step)
      await sleep(33).then(() => rig.post("pose", { yaw: 3 * step }));
    const ticks = readFileSync(`/proc/${rig.pid}/stat`, "utf8").split(" ").slice(13, 15);
    const share = (Number(ticks[0]) + Number(ticks[1])) / (await rig.state()).seconds;
    await rig.stop();
    await Promise.all(streams);
    const { load, xruns } = JSON.parse(readFileSync(`${cwd}/report.json`));
    console.log(
      `${listeners ?? "no"} listeners: load ${JSON.stringify(load)}, ${xruns} xruns, ${share.toFixed(0)}% of a core in all`,
    );
  }
  await stopJack();
});

test("delay", async (t) => {
  ffmpeg(
    cwd,
    "-i",
    "mics.wav",
    "-af",
    "aeval='val(ch)*4*lt(mod(t,1),0.05)':c=same",
    "-c:a",
    "pcm_f32le",
    "bursts.wav",
  );
  const phones = await Headphones.plugIn();
  t.after(() => phones.unplug());
  const rig = await liveWithoutDevice(t, cwd, [...RIG, "bursts.wav", ...AUDIENCE]);
  const { page } = await phones.browser(t);
  for (const [name, address] of [
    ["listener", `${await rig.audience()}?autoplay=1`],
    ["panel", rig.url],
  ]) {
    await page.goto(address);
    if (name === "panel") await page.click("#no-device");
    await sleep(5000);
    const start = Date.now() - 1000 * (await rig.state()).seconds;
    const delays = (await phones.onsets(15)).map((time) => (time - start) % 1000);
    console.log(
      `from the input to a ${name}'s ears: median ${median(delays).toFixed(0)} ms, most ${Math.max(...delays).toFixed(0)}`,
    );
  }
});
