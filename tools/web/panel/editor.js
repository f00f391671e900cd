// The graph's YAML. The engine checks a draft as it is typed, and its error stands at the line.

import { byId, say } from "../shared/dom.js";
import { Refusal, ask } from "../shared/routes.js";
import { PATIENCE_MS } from "./engine.js";

/** @import { State } from "./engine.js" */
/**
 * @typedef {{ name: string, text: string, revision: string, has_file: boolean, plays: boolean,
 *   settings: string[] }} Source
 */

const PAUSE_MS = 700;

export class Editor {
  #text = byId("source", HTMLTextAreaElement);
  #mistake = byId("mistake", HTMLElement);
  #apply = byId("apply", HTMLButtonElement);
  #revert = byId("revert", HTMLButtonElement);
  /** @type {Source | undefined} what the draft started from */
  #base;
  /** @type {Source | undefined} what the engine has now */
  #latest;
  /** @type {State | undefined} */
  #state;
  #edits = -1;
  #busy = false;
  #checking = false;
  /** The engine's answer to the draft. */
  #error = "";
  /** The text that was last applied in vain. */
  #refused = "";
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;

  constructor() {
    this.#text.oninput = () => {
      this.#fit();
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.#check(), PAUSE_MS);
    };
    this.#text.onkeydown = (event) => {
      if (!(event.ctrlKey || event.metaKey) || !["Enter", "s"].includes(event.key)) return;
      event.preventDefault();
      this.#apply.click();
    };
    this.#apply.onclick = () => this.#send();
    this.#revert.onclick = () => this.#start(this.#latest);
    addEventListener("beforeunload", (event) => this.#isDraft() && event.preventDefault());
  }

  /** @param {State} state */
  show(state) {
    // A rig that has started again counts its edits afresh.
    const restarted = state.seconds < (this.#state?.seconds ?? 0);
    this.#state = state;
    if (restarted || state.edits !== this.#edits) this.#fetch(state.edits);
    const [base, latest] = [this.#base, this.#latest];
    if (!base || !latest) return;
    const outdated = base.revision !== latest.revision;
    this.#text.readOnly = !state.editable;
    this.#apply.hidden = this.#revert.hidden = !state.editable;
    this.#apply.disabled = this.#busy || outdated || (!this.#isDraft() && latest.plays);
    this.#revert.disabled = !this.#isDraft() && !outdated;
    say(this.#revert, outdated ? "Load the file" : "Revert");
    say(byId("source-name", HTMLElement), base.name.replace(/.*\//, ""));
    say(byId("source-hint", HTMLElement), this.#hint(state, latest, outdated));
    this.#mark(this.#isDraft() || this.#error ? this.#error : state.reload_error, base.name);
  }

  /** @type {(state: State, source: Source, outdated: boolean) => string} */
  #hint({ editable, reload_error }, { has_file, plays, settings }, outdated) {
    if (outdated)
      return "The file has changed meanwhile, and will not be overwritten. Copy what you need, and load it.";
    const lines = [];
    if (!plays && !reload_error) lines.push("A cue's graph is playing in place of this.");
    if (!editable) lines.push("To edit it here, start the rig with --panel-edit.");
    else if (has_file) lines.push("Apply saves the file and fades to it.");
    else lines.push("This is a stock graph: an edit lasts until the rig stops, or in a cue.");
    if (settings.length > 0) lines.push(`Set over it: ${settings.join(", ")}.`);
    return lines.join(" ");
  }

  #isDraft() {
    return this.#base !== undefined && this.#text.value !== this.#base.text;
  }

  /** @param {number} edits */
  async #fetch(edits) {
    this.#edits = edits;
    try {
      this.#latest = await (await ask("source")).json();
    } catch (error) {
      if (!(error instanceof Refusal)) this.#edits = -1;
      return;
    }
    if (!this.#isDraft() || this.#latest?.text === this.#text.value) this.#start(this.#latest);
  }

  /** @param {Source | undefined} source */
  #start(source) {
    if (!source) return;
    this.#base = source;
    this.#error = "";
    if (this.#text.value !== source.text) this.#text.value = source.text;
    this.#fit();
  }

  /** The box is as large as its text, and scrolls with the numbers and the error. */
  #fit() {
    const lines = this.#text.value.split("\n");
    this.#text.rows = lines.length + 4;
    this.#text.style.minWidth = `${Math.max(...lines.map(({ length }) => length)) + 4}ch`;
    say(byId("lines", HTMLElement), lines.map((_, index) => index + 1).join("\n"));
  }

  /**
   * @param {string} error
   * @param {string} name what errors call the file
   */
  #mark(error, name) {
    const place = error.startsWith(name) ? error.slice(name.length).match(/^:(\d+):(\d+): /) : null;
    const text = place ? error.slice(name.length + place[0].length) : error;
    const message = /** @type {HTMLElement} */ (this.#mistake.firstElementChild);
    const isNew = text !== message.textContent;
    say(message, text);
    this.#mistake.hidden = !error;
    this.#mistake.classList.toggle("placed", place !== null);
    this.#mistake.dataset.line = place?.[1] ?? "";
    this.#mistake.style.setProperty("--line-number", place?.[1] ?? "1");
    this.#mistake.style.setProperty("--column", place?.[2] ?? "1");
    if (isNew && error && document.activeElement !== this.#text)
      message.scrollIntoView({ block: "nearest" });
  }

  /**
   * @param {object} body
   * @returns {Promise<string>} the engine's refusal; empty if there is none
   */
  #post(body) {
    return ask("source", body, PATIENCE_MS).then(
      () => "",
      (error) => (error instanceof Refusal ? error.message : "The engine did not answer."),
    );
  }

  /** One at a time: each is a build, which cues would have to wait for. */
  async #check() {
    if (this.#checking) return;
    this.#checking = true;
    for (let text; text !== this.#text.value;) {
      text = this.#text.value;
      const error = this.#isDraft() ? await this.#post({ text, check: true }) : "";
      if (text === this.#text.value) this.#error = error;
    }
    this.#checking = false;
  }

  async #send() {
    clearTimeout(this.#timer);
    const text = this.#text.value;
    this.#busy = true;
    const confirmed = text === this.#refused;
    const error = await this.#post({ text, revision: this.#base?.revision, confirmed });
    this.#refused = error ? text : "";
    await this.#fetch(this.#edits);
    // What was typed meanwhile is a draft of the new text.
    if (this.#latest?.text === text) this.#base = this.#latest;
    this.#error = error;
    this.#busy = false;
  }
}
