// A field for each of the graph's params, and a box for all other settings.

import { byId, make } from "../shared/dom.js";
import { chooseFile } from "./chooser.js";

/** @import { Param } from "./plugin.js" */

/** The stock graphs' params that name files. The first two matter most, and so come first. */
const FILES = ["array", "hrtf", "gains", "wearer", "plant", "places"];

/** @type {(setting: string) => string} */
const keyOf = (setting) => setting.split("=")[0].trim();

/**
 * A select with these choices, which also takes any that it is given.
 * @param {HTMLSelectElement} select
 * @param {string[]} choices
 * @param {string} value
 */
export function choose(select, choices, value) {
  const all = choices.includes(value) ? choices : [...choices, value];
  select.replaceChildren(
    ...all.map((choice) => new Option(choice.replace(/^(.*\/)(.*)/, "$2, in $1"), choice)),
  );
  select.value = value;
}

export class ParamFields {
  /** @type {Map<string, HTMLInputElement | HTMLSelectElement>} */
  #fields = new Map();
  #further = byId("settings", HTMLTextAreaElement);
  #arrays;
  /** @type {Map<string, string>} the array and the HRTF set, through graphs that have neither */
  #kept = new Map();

  /** @param {string[]} arrays the stock ones */
  constructor(arrays) {
    this.#arrays = arrays;
  }

  /**
   * @param {Param[]} params
   * @param {string[]} settings
   */
  show(params, settings) {
    /** @type {(param: Param) => number} */
    const rank = ({ name }) => [...FILES.slice(0, 2), name].indexOf(name);
    this.#fields.clear();
    const rows = [...params]
      .sort((a, b) => rank(a) - rank(b))
      .map((param) => {
        const setting = settings.filter((each) => keyOf(each) === param.name).at(-1) ?? "";
        return this.#row(param, setting.slice(setting.indexOf("=") + 1));
      });
    byId("params", HTMLElement).replaceChildren(...rows);
    this.#further.value = settings.filter((each) => !this.#fields.has(keyOf(each))).join("\n");
    if (this.#further.value) byId("more", HTMLDetailsElement).open = true;
  }

  /**
   * Each as after --set.
   * @param {Param[]} [params] another graph's, to give only those that suit it too
   */
  settings(params) {
    for (const name of FILES.slice(0, 2)) {
      const value = this.#fields.get(name)?.value;
      if (value !== undefined) this.#kept.set(name, value);
    }
    const shown = [...this.#fields].map(
      ([name, { value }]) => /** @type {const} */ ([name, value]),
    );
    const given = [...new Map([...(params ? this.#kept : []), ...shown])]
      .filter(([name, value]) => value.trim() && (params?.some((p) => p.name === name) ?? true))
      .map(([name, value]) => `${name}=${value}`);
    return params ? given : [...given, ...this.#further.value.split("\n").filter((l) => l.trim())];
  }

  /**
   * @param {Param} param
   * @param {string} value
   */
  #row({ name, preset, comment }, value) {
    const id = `param-${name}`;
    const field =
      name === "array"
        ? make("select", { id })
        : make("input", { id, placeholder: preset, spellcheck: false });
    /** @param {string} text */
    const set = (text) => {
      if (field instanceof HTMLSelectElement) {
        choose(field, ["", ...this.#arrays], text);
        field.options[0].text = preset ? `the graph's default, ${preset}` : "none";
      }
      field.value = text;
    };
    set(value);
    this.#fields.set(name, field);
    const entry = make("span", { className: "entry" }, field);
    if (FILES.includes(name) || preset.includes("/") || /\ba \w* ?file\b/.test(comment)) {
      const onclick = async () => {
        set((await chooseFile(field.value)) || field.value);
        field.dispatchEvent(new Event("input", { bubbles: true }));
      };
      entry.append(make("button", { type: "button", id: `${id}-file`, onclick }, "File…"));
    }
    return make(
      "div",
      { className: "field" },
      make("label", { htmlFor: id }, name),
      entry,
      make("small", {}, comment),
    );
  }
}
