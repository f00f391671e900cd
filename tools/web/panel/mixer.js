// The show's controls: those of each node, from the output back, and those of each source.

import { byId, make, say } from "../shared/dom.js";
import { ControlRows, shapeOf } from "./controls.js";
import { set } from "./engine.js";

/** @import { Owner } from "./controls.js" */
/** @import { GraphNode, State } from "./engine.js" */

/** The types that are played, and not only set up, so that they start open. */
const PLAYED = ["gain", "switch", "focus", "ambience", "direction-gain", "filter", "faust"];

/**
 * @param {State} state
 * @returns {(Owner & { name: string, type: string })[]}
 */
function groupsOf({ nodes, objects, listeners }) {
  /** @type {(node: GraphNode) => number} */
  const turnOf = (node) => {
    const index = listeners.findIndex(({ name }) => node.name.startsWith(`${name}.`));
    return index < 0 ? listeners.length : index;
  };
  const adjustable = nodes
    .filter(({ controls }) => controls.some(({ name }) => name !== "bypass"))
    .reverse()
    .sort((a, b) => turnOf(a) - turnOf(b));
  return [
    ...adjustable.filter(({ type }) => PLAYED.includes(type)),
    ...objects.map(({ number, controls }) => ({ name: `source ${number}`, type: "", controls })),
    ...adjustable.filter(({ type }) => !PLAYED.includes(type)),
  ].map((group) => ({
    ...group,
    // A bypass of a gain can be a leap in level, so it is offered only to be undone.
    controls: group.controls.filter(
      ({ name, value }) => name !== "bypass" || group.type !== "gain" || value,
    ),
  }));
}

/**
 * What stands beside a group's name, and so is seen while it is closed.
 * @param {ReturnType<typeof groupsOf>[number]} group
 * @returns {string}
 */
function remarkOn({ name, type, controls }) {
  const values = Object.fromEntries(controls.map((control) => [control.name, control.value]));
  return [
    type === name ? "" : type,
    type ? "" : `${Math.round(values.azimuth)}° · ${values.gain.toFixed(1)} dB`,
    type === "focus" && values.follow === 0 ? "off until it is aimed" : "",
    values.mute ? "MUTED" : "",
    values.bypass ? "BYPASSED" : "",
  ]
    .filter(Boolean)
    .join(" · ");
}

export class Mixer {
  #list = byId("mixer", HTMLElement);
  /** @type {Map<string, { element: HTMLDetailsElement, rows: ControlRows, shape: string }>} */
  #groups = new Map();
  #order = "";
  /** @type {GraphNode[]} */
  #switches = [];

  /** @param {State} state */
  show(state) {
    this.#switches = state.nodes.filter(({ type }) => type === "switch");
    byId("ab", HTMLElement).hidden = this.#switches.length === 0;
    const groups = groupsOf(state);
    const order = groups.map(shapeOf).join();
    if (order !== this.#order) {
      this.#order = order;
      const none = make("p", { className: "hint" }, "This graph has no live parameters.");
      const elements = groups.map((group) => this.#elementOf(group));
      this.#list.replaceChildren(...(elements.length > 0 ? elements : [none]));
    }
    for (const group of groups) {
      const { element, rows } = this.#groups.get(group.name) ?? {};
      if (element?.open) rows?.show(group, state.midi);
      const remark = element?.querySelector("small");
      if (remark) say(remark, remarkOn(group));
    }
  }

  /** @param {number} number of a source, whose controls are opened */
  reveal(number) {
    const element = this.#groups.get(`source ${number}`)?.element;
    if (element) element.open = true;
  }

  /**
   * Moves a switch on to its next input.
   * @param {string} chosen the name of that switch; any other stands for the first
   */
  switchOver(chosen) {
    const node = this.#switches.find(({ name }) => name === chosen) ?? this.#switches[0];
    const select = node?.controls.find(({ name }) => name === "select");
    if (select) set(select.control, select.value >= node.inputs.length ? 1 : select.value + 1);
  }

  /**
   * @param {ReturnType<typeof groupsOf>[number]} group
   * @returns {HTMLElement}
   */
  #elementOf(group) {
    const known = this.#groups.get(group.name);
    if (known?.shape === shapeOf(group)) return known.element;
    const rows = new ControlRows(group);
    const element = make(
      "details",
      { open: known?.element.open ?? PLAYED.includes(group.type) },
      make("summary", {}, make("b", {}, group.name), " ", make("small")),
      rows.element,
    );
    this.#groups.set(group.name, { element, rows, shape: shapeOf(group) });
    return element;
  }
}
