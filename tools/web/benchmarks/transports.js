// The cue error of each transport, beside those of the engine's own renderers.

import { talkers } from "../tests/cues.js";
import { scratch } from "../tests/support.js";

const TRANSPORTS = [
  "",
  "--bit-rate 800",
  "--ambix 4",
  "--ambix 3",
  "--ambix 1",
  "--graph regions-binaural",
];

for (const array of ["circle-6", "tetrahedron"]) {
  for (const room of [false, true]) {
    const scene = talkers(scratch(), { array, room });
    console.log(`${array}, ${room ? "room" : "free field"}`);
    for (const graph of ["array-binaural", "magls-binaural"])
      console.log(`  render ${graph}: ${scene.rendered(graph).toFixed(3)}`);
    for (const flags of TRANSPORTS) {
      const { error, kilobits } = await scene.published(flags);
      console.log(`  publish ${flags}: ${error.toFixed(3)} at ${kilobits.toFixed(0)} kbit/s`);
    }
  }
}
