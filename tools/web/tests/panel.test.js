import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { test } from "node:test";
import { drag, enter, listen, openPanel, stage, turnTo } from "./panel.js";
import { live } from "./rig.js";
import { program, until } from "./support.js";

const cwd = stage();

/** In the page: opens a black panorama with a red mark at the front, as a picture or a video. */
async function openPanorama(asVideo) {
  const canvas = Object.assign(document.createElement("canvas"), { width: 720, height: 360 });
  const pen = canvas.getContext("2d");
  const paint = () => {
    pen.fillStyle = "black";
    pen.fillRect(0, 0, 720, 360);
    pen.fillStyle = "red";
    pen.fillRect(358, 178, 4, 4);
  };
  paint();
  let blob = await new Promise((done) => canvas.toBlob(done));
  if (asVideo) {
    const recorder = new MediaRecorder(canvas.captureStream(10), { mimeType: "video/webm" });
    const painter = setInterval(paint, 100);
    recorder.start();
    setTimeout(() => recorder.stop(), 3500);
    blob = (await new Promise((done) => (recorder.ondataavailable = done))).data;
    clearInterval(painter);
  }
  const files = new DataTransfer();
  files.items.add(new File([blob], "panorama", { type: blob.type }));
  Object.assign(document.querySelector("#media"), { files: files.files }).dispatchEvent(
    new Event("change"),
  );
}

/** In the page: the direction in which the view shows the red mark, as the head sees it. */
function findMark() {
  const view = document.querySelector("#view");
  const pen = new OffscreenCanvas(view.width, view.height).getContext("2d");
  pen.drawImage(view, 0, 0);
  const { data, width, height } = pen.getImageData(0, 0, view.width, view.height);
  let [count, left, up] = [0, 0, 0];
  for (let i = 0; i < width * height; ++i) {
    if (data[4 * i] < 128 || data[4 * i + 1] > 60) continue;
    count += 1;
    left += 1 - (2 * (i % width)) / width;
    up += (height - 2 * Math.floor(i / width)) / width;
  }
  const degrees = 180 / Math.PI;
  return (
    count && {
      azimuth: degrees * Math.atan2(left, count),
      elevation: degrees * Math.atan2(up, Math.hypot(count, left)),
    }
  );
}

test("dragging the view left sends a frontal source to the right ear, and its mark with it", async (t) => {
  const { rig, page, errors, requests } = await openPanel(t, [
    "array-binaural",
    "--play",
    "mics.wav",
  ]);
  await page.evaluate(openPanorama, false);
  const markAt = (azimuth, elevation) =>
    until(async () => {
      const mark = await page.evaluate(findMark);
      return mark && Math.hypot(mark.azimuth - azimuth, mark.elevation - elevation) < 1;
    });
  await markAt(0, 0);
  const [left, right] = await listen(page, rig);
  assert.ok(left > -50 && Math.abs(left - right) < 1);
  const loudest = (await rig.state()).sounds.reduce((a, b) => (a.level_db > b.level_db ? a : b));
  assert.ok(loudest.direction[0] > 0.95);

  await drag(page, "#view", [0.7, 0.5], [0.3, 0.5]);
  await until(async () => Math.abs((await rig.state()).pose.yaw - 36) < 0.5);
  await markAt(-36, 0);
  const turned = await listen(page, rig);
  assert.ok(turned[1] > turned[0] + 5);

  // The tracker moves both too: looking up lowers the mark, and a roll to the right swings it right.
  await page.keyboard.press("c");
  await markAt(0, 0);
  rig.send("/adm/lis/ypr", "fff", "0", "10", "0");
  await markAt(0, -10);
  rig.send("/adm/lis/ypr", "fff", "0", "10", "90");
  await markAt(-10, 0);
  assert.deepEqual(errors, []);
  assert.ok(requests.every((url) => url.replace("blob:", "").startsWith(rig.url)));
});

test("a video follows the clock of the sound", async (t) => {
  const { rig, page } = await openPanel(t, ["binaural", "--play", "dry.wav"]);
  await page.evaluate(openPanorama, true);
  await until(() => page.evaluate(findMark));
  // In step at the start of the loop and at its end, so not by chance.
  for (const [from, to] of [
    [2, 2.8],
    [0.6, 1.4],
    [2, 2.8],
  ]) {
    await until(async () => {
      const seconds = await page.evaluate(() => document.querySelector("video").currentTime);
      const { play } = await rig.state();
      return seconds > from && seconds < to && Math.abs(play.seconds - seconds) < 0.15;
    });
  }

  const video = () =>
    page.evaluate(() => {
      const { paused, currentTime } = document.querySelector("video");
      return { paused, currentTime };
    });
  await page.click("#play");
  await page.waitForSelector("#play:has-text('Play')");
  await page.locator("#seek").fill("1.5");
  await until(async () => {
    const { paused, currentTime } = await video();
    return paused && Math.abs(currentTime - 1.5) < 0.04;
  });
  assert.ok((await listen(page, rig))[0] < -100);
  assert.equal((await rig.state()).play.seconds, 1.5);

  // Once, it plays on from there to the end, and waits at the start.
  await page.click("#loop");
  await page.waitForSelector("#loop[aria-pressed=false]");
  await page.keyboard.press("p");
  await until(async () => (await video()).currentTime > 1.8);
  await until(async () => {
    const [{ paused, currentTime }, { play }] = [await video(), await rig.state()];
    return !play.playing && play.seconds === 0 && paused && currentTime < 0.04;
  });
  await page.keyboard.press("p");
  assert.ok((await listen(page, rig))[0] > -50);
});

const AB_GRAPH = `earfield: 1
nodes:
  in: {type: input}
  ears: {graph: binaural, in: in}
  soft: {type: gain, in: ears, gain: -20dB}
  ab: {type: switch, in: [ears, soft]}
  out: {type: output, in: ab}
`;

test("controls and keys act on the sound, and the settings come back as a graph", async (t) => {
  writeFileSync(`${cwd}/rig.yaml`, AB_GRAPH);
  const { rig, page, errors } = await openPanel(t, ["rig.yaml", "--play", "dry.wav"]);
  const [usual] = await listen(page, rig);
  const change = async () => (await listen(page, rig))[0] - usual;
  await page.keyboard.press("a");
  assert.ok(Math.abs((await change()) + 20) < 1);
  await enter(page, rig, "soft.gain", -8);
  assert.ok(Math.abs((await change()) + 8) < 1);
  await turnTo(page, "graph");
  await page.click(".node[aria-label=soft]");
  await page.waitForSelector("#node-name:has-text('soft')");
  await page.keyboard.press("b");
  assert.ok(Math.abs(await change()) < 1);
  await page.keyboard.press("m");
  assert.ok((await change()) < -80);

  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  await download.saveAs(`${cwd}/saved.yaml`);
  assert.match(
    readFileSync(`${cwd}/saved.yaml`, "utf8"),
    /soft: .*gain: -8dB.*bypass: true[^]*select: 2/,
  );
  execFileSync(program, ["check", "saved.yaml"], { cwd, stdio: "pipe" });

  writeFileSync(`${cwd}/rig.yaml`, AB_GRAPH.replace("gain, in", '"<img src=x>", in'));
  await page.waitForSelector("#alarms:has-text(\"unknown type '<img src=x>'\")");
  assert.equal(await page.locator("img").count(), 0);
  assert.deepEqual(errors, []);
});

test("three movements find a tracker's swapped and reversed axes", async (t) => {
  const { rig, page } = await openPanel(t, ["binaural", "--play", "dry.wav"]);
  // It sends the roll first, then the pitch, and the yaw reversed and off by 170 degrees.
  const move = (yaw, pitch, roll) =>
    rig.send("/adm/lis/ypr", "fff", `${roll}`, `${pitch}`, `${170 - yaw}`);
  await turnTo(page, "setup");
  await page.waitForSelector("#arriving:has-text('listens for OSC on 127.0.0.1')");
  move(0, 0, 0);
  await page.waitForSelector("#arriving:has-text('roll 170')");
  await page.click("#wizard");
  for (const [words, pose] of [
    ["Turn left", [40, 3, -2]],
    ["Look up", [2, 30, 0]],
    ["Tilt right", [-4, 0, 30]],
  ]) {
    await page.waitForSelector(`#instruction:has-text('${words}')`);
    move(...pose);
    await page.waitForSelector("#instruction:has-text('front again')");
    move(0, 0, 0);
  }
  await page.waitForSelector("#instruction:has-text('--angles roll,pitch,yaw --invert yaw')");
  move(25, 10, 5);
  await until(async () => {
    const { yaw, pitch, roll } = (await rig.state()).pose;
    return Math.hypot(yaw - 25, pitch - 10, roll - 5) < 0.01;
  });
});

test("the floor plan moves the head, and the page says when the engine is lost and finds it again", async (t) => {
  const words = ["xtc", "--play", "binaural.wav", "--set", "room=[4,4,3]"];
  const { rig, page } = await openPanel(t, words);
  await page.waitForSelector("#map-hint:has-text('floor')");
  await drag(page, "#map", [0.5, 0.5], [0.5, 0.7]);
  const [x, y, z] = await until(async () => {
    const { position } = (await rig.state()).pose;
    return position?.[0] < 1.15 && position;
  });
  assert.ok(Math.hypot(x - 1.1, y - 2, z - 1.5) < 0.05);

  await rig.stop();
  await page.waitForSelector("#lost:has-text('The engine is lost')");
  await live(t, cwd, words, new URL(rig.url).port);
  await page.waitForSelector("#lost", { state: "hidden" });
});

test("foreign, oversized and malformed requests are refused, and a stalled one stops nothing", async (t) => {
  const rig = await live(t, cwd, ["binaural", "--play", "dry.wav"]);
  const { hostname, host, port } = new URL(rig.url);
  assert.equal(hostname, "127.0.0.1");
  const post = (path, body, headers = {}) => {
    const all = {
      Host: host,
      "Content-Type": "application/json",
      "Content-Length": body.length,
      ...headers,
    };
    return `POST ${path} HTTP/1.1\r\n${Object.entries(all)
      .map((pair) => `${pair.join(": ")}\r\n`)
      .join("")}\r\n${body}`;
  };
  const statusOf = async (request) => {
    const socket = connect(port, hostname);
    t.after(() => socket.destroy());
    socket.on("error", () => {}).write(request);
    return Number((await once(socket, "data"))[0].toString().split(" ")[1]);
  };
  const stalled = connect(port, hostname).on("error", () => {});
  t.after(() => stalled.destroy());
  stalled.write("GET /api/st");

  const mute = '{"on": true}';
  assert.equal(await statusOf(post("/api/mute", mute, { Origin: "http://other.example" })), 403);
  assert.equal(await statusOf(post("/api/mute", mute, { Host: `other.example:${port}` })), 403);
  assert.equal(await statusOf(post("/api/mute", mute, { "Content-Type": "text/plain" })), 415);
  assert.equal(await statusOf(post("/api/mute", mute, { "Content-Length": 1e9 })), 413);
  // A refused request's body must not be taken for a request of its own.
  assert.equal(
    await statusOf(post("/", post("/api/mute", mute), { Origin: "http://other.example" })),
    403,
  );
  for (const body of ["{", "[]", '{"on": "yes"}'])
    assert.equal(await statusOf(post("/api/mute", body)), 400);
  assert.equal(await statusOf(post("/api/pose", '{"yaw": 1e300}')), 400);
  assert.equal(
    await statusOf(post("/api/set", '{"node": "ears", "parameter": "hrtf", "value": "x.sofa"}')),
    400,
  );
  assert.equal(await statusOf(`GET /../scene.yaml HTTP/1.1\r\nHost: ${host}\r\n\r\n`), 404);

  const { seconds } = await rig.state();
  await until(async () => (await rig.state()).seconds > seconds + 0.3);
  assert.equal((await rig.state()).muted, false);
  assert.equal(await statusOf(post("/api/mute", mute, { Origin: `http://${host}` })), 200);
  assert.equal((await rig.state()).muted, true);
});

test("with a token, only the whole address gets in", async (t) => {
  const { rig, page } = await openPanel(t, [
    "binaural",
    "--play",
    "dry.wav",
    "--panel-token",
    "a-long-enough-token",
  ]);
  assert.match((await rig.state()).error, /token/);
  await page.goto(rig.url.replace("enough", "wrong"));
  await page.waitForSelector("#lost:has-text('token is missing or wrong')");
});

test("a tracked talker is a ring on the map, and is sent as ADM-OSC", async (t) => {
  const receiver = createSocket("udp4").bind(0, "127.0.0.1");
  t.after(() => receiver.close());
  await once(receiver, "listening");
  const to = `127.0.0.1:${receiver.address().port}`;
  const { page, rig, errors } = await openPanel(
    t,
    `talkers --play mics.wav --set array=circle-6 --set sources=2 --send-objects ${to}`.split(" "),
  );
  await page.waitForSelector("#map-hint:has-text('Rings are talkers')");
  const { talkers, sounds } = await rig.state();
  assert.equal(talkers.length, 1);
  assert.ok(talkers[0].direction[0] > Math.cos((3 * Math.PI) / 180));
  assert.ok(sounds.length > 100, "the direction map is still shown");
  for (let count = 0; count < 3; ++count) {
    const [packet] = await once(receiver, "message");
    assert.equal(packet.toString("latin1", 0, 24), "/adm/obj/1/aed\0\0,fff\0\0\0\0");
    assert.ok(Math.abs(packet.readFloatBE(24)) < 3);
  }
  assert.deepEqual(errors, []);
});
