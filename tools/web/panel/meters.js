// Peak meters with clip lights: one for every input, and the output's in the header.

import { byId, make, say } from "../shared/dom.js";
import { tell } from "./engine.js";

/** @import { Meter, State } from "./engine.js" */

const RANGE_DB = 72;

/**
 * @param {number} decibels
 * @returns {number} how much of a meter that fills
 */
export function filled(decibels) {
  return Math.max(0, Math.min(1, 1 + decibels / RANGE_DB));
}

/**
 * @param {HTMLElement} holder
 * @param {Meter[]} meters
 * @param {"li" | "div"} tag
 */
function showMeters(holder, meters, tag) {
  if (holder.children.length !== meters.length)
    holder.replaceChildren(
      ...meters.map(() =>
        make(
          tag,
          { className: "meter" },
          make("i", { className: "clip" }),
          make("i", { className: "level" }),
          make("span"),
        ),
      ),
    );
  const hasArray = meters.some(({ microphone }) => microphone);
  meters.forEach(({ level_db, clipped, microphone, fault }, index) => {
    const element = /** @type {HTMLElement} */ (holder.children[index]);
    element.style.setProperty("--level", filled(level_db).toFixed(3));
    element.classList.toggle("clipped", clipped);
    element.classList.toggle("faulty", fault !== undefined);
    const label = hasArray ? `${microphone ?? "–"}` : `${index + 1}`;
    say(/** @type {HTMLElement} */ (element.lastChild), label);
    const title = [`Channel ${index + 1}`, microphone && `microphone ${microphone}`, fault];
    element.title = title.filter(Boolean).join(", ");
  });
}

export class Meters {
  #inputs = byId("inputs", HTMLElement);
  #outputs = byId("outputs", HTMLElement);
  #clear = byId("clips", HTMLButtonElement);

  constructor() {
    this.#clear.onclick = () => tell("clips", {});
  }

  /** @param {State} state */
  show({ inputs, outputs }) {
    showMeters(this.#inputs, inputs, "li");
    showMeters(this.#outputs, outputs, "div");
    this.#clear.disabled = ![...inputs, ...outputs].some(({ clipped }) => clipped);
  }
}
