// The cue list: Go, a row for each cue, and the form that stores a new one.

import { byId, make, say } from "../shared/dom.js";
import { order } from "./engine.js";

/** @import { Cue, State } from "./engine.js" */

const SECOND_PRESS_MS = 3000;
/** A second Go within this is a slip, and would skip a cue. */
const DOUBLE_PRESS_MS = 500;

/** @type {(input: HTMLInputElement) => string} */
const secondsIn = (input) => input.value.trim().replace(",", ".") || "0";

/**
 * A button for what cannot be undone, which acts when it is pressed again.
 * @param {string} label
 * @param {() => void} act
 * @returns {HTMLButtonElement}
 */
function guardedButton(label, act) {
  const button = make("button", { className: "warns", ariaPressed: "false" }, label);
  /** @type {(armed: boolean) => void} */
  const arm = (armed) => {
    button.ariaPressed = `${armed}`;
    say(button, armed ? "Press again" : label);
  };
  button.onclick = () => {
    const armed = button.ariaPressed === "true";
    arm(!armed);
    if (armed) act();
    else setTimeout(() => arm(false), SECOND_PRESS_MS);
  };
  return button;
}

/**
 * @param {Cue} first
 * @returns {{ element: HTMLElement, show: (cue: Cue, isCurrent: boolean) => void }}
 */
function makeRow({ number: cue }) {
  const [title, remark, facts] = [make("b"), make("small"), make("small")];
  const recall = make("button", { ariaLabel: `Recall cue ${cue}` }, `${cue}`);
  recall.onclick = () => order("recall", { cue });
  const name = make("input", { ariaLabel: `Name of cue ${cue}`, maxLength: 80 });
  const fade = make("input", { ariaLabel: `Fade of cue ${cue}`, inputMode: "decimal" });
  name.onchange = () => order("store", { cue, name: name.value, values: false });
  fade.onchange = () => order("store", { cue, fade: secondsIn(fade), values: false });
  const form = make(
    "div",
    { className: "cue-form" },
    name,
    make("label", {}, "fade ", fade, " s"),
    guardedButton("Update", () => order("store", { cue })),
    guardedButton("Delete", () => order("erase", { cue })),
  );
  const details = make(
    "details",
    {},
    make("summary", {}, make("div", {}, title, remark), facts),
    form,
  );
  const element = make("li", {}, recall, details);
  return {
    element,
    show(now, isCurrent) {
      say(title, now.name || `Cue ${cue}`);
      say(facts, `${now.fade} s`);
      say(remark, now.swaps ? "changes the graph" : "");
      if (isCurrent && element.ariaCurrent !== "true" && element.parentElement)
        element.parentElement.scrollTop = element.offsetTop - 2 * element.offsetHeight;
      element.ariaCurrent = `${isCurrent}`;
      if (document.activeElement !== name) name.value = now.name;
      if (document.activeElement !== fade) fade.value = `${now.fade}`;
    },
  };
}

export class Cues {
  #list = byId("cues", HTMLElement);
  #go = byId("go", HTMLButtonElement);
  /** @type {ReturnType<typeof makeRow>[]} */
  #rows = [];
  /** @type {string | undefined} */
  #numbers;

  constructor() {
    let wentAt = -Infinity;
    this.#go.onclick = ({ timeStamp }) => {
      if (timeStamp - wentAt < DOUBLE_PRESS_MS) return;
      wentAt = timeStamp;
      order("recall", { step: 1 });
    };
    const name = byId("cue-name", HTMLInputElement);
    byId("store", HTMLFormElement).onsubmit = async (event) => {
      event.preventDefault();
      name.blur();
      const fade = secondsIn(byId("cue-fade", HTMLInputElement));
      const graph = byId("cue-graph", HTMLInputElement).checked;
      if (await order("store", { name: name.value, fade, graph })) name.value = "";
    };
  }

  /** @param {State} state */
  show({ cues, cue, cue_file }) {
    const numbers = cues.map(({ number }) => number).join();
    if (numbers !== this.#numbers) {
      this.#numbers = numbers;
      this.#rows = cues.map(makeRow);
      const none = make("li", { className: "hint" }, "Set the controls, and store them as a cue.");
      this.#list.replaceChildren(...(numbers ? this.#rows.map((row) => row.element) : [none]));
    }
    this.#rows.forEach((row, index) => row.show(cues[index], cues[index].number === cue));
    const next = cues.find(({ number }) => number > cue);
    this.#go.disabled = !next;
    say(
      /** @type {HTMLElement} */ (this.#go.children[1]),
      next ? `${next.number} ${next.name}` : cues.length > 0 ? "end of the list" : "",
    );
    say(byId("cue-file", HTMLElement), cue_file);
  }
}
