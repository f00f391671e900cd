// The strip under the header, which has the alarms and the status, and passing notices.

import { byId, clock, make, say } from "../shared/dom.js";

/** @import { State } from "./engine.js" */

const NOTICE_MS = 7000;
/** These tell of something that is meant, or passes. */
const MILD = ["MUTED", "LIMITING", "WARMING UP"];

export class Alarms {
  #alarms = byId("alarms", HTMLDetailsElement);
  #notice = byId("notice", HTMLElement);
  #shown = "";
  /** @type {number | undefined} */
  #notices;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;

  constructor() {
    this.#notice.onclick = () => (this.#notice.hidden = true);
    addEventListener("notice", (event) => {
      if (event instanceof CustomEvent) this.#notify(event.detail);
    });
  }

  /** @param {string} trouble why there is no state; empty if there is */
  lose(trouble) {
    const lost = byId("lost", HTMLElement);
    say(lost, trouble);
    lost.hidden = !trouble;
    document.body.classList.toggle("lost", trouble !== "");
  }

  /** @param {State} state */
  show({ alarms, causes, notice, seconds, load, xruns, latency_ms, recording }) {
    const facts = [
      recording,
      clock(seconds),
      `load ${(100 * load).toFixed(0)}%`,
      `${xruns} xruns`,
      `${latency_ms.toFixed(1)} ms`,
    ];
    say(byId("status", HTMLElement), facts.filter(Boolean).join(" · "));
    if (notice.count > (this.#notices ?? Infinity)) this.#notify(notice.text);
    this.#notices = notice.count;

    const shown = JSON.stringify([alarms, causes]);
    if (shown === this.#shown) return;
    this.#shown = shown;
    this.#alarms.hidden = alarms.length === 0;
    if (this.#alarms.hidden) this.#alarms.open = false;
    /** @type {(label: string) => HTMLElement} */
    const chip = (label) => make("b", { className: MILD.includes(label) ? "mild" : "" }, label);
    byId("labels", HTMLElement).replaceChildren(...alarms.map(chip));
    say(byId("cause", HTMLElement), causes[0] ?? "");
    byId("causes", HTMLElement).replaceChildren(
      ...alarms.flatMap((label, index) => [make("dt", {}, label), make("dd", {}, causes[index])]),
    );
  }

  /** @param {string} text */
  #notify(text) {
    say(this.#notice, text);
    this.#notice.hidden = !text;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => (this.#notice.hidden = true), NOTICE_MS);
  }
}
