import assert from "node:assert/strict";
import { test } from "node:test";
import { Playout } from "../listener/playout.js";
import { talkers } from "./cues.js";
import { scratch } from "./support.js";

for (const [array, room] of [
  ["circle-6", false],
  ["circle-6", true],
  ["tetrahedron", true],
]) {
  test(`the default transport is truer than MagLS in 1.5 Mbit/s: ${array} in a ${room ? "room" : "free field"}`, async () => {
    const scene = talkers(scratch(), { array, room });
    const { error, kilobits } = await scene.published();
    assert.ok(kilobits <= 1500, `${kilobits}`);
    assert.ok(error <= scene.rendered("magls-binaural"), `${error}`);
  });
}

/** A queue of one channel whose samples count from 1, and what plays some blocks of it. */
function counting(live) {
  const playout = new Playout(live, () => {});
  playout.playing = true;
  let next = 0;
  const feed = (packets, { epoch = 1, last = false } = {}) => {
    playout.seek(epoch);
    for (let left = packets; left > 0; --left, next += 960) {
      const samples = Float32Array.from({ length: 960 }, (_, n) => next + n + 1);
      playout.queue.push({ samples, places: [], frame: next, epoch, last: last && left === 1 });
    }
  };
  const play = (blocks) =>
    Array.from({ length: blocks }).flatMap(() => {
      const rows = new Float32Array(128);
      playout.read(rows, new Float32Array());
      return [...rows];
    });
  return { playout, feed, play };
}

test("every sample is played once, through a stall and to the end, with a fade at each edge", () => {
  const { playout, feed, play } = counting(false);
  feed(5);
  assert.ok(play(10).every((sample) => sample === 0));
  feed(1);
  const first = play(60).filter(Boolean);
  assert.equal(first.length, 6 * 960 - 1);
  first.forEach((sample, n) =>
    assert.ok(n < 127 || n >= first.length - 128 ? sample <= n + 2 : sample === n + 2),
  );
  assert.ok(first[0] < 0.02 && first.at(-1) < 0.01 * 6 * 960);
  feed(1, { last: true });
  assert.equal(play(20).filter(Boolean).at(-1), 7 * 960);
  assert.ok(playout.ended && !playout.running);
});

test("a seek drops what was queued", () => {
  const { feed, play } = counting(false);
  feed(20);
  play(5);
  feed(10, { epoch: 2 });
  assert.equal(play(3)[256], 20 * 960 + 128 + 1);
});

test("live, a backlog is skipped, so that the delay does not grow", () => {
  const { playout, feed, play } = counting(true);
  feed(6);
  play(1);
  feed(30);
  for (let turn = 0; turn < 150; ++turn) {
    feed(2);
    play(15);
  }
  assert.ok(playout.running && playout.queue.length <= 8, `${playout.queue.length}`);
});
