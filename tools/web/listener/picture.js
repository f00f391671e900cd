// The video (Niwa et al. 2016): a coarse sphere that is always there, and the sharp tile that the
// head faces. Each is a DASH stream with a player of its own, and follows the clock of the sound.

import { RADIANS, make } from "../shared/dom.js";
import { FRONT, dot, fromAngles, rotate } from "../shared/rotation.js";
import { addressOf } from "./field.js";

/** @import { MediaPlayerClass } from "dashjs" */
/** @import { Rotation } from "../shared/rotation.js" */
/** @import { Tile } from "../shared/sphere.js" */
/** @import { Video } from "./field.js" */

/** A stream that is further off than this jumps, and otherwise changes its pace. */
const JUMP_SECONDS = 0.3;
/** A tile is shown while it is this near to the sphere. */
const IN_STEP_SECONDS = 0.06;
const LEAD_SECONDS = 0.4;
const BUFFER_SECONDS = 3;
const RETRY_MS = 2000;
/** Without tiles, for each time so far that the sound has run dry. */
const REST_MS = 5000;
/** Another tile is fetched when it has been nearer by so much, for so long. */
const [NEARER_DEGREES, DWELL_MS] = [5, 200];

class Stream {
  video = make("video", { muted: true, playsInline: true, hidden: true });
  /** When its player gave up, if it has. */
  failedAt = Infinity;
  /** @type {MediaPlayerClass} */
  #player = Reflect.get(window, "dashjs").MediaPlayer().create();
  /** How far ahead of the sound a jump goes, so that it is ready in time. */
  #lead = LEAD_SECONDS;
  #frames = 0;

  /**
   * @param {string} folder
   * @param {string} name
   * @param {number} seconds
   * @param {Tile} [tile]
   */
  constructor(folder, name, seconds, tile) {
    this.name = this.video.className = name;
    this.tile = tile;
    document.body.append(this.video);
    const count = () => {
      ++this.#frames;
      this.video.requestVideoFrameCallback?.(count);
    };
    count();
    const buffer = {
      bufferTimeDefault: BUFFER_SECONDS,
      bufferTimeAtTopQuality: BUFFER_SECONDS,
      bufferTimeAtTopQualityLongForm: BUFFER_SECONDS,
      bufferToKeep: BUFFER_SECONDS,
    };
    this.#player.updateSettings({ debug: { logLevel: 1 }, streaming: { buffer } });
    this.#player.on("error", () => (this.failedAt = Math.min(this.failedAt, performance.now())));
    this.#player.initialize(this.video, addressOf(`${folder}/${name}/stream.mpd`), false, seconds);
  }

  /** It changes with each frame; and with the time, for a browser that does not tell of them. */
  get frame() {
    return `${this.name} ${this.#frames} ${Math.floor(this.video.currentTime * (this.#frames > 1 ? 4 : 60))}`;
  }

  get ready() {
    return this.video.readyState >= this.video.HAVE_CURRENT_DATA && !this.video.seeking;
  }

  /**
   * @param {number} seconds
   * @param {boolean} running
   */
  follow(seconds, running) {
    const { video } = this;
    if (video.readyState === video.HAVE_NOTHING || (running && video.seeking)) return;
    const end = video.duration - 0.02;
    const late = Math.min(seconds, end) - video.currentTime;
    if (!running || seconds >= end) {
      video.pause();
      if (Math.abs(late) > 0.02) video.currentTime = Math.min(seconds, end);
    } else if (late > JUMP_SECONDS || late < -JUMP_SECONDS - this.#lead) {
      video.pause();
      this.#lead = Math.min(1.5 * this.#lead, BUFFER_SECONDS);
      video.currentTime = Math.min(seconds + this.#lead, end);
    } else if (!video.paused || late > -0.03) {
      video.playbackRate = 1 + Math.max(-0.5, Math.min(Math.trunc(100 * late) / 25, 0.5));
      if (video.paused) video.play().catch(() => {});
      else this.#lead += 0.005 * (LEAD_SECONDS - this.#lead);
    }
  }

  close() {
    this.#player.destroy();
    this.video.remove();
  }
}

export class Picture {
  #folder;
  #description;
  #whole;
  /** @type {Stream | undefined} */
  #sharp;
  /** @type {Stream | undefined} It takes the sharp one's place when it has caught up. */
  #coming;
  #nearest = { index: -1, since: 0 };
  #rest = { stalls: 0, until: 0 };

  /**
   * @param {string} media
   * @param {Video} description
   * @param {number} seconds of the sound
   * @returns {Promise<Picture>}
   */
  static async open(media, description, seconds) {
    await new Promise((onload, onerror) =>
      document.head.append(
        make("script", { src: addressOf("parts/dash.mediaplayer.min.js"), onload, onerror }),
      ),
    );
    return new Picture(`${media}/video`, description, seconds);
  }

  /**
   * @param {string} folder
   * @param {Video} description
   * @param {number} seconds
   */
  constructor(folder, description, seconds) {
    this.#folder = folder;
    this.#description = description;
    this.#whole = new Stream(folder, "sphere", seconds + description.sound_start);
  }

  get ready() {
    return this.#whole.ready;
  }

  get failed() {
    return this.#whole.failedAt < Infinity;
  }

  /** From a touch: a phone that is saving power plays no video without one. */
  unlock() {
    this.#whole.video.play().catch(() => {});
  }

  /**
   * On a slow network the sound comes first, and the sphere alone is shown for a while.
   * @param {number} stalls of the sound, so far
   */
  yieldTo(stalls) {
    if (stalls === this.#rest.stalls) return;
    this.#rest = { stalls, until: performance.now() + REST_MS * Math.min(stalls, 12) };
    for (const stream of [this.#sharp, this.#coming]) stream?.close();
    this.#sharp = this.#coming = undefined;
  }

  /** @returns {{ whole?: Stream, sharp?: Stream }} those that have a frame to show */
  layers() {
    return { whole: this.#whole.ready ? this.#whole : undefined, sharp: this.#inStep(this.#sharp) };
  }

  /**
   * Many times a second.
   * @param {number} soundSeconds
   * @param {boolean} running
   * @param {Rotation} head
   */
  follow(soundSeconds, running, head) {
    const seconds = soundSeconds + this.#description.sound_start;
    this.#retry(seconds);
    for (const stream of [this.#whole, this.#sharp, this.#coming]) stream?.follow(seconds, running);
    if (this.#inStep(this.#coming)) {
      this.#sharp?.close();
      [this.#sharp, this.#coming] = [this.#coming, undefined];
    }
    const index = this.#wantedTile(head);
    if (index === undefined || !this.#whole.ready || performance.now() < this.#rest.until) return;
    const tile = this.#description.tiles[index];
    this.#coming?.close();
    const start = Math.min(
      seconds + (running ? LEAD_SECONDS : 0),
      this.#whole.video.duration - 0.02,
    );
    this.#coming =
      tile === this.#sharp?.tile
        ? undefined
        : new Stream(this.#folder, `tile${index}`, start, tile);
  }

  /**
   * Opens again what the network has broken.
   * @param {number} seconds
   */
  #retry(seconds) {
    /** @type {(stream: Stream | undefined) => Stream | undefined} */
    const unlessFailed = (stream) =>
      stream && performance.now() > stream.failedAt + RETRY_MS ? void stream.close() : stream;
    this.#whole = unlessFailed(this.#whole) ?? new Stream(this.#folder, "sphere", seconds);
    [this.#sharp, this.#coming] = [this.#sharp, this.#coming].map(unlessFailed);
  }

  /** @type {(stream: Stream | undefined) => Stream | undefined} */
  #inStep(stream) {
    const apart = Math.abs((stream?.video.currentTime ?? 0) - this.#whole.video.currentTime);
    return stream?.ready && this.#whole.ready && apart < IN_STEP_SECONDS ? stream : undefined;
  }

  /**
   * @param {Rotation} head
   * @returns {number | undefined} nothing while the one that is shown or is coming will do
   */
  #wantedTile(head) {
    const nose = rotate(head, FRONT);
    /** @type {(tile: Tile) => number} */
    const degreesTo = (tile) => {
      const middle = rotate(fromAngles({ ...tile, roll: 0 }), FRONT);
      return Math.acos(Math.min(1, dot(middle, nose))) / RADIANS;
    };
    const angles = this.#description.tiles.map(degreesTo);
    const index = angles.indexOf(Math.min(...angles));
    const now = performance.now();
    if (index !== this.#nearest.index) this.#nearest = { index, since: now };
    const held = (this.#coming ?? this.#sharp)?.tile;
    if (!held) return index;
    const due =
      now - this.#nearest.since > DWELL_MS && degreesTo(held) > angles[index] + NEARER_DEGREES;
    return due ? index : undefined;
  }
}
