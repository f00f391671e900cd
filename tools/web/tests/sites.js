// Recordings and videos whose truth is known, and sites that are published from them.

import { writeFileSync } from "node:fs";
import { earfield, ffmpeg } from "./support.js";

/** Writes mics.wav, for circle-6, and truth.wav: white noise from one direction. */
export function simulateNoise(cwd, azimuth, seconds = 20) {
  writeFileSync(
    `${cwd}/scene.yaml`,
    `{earfield: 1, duration: ${seconds}s, sources: {a: {signal: white, direction: ${azimuth}}}}`,
  );
  earfield(cwd, "simulate", "scene.yaml", "-o", ".");
}

/** From one of ffmpeg's sources. */
export function synthesise(cwd, name, source, ...flags) {
  ffmpeg(cwd, "-f", "lavfi", "-i", source, ...flags, name);
}

export function publish(cwd, flags) {
  return earfield(cwd, "publish", ...flags.split(" "));
}

/** An hour in which a tone rises from 500 Hz by 25 Hz at each full minute. */
export function publishHour(cwd) {
  synthesise(cwd, "hour.wav", "aevalsrc='0.1*sin(2*PI*(500+25*floor(t/60))*t)':s=8000:d=3600");
  publish(cwd, "-i hour.wav -o hour --graph binaural --bit-rate 32");
}

/** A click and a white flash at each full second, with a black sphere between them. */
export function publishFlashes(cwd, seconds) {
  synthesise(
    cwd,
    "flashes.mkv",
    `color=black:640x320:30:d=${seconds},drawbox=c=white:t=fill:enable='lt(mod(n,30),6)'[out0];` +
      `aevalsrc='0.5*sin(2*PI*1000*t)*lt(mod(t,1),0.05)':s=48000:d=${seconds}[out1]`,
    ...["-c:v", "libx264", "-preset", "veryfast", "-c:a", "pcm_s16le"],
  );
  publish(cwd, "-i flashes.mkv -o flashes --graph binaural");
}

/** Before a page loads: lets `pixelsOf` read its view. */
export function exposeView() {
  const { getContext } = HTMLCanvasElement.prototype;
  HTMLCanvasElement.prototype.getContext = function (kind, options) {
    return getContext.call(this, kind, { ...options, preserveDrawingBuffer: true });
  };
  /** Red, green and blue along a row of the view, from one share of its width to another. */
  window.pixelsOf = (from, to, up = 0.5) => {
    const gl = document.getElementById("view").getContext("webgl");
    const count = Math.max(1, Math.round((to - from) * gl.drawingBufferWidth));
    const bytes = new Uint8Array(4 * count);
    gl.readPixels(
      from * gl.drawingBufferWidth,
      up * gl.drawingBufferHeight,
      count,
      1,
      gl.RGBA,
      gl.UNSIGNED_BYTE,
      bytes,
    );
    return Array.from({ length: count }, (_, i) => [...bytes.subarray(4 * i, 4 * i + 3)]);
  };
}

/** By how many milliseconds each flash of `publishFlashes` is drawn after its click is heard. */
export async function flashLags(page, phones, seconds) {
  await page.evaluate(() => {
    window.flashes = [];
    const gl = document.getElementById("view").getContext("webgl");
    let lit = true;
    gl.drawArrays = (...numbers) => {
      const now = Date.now();
      WebGLRenderingContext.prototype.drawArrays.apply(gl, numbers);
      const wasLit = lit;
      lit = window.pixelsOf(0.5, 0.5)[0][0] > 128;
      if (lit && !wasLit) window.flashes.push(now);
    };
  });
  const clicks = await phones.onsets(seconds);
  const flashes = await page.evaluate(() => window.flashes);
  return clicks
    .slice(1, -1)
    .map((click) =>
      flashes
        .map((flash) => flash - click)
        .reduce((a, b) => (Math.abs(a) < Math.abs(b) ? a : b), Infinity),
    );
}

/** Moves a slider as a hand would leave it. */
export function slide(page, selector, value) {
  return page.$eval(
    selector,
    (input, value) => {
      input.value = value;
      for (const type of ["input", "change"]) input.dispatchEvent(new Event(type));
    },
    value,
  );
}
