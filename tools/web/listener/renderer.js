// The engine's convolver, as WebAssembly: see tools/web/wasm/ear_renderer.h.

/** @import { Field } from "./field.js" */

export const BLOCK = 128;

export class Renderer {
  /**
   * @param {BufferSource} code renderer.wasm
   * @param {ArrayBuffer} hrirs hrirs.bin
   * @param {Field} field
   */
  constructor(code, hrirs, field) {
    // It asks the system for something only to report that it has run out of memory.
    const fail = () => {
      throw new Error("the renderer has failed");
    };
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(code), {
      wasi_snapshot_preview1: new Proxy({}, { get: () => fail }),
    });
    const call = /** @type {Record<string, (...numbers: number[]) => number>} */ (exports);
    const memory = /** @type {WebAssembly.Memory} */ (exports.memory);
    call._initialize();
    const table = call.hrirs(hrirs.byteLength);
    new Uint8Array(memory.buffer, table).set(new Uint8Array(hrirs));
    const sources = field.places.length;
    const coded = field.decoder.length / sources;
    if (!call.prepare(coded, sources, field.speed_of_sound, field.nearest, +field.distance_delay))
      throw new Error("hrirs.bin is damaged");

    // The memory grows no more, so these views stay valid.
    /** @type {(name: string, length: number) => Float32Array} */
    const view = (name, length) => new Float32Array(memory.buffer, call[name](), length);
    view("decoder", field.decoder.length).set(field.decoder);
    this.input = view("input", field.channels * BLOCK);
    this.places = view("places", 4 * sources);
    this.places.set(field.places.flat());
    this.controls = view("controls", 8);
    const ears = view("ears", 2 * BLOCK);
    this.ears = [ears.subarray(0, BLOCK), ears.subarray(BLOCK)];
    this.process = call.process;
  }
}
