// What the panel's tests share.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { after, before } from "node:test";
import { levelsOf, live, serveJack } from "./rig.js";
import { open, program, scratch, until } from "./support.js";

const cwd = scratch();

/** Serves JACK for a file's tests. Returns their folder, which has noise from the front. */
export function stage() {
  let stopJack;
  before(async () => {
    stopJack = await serveJack();
    writeFileSync(
      `${cwd}/scene.yaml`,
      "{earfield: 1, duration: 3s, sources: {a: {signal: white, direction: 0}}}",
    );
    execFileSync(program, ["simulate", "scene.yaml", "-o", "."], { cwd, stdio: "pipe" });
  });
  after(() => stopJack());
  return cwd;
}

export async function openPanel(t, words, ...browserOptions) {
  const rig = await live(t, cwd, words);
  const browser = await open(t, ...browserOptions);
  await browser.page.goto(rig.url);
  await browser.page.waitForSelector("#outputs .meter");
  return { rig, ...browser };
}

/** Records half a second with the R key, and gives the levels of the ears. */
export async function listen(page, rig) {
  const start = (await rig.state()).seconds;
  await until(async () => (await rig.state()).seconds > start + 0.3);
  await page.keyboard.press("r");
  await page.waitForSelector("#record[aria-pressed=true]");
  const { recording, seconds } = await rig.state();
  await until(async () => (await rig.state()).seconds > seconds + 0.5);
  await page.keyboard.press("r");
  await page.waitForSelector("#record[aria-pressed=false]");
  return levelsOf(`${cwd}/${recording}`);
}

export async function drag(page, selector, [fromX, fromY], [toX, toY]) {
  const { x, y, width, height } = await page.locator(selector).boundingBox();
  await page.mouse.move(x + fromX * width, y + fromY * height);
  await page.mouse.down();
  await page.mouse.move(x + toX * width, y + toY * height, { steps: 4 });
  await page.mouse.up();
}

export const turnTo = (page, name) => page.click(`nav [data-page=${name}]`);

export function near(measured, expected, tolerance) {
  assert.ok(Math.abs(measured - expected) <= tolerance, `${measured} is not ${expected}`);
}

/** A control's value, as the engine has it. */
export async function valueOf(rig, name) {
  const { nodes, objects } = await rig.state();
  return [...nodes, ...objects]
    .flatMap((each) => each.controls)
    .find(({ control }) => control === name).value;
}

export const reaches = (rig, name, value) =>
  until(async () => (await valueOf(rig, name)) === value);

export async function type(page, name, text) {
  const entry = page.locator(`[aria-label="${name}, typed"]:visible`);
  await entry.fill(text);
  await entry.press("Enter");
}

/** Types a number, and waits until the control has glided there. */
export async function enter(page, rig, name, value) {
  await type(page, name, `${value}`);
  await reaches(rig, name, value);
}
