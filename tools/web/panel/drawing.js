// The running graph as nodes and wires with their levels, and the controls of the chosen node.

import { byId, say } from "../shared/dom.js";
import { Refusal, ask } from "../shared/routes.js";
import { ControlRows, shapeOf } from "./controls.js";
import { PATIENCE_MS, set } from "./engine.js";
import { filled } from "./meters.js";

/** @import { GraphNode, State } from "./engine.js" */
/**
 * @typedef {[number, number]} Point
 * @typedef {{ width: number, height: number, nodes: { name: string, middle: Point, size: Point }[],
 *   wires: { from: string, to: string, points: Point[] }[] }} Layout
 */

const MARGIN = 4;
const PADDING = 9;
const LONGEST_NAME = 11;
const LONGEST_TYPE = 20;
/** A wider drawing scrolls, and is not shrunk further. */
const LEAST_SCALE = 0.62;

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 * @returns {SVGElement}
 */
function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.append(...children);
  return element;
}

/**
 * The end of a name tells most: "anna.front.beams".
 * @type {(text: string, longest: number) => string}
 */
const shortened = (text, longest) => (text.length > longest ? `…${text.slice(1 - longest)}` : text);

/** @type {(node: GraphNode) => boolean} */
const isBypassed = ({ controls }) => controls.some(({ name, value }) => name === "bypass" && value);

export class Drawing {
  #svg = /** @type {SVGElement} */ (document.querySelector("#drawing"));
  #hint = byId("drawing-hint", HTMLElement);
  /** @type {((nodes: Map<string, GraphNode>) => void)[]} */
  #updates = [];
  #wiring = "";
  /** @type {GraphNode | undefined} */
  #node;
  /** @type {ControlRows | undefined} */
  #rows;
  #rowShape = "";
  /** The name of a node; empty at first. */
  chosen = "";

  /** @param {State} state */
  show({ nodes, midi }) {
    const named = new Map(nodes.map((node) => [node.name, node]));
    const wiring = JSON.stringify(nodes.map(({ name, type, inputs }) => [name, type, inputs]));
    if (wiring !== this.#wiring) this.#fetch((this.#wiring = wiring), named);
    for (const update of this.#updates) update(named);

    const node = (this.#node = named.get(this.chosen));
    const facts = node && [
      node.type,
      `${(100 * node.load).toFixed(1)}% of a processor`,
      `${node.latency_ms.toFixed(1)} ms so far`,
    ];
    say(byId("node-name", HTMLElement), node?.name ?? "Node");
    say(byId("node-facts", HTMLElement), facts?.join(" · ") ?? "");
    say(
      byId("node-gives", HTMLElement),
      node ? `Gives ${node.gives}.` : "Choose one in the drawing for its controls.",
    );
    const owner = node ?? { controls: [] };
    if (shapeOf(owner) !== this.#rowShape) {
      this.#rowShape = shapeOf(owner);
      this.#rows = new ControlRows(owner);
      byId("node-controls", HTMLElement).replaceChildren(this.#rows.element);
    }
    this.#rows?.show(owner, midi);
  }

  bypassChosen() {
    const bypass = this.#node?.controls.find(({ name }) => name === "bypass");
    if (bypass) set(bypass.control, bypass.value === 0);
  }

  /**
   * @param {string} wiring
   * @param {Map<string, GraphNode>} named
   */
  async #fetch(wiring, named) {
    try {
      /** @type {Layout} */
      const layout = await (await ask("drawing", undefined, PATIENCE_MS)).json();
      if (wiring === this.#wiring) this.#draw(layout, named);
      say(this.#hint, "Bright wires carry sound, and dashed ones its analysis.");
    } catch (error) {
      if (!(error instanceof Refusal)) return void (this.#wiring = "");
      say(this.#hint, `Sorry: ${error.message}.`);
      // The nodes can still be chosen, in a plain column.
      const nodes = [...named.keys()].map((name, index) => ({
        name,
        middle: /** @type {Point} */ ([76, 22 + 52 * index]),
        size: /** @type {Point} */ ([152, 44]),
      }));
      this.#draw({ width: 152, height: 52 * nodes.length, nodes, wires: [] }, named);
    }
  }

  /**
   * @param {Layout} layout
   * @param {Map<string, GraphNode>} named
   */
  #draw({ width, height, nodes, wires }, named) {
    const [across, down] = [width + 2 * MARGIN, height + 2 * MARGIN];
    this.#svg.setAttribute("viewBox", `${-MARGIN} ${-MARGIN} ${across} ${down}`);
    Object.assign(this.#svg.style, {
      maxWidth: `${across}px`,
      minWidth: `${LEAST_SCALE * across}px`,
    });
    this.#updates = [];
    this.#svg.replaceChildren(
      ...wires.map((wire) => this.#drawWire(wire)),
      ...nodes.map((node) => this.#drawNode(node, named.get(node.name)?.type ?? "")),
    );
    const frame = this.#svg.parentElement;
    if (frame)
      frame.scrollLeft = (nodes[0].middle[0] / across) * frame.scrollWidth - frame.clientWidth / 2;
  }

  /**
   * @param {Layout["wires"][number]} wire
   * @returns {SVGElement}
   */
  #drawWire({ from, points: [start, ...rest] }) {
    const path = shape("path", { class: "wire", d: `M${start} C${rest.join(" ")}` });
    this.#updates.push((nodes) => {
      const node = nodes.get(from);
      path.classList.toggle("analysis", !node?.is_sound);
      path.style.setProperty("--level", filled(node?.level_db ?? -Infinity).toFixed(2));
    });
    return path;
  }

  /**
   * @param {Layout["nodes"][number]} place
   * @param {string} type
   * @returns {SVGElement}
   */
  #drawNode({ name, middle: [x, y], size: [width, height] }, type) {
    const level = shape("text", { class: "reading", x: width - PADDING, y: 17 });
    const bar = shape("rect", { class: "bar", x: PADDING, y: height - 7, height: 3 });
    const group = shape(
      "g",
      { class: "node", transform: `translate(${x - width / 2} ${y - height / 2})`, tabindex: 0 },
      shape("title", {}, name),
      shape("rect", { width, height, rx: 7 }),
      shape("text", { class: "name", x: PADDING, y: 17 }, shortened(name, LONGEST_NAME)),
      shape("text", { class: "type", x: PADDING, y: 32 }, shortened(type, LONGEST_TYPE)),
      level,
      bar,
    );
    Object.assign(group, { role: "button", ariaLabel: name });
    group.onclick = () => (this.chosen = name);
    group.onkeydown = ({ key }) => {
      if (key === "Enter") this.chosen = name;
    };
    this.#updates.push((nodes) => {
      const node = nodes.get(name);
      if (!node) return;
      const decibels = node.is_sound ? node.level_db : -Infinity;
      level.textContent = decibels > -100 ? `${Math.round(decibels)} dB` : "";
      bar.setAttribute("width", (filled(decibels) * (width - 2 * PADDING)).toFixed(0));
      group.classList.toggle("chosen", name === this.chosen);
      group.classList.toggle("bypassed", isBypassed(node));
    });
    return group;
  }
}
