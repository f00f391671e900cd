// The engine's routes, and the types of what they carry. docs/panel.md describes them.

import { Refusal, ask } from "../shared/routes.js";

/** @import { Scenery } from "../shared/map.js" */
/** @import { Angles, Pose } from "../shared/rotation.js" */
/**
 * @typedef {{ name: string, form: "flag" | "choice" | "integer" | "number", value: number,
 *   least: number, most: number, unit: string, choices: string[], help: string }} Control
 * @typedef {{ name: string, type: string, inputs: string[], channels: number, gives: string,
 *   level_db: number, load: number, latency_ms: number, controls: Control[] }} GraphNode
 * @typedef {{ sender: string, angles: Angles, poses: number, complaint: string }} Tracker
 * @typedef {{ seconds: number, length: number }} Play
 * @typedef {Scenery & { seconds: number, latency_ms: number, rate: number, has_device: boolean,
 *   load: number, xruns: number, alarms: string[], reload_error: string,
 *   muted: boolean, recording: string, play: Play | null, pose: Pose, tracker: Tracker,
 *   nodes: GraphNode[] }} State
 */

/** @type {Map<string, object>} */
const waiting = new Map();
/** @type {Set<string>} */
const sending = new Set();

/**
 * Posts, one at a time for each `topic`; of those that queue up meanwhile, only the last is sent.
 * A refusal is raised on the window as a "refusal" event.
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
    await ask(route, next).catch((error) => {
      if (error instanceof Refusal)
        dispatchEvent(new CustomEvent("refusal", { detail: error.message }));
    });
  }
  sending.delete(topic);
}
