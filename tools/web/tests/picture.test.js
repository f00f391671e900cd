// Published video, judged by the pixels of the view.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { Headphones } from "./headphones.js";
import { exposeView, flashLags, publish, publishFlashes, slide, synthesise } from "./sites.js";
import { host, median, scratch, until } from "./support.js";

const cwd = scratch();
let phones;
before(async () => (phones = await Headphones.plugIn()));
after(() => phones.unplug());

async function watch(t, address, viewport) {
  const site = await host(t, cwd);
  const browser = await phones.browser(t, viewport);
  await browser.page.addInitScript(exposeView);
  await browser.page.goto(site.url + address);
  await browser.page.waitForSelector("#play[aria-label=Pause]");
  return { site, ...browser };
}

test("the picture is within 40 ms of the sound, also after a seek", async (t) => {
  publishFlashes(cwd, 90);
  const { page, errors } = await watch(t, "flashes/index.html?autoplay=1", {
    width: 320,
    height: 240,
  });
  for (const seconds of [undefined, 51.3]) {
    if (seconds) await slide(page, "#seek", seconds);
    const lags = await flashLags(page, phones, 8);
    assert.ok(lags.length >= 3 && Math.abs(median(lags)) <= 40, `${lags}`);
  }
  assert.deepEqual(errors, []);
});

test("the view is sharp where the head rests, and has no hole while it spins", async (t) => {
  // Red rises to the right, and blue downwards. Green has stripes that only a tile resolves.
  const pattern = "format=gbrp,geq=r='40+200*X/W':b='40+200*Y/H':g='128+60*sin(2*PI*X/5)'";
  synthesise(cwd, "sphere.png", `color=black:1440x720,${pattern}`, "-frames:v", "1");
  synthesise(
    cwd,
    "sphere.mp4",
    "movie=sphere.png,format=yuv420p,loop=600:1,setpts=N/5/TB",
    "-r",
    "5",
    "-t",
    "60",
    "-preset",
    "ultrafast",
    "-colorspace",
    "smpte170m",
    "-qp",
    "10",
  );
  synthesise(cwd, "noise.wav", "anoisesrc=d=60:a=0.1");
  publish(cwd, "-i noise.wav --video sphere.mp4 -o stripes --graph binaural");
  const { site, page, errors, requests } = await watch(t, "stripes/index.html?autoplay=1&yaw=100", {
    width: 480,
    height: 300,
  });

  /** Where the middle of the view points by its colour, and the size of the stripes there. */
  async function look() {
    const pixels = await page.evaluate(() => window.pixelsOf(0.45, 0.55));
    const mean = (colour) => pixels.reduce((sum, pixel) => sum + pixel[colour], 0) / pixels.length;
    const swing = Math.sqrt(
      pixels.reduce((sum, [, green]) => sum + (green - mean(1)) ** 2, 0) / pixels.length,
    );
    return {
      yaw: 180 - (360 * (mean(0) - 40)) / 200,
      pitch: 90 - (180 * (mean(2) - 40)) / 200,
      swing,
    };
  }
  async function sharpAt(yaw, pitch) {
    const seen = await until(async () => {
      const now = await look();
      return now.swing > 12 && now;
    });
    assert.ok(
      Math.abs(seen.yaw - yaw) < 10 && Math.abs(seen.pitch - pitch) < 10,
      JSON.stringify(seen),
    );
  }
  async function drag(right, down) {
    await page.mouse.move(240, 100);
    await page.mouse.down();
    await page.mouse.move(240 + right, 100 + down);
    await page.mouse.up();
    await page.evaluate(
      () => new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))),
    );
  }
  await sharpAt(100, 0);
  const tiles = () => new Set(site.sent.flatMap(({ path }) => path.match(/tile\d+/) ?? []));
  assert.equal(tiles().size, 1);

  // No tile can come, so the sphere alone must fill the view.
  site.down = true;
  for (let turn = 0; turn < 8; ++turn) {
    await drag(240, 0);
    for (const up of [0.01, 0.5, 0.99]) {
      const pixels = await page.evaluate((up) => window.pixelsOf(0, 1, up), up);
      assert.ok(
        pixels.every(([, green]) => green > 40),
        `turn ${turn}`,
      );
    }
  }
  site.down = false;
  // Across the seam behind the viewer, and then upwards.
  await drag(240, 0);
  await drag(240, 0);
  await sharpAt(-170, 0);
  await drag(240, 160);
  await drag(240, 160);
  await sharpAt(-80, 60);
  assert.deepEqual(errors, []);
  assert.deepEqual(
    requests.filter((address) => !address.includes(site.url)),
    [],
  );
});
