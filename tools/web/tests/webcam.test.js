// The webcam tracker, with films for a camera.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Smoother } from "../camera/smoother.js";
import {
  POSES,
  asCamera,
  faces,
  filmHead,
  shownPose,
  skip,
  startTracker,
  trackingErrors,
} from "./faces.js";
import { Headphones, toTheLeft, toTheRight } from "./headphones.js";
import { liveWithoutDevice } from "./rig.js";
import { publish, synthesise } from "./sites.js";
import { ffmpeg, host, scratch, until } from "./support.js";

const cwd = scratch();
const SPEAKERS = "binaural-speakers --play noise.wav --api none".split(" ");
synthesise(cwd, "noise.wav", "anoisesrc=d=120:a=0.1", "-ac", "2");
let film;

test("smoothing halves the jitter of a still head, and a turning one lags by less than 50 ms", () => {
  const follow = (yawAt) => {
    const smoother = new Smoother();
    return Array.from(
      { length: 90 },
      (_, n) => smoother.next({ yaw: yawAt(n), pitch: 0, roll: 0, offset: [0, 0, 0] }, 1 / 30).yaw,
    );
  };
  assert.ok(
    follow((n) => (n % 2 ? 1 : -1))
      .slice(30)
      .every((yaw) => Math.abs(yaw) < 0.5),
  );
  assert.ok(2 * 89 - follow((n) => 2 * n).at(-1) < 60 * 0.05);
});

test(
  "the camera steers binaural-speakers to 5 degrees and 3 cm, and holds when the face is lost",
  { skip },
  async (t) => {
    film = await filmHead(t, cwd);
    const rig = await liveWithoutDevice(t, cwd, SPEAKERS);
    const { frame, errors, requests, page } = await startTracker(t, rig, film);
    const posted = [];
    page.on("request", (request) => posted.push(request.postDataBuffer()?.length ?? 0));
    const found = await trackingErrors(rig, frame);
    const misses = found.slice(1, -1).flatMap(({ yaw, pitch, roll, front, left, up }, index) => {
      const sizes = [yaw, pitch, roll, 100 * front, 100 * left, 100 * up].map((x) => x.toFixed(1));
      const report = `${JSON.stringify(POSES[index + 1])}: ${sizes}`;
      t.diagnostic(report);
      const near =
        Math.max(...[yaw, pitch, roll].map(Math.abs)) <= 5 && Math.hypot(front, left, up) <= 0.03;
      return near ? [] : [report];
    });
    assert.deepEqual([found.length, ...misses], [POSES.length]);
    const [last, held] = found.slice(-2).map((each) => each.found);
    assert.ok(Math.abs(held.yaw - last.yaw) < 3 && Math.abs(held.left - last.left) < 0.01);
    assert.ok(Math.max(...posted) < 300, "only poses are sent");
    assert.deepEqual(
      requests.filter((address) => !address.startsWith(rig.url)),
      [],
    );
    assert.deepEqual(errors, []);
  },
);

test("the camera turns the head of a published page", { skip }, async (t) => {
  const phones = await Headphones.plugIn();
  t.after(() => phones.unplug());
  publish(cwd, "-i noise.wav -o site --graph binaural --set directions=[[0,0],[0,0]]");
  const { page, errors } = await phones.browser(t, undefined, {
    args: film ?? (await filmHead(t, cwd)),
  });
  await page.goto(`${(await host(t, cwd)).url}site/index.html?autoplay=1`);
  await page.click("#webcam:visible");
  const frame = await (await page.waitForSelector("iframe")).contentFrame();
  await frame.waitForSelector("#status:has-text('Tracking')", { timeout: 90000 });
  for (const [yaw, side] of [
    [40, toTheRight],
    [-40, toTheLeft],
  ])
    await until(
      async () =>
        side(await phones.hear(0.2)) && POSES[await frame.evaluate(shownPose)].yaw === yaw,
    );
  assert.deepEqual(errors, []);
});

test("a real face is followed as it turns both ways", { skip }, async (t) => {
  // Its tenth frame faces the front.
  ffmpeg(
    cwd,
    "-i",
    `${faces}/turning.gif`,
    ..."-pix_fmt yuv420p -vf split[a][b];[a]select=eq(n\\,9),loop=90:1,setpts=N/15/TB[still];[b]setpts=3*PTS[turning];[still][turning]concat,fps=15,scale=640:-2 real.y4m".split(
      " ",
    ),
  );
  const rig = await liveWithoutDevice(t, cwd, SPEAKERS);
  await startTracker(t, rig, asCamera(`${cwd}/real.y4m`));
  for (const sign of [1, -1]) await until(async () => sign * (await rig.state()).pose.yaw > 20);
});
