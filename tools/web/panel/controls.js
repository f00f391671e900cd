// A row for each live parameter of a node or a source: a fader, a menu or a switch.

import { make } from "../shared/dom.js";
import { TRUST_MS, set } from "./engine.js";
import { Fader } from "./fader.js";
import { learnButton } from "./midi.js";

/** @import { Control, Midi } from "./engine.js" */
/**
 * @typedef {{ type?: string, inputs?: string[], controls: Control[] }} Owner
 * @typedef {{ parts: HTMLElement[], show: (control: Control, knobAt: number | null) => void }} Widget
 */

/**
 * @param {Control} first
 * @param {string[]} options
 * @param {number} start the value of the first option
 * @returns {Widget}
 */
function makeMenu(first, options, start) {
  const menu = make(
    "select",
    { ariaLabel: first.control },
    ...options.map((option) => make("option", {}, option)),
  );
  let changedAt = -Infinity;
  menu.onchange = () => {
    changedAt = performance.now();
    set(first.control, first.form === "choice" ? menu.value : menu.selectedIndex + start);
    // With the focus it would take the letter M for itself.
    menu.blur();
  };
  return {
    parts: [menu],
    show({ value }) {
      const index = Math.min(value - start, options.length - 1);
      if (performance.now() - changedAt > TRUST_MS && menu.selectedIndex !== index)
        menu.selectedIndex = index;
    },
  };
}

/**
 * @param {Control} first
 * @returns {Widget}
 */
function makeSwitch(first) {
  const button = make("button", { ariaLabel: first.control }, first.name.replaceAll("_", " "));
  button.classList.toggle("warns", first.name === "mute" || first.name === "bypass");
  button.onclick = () => set(first.control, button.ariaPressed !== "true");
  return { parts: [button], show: ({ value }) => (button.ariaPressed = `${value !== 0}`) };
}

/** @type {(owner: Owner, control: Control) => Widget} */
function makeWidget(owner, control) {
  if (control.form === "flag") return makeSwitch(control);
  if (control.form === "choice") return makeMenu(control, control.choices, 0);
  if (owner.type === "switch" && control.name === "select")
    return makeMenu(control, owner.inputs ?? [], 1);
  return new Fader(control);
}

/**
 * What the rows depend on. While it stays the same, they can show new values.
 * @param {Owner} owner
 * @returns {string}
 */
export function shapeOf({ inputs, controls }) {
  return JSON.stringify([inputs, controls.map((each) => [each.control, each.form, each.choices])]);
}

export class ControlRows {
  element = make("div", { className: "controls" });
  #rows;

  /** @param {Owner} owner */
  constructor(owner) {
    this.#rows = owner.controls.map((control) => {
      const widget = makeWidget(owner, control);
      const learn = learnButton(control.control);
      const kind = widget instanceof Fader ? "number" : control.form === "flag" ? "flag" : "menu";
      const name = kind === "flag" ? "" : make("span", {}, control.name.replaceAll("_", " "));
      const row = make("div", { className: `control ${kind}`, title: control.help });
      row.append(name, ...widget.parts, learn.element);
      this.element.append(row);
      return { widget, learn };
    });
  }

  /**
   * @param {Owner} owner
   * @param {Midi | null} midi
   */
  show({ controls }, midi) {
    this.#rows.forEach(({ widget, learn }, index) => {
      const knob = midi?.knobs.find(({ control }) => control === controls[index].control);
      widget.show(controls[index], knob?.waiting_at ?? null);
      learn.show(midi);
    });
  }
}
