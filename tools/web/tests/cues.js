// The cue errors of a published site, from the page's own decoder and renderer, run in Node.js.

import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { OpusDecoder } from "opus-decoder";
import { BLOCK, Renderer } from "../listener/renderer.js";
import { packetsOf } from "../shared/packets.js";
import { UP, about } from "../shared/rotation.js";
import { publish } from "./sites.js";
import { earfield, ffmpeg } from "./support.js";

const YAW = 60;

/** Writes heard.wav, and gives the site's kilobits a second. */
async function renderSite(cwd) {
  const read = (name) => new Uint8Array(readFileSync(`${cwd}/site/earfield/${name}`));
  const field = JSON.parse(Buffer.from(read("field.json")));
  const { channels, media, seconds } = field;
  const renderer = new Renderer(
    read("parts/renderer.wasm"),
    read(`${media}/hrirs.bin`).buffer,
    field,
  );
  renderer.controls.set([...about(UP, YAW), ...field.seat]);
  const segments = readdirSync(`${cwd}/site/earfield/${media}/sound`).map((_, i) =>
    read(`${media}/sound/${i}.bin`),
  );
  const packets = [];
  for await (const packet of packetsOf(new Response(new Blob(segments))))
    packets.push(packet.subarray(1));
  const opus = new OpusDecoder({
    channels,
    streamCount: channels,
    coupledStreamCount: 0,
    channelMappingTable: [...Array(channels).keys()],
  });
  await opus.ready;
  const { channelData, samplesDecoded } = opus.decodeFrames(packets);
  const ears = new Float32Array(2 * samplesDecoded);
  for (let first = 0; first + BLOCK <= samplesDecoded; first += BLOCK) {
    channelData.forEach((row, c) =>
      renderer.input.set(row.subarray(first, first + BLOCK), c * BLOCK),
    );
    renderer.process();
    renderer.ears.forEach((row, ear) =>
      row.forEach((sample, n) => (ears[2 * (first + n) + ear] = sample)),
    );
  }
  writeFileSync(`${cwd}/heard.raw`, ears);
  ffmpeg(
    cwd,
    ...`-f f32le -ar 48000 -ac 2 -i heard.raw -t ${seconds} -c:a pcm_f32le heard.wav`.split(" "),
  );
  return (8e-3 * new Blob(segments).size) / (packets.length / 50);
}

/** The geometric mean of the three cues, as in docs/results.md. */
function cueError(cwd) {
  const metrics = ["ild", "coherence", "spectrum"].flatMap((cue) => ["--metric", `${cue}-error`]);
  const rows = earfield(cwd, "score", "heard.wav", "binaural.wav", ...metrics).matchAll(
    /-error,([^,]+)/g,
  );
  return Math.cbrt([...rows].reduce((product, [, value]) => product * value, 1));
}

/** Simulates the stock four talkers, with a turned head, and gives what scores a graph or a site. */
export function talkers(cwd, { array = "circle-6", room = false } = {}) {
  const scene = earfield(cwd, "graphs", "four-talkers").replace("circle-6", array);
  const walls = room ? "room: {size: [6, 5, 3], reflection: 0.7, order: 3}\n" : "";
  writeFileSync(`${cwd}/talkers.yaml`, `${scene}\nhead: [[0, ${YAW}]]\n${walls}`);
  earfield(cwd, "simulate", "talkers.yaml", "-o", ".");
  return {
    rendered(graph) {
      earfield(
        cwd,
        ...`render ${graph} -i mics.wav -o heard.wav --set array=${array} --pose pose.csv`.split(
          " ",
        ),
      );
      return cueError(cwd);
    },
    async published(flags = "") {
      publish(cwd, `-i mics.wav -o site --set array=${array} ${flags}`.trim());
      const kilobits = await renderSite(cwd);
      return { kilobits, error: cueError(cwd) };
    },
  };
}
