import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { listen, near, openPanel, stage, turnTo } from "./panel.js";
import { until } from "./support.js";

const cwd = stage();
const GRAPH = `earfield: 1   # Tuesday's rig
nodes:
  in:   {type: input}
  ears: {graph: binaural, in: in}
  # Not too loud, please.
  soft: {type: gain, in: ears, gain: -6dB}
  out:  {type: output, in: soft}
`;
const onDisk = () => readFileSync(`${cwd}/rig.yaml`, "utf8");

async function openGraph(t, ...flags) {
  writeFileSync(`${cwd}/rig.yaml`, GRAPH);
  const opened = await openPanel(t, ["rig.yaml", "--play", "dry.wav", ...flags]);
  await turnTo(opened.page, "graph");
  await until(async () => (await opened.page.inputValue("#source")) === GRAPH);
  return opened;
}

test("the drawing has each node with its level, and wires that join them", async (t) => {
  const { page, errors } = await openPanel(t, ["array-binaural", "--play", "mics.wav"]);
  await turnTo(page, "graph");
  await page.waitForSelector(".node[aria-label=out]:has-text('dB')");
  const boxes = await page.$$eval(".node rect:not(.bar)", (all) =>
    all.map((each) => each.getBoundingClientRect().toJSON()),
  );
  assert.equal(boxes.length, 15);
  const within = ({ x, y }, box, slack) =>
    x > box.left - slack && x < box.right + slack && y > box.top - slack && y < box.bottom + slack;
  const meet = (a, b) =>
    a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  for (const box of boxes) assert.equal(boxes.filter((other) => meet(box, other)).length, 1);
  const ends = await page.$$eval(".wire", (all) =>
    all.map((wire) =>
      [0, wire.getTotalLength()].map((length) => {
        const { x, y } = wire.getPointAtLength(length).matrixTransform(wire.getScreenCTM());
        return { x, y };
      }),
    ),
  );
  const names = await page.$$eval(".node", (all) => all.map((each) => each.ariaLabel));
  const wires = ends.map((pair) =>
    pair.map((end) => names[boxes.findIndex((box) => within(end, box, 3))]).join(">"),
  );
  assert.equal(wires.length, 20);
  for (const wire of ["mics>spectra", "dry>onsets", "nose>focus", "map>head", "trim>out"])
    assert.ok(wires.includes(wire), wire);
  assert.deepEqual(errors, []);
});

test("an edit shows its error in place, and once mended is heard and saved with its comments", async (t) => {
  const { rig, page, errors } = await openGraph(t, "--panel-edit");
  const [usual] = await listen(page, rig);
  await page.fill("#source", GRAPH.replace("-6dB", "-6dX"));
  await page.waitForSelector("#mistake[data-line='6']:has-text(\"not '-6dX'\")");
  await page.click("#apply");
  await page.waitForSelector("#apply:enabled");
  assert.equal(onDisk(), GRAPH);

  const edited = GRAPH.replace(
    "in: soft}",
    "in: more}\n  more: {type: gain, in: soft, gain: -10dB}",
  );
  await page.fill("#source", edited);
  await page.click("#apply");
  await page.waitForSelector(".node[aria-label=more]");
  await page.waitForSelector("#mistake", { state: "hidden" });
  assert.equal(onDisk(), edited);
  near((await listen(page, rig))[0] - usual, -10, 0.5);
  assert.deepEqual(errors, []);
});

test("the editor follows the file, and a draft never overwrites what has changed meanwhile", async (t) => {
  const { rig, page } = await openGraph(t, "--panel-edit");
  const { revision } = await (await fetch(new URL("api/source", rig.url))).json();
  writeFileSync(`${cwd}/rig.yaml`, `${GRAPH}# one\n`);
  await until(async () => (await page.inputValue("#source")).endsWith("# one\n"));
  await page.fill("#source", `${GRAPH}# mine\n`);
  writeFileSync(`${cwd}/rig.yaml`, `${GRAPH}# two\n`);
  await page.waitForSelector("#source-hint:has-text('changed meanwhile')");
  assert.ok(await page.isDisabled("#apply"));
  assert.match(await page.inputValue("#source"), /# mine/);
  assert.equal((await rig.post("source", { text: GRAPH, revision })).status, 400);
  assert.match(onDisk(), /# two/);
  await page.click("#revert");
  assert.equal(await page.inputValue("#source"), onDisk());

  await page.fill(
    "#source",
    GRAPH.replace("gain, in: ears, gain: -6dB", "convolve, in: ears, file: dry.wav"),
  );
  await page.waitForSelector("#mistake[data-line='6']:has-text('that the rig was given')");
});

test("without the flag the graph is only shown", async (t) => {
  const { rig, page } = await openGraph(t);
  await page.waitForSelector("#source[readonly]");
  assert.ok(await page.isHidden("#apply"));
  const { revision } = await (await fetch(new URL("api/source", rig.url))).json();
  const answer = await rig.post("source", { text: `${GRAPH}# mine\n`, revision });
  assert.match((await answer.json()).error, /--panel-edit/);
  assert.equal(onDisk(), GRAPH);
});

test("a stock graph is edited in memory alone", async (t) => {
  const { rig, page } = await openPanel(t, ["binaural", "--play", "dry.wav", "--panel-edit"]);
  const [usual] = await listen(page, rig);
  await turnTo(page, "graph");
  await page.waitForSelector("#source-hint:has-text('stock graph')");
  const stock = await page.inputValue("#source");
  await page.fill("#source", stock.replace("gain: 0dB", "gain: -9dB"));
  await page.click("#apply");
  await until(async () => (await rig.state()).edits === 1);
  near((await listen(page, rig))[0] - usual, -9, 0.5);
  assert.equal(
    readFileSync(new URL("../../../graphs/binaural.yaml", import.meta.url), "utf8"),
    stock,
  );
});
