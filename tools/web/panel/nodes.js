// The running graph: a line for each node, with its meters and the controls that it declares.

import { byId, make, say } from "../shared/dom.js";
import { tell } from "./engine.js";

/** @import { Control, GraphNode } from "./engine.js" */

/** For this long after a change, the engine's value may be older than the control's. */
const TRUST_MS = 400;

/**
 * @param {GraphNode} node
 * @param {string} parameter
 * @param {number | string | boolean} value
 */
function set(node, parameter, value) {
  tell("set", { node: node.name, parameter, value }, `${node.name}/${parameter}`);
}

/**
 * @param {GraphNode} node
 * @param {Control} control
 * @returns {{ element: HTMLElement, show: (value: number) => void }}
 */
function makeControl(node, control) {
  const { name, form, unit, help } = control;
  const readout = make("output");
  const selects = node.type === "switch" && name === "select";
  const options = selects ? node.inputs : control.choices;
  const input =
    options.length > 0
      ? make("select", {}, ...options.map((option) => make("option", {}, option)))
      : make("input", { type: form === "flag" ? "checkbox" : "range" });
  if (input.type === "range") {
    const step =
      form === "integer" ? 1 : 10 ** Math.floor(Math.log10((control.most - control.least) / 200));
    Object.assign(input, {
      min: control.least,
      max: name === "solo" ? node.channels : control.most,
      step,
    });
  }

  let changedAt = -Infinity;
  input.oninput = () => {
    changedAt = performance.now();
    if (input instanceof HTMLSelectElement)
      set(node, name, selects ? input.selectedIndex + 1 : input.value);
    else set(node, name, form === "flag" ? input.checked : input.valueAsNumber);
  };
  return {
    element: make(
      "label",
      { title: help },
      name.replaceAll("_", " "),
      input,
      input.type === "range" ? readout : "",
    ),
    show(value) {
      say(readout, `${Number(value.toPrecision(3))} ${unit}`);
      if (performance.now() - changedAt < TRUST_MS) return;
      if (input instanceof HTMLSelectElement)
        input.selectedIndex = selects ? Math.min(value, options.length) - 1 : value;
      else if (form === "flag") input.checked = value !== 0;
      else input.valueAsNumber = value;
    },
  };
}

/**
 * @param {GraphNode} first
 * @returns {{ element: HTMLElement, show: (node: GraphNode) => void }}
 */
function makeLine(first) {
  const from = first.inputs.length > 0 ? ` ← ${first.inputs.join(", ")}` : "";
  const title = make(
    "div",
    { title: first.gives },
    make("b", {}, first.name),
    " ",
    make("small", {}, first.type + from),
  );
  const meter = make("meter", { min: -80, max: 0, high: -3, optimum: -40 });
  const [level, load, latency] = ["Peak level", "Share of one processor", "Latency so far"].map(
    (text) => make("span", { title: text }),
  );
  const controls = first.controls.map((control) => makeControl(first, control));
  const knobs = make("div", { className: "controls" }, ...controls.map(({ element }) => element));
  return {
    element: make("li", { tabIndex: 0 }, title, meter, level, load, latency, knobs),
    show(node) {
      meter.value = node.level_db;
      say(level, `${node.level_db.toFixed(0)} dB`);
      say(load, `${(100 * node.load).toFixed(1)}%`);
      say(latency, `${node.latency_ms.toFixed(1)} ms`);
      controls.forEach(({ show }, index) => show(node.controls[index].value));
    },
  };
}

export class NodeList {
  #list = byId("nodes", HTMLOListElement);
  /** @type {GraphNode[]} */
  #nodes = [];
  /** @type {ReturnType<typeof makeLine>[]} */
  #lines = [];
  #shape = "";

  /** @param {GraphNode[]} nodes */
  show(nodes) {
    this.#nodes = nodes;
    const shape = JSON.stringify(
      nodes.map(({ name, type, inputs, gives, controls }) => [
        name,
        type,
        inputs,
        gives,
        controls.length,
      ]),
    );
    if (shape !== this.#shape) {
      this.#shape = shape;
      this.#lines = nodes.map(makeLine);
      this.#list.replaceChildren(...this.#lines.map(({ element }) => element));
    }
    this.#lines.forEach(({ show }, index) => show(nodes[index]));
  }

  /** @returns {GraphNode | undefined} the node that has the focus */
  #chosen() {
    return this.#nodes[
      this.#lines.findIndex(({ element }) => element.contains(document.activeElement))
    ];
  }

  bypassChosen() {
    const node = this.#chosen();
    const bypass = node?.controls.find(({ name }) => name === "bypass");
    if (node && bypass) set(node, "bypass", bypass.value === 0);
  }

  /** Moves the chosen switch, or else the first, on to its next input. */
  switchOver() {
    const node = [this.#chosen(), ...this.#nodes].find((each) => each?.type === "switch");
    const select = node?.controls.find(({ name }) => name === "select");
    if (node && select)
      set(node, "select", select.value >= node.inputs.length ? 1 : select.value + 1);
  }
}
