// Looks round an equirectangular video or picture, whose middle is the front (Niwa et al. 2016).

import { byId, fit, make, onDrag, say } from "../shared/dom.js";
import { fromAngles } from "../shared/rotation.js";
import { Sphere } from "../shared/sphere.js";

/** @import { Play } from "./engine.js" */
/** @import { Head } from "./head.js" */

/** From the left edge to the right; its half has a tangent of 1. */
const FIELD_DEGREES = 90;
/** A video that is further than this from the sound jumps, and otherwise changes its pace. */
const JUMP_SECONDS = 0.4;
/** While the sound is paused, it is kept within a frame. */
const STILL_SECONDS = 0.03;

export class Viewer {
  #canvas = byId("view", HTMLCanvasElement);
  #hint = byId("view-hint", HTMLElement);
  #gl = this.#canvas.getContext("webgl", { preserveDrawingBuffer: true });
  #sphere = this.#gl && new Sphere(this.#gl);
  #video = make("video", { muted: true, loop: true, playsInline: true, hidden: true });
  #head;
  #freshFrame = false;
  #drawn = "";

  /** @param {Head} head */
  constructor(head) {
    this.#head = head;
    this.#canvas.after(this.#video);
    this.#video.onseeked = this.#video.onloadeddata = () => this.#show(this.#video);
    if (!this.#gl) say(this.#hint, "This browser has no WebGL, so it cannot show the view.");
    const input = byId("media", HTMLInputElement);
    input.onchange = () => {
      const file = input.files?.[0];
      if (file)
        this.#open(file).catch(() => say(this.#hint, `This browser cannot show ${file.name}.`));
    };
    this.#canvas.ondblclick = () =>
      document.fullscreenElement ? document.exitFullscreen() : this.#canvas.requestFullscreen();
    onDrag(this.#canvas, (lastX, lastY) => (x, y) => {
      const perPixel = FIELD_DEGREES / this.#canvas.clientWidth;
      head.move({
        yaw: head.pose.yaw + perPixel * (lastX - x),
        pitch: head.pose.pitch + perPixel * (lastY - y),
      });
      [lastX, lastY] = [x, y];
    });
  }

  /**
   * Keeps a video on the clock of the sound.
   * @param {Play | null} play
   */
  follow(play) {
    const video = this.#video;
    if (!play || !(video.duration > 0) || video.seeking) return;
    const wanted = play.seconds % video.duration;
    if (!play.playing) {
      video.pause();
      if (Math.abs(wanted - video.currentTime) > STILL_SECONDS) video.currentTime = wanted;
      return;
    }
    // A pause may overtake it.
    if (video.paused) video.play().catch(() => {});
    const late =
      ((wanted - video.currentTime + 1.5 * video.duration) % video.duration) - video.duration / 2;
    if (Math.abs(late) > JUMP_SECONDS) video.currentTime = wanted;
    else video.playbackRate = 1 + Math.round(40 * late) / 20;
  }

  draw() {
    if (!this.#gl) return;
    fit(this.#canvas);
    const { width, height } = this.#canvas;
    const { yaw, pitch, roll } = this.#head.pose;
    if (!this.#video.paused && this.#video.readyState >= this.#video.HAVE_CURRENT_DATA)
      this.#show(this.#video);
    const sight = [width, height, yaw, pitch, roll].join();
    if (sight === this.#drawn && !this.#freshFrame) return;
    this.#drawn = sight;
    this.#freshFrame = false;
    this.#gl.viewport(0, 0, width, height);
    this.#sphere?.draw(fromAngles(this.#head.pose), [1, height / width, 0, 0]);
  }

  /** @param {File} file */
  async #open(file) {
    URL.revokeObjectURL(this.#video.src);
    this.#video.removeAttribute("src");
    this.#video.load();
    if (file.type.startsWith("video/")) {
      this.#video.src = URL.createObjectURL(file);
      // The transport may pause it before it has started.
      await this.#video.play().catch((error) => {
        if (error.name !== "AbortError") throw error;
      });
    } else {
      const whole = await createImageBitmap(file);
      const resizeWidth = Math.min(whole.width, this.#gl?.getParameter(this.#gl.MAX_TEXTURE_SIZE));
      this.#show(await createImageBitmap(whole, { resizeWidth }));
    }
    say(this.#hint, file.name);
  }

  /** @param {TexImageSource} picture */
  #show(picture) {
    this.#sphere?.show(picture);
    this.#freshFrame = true;
  }
}
