// A fader that cannot jump: it moves by as much as the hand does, wherever it is grasped.

import { make } from "../shared/dom.js";
import { TRUST_MS, notify, set } from "./engine.js";

/** @import { Control } from "./engine.js" */

const FINE = 0.2;
const KEY_STEP = 0.01;
/** A typed value or a reset is faded to, so that a hand can still reach Mute. */
const GLIDE_SECONDS = 0.5;
/** A touch must go this far before it counts, since it may be the start of a scroll. */
const SLACK_PIXELS = 5;

/** @type {(position: number) => number} */
const within = (position) => Math.max(0, Math.min(1, position));

/** @type {(control: Control, position: number) => number} */
function valueAt({ marks, reversed, form, unit }, position) {
  const place = (reversed ? 1 - position : position) * (marks.length - 1);
  const below = Math.min(Math.floor(place), marks.length - 2);
  const value = marks[below] + (place - below) * (marks[below + 1] - marks[below]);
  if (form === "integer") return Math.round(value);
  const rounded = Number(unit === "dB" || unit === "deg" ? value.toFixed(1) : value.toPrecision(3));
  return Math.max(marks[0], Math.min(marks[marks.length - 1], rounded));
}

/** @type {(control: Control, value: number) => number} */
function positionOf({ marks, reversed }, value) {
  if (reversed) value -= 360 * Math.round(value / 360.001);
  const above = marks.findIndex((mark) => mark > value);
  let position = above < 0 ? 1 : 0;
  if (above > 0)
    position =
      (above - 1 + (value - marks[above - 1]) / (marks[above] - marks[above - 1])) /
      (marks.length - 1);
  return reversed ? 1 - position : position;
}

/** @type {(control: Control, value: number) => string} */
function worded({ unit, form }, value) {
  if (form === "integer") return `${value}`;
  if (unit === "dB") return `${value.toFixed(1)} dB`;
  if (unit === "deg") return `${Number(value.toFixed(1))}°`;
  if (unit === "s" && value < 1) return `${Number((1000 * value).toPrecision(3))} ms`;
  return `${Number(value.toPrecision(3))} ${unit}`.trim();
}

export class Fader {
  #thumb = make("i", { className: "thumb" });
  #home = make("i", { className: "home" });
  #ghost = make("i", { className: "ghost", title: "Where the MIDI knob is", hidden: true });
  #track = make("div", { className: "fader", role: "slider", tabIndex: 0 });
  #entry = make("input", { className: "entry", autocomplete: "off", spellcheck: false });
  #reset = make("button", { className: "reset" }, "↺");
  parts = [this.#track, this.#entry, this.#reset];
  #control;
  #value;
  #grasped = false;
  #changedAt = -Infinity;
  /** What was typed beyond the fader's top, and is set if it is entered again. */
  #doubted = "";

  /** @param {Control} control */
  constructor(control) {
    this.#control = control;
    this.#value = control.value;
    this.#track.append(this.#home, this.#ghost, this.#thumb);
    this.#track.ariaLabel = control.control;
    this.#entry.ariaLabel = `${control.control}, typed`;
    this.#reset.ariaLabel = `Reset ${control.control}`;
    this.#track.onpointerdown = (event) => this.#grasp(event);
    this.#track.onkeydown = (event) => this.#nudge(event);
    this.#entry.onfocus = () => this.#entry.select();
    this.#entry.onblur = () => (this.#doubted = "");
    this.#entry.onkeydown = ({ key }) => {
      if (key === "Escape" || (key === "Enter" && this.#enter())) this.#entry.blur();
    };
    this.#reset.onclick = () => set(control.control, this.#control.own, GLIDE_SECONDS);
  }

  /**
   * @param {Control} control
   * @param {number | null} knobAt where a MIDI knob is that has not yet picked it up
   */
  show(control, knobAt) {
    this.#control = control;
    if (!this.#grasped && performance.now() - this.#changedAt > TRUST_MS)
      this.#value = control.value;
    this.#home.style.setProperty("--at", `${positionOf(control, control.own)}`);
    this.#ghost.style.setProperty("--at", `${knobAt ?? 0}`);
    this.#ghost.hidden = knobAt === null;
    this.#reset.disabled = Math.abs(control.value - control.own) < 1e-6;
    this.#reset.title = `Back to the graph's ${worded(control, control.own)}`;
    this.#draw();
  }

  #draw() {
    const text = worded(this.#control, this.#value);
    this.#thumb.style.setProperty("--at", `${positionOf(this.#control, this.#value)}`);
    Object.assign(this.#track, { ariaValueNow: `${this.#value}`, ariaValueText: text });
    if (document.activeElement !== this.#entry && this.#entry.value !== text)
      this.#entry.value = text;
  }

  /** @param {number} value */
  #move(value) {
    if (value === this.#value) return;
    this.#value = value;
    this.#changedAt = performance.now();
    set(this.#control.control, value);
    this.#draw();
  }

  /** @param {PointerEvent} down */
  #grasp(down) {
    if (down.button !== 0) return;
    const track = this.#track;
    let [position, lastX] = [positionOf(this.#control, this.#value), down.clientX];
    track.setPointerCapture(down.pointerId);
    track.onpointermove = ({ clientX, shiftKey }) => {
      if (!this.#grasped) {
        if (Math.abs(clientX - down.clientX) < SLACK_PIXELS) return;
        // A fade may have moved it since the press.
        position = positionOf(this.#control, this.#value);
        this.#grasped = true;
      }
      const travel = track.clientWidth - this.#thumb.offsetWidth;
      position = within(position + ((shiftKey ? FINE : 1) * (clientX - lastX)) / travel);
      lastX = clientX;
      this.#move(valueAt(this.#control, position));
    };
    track.onlostpointercapture = () => {
      track.onpointermove = null;
      this.#grasped = false;
    };
  }

  /** @param {KeyboardEvent} event */
  #nudge(event) {
    const way = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 }[event.key];
    if (!way) return;
    event.preventDefault();
    const control = this.#control;
    const { marks } = control;
    const step =
      control.form === "integer"
        ? 1 / (marks[marks.length - 1] - marks[0] || 1)
        : KEY_STEP * (event.shiftKey ? FINE : 1);
    this.#move(valueAt(control, within(positionOf(control, this.#value) + way * step)));
  }

  /** @returns {boolean} whether the entry is done with */
  #enter() {
    const { control, unit, marks } = this.#control;
    let text = this.#entry.value.trim().replace(",", ".").replace("−", "-");
    // A bare number is in the unit that was shown.
    if (unit === "s" && this.#value < 1 && Number.isFinite(Number(text))) text += "ms";
    const number = parseFloat(text);
    const decibels = text.endsWith("x") ? 20 * Math.log10(number) : number;
    const top = Math.max(marks[marks.length - 1], this.#value);
    if (unit === "dB" && marks[0] < 0 && decibels > top && text !== this.#doubted) {
      this.#doubted = text;
      notify(`${worded(this.#control, decibels)} may be very loud. Enter it again to set it.`);
      return false;
    }
    notify("");
    if (text) set(control, text, GLIDE_SECONDS);
    return true;
  }
}
