// The plug-in's routes, and the types of what they carry.

import { ask } from "../shared/routes.js";

/**
 * @typedef {{ port: number, profile: string, remote: boolean }} TrackerChoice
 * @typedef {{ earfield: number, graph: string, text: string, settings: string[], channels: number,
 *   controls: string[], tracker: TrackerChoice }} Session
 * @typedef {{ help: string, value: string, range: string[] }} Control
 * @typedef {{ session: Session, rate: number, latency: number, error: string, warnings: string[],
 *   notes: string[], live: string[], controls: (Control | null)[], head: number[],
 *   tracker: { poses: number, complaint: string } | null }} State
 * @typedef {{ inputs: number, graphs: string[], arrays: string[], profiles: string[] }} Choices
 * @typedef {{ name: string, preset: string, comment: string }} Param
 * @typedef {{ text: string, about: string, params: Param[] }} Graph
 * @typedef {{ path: string, folders: string[], files: string[] }} Folder
 * @typedef {{ state: State, choices: Choices, graph: Graph, folder: Folder, session: State,
 *   recentre: object }} Answers
 */

/** A large HRTF set, or a Faust program, takes a while to load. */
const PATIENCE_MS = 120000;

/**
 * @template {keyof Answers} Route
 * @param {Route} route
 * @param {object} [body]
 * @returns {Promise<Answers[Route]>}
 */
export async function request(route, body) {
  return (await ask(route, body, PATIENCE_MS)).json();
}
