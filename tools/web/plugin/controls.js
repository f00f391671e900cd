// Which live parameter each of the host's controls moves, and where that now is.

import { byId, make, say } from "../shared/dom.js";
import { choose } from "./params.js";

/** @import { State } from "./plugin.js" */

export class ControlList {
  /** @type {{ select: HTMLSelectElement, reading: HTMLElement }[]} */
  #rows = [];

  /** @param {State} state */
  show({ session, live, controls }) {
    this.#rows = controls.map((control, index) => {
      const select = make("select", { id: `control${index + 1}`, title: control?.help ?? "" });
      choose(select, ["", ...live], session.controls[index] ?? "");
      return { select, reading: make("small") };
    });
    byId("controls", HTMLElement).replaceChildren(
      ...this.#rows.map(({ select, reading }, index) =>
        make(
          "div",
          { className: "field" },
          make("label", { htmlFor: select.id }, `Control ${index + 1}`),
          select,
          reading,
        ),
      ),
    );
  }

  /** @param {State} state */
  follow({ controls }) {
    this.#rows.forEach(({ reading }, index) => {
      const control = controls[index];
      say(
        reading,
        control ? `now ${control.value}; from ${control.range[0]} to ${control.range[2]}` : "",
      );
    });
  }

  /** Nothing while the graph is silent, and so has none to show. */
  names() {
    return this.#rows.length > 0 ? this.#rows.map(({ select }) => select.value) : undefined;
  }
}
