// Small things that the page's parts share. Text only ever goes in as text.

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function byId(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${id}`);
  return found;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} [properties]
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/**
 * Leaves unchanged text alone, so that it can be selected.
 * @param {HTMLElement} element
 * @param {string} text
 */
export function say(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * Gives a canvas a pixel for each of the screen's.
 * @param {HTMLCanvasElement} canvas
 */
export function fit(canvas) {
  const width = Math.round(canvas.clientWidth * devicePixelRatio);
  const height = Math.round(canvas.clientHeight * devicePixelRatio);
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
}

/**
 * `start` is given where a drag begins, and returns what to do with each place that it reaches.
 * @param {HTMLElement} element
 * @param {(x: number, y: number) => (x: number, y: number) => void} start
 */
export function onDrag(element, start) {
  element.onpointerdown = (down) => {
    element.setPointerCapture(down.pointerId);
    const move = start(down.offsetX, down.offsetY);
    element.onpointermove = (event) => move(event.offsetX, event.offsetY);
  };
  element.onlostpointercapture = () => (element.onpointermove = null);
}

/** @type {(seconds: number) => string} */
export function clock(seconds) {
  const [hours, minutes, rest] = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map(
    Math.floor,
  );
  const two = (/** @type {number} */ count) => `${count}`.padStart(2, "0");
  return `${hours > 0 ? `${hours}:${two(minutes)}` : minutes}:${two(rest)}`;
}

export const RADIANS = Math.PI / 180;
