// MIDI learn: a button for each control, and the list of all the knobs.

import { byId, make, say } from "../shared/dom.js";
import { order } from "./engine.js";

/** @import { Midi } from "./engine.js" */

/** What can be learnt beside the controls, and what the page calls it. */
const SWITCHES = new Map([
  ["mute", "Mute"],
  ["record", "Record"],
  ["next", "Go to the next cue"],
  ["previous", "Back to the previous cue"],
  ["store", "Store a new cue"],
  ["play", "Play or pause"],
  ["loop", "Loop"],
]);

/**
 * @param {string} control
 * @returns {{ element: HTMLElement, show: (midi: Midi | null) => void }}
 */
export function learnButton(control) {
  const element = make("button", { className: "learn", ariaLabel: `Learn a knob for ${control}` });
  element.onclick = () =>
    order("learn", { control: element.ariaPressed === "true" ? "" : control });
  return {
    element,
    show(midi) {
      const learning = midi?.learning === control;
      const knob = midi?.knobs.find((each) => each.control === control)?.knob;
      element.ariaPressed = `${learning}`;
      say(element, learning ? "Move a knob" : (knob ?? "Learn"));
    },
  };
}

export class MidiSetup {
  #toggle = byId("learn", HTMLButtonElement);
  #names = "";
  /** @type {ReturnType<typeof learnButton>[]} */
  #buttons = [];

  constructor() {
    this.#toggle.onclick = () => {
      const on = document.body.classList.toggle("learning");
      this.#toggle.ariaPressed = `${on}`;
      if (!on) order("learn", { control: "" });
    };
  }

  /** @param {Midi | null} midi */
  show(midi) {
    this.#toggle.hidden = !midi;
    say(byId("heard", HTMLElement), midi?.heard ? `last heard: ${midi.heard}` : "");
    let sources = "Start the rig with --midi all to use a controller.";
    if (midi)
      sources = `Listening to ${midi.sources.join(", ") || "no source yet"}. Program changes recall cues. To learn a knob for a fader, press MIDI above the controls.`;
    say(byId("midi-sources", HTMLElement), sources);

    const bound = midi?.knobs.map(({ control }) => control) ?? [];
    const names = midi ? [...new Set([...SWITCHES.keys(), ...bound])] : [];
    if (JSON.stringify([names, bound]) !== this.#names) {
      this.#names = JSON.stringify([names, bound]);
      this.#buttons = names.map(learnButton);
      const rows = names.map((control, index) => {
        const forget = make("button", { disabled: !bound.includes(control) }, "Forget");
        forget.onclick = () => order("learn", { control, forget: true });
        const name = make("span", {}, SWITCHES.get(control) ?? control);
        return make("li", {}, name, this.#buttons[index].element, forget);
      });
      byId("knobs", HTMLElement).replaceChildren(...rows);
    }
    for (const button of this.#buttons) button.show(midi);
  }
}
