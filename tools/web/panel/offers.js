// A menu for each thing that the rig was given to choose from.

import { byId, make, say } from "../shared/dom.js";
import { order } from "./engine.js";

/** @import { Offer, State } from "./engine.js" */

const TITLES = new Map([
  ["device", "Output"],
  ["input-device", "Input"],
  ["array", "Array"],
  ["hrtf", "HRTF set"],
]);

/**
 * @param {Offer} offer
 * @returns {HTMLSelectElement} it is disabled while the choice is being made
 */
function makeMenu({ key, labels }) {
  const options = labels.map((label) => make("option", {}, label));
  const menu = make("select", { name: key }, ...options);
  menu.onchange = async () => {
    menu.disabled = true;
    await order("choose", { key, index: menu.selectedIndex });
    menu.disabled = false;
  };
  return menu;
}

export class Offers {
  /** @type {HTMLSelectElement[]} */
  #menus = [];
  #shape = "";

  /** @param {State} state */
  show({ offers, has_device, device, input_device, rate }) {
    const from = input_device ? `From ${input_device}` : "From a file";
    const to = has_device ? device : "browsers alone";
    say(byId("devices", HTMLElement), `${from} to ${to}, at ${rate} Hz.`);
    byId("offer-hint", HTMLElement).hidden = offers.length > 0;
    const shape = JSON.stringify(offers.map(({ key, labels }) => [key, labels]));
    if (shape !== this.#shape) {
      this.#shape = shape;
      this.#menus = offers.map(makeMenu);
      byId("offers", HTMLElement).replaceChildren(
        ...this.#menus.map((menu) => make("label", {}, TITLES.get(menu.name) ?? menu.name, menu)),
      );
    }
    this.#menus.forEach((menu, index) => {
      const chosen = offers[index].chosen ?? -1;
      if (!menu.disabled && menu.selectedIndex !== chosen) menu.selectedIndex = chosen;
    });
  }
}
