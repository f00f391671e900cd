// The view from the head: the video or, without one, a glow for each sound.

import { byId, fit, onDrag } from "../shared/dom.js";
import { inverse, plus, rotate } from "../shared/rotation.js";
import { Program, Sphere } from "../shared/sphere.js";

/** @import { Sound } from "../shared/map.js" */
/** @import { Rotation, Vector } from "../shared/rotation.js" */
/** @import { Lens, Tile } from "../shared/sphere.js" */
/** @import { Head } from "./head.js" */
/** @import { Picture } from "./picture.js" */

/** Across the longer side; its half has a tangent of 1. */
const FIELD_DEGREES = 90;
/** A sound this far below the loudest has no glow, and nor has one under the second. */
const [RANGE_DB, SILENCE_DB] = [18, -70];

// A glow is its place on the screen, its size in pixels and its strength.
const POINTS = `
attribute vec4 glow;
varying float strength;
void main() { strength = glow.w; gl_PointSize = glow.z; gl_Position = vec4(glow.xy, 0, 1); }`;
const GLOW = `
precision mediump float;
varying float strength;
void main() {
  float inside = max(1.0 - 2.0 * length(gl_PointCoord - 0.5), 0.0);
  gl_FragColor = vec4(vec3(0.95, 0.66, 0.23) * strength * inside * inside, 0);
}`;

export class View {
  #canvas = byId("view", HTMLCanvasElement);
  gl = this.#canvas.getContext("webgl", { alpha: false, antialias: false, depth: false });
  inHeadset = false;
  /** @type {Picture | undefined} */
  picture;
  /** @type {Sound[]} */
  sounds = [];
  #head;
  /** @type {{ sphere: Sphere, glows: Program } | undefined} */
  #painters;
  /** @type {Tile | undefined} */
  #tile;
  /** What is in each texture, and on the canvas. */
  #shown = { whole: "", sharp: "", canvas: "" };

  /** @param {Head} head */
  constructor(head) {
    this.#head = head;
    this.#prepare();
    // A phone takes the context from a page that is left for a while.
    this.#canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
    this.#canvas.addEventListener("webglcontextrestored", () => this.#prepare());
    onDrag(this.#canvas, (lastX, lastY) => (x, y) => {
      const perPixel =
        FIELD_DEGREES / Math.max(this.#canvas.clientWidth, this.#canvas.clientHeight);
      head.turn(perPixel * (x - lastX), perPixel * (y - lastY));
      [lastX, lastY] = [x, y];
    });
  }

  #prepare() {
    if (!this.gl) return;
    this.#painters = { sphere: new Sphere(this.gl), glows: new Program(this.gl, POINTS, GLOW) };
    this.#shown = { whole: "", sharp: "", canvas: "" };
  }

  /** Takes the video's newest frames. */
  refresh() {
    const { whole, sharp } = this.picture?.layers() ?? {};
    this.#tile = sharp?.tile;
    for (const [layer, stream] of /** @type {const} */ ([
      ["whole", whole],
      ["sharp", sharp],
    ])) {
      const frame = stream?.frame ?? "";
      if (stream && frame !== this.#shown[layer]) this.#painters?.sphere.show(stream.video, layer);
      this.#shown[layer] = frame;
    }
  }

  /** On the screen, if anything has changed. */
  draw() {
    if (!this.gl || this.inHeadset) return;
    fit(this.#canvas);
    this.refresh();
    const { width, height } = this.#canvas;
    const { orientation, position } = this.#head;
    const glows = this.picture ? [] : this.sounds;
    const sight = JSON.stringify([
      width,
      height,
      orientation,
      position,
      glows,
      this.#shown.whole,
      this.#shown.sharp,
    ]);
    if (sight === this.#shown.canvas) return;
    this.#shown.canvas = sight;
    const longer = Math.max(width, height);
    this.gl.viewport(0, 0, width, height);
    this.drawEye(orientation, position, [width / longer, height / longer, 0, 0], width);
  }

  /**
   * @param {Rotation} orientation
   * @param {Vector} place
   * @param {Lens} lens
   * @param {number} pixels across the viewport
   */
  drawEye(orientation, place, lens, pixels) {
    const gl = this.gl;
    if (!gl || !this.#painters) return;
    this.#painters.sphere.draw(orientation, lens, this.#tile);
    if (this.picture) return;
    const loudest = Math.max(SILENCE_DB + RANGE_DB, ...this.sounds.map((sound) => sound.level_db));
    const glows = this.sounds.flatMap(({ direction = [0, 0, 0], position, level_db }) => {
      const towards = position ? plus(position, place, -1) : direction;
      const [front, left, up] = rotate(inverse(orientation), towards);
      if (front < 0.05) return [];
      const size = ((position ? 0.4 / Math.max(front, 0.5) : 0.25) * pixels) / lens[0];
      const strength = Math.max(position ? 0.2 : 0, 1 - (loudest - level_db) / RANGE_DB);
      return [
        (-left / front - lens[2]) / lens[0],
        (up / front - lens[3]) / lens[1],
        size,
        strength,
      ];
    });
    this.#painters.glows.use(glows, 4);
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.ONE, gl.ONE);
    gl.drawArrays(gl.POINTS, 0, glows.length / 4);
    gl.disable(gl.BLEND);
  }
}
