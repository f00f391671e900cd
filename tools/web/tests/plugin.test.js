import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import {
  copyFileSync,
  createWriteStream,
  existsSync,
  mkdirSync,
  readFileSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import { test } from "node:test";
import { earfield, open, program, scratch, until } from "./support.js";

const RATE = 16000;
const FRAME_BYTES = 4 * 4;
const PIECE_FRAMES = 1600;

/** lv2file on a pipe, so that the host plays only what it is fed. Its browser notes the address. */
async function startHost(t, cwd) {
  writeFileSync(`${cwd}/xdg-open`, '#!/bin/sh\necho "$1" >url.new; mv url.new url\n', {
    mode: 0o755,
  });
  spawnSync("mkfifo", ["in.au"], { cwd });
  const env = {
    HOME: cwd,
    PATH: `${cwd}:${process.env.PATH}`,
    LV2_PATH: `${dirname(program)}/lib/lv2`,
  };
  const words = ["-i", "in.au", "-o", "out.au", "-b", "400", "-p", "panel:1", "urn:earfield:4"];
  const host = spawn("lv2file", words, { cwd, env, stdio: "ignore" });
  t.after(() => host.kill());
  const pipe = createWriteStream(`${cwd}/in.au`);
  // Sun's header, for floats of unknown length.
  const header = Buffer.alloc(24);
  [0x2e736e64, 24, 0xffffffff, 6, RATE, 4].forEach((word, i) => header.writeUInt32BE(word, 4 * i));
  pipe.write(header);

  let frames = 0;
  /** Plays a second of noise that is the same in all channels, and gives its end's two levels in dB. */
  async function play() {
    const sound = Buffer.alloc(RATE * FRAME_BYTES);
    for (let n = 0, seed = 1; n < RATE; ++n) {
      seed = (seed * 16807) % 2147483647;
      for (let c = 0; c < 4; ++c)
        sound.writeFloatBE((seed / 2147483647 - 0.5) / 10, n * FRAME_BYTES + 4 * c);
    }
    pipe.write(sound);
    frames += RATE;
    const heard = await until(() => {
      const bytes = existsSync(`${cwd}/out.au`) && readFileSync(`${cwd}/out.au`);
      return bytes.length >= 24 + 8 * frames && bytes.subarray(-8 * PIECE_FRAMES);
    });
    return [0, 1].map((ear) => {
      let sum = 0;
      for (let n = 0; n < PIECE_FRAMES; ++n) sum += heard.readFloatBE(8 * n + 4 * ear) ** 2;
      return 10 * Math.log10(sum / PIECE_FRAMES);
    });
  }
  await play();
  const url = await until(
    () => existsSync(`${cwd}/url`) && readFileSync(`${cwd}/url`, "utf8").trim(),
  );
  return { url, play };
}

async function freePort() {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  await once(socket, "listening");
  const { port } = socket.address();
  socket.close();
  return port;
}

test("the graph, the array, the HRTF set and a tracker are chosen on the page, and heard", async (t) => {
  const cwd = scratch();
  mkdirSync(`${cwd}/my files`);
  writeFileSync(`${cwd}/my files/square.csv`, "x,y\n0.03,0\n0,0.03\n-0.03,0\n0,-0.03\n");
  copyFileSync("/usr/share/libmysofa/default.sofa", `${cwd}/my files/me.sofa`);
  writeFileSync(`${cwd}/my files/mine.yaml`, earfield(cwd, "graphs", "binaural"));
  const { url, play } = await startHost(t, cwd);
  const { page, errors } = await open(t);
  const choose = async (button, name) => {
    await page.click(button);
    await page.fill("#folder", "~/");
    await page.press("#folder", "Enter");
    for (const entry of ["my files/", name])
      await page.getByRole("button", { name: entry, exact: true }).click();
  };
  const apply = async () => {
    await page.waitForSelector("#apply.due");
    await page.click("#apply");
    await page.waitForSelector("#apply:not(.due):enabled");
    return play();
  };

  const bare = await fetch(`${url.split("#")[0]}api/state`);
  assert.equal(bare.status, 401);
  await page.goto(url);
  await page.getByText("Playing array-binaural").waitFor();
  assert.equal(await page.inputValue("#param-array"), "ambix");
  // W, Y, Z and X alike are a source at the front left.
  const ambisonic = await play();
  assert.ok(ambisonic[0] > ambisonic[1] + 3, `${ambisonic}`);

  // What does not fit is refused, and the sound plays on.
  await page.selectOption("#param-array", "circle-6");
  await page.click("#apply");
  await page.getByText(/Not applied: .*has 4 channels.*6 microphones/).waitFor();
  assert.ok(Math.abs((await play())[0] - ambisonic[0]) < 1);

  // At a flat array, the same is a source overhead.
  await choose("#param-array-file", "square.csv");
  const overhead = await apply();
  assert.ok(Math.abs(overhead[0] - overhead[1]) < 1, `${overhead}`);

  // A set that is named is played as it was measured, and so at another level.
  await choose("#param-hrtf-file", "me.sofa");
  assert.ok(Math.abs((await apply())[0] - overhead[0]) > 1);

  await choose("#graph-file", "mine.yaml");
  await page.fill("#param-directions", "[0, 0, 0, 0]");
  assert.equal(await page.inputValue("#param-hrtf"), `${cwd}/my files/me.sofa`);
  const port = await freePort();
  await page.fill("#port", `${port}`);
  const ahead = await apply();
  assert.ok(Math.abs(ahead[0] - ahead[1]) < 1, `${ahead}`);
  assert.equal(await page.inputValue("#control1"), "trim.gain");

  spawnSync("oscsend", ["127.0.0.1", `${port}`, "/ypr", "fff", "70", "0", "0"]);
  await page.getByText("Poses so far: 1").waitFor();
  const turned = await play();
  assert.ok(turned[1] > turned[0] + 6, `${turned}`);
  await page.getByText("yaw 70°").waitFor();
  await page.click("#recentre");
  await until(async () => (await play()).reduce((left, right) => Math.abs(left - right) < 1));
  assert.deepEqual(errors, []);
});
