// What can be dragged on the map: the sources, and each focus.

import { RADIANS } from "../shared/dom.js";
import { set, tell } from "./engine.js";

/** @import { Handle } from "../shared/map.js" */
/** @import { GraphNode, Source, State } from "./engine.js" */

/** @type {(control: string) => (azimuth: number) => void} */
const turning = (control) => (azimuth) => set(control, azimuth.toFixed(1));

/**
 * @param {Source} source
 * @param {(number: number) => void} reveal
 * @returns {Handle}
 */
function sourceHandle({ number: object, direction, position }, reveal) {
  return {
    label: `${object}`,
    direction,
    position,
    grasp: () => reveal(object),
    turn: turning(`object/${object}/azimuth`),
    move: (to) => tell("move", { object, position: to }, `object/${object}`),
  };
}

/**
 * @param {GraphNode} node
 * @param {State} state
 * @returns {Handle}
 */
function focusHandle({ name, controls }, { pose, talkers }) {
  const named = Object.fromEntries(controls.map((control) => [control.name, control]));
  const follows = named.follow.choices[named.follow.value];
  const [azimuth, elevation] = (
    follows === "nose" ? [pose.yaw, pose.pitch] : [named.azimuth.value, named.elevation.value]
  ).map((degrees) => degrees * RADIANS);
  const talker = talkers?.find(
    ({ number }) => follows === "talker" && number === named.talker.value,
  );
  const across = Math.cos(elevation);
  return {
    label: "F",
    direction: talker?.direction ?? [
      across * Math.cos(azimuth),
      across * Math.sin(azimuth),
      Math.sin(elevation),
    ],
    // Where it follows whoever is loudest, the state does not say where that is.
    width: talker || follows === "world" || follows === "nose" ? named.width.value : 0,
    turn: turning(`${name}.azimuth`),
  };
}

/**
 * @param {State} state
 * @param {(number: number) => void} reveal is told of a source that is grasped
 * @returns {Handle[]}
 */
export function handlesOf(state, reveal) {
  return [
    ...state.objects.map((source) => sourceHandle(source, reveal)),
    ...state.nodes.filter(({ type }) => type === "focus").map((node) => focusHandle(node, state)),
  ];
}
