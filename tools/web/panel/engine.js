// The engine's routes, and the types of what they carry. docs/panel.md describes them.

import { Refusal, ask } from "../shared/routes.js";

/** @import { Scenery } from "../shared/map.js" */
/** @import { Angles, Pose, Vector } from "../shared/rotation.js" */
/**
 * @typedef {{ name: string, control: string, form: "flag" | "choice" | "integer" | "number",
 *   value: number, own: number, unit: string, choices: string[], help: string,
 *   marks: number[], reversed: boolean }} Control
 * @typedef {{ name: string, type: string, inputs: string[], channels: number, gives: string,
 *   is_sound: boolean, level_db: number, load: number, latency_ms: number,
 *   controls: Control[] }} GraphNode
 * @typedef {{ number: number, direction?: Vector, position?: Vector, controls: Control[] }} Source
 * @typedef {{ sender: string, angles: Angles, poses: number, complaint: string,
 *   ports: string[] }} Tracker
 * @typedef {{ seconds: number, length: number, playing: boolean, looping: boolean }} Play
 * @typedef {{ level_db: number, clipped: boolean, microphone?: number, fault?: string }} Meter
 * @typedef {{ number: number, name: string, fade: number, has_graph: boolean, swaps: boolean }} Cue
 * @typedef {{ control: string, knob: string, waiting_at: number | null }} Knob
 * @typedef {{ sources: string[], heard: string, learning: string, knobs: Knob[] }} Midi
 * @typedef {{ key: string, labels: string[], chosen: number | null }} Offer
 * @typedef {Scenery & { seconds: number, latency_ms: number, rate: number, has_device: boolean,
 *   device: string, input_device: string, load: number, xruns: number, alarms: string[],
 *   causes: string[], notice: { text: string, count: number }, reload_error: string,
 *   edits: number, editable: boolean, muted: boolean, recording: string, play: Play | null,
 *   inputs: Meter[], outputs: Meter[], cue: number, cues: Cue[], cue_file: string,
 *   midi: Midi | null, offers: Offer[], pose: Pose, tracker: Tracker, objects: Source[],
 *   listeners: { name: string }[],
 *   nodes: GraphNode[] }} State
 */

/** A graph may take long to build, and a device to open. */
export const PATIENCE_MS = 60000;
/** For this long after a change, the engine's value may be older than the page's. */
export const TRUST_MS = 400;

/** @type {Map<string, object>} */
const waiting = new Map();
/** @type {Set<string>} */
const sending = new Set();

/**
 * Raises it on the window as a "notice" event. An empty one takes the last away.
 * @param {string} text
 */
export function notify(text) {
  dispatchEvent(new CustomEvent("notice", { detail: text }));
}

/**
 * Posts, and says whether the engine took it. A refusal becomes a notice.
 * @param {string} route
 * @param {object} body
 * @param {number} patienceMs
 * @returns {Promise<boolean>}
 */
function post(route, body, patienceMs) {
  return ask(route, body, patienceMs).then(
    () => true,
    (error) => {
      if (error instanceof Refusal) notify(error.message);
      return false;
    },
  );
}

/**
 * The same for a command, which may be slow, and which takes the last notice away.
 * @param {string} route
 * @param {object} body
 * @returns {Promise<boolean>}
 */
export function order(route, body) {
  notify("");
  return post(route, body, PATIENCE_MS);
}

/**
 * Posts one at a time for each `topic`; of those that queue up meanwhile, only the last is sent.
 * @param {string} route
 * @param {object} body
 * @param {string} [topic]
 * @returns {Promise<void>}
 */
export async function tell(route, body, topic = route) {
  waiting.set(topic, body);
  if (sending.has(topic)) return;
  sending.add(topic);
  for (let next; (next = waiting.get(topic));) {
    waiting.delete(topic);
    await post(route, next, 2000);
  }
  sending.delete(topic);
}

/**
 * @param {string} control
 * @param {number | string | boolean} value
 * @param {number} [fade] in seconds
 */
export function set(control, value, fade = 0) {
  return tell("set", { control, value, fade }, control);
}
