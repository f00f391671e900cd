// Keeps asking the engine for its state, shows it, and passes on the header's buttons and the keys.

import { byId, make, say } from "../shared/dom.js";
import { SoundMap } from "../shared/map.js";
import { plus } from "../shared/rotation.js";
import { Refusal, ask } from "../shared/routes.js";
import { Webcam } from "../shared/webcam.js";
import { Alarms } from "./alarms.js";
import { Cues } from "./cues.js";
import { Drawing } from "./drawing.js";
import { Editor } from "./editor.js";
import { tell } from "./engine.js";
import { handlesOf } from "./handles.js";
import { Head } from "./head.js";
import { Meters } from "./meters.js";
import { MidiSetup } from "./midi.js";
import { Mixer } from "./mixer.js";
import { Monitor } from "./monitor.js";
import { Offers } from "./offers.js";
import { TrackerSetup } from "./tracker.js";
import { Transport } from "./transport.js";
import { Viewer } from "./viewer.js";

/** @import { State } from "./engine.js" */

const POLL_MS = 30;
const RETRY_MS = 500;
const DOWNLOAD_MS = 5000;
const KEY_DEGREES = 5;

const head = new Head();
const map = new SoundMap(head);
const viewer = new Viewer(head);
const alarms = new Alarms();
const mixer = new Mixer();
const drawing = new Drawing();
const editor = new Editor();
const midi = new MidiSetup();
const tracker = new TrackerSetup();
const transport = new Transport();
const others = [new Meters(), new Cues(), new Offers(), new Monitor()];
const webcam = new Webcam(byId("camera", HTMLElement), ({ offset, ...angles }) =>
  head.move({ ...angles, position: plus(state?.seat ?? [0, 0, 0], offset) }),
);
/** @type {State | undefined} */
let state;

const onGraphPage = () => document.body.dataset.page === "graph";

/** @param {State} now */
function show(now) {
  state = now;
  byId("mute", HTMLElement).ariaPressed = `${now.muted}`;
  byId("record", HTMLElement).ariaPressed = `${now.recording !== ""}`;
  alarms.show(now);
  head.follow(now.pose);
  viewer.follow(now.play);
  transport.show(now.play);
  tracker.show(now.tracker);
  midi.show(now.midi);
  for (const part of [mixer, ...others]) part.show(now);
  if (onGraphPage()) for (const part of [drawing, editor]) part.show(now);
}

async function poll() {
  let trouble = "";
  /** @type {State | undefined} */
  const now = await ask("state")
    .then((response) => response.json())
    .catch((error) => {
      trouble =
        error instanceof Refusal
          ? `Refused: ${error.message}`
          : "The engine is lost. Trying again…";
    });
  setTimeout(poll, now ? POLL_MS : RETRY_MS);
  alarms.lose(trouble);
  if (now) show(now);
}

function draw() {
  requestAnimationFrame(draw);
  if (byId("map", HTMLElement).clientWidth === 0) return;
  viewer.draw();
  if (state)
    map.draw(
      state,
      handlesOf(state, (number) => mixer.reveal(number)),
    );
  const { yaw, pitch, roll } = head.pose;
  const whose = state?.listeners[0].name;
  say(
    byId("pose", HTMLElement),
    `${whose ? `${whose}: ` : ""}yaw ${Math.round(yaw)}° · pitch ${Math.round(pitch)}° · roll ${Math.round(roll)}°`,
  );
}

/** @param {string} page */
function turnTo(page) {
  document.body.dataset.page = sessionStorage.page = page;
  for (const link of document.querySelectorAll("nav button"))
    link.ariaCurrent = link.getAttribute("data-page") === page ? "page" : null;
  byId("pages", HTMLElement).scrollTop = 0;
}

async function download() {
  const href = URL.createObjectURL(await (await ask("graph")).blob());
  make("a", { href, download: "graph.yaml" }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
}

/** The camera is taken to be midway between the loudspeakers, as in Song et al. 2011. */
function switchWebcam() {
  const [left, right] = state?.loudspeakers ?? [];
  const middle = right && plus(left, plus(right, left, -1), 0.5);
  webcam.switch(!webcam.on, middle && Math.hypot(...plus(middle, state?.seat ?? [0, 0, 0], -1)));
  byId("webcam", HTMLElement).ariaPressed = `${webcam.on}`;
}

/** @param {KeyboardEvent} event */
function press(event) {
  const target = event.target instanceof Element ? event.target : document.body;
  const typing = target.matches("textarea, input:not([type])");
  if (event.ctrlKey || event.metaKey || event.altKey || typing) return;
  const turn = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[
    event.key
  ];
  if (turn && !event.defaultPrevented && !target.matches("input, select")) {
    event.preventDefault();
    head.move({
      yaw: head.pose.yaw + KEY_DEGREES * turn[0],
      pitch: head.pose.pitch + KEY_DEGREES * turn[1],
    });
  }
  if (event.repeat) return;
  const key = event.key.toLowerCase();
  if (key === "b" && onGraphPage()) drawing.bypassChosen();
  const button = [...document.querySelectorAll("button")].find((each) => each.dataset.key === key);
  // A menu would take the letter too, and change its choice.
  if (button) event.preventDefault();
  button?.click();
}

for (const link of document.querySelectorAll("nav button"))
  link.addEventListener("click", () => turnTo(link.getAttribute("data-page") ?? "map"));
byId("ab", HTMLElement).onclick = () => mixer.switchOver(drawing.chosen);
byId("recentre", HTMLElement).onclick = () =>
  webcam.on ? webcam.calibrate() : tell("recentre", {});
byId("webcam", HTMLElement).onclick = switchWebcam;
byId("mute", HTMLElement).onclick = () => tell("mute", { on: !state?.muted });
byId("record", HTMLElement).onclick = () => tell("record", { on: !state?.recording });
byId("download", HTMLElement).onclick = download;
addEventListener("keydown", press);
turnTo(sessionStorage.page ?? "map");
poll();
draw();
