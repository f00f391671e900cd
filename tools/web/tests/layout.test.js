import assert from "node:assert/strict";
import { test } from "node:test";
import { openPanel, stage, turnTo, valueOf } from "./panel.js";
import { until } from "./support.js";

const cwd = stage();
const WORDS =
  "array-binaural --play mics.wav --panel-edit --midi all --offer array=respeaker-6".split(" ");

/** In the page, which is first scrolled to its end: all that is wrong with it. */
function faults(touch) {
  const main = document.querySelector("main");
  const found = [];
  const name = (element) => element.id || element.ariaLabel || element.textContent;
  const parts = "button, select, input, label, output, .fader, .control > span, .hint";
  const shown = [...document.querySelectorAll(parts)].filter(
    (each) => each.checkVisibility() && each.offsetWidth > 1,
  );
  for (const element of shown) {
    const box = element.getBoundingClientRect();
    if (box.left < 0 || box.right > innerWidth) found.push(`${name(element)} is off the side`);
    if (element.matches("button") && element.scrollWidth > element.clientWidth)
      found.push(`${name(element)} overflows`);
    if (touch && element.matches("button, select") && Math.min(box.width, box.height) < 43.5)
      found.push(`${name(element)} is too small to touch`);
    for (const other of shown.filter(
      (each) => each !== element && each.parentNode === element.parentNode,
    )) {
      const { left, right, top, bottom } = other.getBoundingClientRect();
      if (
        box.left < right - 1 &&
        left < box.right - 1 &&
        box.top < bottom - 1 &&
        top < box.bottom - 1
      )
        found.push(`${name(element)} overprints ${name(other)}`);
    }
  }
  if (main.scrollWidth > main.clientWidth) found.push("it scrolls sideways");
  if (main.scrollHeight > 2000) found.push(`it is ${main.scrollHeight} px tall`);
  main.scrollTop = main.scrollHeight;
  scrollTo(0, 1e6);
  for (const id of ["mute", "record", "labels"]) {
    const { x, y, height } = document.getElementById(id).getBoundingClientRect();
    if (!document.elementFromPoint(x + 9, y + height / 2)?.closest(`#${id}`))
      found.push(`${id} is hidden`);
  }
  return found;
}

for (const [device, width, height, touch] of [
  ["laptop", 1366, 768, false],
  ["tablet", 1024, 768, true],
  ["upright tablet", 820, 1180, true],
  ["phone", 390, 844, true],
  ["phone on its side", 844, 390, true],
]) {
  test(`on the ${device} nothing overprints, and mute, record and alarms stay on screen`, async (t) => {
    const words = [...WORDS, "--cues", `${cwd}/${width}.yaml`];
    const { rig, page, errors } = await openPanel(
      t,
      words,
      { width, height },
      { hasTouch: touch, isMobile: touch },
    );
    await rig.post("store", { name: "A cue whose name is far longer than any row could be" });
    await rig.post("mute", { on: true });
    await page.waitForSelector("#labels :text('MUTED')");
    const pages = await page.$$eval("nav button:visible", (all) =>
      all.map(({ dataset }) => dataset.page),
    );
    assert.equal(pages.length, Math.min(width, height) < 400 ? 5 : 3);
    for (const name of pages) {
      await turnTo(page, name);
      if (name === "graph") await page.click(".node[aria-label=focus]");
      if (name === "graph") await page.waitForSelector("#node-controls .fader");
      assert.deepEqual(await page.evaluate(faults, touch), [], name);
    }
    assert.deepEqual(errors, []);
  });
}

test("a finger that scrolls over a fader leaves it alone, and one that slides along moves it", async (t) => {
  const { rig, page } = await openPanel(
    t,
    WORDS,
    { width: 390, height: 844 },
    { hasTouch: true, isMobile: true },
  );
  await turnTo(page, "mix");
  const screen = await page.context().newCDPSession(page);
  const swipe = async (right, down) => {
    const { x, y } = await page.locator('.fader[aria-label="trim.gain"]').boundingBox();
    for (let step = 0; step <= 10; ++step)
      await screen.send("Input.dispatchTouchEvent", {
        type: step === 0 ? "touchStart" : "touchMove",
        touchPoints: [{ x: x + 300 + (right * step) / 10, y: y + 15 + (down * step) / 10 }],
      });
    await screen.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  };
  await swipe(-80, 0);
  await until(async () => (await valueOf(rig, "trim.gain")) < -8);
  const level = () => page.getAttribute('.fader[aria-label="trim.gain"]', "aria-valuenow");
  const before = await level();
  await swipe(25, -150);
  await until(() => page.evaluate(() => document.querySelector("main").scrollTop > 50));
  assert.equal(await level(), before);
});
