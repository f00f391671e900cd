// The arrows turn the head, and W, A, S and D walk, for as long as they are held. A button's
// `data-key` presses it.

/** @import { Head } from "./head.js" */

const DEGREES_A_SECOND = 90;
const METRES_A_SECOND = 1.4;
/** What a tap that is shorter than a frame counts for. */
const TAP_SECONDS = 0.04;
/** By where they lie on the keyboard: yaw, pitch, forwards and to the left. */
const MOVES = new Map([
  ["ArrowLeft", [1, 0, 0, 0]],
  ["ArrowRight", [-1, 0, 0, 0]],
  ["ArrowUp", [0, 1, 0, 0]],
  ["ArrowDown", [0, -1, 0, 0]],
  ["KeyW", [0, 0, 1, 0]],
  ["KeyS", [0, 0, -1, 0]],
  ["KeyA", [0, 0, 0, 1]],
  ["KeyD", [0, 0, 0, -1]],
]);

export class Keys {
  #head;
  /** @type {Set<string>} */
  #held = new Set();

  /** @param {Head} head */
  constructor(head) {
    this.#head = head;
    addEventListener("keydown", (event) => this.#press(event));
    addEventListener("keyup", (event) => this.#held.delete(event.code));
    addEventListener("blur", () => this.#held.clear());
    // After a click, the keys are the head's again; a control keeps them when it is tabbed to.
    addEventListener("pointerup", () =>
      setTimeout(
        () =>
          document.activeElement instanceof HTMLElement &&
          document.activeElement.closest("footer") &&
          document.activeElement.blur(),
      ),
    );
  }

  /** @param {number} seconds since the last call */
  advance(seconds) {
    for (const code of this.#held) this.#move(code, seconds);
  }

  /** @type {(code: string, seconds: number) => void} */
  #move(code, seconds) {
    const [yaw, pitch, front, left] = MOVES.get(code)?.map((share) => share * seconds) ?? [];
    this.#head.turn(DEGREES_A_SECOND * yaw, DEGREES_A_SECOND * pitch);
    this.#head.walk([METRES_A_SECOND * front, METRES_A_SECOND * left, 0]);
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const { target, code, key } = event;
    const forControl =
      (target instanceof HTMLInputElement && code.startsWith("Arrow")) ||
      (target instanceof HTMLButtonElement && key === " ");
    if (event.ctrlKey || event.metaKey || event.altKey || event.repeat || forControl) return;
    if (MOVES.has(code)) {
      this.#held.add(code);
      this.#move(code, TAP_SECONDS);
    }
    [...document.querySelectorAll("button")]
      .find((button) => button.dataset.key === key.toLowerCase())
      ?.click();
  }
}
