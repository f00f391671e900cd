// Published pages, judged by the sound that comes out of Chromium.

import assert from "node:assert/strict";
import { readFileSync, readdirSync, truncateSync, writeFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { Headphones, ahead, silent, toTheLeft, toTheRight } from "./headphones.js";
import { levelsOf } from "./rig.js";
import { exposeView, publish, publishHour, simulateNoise, slide, synthesise } from "./sites.js";
import { earfield, host, scratch, until } from "./support.js";

const cwd = scratch();
const PHONE = { width: 390, height: 780 };
let phones;
before(async () => {
  phones = await Headphones.plugIn();
  simulateNoise(cwd, 60, 8);
  publish(cwd, "-i mics.wav -o panned --set array=circle-6");
  synthesise(cwd, "noise.wav", "anoisesrc=d=120:a=0.1:seed=1,lowpass=10000");
  publish(cwd, "-i noise.wav -o left --graph binaural --set directions=[[90,0]]");
});
after(() => phones.unplug());

async function visit(t, address, viewport, options = {}) {
  const site = await host(t, cwd);
  const browser = await phones.browser(t, viewport, options);
  if (options.prepare) await options.prepare(browser.page);
  await browser.page.goto(site.url + address);
  await browser.page.waitForSelector("#play:enabled");
  return { site, ...browser };
}

function near(actual, expected, bound, what) {
  assert.ok(
    Math.abs(actual - expected) <= bound,
    `${what}: ${actual} is not within ${bound} of ${expected}`,
  );
}

test("a page plays what the engine renders for that head, and asks for nothing from elsewhere", async (t) => {
  writeFileSync(`${cwd}/pose.csv`, "time,yaw,pitch\n0,130,20\n");
  earfield(
    cwd,
    ..."render binaural -i noise.wav -o ears.wav --set directions=[[90,0]] --pose pose.csv".split(
      " ",
    ),
  );
  const [left, right] = levelsOf(`${cwd}/ears.wav`);
  const { site, errors, requests } = await visit(t, "left/index.html?autoplay=1&yaw=130&pitch=20");
  const heard = await phones.settle();
  // A level difference of 1 dB is about the least that is heard.
  near(heard.left, left, 1, "left");
  near(heard.right, right, 1, "right");
  assert.deepEqual(errors, []);
  assert.deepEqual(
    requests.filter((address) => !address.startsWith(`${site.url}left/`)),
    [],
  );
});

for (const [name, flags] of [
  ["panned", ""],
  ["regions", "--graph regions-binaural"],
  ["ambix", "--ambix 3"],
  ["ambix-graph", "--graph array-ambix --set order=1"],
  ["magls", "--graph magls-binaural"],
]) {
  test(`${name}: an array's sound stays where it was as the head turns`, async (t) => {
    if (flags) publish(cwd, `-i mics.wav -o ${name} --set array=circle-6 ${flags}`);
    const { site, page } = await visit(t, `${name}/index.html?autoplay=1`);
    await phones.settle(toTheLeft);
    await page.goto(`${site.url}${name}/index.html?autoplay=1&yaw=120`);
    await phones.settle(toTheRight);
  });
}

test("a drag and the keys turn the head, and C turns it back", async (t) => {
  const { page } = await visit(t, "left/index.html?autoplay=1");
  await phones.settle(toTheLeft);
  // The view is 90 degrees wide, and the scene follows the hand.
  await page.mouse.move(0, 150);
  await page.mouse.down();
  await page.mouse.move(479, 150, { steps: 5 });
  await page.mouse.up();
  await phones.settle(ahead);
  for (let tap = 0; tap < 12; ++tap) await page.keyboard.press("ArrowLeft");
  await phones.settle(toTheRight);
  await page.keyboard.press("c");
  await phones.settle(toTheLeft);
  await page.keyboard.press(" ");
  await phones.settle(silent);
});

test("a source that moves is heard moving", async (t) => {
  publish(
    cwd,
    "-i noise.wav -o moving --graph binaural --set paths=[[[0,90,0],[59.9,90,0],[60,-90,0]]]",
  );
  const { page } = await visit(t, "moving/index.html?autoplay=1");
  await phones.settle(toTheLeft);
  await slide(page, "#seek", 60.1);
  assert.ok(toTheRight(await phones.settle(({ ild, level }) => ild < 6 && level > -70)));
  assert.ok((await page.$eval("#seek", (bar) => bar.valueAsNumber)) < 65);
});

test("a listener walks through a field of placed sources, by the law of distance", async (t) => {
  synthesise(cwd, "field.wav", "anoisesrc=d=60:a=0.1:seed=2");
  writeFileSync(`${cwd}/field.yaml`, "earfield: 1\nseat: [0, 0, 1]\npositions: [[4, 0, 1]]\n");
  publish(cwd, "-i field.wav -o field");
  const { page } = await visit(t, "field/index.html?autoplay=1", { width: 600, height: 700 });
  const far = await phones.settle(ahead);
  // The plan is 6 m deep, with the seat 1 m from its bottom edge.
  const { x, y, width, height } = await page.locator("#map").boundingBox();
  await page.mouse.move(x + width / 2, y + (5 / 6) * height);
  await page.mouse.down();
  await page.mouse.move(x + width / 2, y + (2 / 6) * height, { steps: 3 });
  await page.mouse.up();
  const close = await phones.settle(({ level }) => level > far.level + 6);
  near(close.level - far.level, 20 * Math.log10(4), 1, "from 4 m to 1 m");
  for (let tap = 0; tap < 25; ++tap) await page.keyboard.press("a");
  await phones.settle(toTheRight);
});

test("on a phone, every control is in reach of a finger, and the gyroscope turns the head", async (t) => {
  const options = { gesture: true, isMobile: true, hasTouch: true };
  const { page, errors } = await visit(t, "left/index.html", PHONE, options);
  for (const id of ["play", "seek", "volume", "recentre", "motion", "webcam", "full-screen"]) {
    const { x, y, width, height } = await page.locator(`#${id}`).boundingBox();
    assert.ok(x >= 0 && x + width <= PHONE.width && y + height <= PHONE.height, id);
    assert.ok(Math.min(width, height) >= 44, id);
  }
  await phones.settle(silent);
  await page.tap("#start");
  const first = await phones.settle(toTheLeft);
  await slide(page, "#volume", -12);
  near(
    (await phones.settle(({ left }) => left < first.left - 6)).left,
    first.left - 12,
    1,
    "volume",
  );

  const devTools = await page.context().newCDPSession(page);
  const hold = (alpha, beta, gamma) =>
    devTools.send("DeviceOrientation.setDeviceOrientationOverride", { alpha, beta, gamma });
  await hold(200, 80, 0);
  await page.tap("#motion");
  await phones.settle(toTheLeft);
  await hold(290, 80, 0);
  await phones.settle(ahead);
  await hold(20, 80, 0);
  await phones.settle(toTheRight);
  await page.tap("#recentre");
  await phones.settle(toTheLeft);
  // Upside down, with the same heading.
  await hold(200, -90, 0);
  await phones.settle(toTheRight);

  await page.tap("#full-screen");
  await page.waitForFunction(() => document.fullscreenElement);
  await page.tap("#play");
  await phones.settle(silent);
  assert.deepEqual(errors, []);
});

test("in a headset the sound follows the head, and each eye sees a source from its own side", async (t) => {
  writeFileSync(`${cwd}/noise.yaml`, "earfield: 1\nseat: [0, 0, 0]\npositions: [[0, 0.5, 0]]\n");
  publish(cwd, "-i noise.wav -o near --graph slp-render");
  const prepare = async (page) => {
    await page.addInitScript(exposeView);
    const emulator = readFileSync(
      new URL("../node_modules/iwer/build/iwer.min.js", import.meta.url),
    );
    await page.addInitScript(
      `${emulator}\n;window.headset = new IWER.XRDevice(IWER.metaQuest3, { stereoEnabled: true });
       headset.installRuntime({ forceInstall: true });`,
    );
  };
  const { page, errors } = await visit(
    t,
    "near/index.html",
    { width: 640, height: 320 },
    { prepare },
  );
  await page.click("#headset");
  await phones.settle(toTheLeft);
  // The first frame's pose counts as facing the front.
  await page.evaluate(
    () => new Promise((drawn) => window.headset.activeSession.requestAnimationFrame(() => drawn())),
  );
  await page.evaluate(() => window.headset.quaternion.set(0, Math.SQRT1_2, 0, Math.SQRT1_2));
  await phones.settle(ahead);

  // A source straight ahead lies to the right for the left eye, and to the left for the right.
  const glowIn = (from) =>
    page.evaluate((from) => {
      const warmth = window
        .pixelsOf(from, from + 0.5)
        .map(([red, , blue]) => Math.max(0, red - blue));
      return (
        warmth.reduce((sum, w, x) => sum + w * (x + 0.5), 0) /
        warmth.reduce((a, b) => a + b) /
        warmth.length
      );
    }, from);
  const { ipd, fovy } = await page.evaluate(() => ({
    ipd: window.headset.ipd,
    fovy: window.headset.fovy,
  }));
  const parallax = ipd / 2 / 0.5 / Math.tan(fovy / 2) / 2;
  near(await glowIn(0), 0.5 + parallax, 0.01, "left eye");
  near(await glowIn(0.5), 0.5 - parallax, 0.01, "right eye");

  // A step to the left puts the source on the right.
  await page.evaluate(() => (window.headset.position.z += 1));
  await phones.settle(toTheRight);
  await page.evaluate(() => window.headset.activeSession.end());
  await page.waitForSelector("#headset[aria-pressed=false]");
  assert.deepEqual(errors, []);
});

test("an hour is fetched a few seconds at a time, seeks, ends, and outlasts a lost network", async (t) => {
  publishHour(cwd);
  const { site, page } = await visit(t, "hour/index.html?autoplay=1");
  const tone =
    (minute) =>
    ({ hertz }) =>
      Math.abs(hertz - 500 - 25 * minute) < 26;
  await phones.settle(tone(0));
  await slide(page, "#seek", 40 * 60);
  await phones.settle(tone(40));
  assert.match(await page.textContent("#time"), /^40:\d\d \/ 1:00:00$/);
  const segments = site.sent
    .flatMap(({ path }) => path.match(/sound\/(\d+)/)?.[1] ?? [])
    .map(Number);
  assert.deepEqual(
    segments.filter((index) => index > 15 && Math.abs(index - 1207) > 8),
    [],
  );

  site.down = true;
  await slide(page, "#seek", 20 * 60);
  await page.waitForSelector("#status.trouble:has-text('connection is lost')");
  await phones.settle(silent);
  site.down = false;
  await phones.settle(tone(20));
  await page.waitForSelector("#status:not(.trouble)");

  await slide(page, "#seek", 3599.5);
  await page.waitForSelector("#play[aria-label=Play]");
  await page.click("#play");
  await phones.settle(tone(0));
});

test("a site that was copied only in part says so", async (t) => {
  publish(cwd, "-i noise.wav -o cut --graph binaural");
  const media = readdirSync(`${cwd}/cut/earfield`).find((name) => name.startsWith("media"));
  truncateSync(`${cwd}/cut/earfield/${media}/sound/0.bin`, 5000);
  const { page } = await visit(t, "cut/index.html?autoplay=1");
  await until(async () => (await page.textContent("#status")).includes("0.bin is cut short"));
  truncateSync(`${cwd}/cut/earfield/${media}/hrirs.bin`, 5000);
  await page.reload();
  await until(async () => (await page.textContent("#status")).includes("hrirs.bin is damaged"));
});
