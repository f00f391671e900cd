// The two kinds of trial, as rows of controls. Stimulus 0 is the reference, or X.

import { make } from "../shared/dom.js";

/**
 * @typedef {object} Form
 * @property {string} task
 * @property {string[]} names of the stimuli
 * @property {(Node | string)[][]} controls what stands beside each one's button
 * @property {(playing: number) => void} follow
 * @property {() => string} lacks what is still to be done, if anything
 * @property {() => number[]} answers
 */

const GRADES = ["Bad", "Poor", "Fair", "Good", "Excellent"];

/**
 * @param {number} count
 * @returns {Form}
 */
export function mushra(count) {
  const names = Array.from({ length: count }, (_, i) => (i === 0 ? "Reference" : String(i)));
  const rows = names.slice(1).map((name) => {
    const slider = make("input", { type: "range", value: "0", ariaLabel: `Rating of ${name}` });
    const reading = make("output", {}, "-");
    slider.oninput = slider.onclick = () => (reading.value = slider.value);
    return { slider, reading };
  });
  const answers = () => rows.map(({ slider }) => slider.valueAsNumber);
  const scale = make(
    "div",
    { className: "scale" },
    ...GRADES.map((grade) => make("span", {}, grade)),
  );
  return {
    task: "Rate how near each sound is to the reference, in every respect: its tone, its clarity and where things are. One of them is the reference itself, so rate at least one at 100.",
    names,
    controls: [[scale], ...rows.map(({ slider, reading }) => [slider, reading])],
    // Only what is heard can be rated, so that nobody moves the wrong slider.
    follow: (playing) => rows.forEach(({ slider }, i) => (slider.disabled = i + 1 !== playing)),
    lacks() {
      const unrated = rows.findIndex(({ reading }) => reading.value === "-");
      if (unrated >= 0) return `Rate ${names[unrated + 1]}.`;
      return answers().includes(100) ? "" : "Rate at least one at 100.";
    },
    answers,
  };
}

/** @returns {Form} */
export function abx() {
  const choices = ["A", "B"].map(() => make("input", { type: "radio", name: "x" }));
  const answers = () => [choices.findIndex((choice) => choice.checked) + 1];
  return {
    task: "X is the same as A, or the same as B. Say which; if you cannot tell, guess.",
    names: ["X", "A", "B"],
    controls: [[], ...choices.map((choice, i) => [make("label", {}, choice, ` X is ${"AB"[i]}`)])],
    follow() {},
    lacks: () => (answers()[0] > 0 ? "" : "Say which X is."),
    answers,
  };
}
