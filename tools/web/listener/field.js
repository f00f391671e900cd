// What was published, or is being sent. docs/publishing.md describes field.json.

/** @import { Vector } from "../shared/rotation.js" */
/** @import { Tile } from "../shared/sphere.js" */
/**
 * @typedef {{ sound_start: number, tiles: Tile[] }} Video
 * @typedef {{ earfield: number, title: string, media: string, channels: number, panned: boolean,
 *   places: number[][], decoder: number[], seat: Vector, speed_of_sound: number, nearest: number,
 *   distance_delay: boolean, live?: string, seconds?: number, packets?: number,
 *   packets_in_segment?: number, video?: Video }} Field
 * @typedef {object} Chunk a decoded packet; they go round between the decoder and the worklet
 * @property {Float32Array<ArrayBuffer>} samples a row for each channel
 * @property {number[]} places four numbers for each source
 * @property {number} frame its first
 * @property {number} epoch which seek it follows
 * @property {boolean} last
 */

export const RATE = 48000;
export const PACKET_FRAMES = 960;

/**
 * @param {string} path from the folder that has field.json
 * @returns {string}
 */
export function addressOf(path) {
  return new URL(`../${path}`, import.meta.url).href;
}

/**
 * @param {string} path
 * @param {RequestInit} [options]
 * @returns {Promise<Response>}
 */
export async function load(path, options = { cache: "no-cache" }) {
  const response = await fetch(addressOf(path), options);
  if (response.ok) return response;
  const refusal = await response.json().catch(() => ({}));
  throw new Error(refusal?.error ?? `the server answers ${response.status} for ${path}`);
}

/** @returns {Promise<Field>} */
export async function loadField() {
  const field = await (
    await load("field.json", { cache: "no-cache", signal: AbortSignal.timeout(20000) })
  ).json();
  if (field.earfield !== 1) throw new Error("this page is older than its sound; reload it");
  return field;
}
