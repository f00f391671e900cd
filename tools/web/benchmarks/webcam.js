// The tracker's errors and frame rate on the rendered scan, and what xtc keeps with such errors.

import { writeFileSync } from "node:fs";
import { test } from "node:test";
import { filmHead, skip, startTracker, trackingErrors } from "../tests/faces.js";
import { liveWithoutDevice } from "../tests/rig.js";
import { synthesise } from "../tests/sites.js";
import { earfield, scratch } from "../tests/support.js";

const cwd = scratch();
synthesise(cwd, "noise.wav", "anoisesrc=d=5:a=0.1", "-ac", "2");

function channelSeparation(degrees, metres) {
  const errors = { "errors.head": metres, "errors.orientation": degrees };
  const study = {
    earfield: 1,
    graph: "xtc",
    input: "dry",
    set: { room: [2.5, 5.6, 3], seat: [1.3, 2.1, 1.2] },
    scenes: {
      exact: "desk-probe",
      tracked: { scene: "desk-probe", ...errors },
      untracked: { scene: "desk-probe", "errors.head": 0.1, "errors.orientation": 15 },
    },
    variants: {
      none: { set: { method: "none" } },
      trusting: { set: { order: 1 } },
      careful: { set: { head_error: metres } },
    },
    metrics: ["channel-separation"],
    seeds: 8,
  };
  writeFileSync(`${cwd}/study.yaml`, JSON.stringify(study));
  return earfield(cwd, "ablate", "study.yaml", "-o", "study");
}

for (const camera of [
  { distance: 0.6, height: 0, fov: 50 },
  { distance: 0.55, height: 0.15, fov: 58 },
]) {
  test(JSON.stringify(camera), { skip }, async (t) => {
    const film = await filmHead(t, cwd, camera);
    const rig = await liveWithoutDevice(
      t,
      cwd,
      "binaural-speakers --play noise.wav --api none".split(" "),
    );
    const { frame, page } = await startTracker(
      t,
      rig,
      film,
      Math.hypot(camera.distance, camera.height),
    );
    const errors = (await trackingErrors(rig, frame)).slice(1, -1);
    await page.waitForTimeout(4000);
    console.log(await frame.textContent("#rate"));
    await page.close();
    const [degrees, metres] = [
      ["yaw", "pitch", "roll"],
      ["front", "left", "up"],
    ].map((names) => {
      const values = errors.flatMap((error) => names.map((name) => error[name]));
      const rms = Math.hypot(...values) / Math.sqrt(values.length);
      const worst = names.map(
        (name) =>
          `${name} ${Math.max(...errors.map((error) => Math.abs(error[name]))).toPrecision(2)}`,
      );
      console.log(`worst: ${worst.join(", ")}; RMS of each ${rms.toPrecision(2)}`);
      return rms;
    });
    console.log(
      `worst distance: ${Math.max(...errors.map(({ front, left, up }) => Math.hypot(front, left, up))).toFixed(3)}`,
    );
    if (camera.height === 0) console.log(channelSeparation(degrees, metres));
  });
}
