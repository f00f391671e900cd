// Paints what an eye sees of an equirectangular picture, whose middle is the front.

import { FRONT, LEFT, UP, rotate } from "./rotation.js";

/** @import { Rotation } from "./rotation.js" */
/**
 * @typedef {{ yaw: number, pitch: number, width: number, height: number }} Tile in degrees
 * @typedef {[number, number, number, number]} Lens the tangents from the middle of the view to its
 *   right and top edges, and those by which that middle lies right of and above the nose
 */

const CORNERS = `
attribute vec2 corner;
uniform mat3 eye;
uniform vec4 lens;
varying vec3 ray;
void main() {
  vec2 tangents = corner * lens.xy + lens.zw;
  ray = eye * vec3(1, -tangents.x, tangents.y);
  gl_Position = vec4(corner, 0, 1);
}`;

// With no picture, there is a line every 15 degrees. The whole sphere is always there, and the tile
// fades into it at its edges.
const PAINT = `
precision highp float;
varying vec3 ray;
uniform bool loaded;
uniform vec4 tile;
uniform sampler2D whole, sharp;
void main() {
  vec2 place = degrees(vec2(atan(ray.y, ray.x), atan(ray.z, length(ray.xy))));
  vec2 off = abs(mod(place + 7.5, 15.0) - 7.5);
  float axis = step(min(abs(place.x), abs(place.y)), 1.0);
  vec3 grid = vec3(0.04, 0.05, 0.06) + (1.0 - smoothstep(0.04, 0.16, min(off.x, off.y))) * vec3(0.13, 0.16, 0.2) * (1.0 + 2.0 * axis);
  vec3 colour = loaded ? texture2D(whole, 0.5 - place / vec2(360, 180)).rgb : grid;
  vec2 within = mod(place - tile.xy + 180.0, 360.0) - 180.0;
  vec2 margin = tile.zw / 2.0 - abs(within);
  float share = clamp(min(margin.x, margin.y) / 2.0, 0.0, 1.0);
  gl_FragColor = vec4(mix(colour, texture2D(sharp, 0.5 - within / max(tile.zw, 1.0)).rgb, share), 1);
}`;

/** A WebGL program with one attribute. */
export class Program {
  #gl;
  #program;
  #buffer;

  /**
   * @param {WebGLRenderingContext} gl
   * @param {string} vertexShader
   * @param {string} fragmentShader
   */
  constructor(gl, vertexShader, fragmentShader) {
    this.#gl = gl;
    this.#program = gl.createProgram();
    this.#buffer = gl.createBuffer();
    for (const [type, source] of new Map([
      [gl.VERTEX_SHADER, vertexShader],
      [gl.FRAGMENT_SHADER, fragmentShader],
    ])) {
      const shader = /** @type {WebGLShader} */ (gl.createShader(type));
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(this.#program, shader);
    }
    gl.linkProgram(this.#program);
  }

  /**
   * @param {number[]} vertices
   * @param {number} size the numbers in each
   * @returns {(uniform: string) => WebGLUniformLocation | null}
   */
  use(vertices, size) {
    const gl = this.#gl;
    gl.useProgram(this.#program);
    gl.bindBuffer(gl.ARRAY_BUFFER, this.#buffer);
    gl.bufferData(gl.ARRAY_BUFFER, new Float32Array(vertices), gl.DYNAMIC_DRAW);
    gl.enableVertexAttribArray(0);
    gl.vertexAttribPointer(0, size, gl.FLOAT, false, 0, 0);
    return (uniform) => gl.getUniformLocation(this.#program, uniform);
  }
}

export class Sphere {
  #gl;
  #program;
  #loaded = false;

  /** @param {WebGLRenderingContext} gl */
  constructor(gl) {
    this.#gl = gl;
    this.#program = new Program(gl, CORNERS, PAINT);
    for (const unit of [gl.TEXTURE0, gl.TEXTURE1]) {
      gl.activeTexture(unit);
      gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 1, 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, null);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_S, gl.CLAMP_TO_EDGE);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_T, gl.CLAMP_TO_EDGE);
    }
  }

  /**
   * It stays until the next.
   * @param {TexImageSource} picture
   * @param {"whole" | "sharp"} layer
   */
  show(picture, layer = "whole") {
    const gl = this.#gl;
    gl.activeTexture(layer === "whole" ? gl.TEXTURE0 : gl.TEXTURE1);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, picture);
    this.#loaded ||= layer === "whole";
  }

  /**
   * Fills the viewport.
   * @param {Rotation} eye
   * @param {Lens} lens
   * @param {Tile} [tile] where the sharp layer lies, if it is to be seen
   */
  draw(eye, lens, tile = { yaw: 0, pitch: 0, width: 0, height: 0 }) {
    const gl = this.#gl;
    const uniform = this.#program.use([-1, -1, 3, -1, -1, 3], 2);
    gl.uniformMatrix3fv(
      uniform("eye"),
      false,
      [FRONT, LEFT, UP].flatMap((axis) => rotate(eye, axis)),
    );
    gl.uniform4fv(uniform("lens"), lens);
    gl.uniform4f(uniform("tile"), tile.yaw, tile.pitch, tile.width, tile.height);
    gl.uniform1i(uniform("loaded"), Number(this.#loaded));
    gl.uniform1i(uniform("sharp"), 1);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }
}
