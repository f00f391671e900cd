// Keeps asking the engine for its state, shows it, and passes on the buttons and keys.

import { byId, make, say } from "../shared/dom.js";
import { SoundMap } from "../shared/map.js";
import { plus } from "../shared/rotation.js";
import { Refusal, ask } from "../shared/routes.js";
import { Webcam } from "../shared/webcam.js";
import { tell } from "./engine.js";
import { Head } from "./head.js";
import { Monitor } from "./monitor.js";
import { NodeList } from "./nodes.js";
import { TrackerSetup } from "./tracker.js";
import { Viewer } from "./viewer.js";

/** @import { State } from "./engine.js" */

const POLL_MS = 30;
const RETRY_MS = 500;
const REFUSAL_MS = 5000;
const KEY_DEGREES = 5;

const head = new Head();
const map = new SoundMap(head);
const viewer = new Viewer(head);
const nodes = new NodeList();
const tracker = new TrackerSetup();
const monitor = new Monitor();
const webcam = new Webcam(byId("camera", HTMLElement), ({ offset, ...angles }) =>
  head.move({ ...angles, position: plus(state?.seat ?? [0, 0, 0], offset) }),
);
/** @type {State | undefined} */
let state;
let refusal = { text: "", at: -Infinity };

/**
 * @param {string} id
 * @param {string} text nothing hides it
 */
function banner(id, text) {
  const element = byId(id, HTMLElement);
  say(element, text);
  element.hidden = !text;
}

/** @param {State} now */
function show(now) {
  state = now;
  head.follow(now.pose);
  viewer.follow(now.play);
  nodes.show(now.nodes);
  tracker.show(now.tracker);
  monitor.show(now);
  const clock = `${Math.floor(now.seconds / 60)}:${`${Math.floor(now.seconds % 60)}`.padStart(2, "0")}`;
  const facts = [
    clock,
    `load ${(100 * now.load).toFixed(0)}%`,
    `${now.xruns} xruns`,
    `${now.latency_ms.toFixed(1)} ms`,
    now.recording,
  ];
  say(byId("status", HTMLElement), facts.filter(Boolean).join(" · "));
  const recent = performance.now() - refusal.at < REFUSAL_MS ? refusal.text : "";
  banner("alarms", [now.alarms.join(" · "), now.reload_error, recent].filter(Boolean).join("\n"));
  byId("mute", HTMLElement).ariaPressed = `${now.muted}`;
  byId("record", HTMLElement).ariaPressed = `${now.recording !== ""}`;
  byId("ab", HTMLElement).hidden = !now.nodes.some(({ type }) => type === "switch");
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
  banner("lost", trouble);
  document.body.classList.toggle("lost", !now);
  if (now) show(now);
  else banner("alarms", "");
}

function draw() {
  requestAnimationFrame(draw);
  viewer.draw();
  if (state) map.draw(state);
  const { yaw, pitch, roll } = head.pose;
  say(
    byId("pose", HTMLElement),
    `yaw ${Math.round(yaw)}° · pitch ${Math.round(pitch)}° · roll ${Math.round(roll)}°`,
  );
}

async function download() {
  const href = URL.createObjectURL(await (await ask("graph")).blob());
  make("a", { href, download: "graph.yaml" }).click();
  setTimeout(() => URL.revokeObjectURL(href), REFUSAL_MS);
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
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const turn = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[
    event.key
  ];
  if (
    turn &&
    !(event.target instanceof HTMLInputElement || event.target instanceof HTMLSelectElement)
  ) {
    event.preventDefault();
    head.move({
      yaw: head.pose.yaw + KEY_DEGREES * turn[0],
      pitch: head.pose.pitch + KEY_DEGREES * turn[1],
    });
  }
  if (event.repeat) return;
  const key = event.key.toLowerCase();
  if (key === "b") nodes.bypassChosen();
  [...document.querySelectorAll("button")].find((button) => button.dataset.key === key)?.click();
}

byId("ab", HTMLElement).onclick = () => nodes.switchOver();
byId("recentre", HTMLElement).onclick = () =>
  webcam.on ? webcam.calibrate() : tell("recentre", {});
byId("webcam", HTMLElement).onclick = switchWebcam;
byId("mute", HTMLElement).onclick = () => tell("mute", { on: !state?.muted });
byId("record", HTMLElement).onclick = () => tell("record", { on: !state?.recording });
byId("download", HTMLElement).onclick = download;
addEventListener("keydown", press);
addEventListener("refusal", (event) => {
  if (event instanceof CustomEvent) refusal = { text: event.detail, at: performance.now() };
});
poll();
draw();
