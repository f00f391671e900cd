// A rig with no sound card, heard in browsers.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { X509Certificate } from "node:crypto";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { get } from "node:https";
import { connect } from "node:net";
import { after, before, test } from "node:test";
import { packetsOf } from "../shared/packets.js";
import { Headphones, ahead, silent, toTheLeft, toTheRight } from "./headphones.js";
import { liveWithoutDevice } from "./rig.js";
import { simulateNoise, synthesise } from "./sites.js";
import { earfield, scratch, until } from "./support.js";

const cwd = scratch();
const ARRAY = "array-binaural --play mics.wav --set array=circle-6".split(" ");
const AUDIENCE = ["--audience-port", 0];
let phones;
before(async () => {
  phones = await Headphones.plugIn();
  simulateNoise(cwd, 60, 4);
  synthesise(cwd, "noise.wav", "anoisesrc=d=4:a=0.1:seed=1");
});
after(() => phones.unplug());

test("with no sound card the panel plays, from the first touch, what its head hears", async (t) => {
  const rig = await liveWithoutDevice(t, cwd, ARRAY);
  assert.match(rig.log(), /only browsers will play/);
  const { page, errors } = await phones.browser(t, { width: 700, height: 500 }, { gesture: true });
  await page.goto(rig.url);
  await page.waitForSelector("#no-device:visible");
  await page.click("#no-device");
  await phones.settle(toTheLeft);
  for (let tap = 0; tap < 24; ++tap) await page.keyboard.press("ArrowLeft");
  await phones.settle(toTheRight);
  await page.keyboard.press("l");
  await phones.settle(silent);
  assert.deepEqual(errors, []);
});

test("each listener has a head of their own, and none of them has the rig's", async (t) => {
  const rig = await liveWithoutDevice(t, cwd, [...ARRAY, ...AUDIENCE]);
  const url = await rig.audience();
  assert.match(url, /^http:\/\/127\.0\.0\.1:/);
  const [first, second] = [await phones.browser(t), await phones.browser(t)];
  await first.page.goto(`${url}?autoplay=1`);
  await phones.settle(toTheLeft);
  await rig.post("pose", { yaw: 180 });
  await second.page.goto(`${url}?autoplay=1&yaw=120`);
  await phones.settle(ahead);
  await first.page.click("#play");
  const alone = await phones.settle(toTheRight);
  assert.equal(Math.abs((await rig.state()).pose.yaw), 180);

  // What the engineer does is heard.
  await rig.post("set", { node: "trim", parameter: "gain", value: -12 });
  await phones.settle(({ level }) => Math.abs(level - alone.level + 12) < 1.5);
  await rig.post("mute", { on: true });
  await phones.settle(silent);
  for (const [method, route] of [
    ["GET", "state"],
    ["GET", "graph"],
    ["POST", "mute"],
    ["POST", "pose"],
  ]) {
    const body = method === "POST" ? '{"on": false}' : undefined;
    const answer = await fetch(`${url}api/${route}`, {
      method,
      body,
      headers: { "Content-Type": "application/json" },
    });
    assert.equal(answer.status, 404, route);
  }
  assert.equal((await rig.state()).muted, true);
  assert.deepEqual([...first.errors, ...second.errors], []);
});

test("listeners follow objects that move, edits of the graph, and a rig that starts again", async (t) => {
  const graph = (directions, pick) =>
    writeFileSync(
      `${cwd}/rig.yaml`,
      `{earfield: 1, nodes: {in: {type: input}, some: {type: select, in: in, channels: ${pick}},
        ears: {graph: binaural, in: some, directions: ${directions}}, out: {type: output, in: ears}}}`,
    );
  graph("[[90, 0]]", "[1]");
  const words = ["rig.yaml", "--play", "noise.wav"];
  const rig = await liveWithoutDevice(t, cwd, [...words, ...AUDIENCE]);
  const url = await rig.audience();
  const { page, errors } = await phones.browser(t);
  await page.goto(`${url}?autoplay=1`);
  await phones.settle(toTheLeft);
  graph("[[-90, 0]]", "[1]");
  await phones.settle(toTheRight);
  graph("[[90, 0], [90, 0]]", "[1, 1]");
  await phones.settle(toTheLeft);
  for (const object of [1, 2]) rig.send(`/adm/obj/${object}/azim`, "f", "0");
  await phones.settle(ahead);

  await rig.stop();
  await page.waitForSelector("#status.trouble");
  await liveWithoutDevice(t, cwd, [...words, "--audience-port", new URL(url).port]);
  await phones.settle(toTheLeft);
  assert.deepEqual(errors, []);
});

test("twenty listeners get every packet, while another reads none", async (t) => {
  const rig = await liveWithoutDevice(t, cwd, [...ARRAY, ...AUDIENCE]);
  const url = new URL(await rig.audience());
  const stalled = connect(url.port, url.hostname).on("error", () => {});
  t.after(() => stalled.destroy());
  stalled.write(`GET /api/sound HTTP/1.1\r\nHost: ${url.host}\r\n\r\n`);
  stalled.pause();
  const leave = new AbortController();
  t.after(() => leave.abort());
  const streams = await Promise.all(
    Array.from({ length: 20 }, async () => {
      const packets = [];
      for await (const packet of packetsOf(
        await fetch(`${url}api/sound`, { signal: leave.signal }),
      )) {
        if (packet.length === 0) continue;
        assert.ok(8 * 50 * (packet.length + 4) <= 1.5e6);
        if (packets.push(Buffer.from(packet).toString("base64")) === 400) break;
      }
      return packets;
    }),
  );
  const middle = streams[0].slice(120, 280).join();
  for (const packets of streams) assert.ok(packets.join().includes(middle));
  assert.doesNotMatch(rig.log(), /gaps/);
});

test("HTTPS has a certificate that is made once and kept private, and a token keeps others out", async (t) => {
  const words = [...ARRAY, ...AUDIENCE, "--https", "--audience-token", "front-row-2026"];
  const rig = await liveWithoutDevice(t, cwd, words);
  const url = await rig.audience();
  assert.match(url, /^https:.*#front-row-2026$/);
  assert.match(rig.url, /^https:/);
  const folder = `${cwd}/state/earfield/tls`;
  assert.equal(statSync(folder).mode & 0o077, 0);
  const fingerprint = new X509Certificate(readFileSync(`${folder}/self-signed.pem`)).fingerprint256
    .replaceAll(":", "")
    .toLowerCase();
  assert.ok(rig.log().includes(fingerprint));

  const { page } = await phones.browser(t, undefined, { ignoreHTTPSErrors: true });
  await page.goto(url.replace(/#.*/, "?autoplay=1#wrong"));
  await until(async () => (await page.textContent("#status")).includes("token"));
  await page.goto(url.replace("#", "?autoplay=1&yaw=120#"));
  await phones.settle(toTheRight);
  await rig.stop();
  assert.ok((await liveWithoutDevice(t, cwd, words)).log().includes(fingerprint));
});

test("a certificate of the user's own is served, under its own name", async (t) => {
  const request =
    "req -x509 -newkey rsa:2048 -nodes -subj /CN=show -keyout key.pem -out own.pem -addext";
  execFileSync("openssl", [...request.split(" "), "subjectAltName=DNS:show.test"], {
    cwd,
    stdio: "pipe",
  });
  const words = [...ARRAY, ...AUDIENCE, "--certificate", "own.pem"];
  assert.throws(() => earfield(cwd, "live", ...words, "--api", "none"), /name its file with --key/);
  const rig = await liveWithoutDevice(t, cwd, [...words, "--key", "key.pem"]);
  const url = await rig.audience();
  const options = { ca: readFileSync(`${cwd}/own.pem`), servername: "show.test", agent: false };
  const statusFor = (Host) =>
    new Promise((done, fail) =>
      get(url, { ...options, headers: { Host } }, (answer) => done(answer.resume().statusCode)).on(
        "error",
        fail,
      ),
    );
  assert.equal(await statusFor("show.test"), 200);
  assert.equal(await statusFor("other.test"), 403);
});
