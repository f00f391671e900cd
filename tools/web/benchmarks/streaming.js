// How soon an hour starts and seeks, its memory, the picture's lag, and the video's bit rate.

import { execFileSync, spawn } from "node:child_process";
import { linkSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { Headphones } from "../tests/headphones.js";
import {
  exposeView,
  flashLags,
  publish,
  publishFlashes,
  simulateNoise,
  slide,
  synthesise,
} from "../tests/sites.js";
import { end, ffmpeg, host, median, scratch } from "../tests/support.js";

const cwd = scratch();
const fieldOf = (site) => JSON.parse(readFileSync(`${cwd}/${site}/earfield/field.json`));

/** Thirty channels of noise, whose second segment stands for all the others. */
function stretchToAnHour() {
  simulateNoise(cwd, 60, 4);
  publish(cwd, "-i mics.wav -o hour --set array=circle-6");
  const field = fieldOf("hour");
  const sound = `${cwd}/hour/earfield/${field.media}/sound`;
  rmSync(`${sound}/2.bin`);
  for (let index = 2; index < 1800; ++index) linkSync(`${sound}/1.bin`, `${sound}/${index}.bin`);
  writeFileSync(
    `${cwd}/hour/earfield/field.json`,
    JSON.stringify({ ...field, seconds: 3600, packets: 180000 }),
  );
}

/** In a browser of its own: one that is under DevTools keeps all that it fetches. */
async function megabytesOverTime(address, env) {
  const flags = `--headless=new --no-sandbox --no-proxy-server --disable-background-networking --disable-component-update --autoplay-policy=no-user-gesture-required --remote-debugging-port=0 --user-data-dir=${cwd}/profile`;
  const browser = spawn(
    "chromium",
    [...flags.split(" "), "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", address],
    { env, stdio: "ignore" },
  );
  const sizes = [];
  for (let look = 0; look < 6; ++look) {
    await sleep(40000);
    const lines = execFileSync("ps", ["-eww", "-o", "rss=,args="], { encoding: "utf8" }).split(
      "\n",
    );
    const pages = lines.filter(
      (line) => line.includes("type=renderer") && line.includes(`${cwd}/profile`),
    );
    sizes.push((Math.max(...pages.map((line) => parseInt(line))) / 1024).toFixed(0));
  }
  await end(browser);
  return sizes;
}

test("streaming", async (t) => {
  const phones = await Headphones.plugIn();
  t.after(() => phones.unplug());
  const site = await host(t, cwd);
  const { page } = await phones.browser(t, { width: 390, height: 780 });
  const secondsToSound = async (act) => {
    const [start, onsets] = [Date.now(), phones.onsets(4)];
    await act();
    return ((await onsets)[0] - start) / 1000;
  };
  stretchToAnHour();
  for (const megabits of [undefined, 10]) {
    site.megabits = megabits;
    const [starts, seeks] = [[], []];
    for (let run = 0; run < 3; ++run) {
      starts.push(await secondsToSound(() => page.goto(`${site.url}hour/index.html?autoplay=1`)));
      await page.click("#play");
      await sleep(500);
      seeks.push(
        await secondsToSound(() =>
          slide(page, "#seek", 1000 * run + 501).then(() => page.keyboard.press(" ")),
        ),
      );
      // Or Chromium would start the next page with the rest of this sound.
      await page.click("#play");
      await sleep(500);
      await page.goto("about:blank");
      await sleep(500);
    }
    const [start, seek] = [starts, seeks].map((times) => median(times).toFixed(2));
    console.log(
      `an hour at ${megabits ?? "any"} Mbit/s: sound ${start} s after the address, and ${seek} s after a seek`,
    );
  }
  site.megabits = undefined;
  const memory = await megabytesOverTime(`${site.url}hour/index.html?autoplay=1`, phones.env);
  const reached = site.sent.at(-1).path.match(/(\d+)\.bin/)[1];
  console.log(`the page's process, every 40 s up to segment ${reached}: ${memory.join(", ")} MB`);

  publishFlashes(cwd, 30);
  await page.addInitScript(exposeView);
  await page.goto(`${site.url}flashes/index.html?autoplay=1`);
  await page.waitForSelector("#play[aria-label=Pause]");
  const lags = await flashLags(page, phones, 25);
  console.log(
    `a flash after its click: median ${median(lags).toFixed(0)} ms, from ${Math.min(...lags).toFixed(0)} to ${Math.max(...lags).toFixed(0)}`,
  );
});

test("video's bit rate", () => {
  const SECONDS = 4;
  // Detail of every size, equal all round, that drifts by 5 degrees a second, in no whole pixels.
  const octave = (width, seed) =>
    `color=gray:${width}x${width / 2},noise=alls=60:all_seed=${seed},scale=4096:2048`;
  const texture = `${octave(60, 1)}[a];${octave(240, 2)}[b];${octave(960, 3)}[c];[a][b][c]mix=3:weights=3 2 1`;
  synthesise(cwd, "texture.png", texture, "-frames:v", "1");
  synthesise(
    cwd,
    "sphere.mp4",
    "movie=texture.png,format=yuv420p,loop=200:1,setpts=N/30/TB,scroll=h=0.00048828125,scale=3840:1920",
    ...`-r 30 -t ${SECONDS} -preset ultrafast -qp 8`.split(" "),
  );
  synthesise(cwd, "noise.wav", `anoisesrc=d=${SECONDS}`);
  const start = Date.now();
  publish(cwd, "-i noise.wav --video sphere.mp4 -o video --graph binaural");
  console.log(
    `3840 x 1920 is published in ${((Date.now() - start) / 1000 / SECONDS).toFixed(1)} times its length`,
  );
  ffmpeg(
    cwd,
    ..."-i sphere.mp4 -c:v libx264 -preset veryfast -crf 23 -bf 0 -g 60 -sc_threshold 0 whole.mp4".split(
      " ",
    ),
  );
  const folder = `${cwd}/video/earfield/${fieldOf("video").media}/video`;
  const megabits = (files) =>
    (8e-6 * files.reduce((sum, file) => sum + statSync(file).size, 0)) / SECONDS;
  const streamOf = (name) =>
    megabits(readdirSync(`${folder}/${name}`).map((file) => `${folder}/${name}/${file}`));
  const tiles = fieldOf("video").video.tiles.map(({ pitch }, index) => ({
    pitch,
    size: streamOf(`tile${index}`),
  }));
  const [level, raised] = [0, 45].map((row) =>
    median(tiles.filter(({ pitch }) => pitch === row).map(({ size }) => size)).toFixed(2),
  );
  const [coarse, whole] = [streamOf("sphere"), megabits([`${cwd}/whole.mp4`])].map((size) =>
    size.toFixed(2),
  );
  console.log(
    `Mbit/s: ${coarse} + ${level} on the horizon or ${raised} above it, against ${whole} for a sharp sphere`,
  );
});
