import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import {
  drag,
  enter,
  listen,
  near,
  openPanel,
  reaches,
  stage,
  turnTo,
  type,
  valueOf,
} from "./panel.js";
import { controller, levelsOf } from "./rig.js";
import { earfield, ffmpeg, until } from "./support.js";

const cwd = stage();
const FADER = '.fader[aria-label="trim.gain"]';
const sources = (cues, ...more) => ["binaural", "--play", "dry.wav", "--cues", cues, ...more];

test("a fader never jumps, reaches 12 dB at most, and has an entry and a reset", async (t) => {
  const { rig, page, errors } = await openPanel(t, sources("none.yaml", "--set", "gain=-10dB"));
  const [usual] = await listen(page, rig);
  const change = async () => (await listen(page, rig))[0] - usual;
  await drag(page, FADER, [0.98, 0.5], [0.98, 0.5]);
  for (const key of ["End", "PageUp"]) await page.keyboard.press(key);
  await page.mouse.wheel(0, -500);
  near(await change(), 0, 0.5);

  // Wherever it is grasped it moves by as much as the hand, and there a tenth is about 5 dB.
  await drag(page, FADER, [0.05, 0.5], [0.15, 0.5]);
  near(await change(), 5, 1.5);
  await drag(page, FADER, [0.05, 0.5], [2, 0.5]);
  await reaches(rig, "trim.gain", 12);
  await page.click('[aria-label="Reset trim.gain"]');
  await reaches(rig, "trim.gain", -10);
  await type(page, "trim.gain", "-22,5 dB");
  await reaches(rig, "trim.gain", -22.5);
  near(await change(), -12.5, 0.5);

  // A lost minus sign.
  await type(page, "trim.gain", "40");
  await page.waitForSelector("#notice:has-text('very loud')");
  await page.keyboard.press("Escape");
  near(await change(), -12.5, 0.5);
  await rig.post("set", { control: "trim.bypass", value: true });
  await page.click('#mixer [aria-label="trim.bypass"][aria-pressed=true]');
  await page.waitForSelector('#mixer [aria-label="trim.bypass"]', { state: "detached" });
  await type(page, "trim.gain", "-inf");
  await reaches(rig, "trim.gain", -120);
  await type(page, "trim.gain", "-400");
  await page.waitForSelector("#notice:has-text('-120 to 60')");
  assert.deepEqual(errors, []);
});

test("each input has a meter and a clip light, and a dead microphone is named", async (t) => {
  const filter = "pan=7c|c0=c0|c1=c1|c2=c2|c3=0*c3|c4=c4|c5=c5|c6=99*c0";
  ffmpeg(cwd, "-i", "mics.wav", "-af", filter, "-c:a", "pcm_s16le", "faulty.wav");
  const words = ["array-binaural", "--play", "faulty.wav", "--set", "mics.pick=[1,2,3,4,5,6]"];
  const { rig, page } = await openPanel(t, words);
  await page.waitForSelector("#labels :text('DEAD MIC 4')");
  const classes = () => page.$$eval("#inputs li", (all) => all.map((each) => each.className));
  assert.deepEqual(
    await classes(),
    ["", "", "", " faulty", "", "", " clipped"].map((more) => `meter${more}`),
  );
  const { inputs } = await rig.state();
  assert.ok(inputs[0].level_db > -40 && inputs[3].level_db < -100);

  await page.keyboard.press("p");
  await page.waitForSelector("#labels :text('CLIPPING')", { state: "detached" });
  assert.equal((await classes())[6], "meter clipped");
  await page.click("#clips");
  await page.waitForSelector("#inputs .clipped", { state: "detached" });
});

/** Drags on the compass from one azimuth to another, at a share of its radius. */
async function swing(page, share, from, to) {
  const { width, height } = await page.locator("#map").boundingBox();
  const radius = share * (Math.min(width, height) / 2 - 40);
  const at = (degrees) => [
    0.5 - (radius * Math.sin((degrees * Math.PI) / 180)) / width,
    0.5 - (radius * Math.cos((degrees * Math.PI) / 180)) / height,
  ];
  await drag(page, "#map", at(from), at(to));
}

async function store(page, name, fade) {
  await page.fill("#cue-name", name);
  await page.fill("#cue-fade", fade);
  await page.click("#store button");
  await page.waitForSelector(`#cues li[aria-current=true]:has-text("${name}")`);
}

test("cues keep a dragged source and a level, fade back to them, and a take renders again", async (t) => {
  const { rig, page, errors } = await openPanel(t, sources("show.yaml", "--set", "gain=-9dB"));
  const [front] = await listen(page, rig);
  await store(page, "Marr, the front", "0");
  assert.equal((await rig.state()).muted, false, "letters in a name are no keys");
  await swing(page, 1, 0, -90);
  await until(async () => Math.abs((await valueOf(rig, "object/1/azimuth")) + 90) < 2);
  await enter(page, rig, "trim.gain", -20);
  const aside = await listen(page, rig);
  assert.ok(aside[1] > aside[0] + 10);
  assert.equal((await rig.state()).pose.yaw, 0);
  await store(page, "Aside", "3");
  await rig.post("store", { name: "Unreached" });

  await page.click('[aria-label="Recall cue 1"]');
  await page.waitForSelector("#go:has-text('2 Aside')");
  near((await listen(page, rig))[0], front, 0.5);
  await page.keyboard.press("r");
  const take = (await until(async () => (await rig.state()).recording)).replace(".wav", "");
  await page.dblclick("#go");
  await until(async () => Math.abs((await valueOf(rig, "trim.gain")) + 10) < 5);
  await reaches(rig, "trim.gain", -20);
  assert.equal((await rig.state()).cue, 2);
  await page.keyboard.press("r");
  await page.waitForSelector("#record[aria-pressed=false]");
  (await listen(page, rig)).forEach((level, ear) => near(level, aside[ear], 0.5));

  const flags = ["-i", `${take}-input.wav`, "--automation", `${take}-automation.csv`];
  earfield(cwd, "render", "binaural", ...flags, "-o", "again.wav");
  const heard = levelsOf(`${cwd}/${take}.wav`);
  levelsOf(`${cwd}/again.wav`).forEach((level, ear) => near(level, heard[ear], 0.5));

  await page.click("#cues summary:has-text('Aside')");
  await page.click("#cues details[open] :text('Delete')");
  assert.match(readFileSync(`${cwd}/show.yaml`, "utf8"), /name: Aside/);
  await page.click(":text('Press again')");
  await until(() => !readFileSync(`${cwd}/show.yaml`, "utf8").includes("Aside"));
  assert.deepEqual(errors, []);
});

test("dragging the focus away from a source lowers it by the depth", async (t) => {
  const { rig, page } = await openPanel(t, ["array-binaural", "--play", "mics.wav"]);
  await page.waitForSelector("#map-hint:has-text('Drag F')");
  const [usual] = await listen(page, rig);
  await swing(page, 0.66, 0, 150);
  await until(async () => Math.abs((await valueOf(rig, "focus.azimuth")) - 150) < 3);
  near((await listen(page, rig))[0] - usual, -20, 4);
});

test("a source with a position is dragged over the floor", async (t) => {
  const { rig, page } = await openPanel(t, sources("none.yaml", "--set", "positions=[[2,0,0]]"));
  await page.waitForSelector("#map-hint:has-text('numbered source')");
  // The floor is 4 m deep, with the seat and the source 1 m from its middle.
  const { width, height } = await page.locator("#map").boundingBox();
  await drag(page, "#map", [0.5, 0.25], [0.5 - height / 4 / width, 0.75]);
  await until(async () => {
    const [x, y, z] = (await rig.state()).objects[0].position;
    return Math.hypot(x, y - 1, z) < 0.05;
  });
  const [left, right] = await listen(page, rig);
  assert.ok(left > right + 10);
});

test("a MIDI knob is learnt and picks up, a key mutes, and a program recalls a cue", async (t) => {
  const { rig, page, errors } = await openPanel(t, sources("midi.yaml", "--midi", "knobs"));
  await page.waitForSelector("#labels :text('NO MIDI')");
  let knobs = controller(t);
  await page.waitForSelector("#labels :text('NO MIDI')", { state: "detached" });
  const [usual] = await listen(page, rig);
  const change = async () => (await listen(page, rig))[0] - usual;
  await store(page, "Plain", "0");

  const learn = async (control, label, ...message) => {
    const button = `[aria-label="Learn a knob for ${control}"]:visible`;
    await page.click(button);
    await page.waitForSelector(`${button}:has-text('Move a knob')`);
    knobs.send(...message);
    await page.waitForSelector(`${button}:has-text('${label}')`);
  };
  await page.click("#learn");
  await learn("trim.gain", "CC 7", 0xb0, 7, 127);
  knobs.send(0xb0, 7, 126);
  await page.waitForSelector(`${FADER} .ghost`);
  near(await change(), 0, 0.5);
  for (let value = 125; value >= 32; --value) knobs.send(0xb0, 7, value);
  await until(async () => (await valueOf(rig, "trim.gain")) < -29.5);
  near(await change(), -30, 0.7);

  await turnTo(page, "setup");
  await learn("mute", "note 36", 0x90, 36, 100);
  knobs.send(0x90, 36, 100);
  await page.waitForSelector("#mute[aria-pressed=true]");
  assert.ok((await change()) < -80);

  // The controller is plugged in again, and is known.
  await knobs.unplug();
  await page.waitForSelector("#labels :text('NO MIDI')");
  knobs = controller(t);
  await page.waitForSelector("#labels :text('NO MIDI')", { state: "detached" });
  knobs.send(0x90, 36, 100);
  knobs.send(0xc0, 0);
  await reaches(rig, "trim.gain", 0);
  knobs.send(0xb0, 7, 31);
  near(await change(), 0, 0.5);
  assert.match(readFileSync(`${cwd}/midi.yaml`, "utf8"), /control: trim.gain, channel: 1, cc: 7/);
  assert.deepEqual(errors, []);
});

test("an array that the rig was given can be chosen, and a cue brings back the first", async (t) => {
  const rows = readFileSync(`${cwd}/array.csv`, "utf8")
    .split("\n")
    .filter((row) => /^[-\d]/.test(row));
  const turned = rows.map((row) => row.split(",")).map(([x, y, z]) => [-y, x, z].join());
  writeFileSync(`${cwd}/turned.csv`, `x,y,z\n${turned.join("\n")}\n`);
  const offers = "--offer array=turned.csv --offer array=uma-16 --cues arrays.yaml".split(" ");
  const { rig, page } = await openPanel(t, ["array-binaural", "--play", "mics.wav", ...offers]);
  const balance = async () => (await listen(page, rig)).reduce((left, right) => left - right);
  await store(page, "Straight", "0");
  await turnTo(page, "setup");
  await page.selectOption("select[name=array]", "turned");
  await until(async () => (await balance()) > 10);

  await page.selectOption("select[name=array]", "uma-16");
  await page.waitForSelector("#notice:has-text('16 microphones')");
  await until(async () => (await page.inputValue("select[name=array]")) === "turned");
  for (const body of [
    { key: "hrtf", index: 0 },
    { key: "array", index: "array.csv" },
    { key: "array", index: -1 },
  ])
    assert.equal((await rig.post("choose", body)).status, 400);

  await turnTo(page, "map");
  await page.waitForSelector("#cues :text('changes the graph')");
  await page.click('[aria-label="Recall cue 1"]');
  await until(async () => Math.abs(await balance()) < 1);
  assert.equal((await rig.state()).offers[0].chosen, 0);
});

test("an HRTF set that the rig was given can be chosen", async (t) => {
  // The default set, which is equalised only while it is not named, and has less bass as it is.
  const raw = "/usr/share/libmysofa/default.sofa";
  ffmpeg(cwd, "-i", "dry.wav", "-af", "lowpass=200,lowpass=200", "-c:a", "pcm_f32le", "bass.wav");
  const levels = ["", raw].map((hrtf) => {
    earfield(cwd, "render", "binaural", "-i", "bass.wav", "--set", `hrtf=${hrtf}`, "-o", "set.wav");
    return levelsOf(`${cwd}/set.wav`)[0];
  });
  assert.ok(levels[0] > levels[1] + 6);
  const { rig, page } = await openPanel(t, [
    "binaural",
    "--play",
    "bass.wav",
    "--offer",
    `hrtf=${raw}`,
  ]);
  await turnTo(page, "setup");
  for (const index of [1, 0]) {
    await page.selectOption("select[name=hrtf]:enabled", { index });
    await until(async () => (await rig.state()).offers[0].chosen === index);
    near((await listen(page, rig))[0], levels[index], 2);
  }
});
