// The map from above, with the front at the top: a compass of directions, or a floor plan.

import { RADIANS, byId, fit, onDrag, say } from "./dom.js";

/** @import { Pose, Vector } from "./rotation.js" */
/**
 * @typedef {{ direction?: Vector, position?: Vector, level_db: number }} Sound
 * @typedef {{ number: number, direction: Vector, speaking: boolean }} Talker
 * @typedef {{ seat: Vector | null, room: Vector | null, loudspeakers: Vector[],
 *   sounds: Sound[], talkers?: Talker[] }} Scenery
 * @typedef {{ pose: Pose, move: (change: Partial<Pose>) => void }} Head
 * @typedef {{ label: string, direction?: Vector, position?: Vector, width?: number,
 *   grasp?: () => void, turn: (azimuth: number) => void, move?: (to: Vector) => void }} Handle
 *   something to drag: a source, or with a `width` in degrees a focus
 */

const HEAD_PIXELS = 17;
const HANDLE_PIXELS = 13;
/** How near to a handle a finger must come. */
const REACH_PIXELS = 26;
/** A sound this far below the loudest is not shown. */
const RANGE_DB = 24;
const SILENCE_DB = -85;

export class SoundMap {
  #canvas = byId("map", HTMLCanvasElement);
  #pen = /** @type {CanvasRenderingContext2D} */ (this.#canvas.getContext("2d"));
  #style = getComputedStyle(this.#canvas);
  #head;
  #isPlan = false;
  /** @type {Vector} */
  #seat = [0, 0, 0];
  /** The point of the floor that is in the middle, and the pixels in a metre. */
  #frame = { x: 0, y: 0, scale: 1 };
  /** @type {Handle[]} */
  #handles = [];
  /** The floor must not be rescaled under a source that is being dragged. */
  #holdsFrame = false;

  /** @param {Head} head */
  constructor(head) {
    this.#head = head;
    onDrag(this.#canvas, (startX, startY) => {
      const [headX, headY] = this.#headPixel();
      /** @type {(x: number, y: number) => number} */
      const azimuthAt = (x, y) => Math.atan2(headX - x, headY - y) / RADIANS;
      const handle = this.#handleAt(startX, startY);
      if (handle) {
        const { position, move, turn, grasp } = handle;
        this.#holdsFrame = true;
        grasp?.();
        return (x, y) =>
          position ? move?.(this.#floorAt(x, y, position[2])) : turn(azimuthAt(x, y));
      }
      if (this.#isPlan && Math.hypot(startX - headX, startY - headY) < 1.6 * HEAD_PIXELS) {
        const height = (head.pose.position ?? this.#seat)[2];
        return (x, y) => head.move({ position: this.#floorAt(x, y, height) });
      }
      /** @type {(x: number, y: number) => void} */
      const face = (x, y) => head.move({ yaw: azimuthAt(x, y) });
      // A touch that has missed a handle should not swing the head round.
      if (this.#handles.length === 0) face(startX, startY);
      return face;
    });
    this.#canvas.addEventListener("lostpointercapture", () => (this.#holdsFrame = false));
  }

  /**
   * @param {Scenery} state
   * @param {Handle[]} [handles]
   */
  draw(state, handles = []) {
    this.#handles = handles;
    fit(this.#canvas);
    this.#pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.#pen.clearRect(0, 0, this.#canvas.width, this.#canvas.height);
    this.#pen.font = "13px system-ui";
    this.#pen.textAlign = "center";
    this.#pen.textBaseline = "middle";
    this.#seat = state.seat ?? [0, 0, 0];
    const things = [
      ...state.loudspeakers,
      ...state.sounds.flatMap((sound) => (sound.position ? [sound.position] : [])),
    ];
    this.#isPlan = things.length > 0;
    if (this.#isPlan) this.#drawFloor(state, things);
    else this.#drawCompass();
    const loudest = Math.max(SILENCE_DB + RANGE_DB, ...state.sounds.map((sound) => sound.level_db));
    state.sounds.forEach((sound, index) => {
      const strength = Math.max(0, 1 - (loudest - sound.level_db) / RANGE_DB);
      this.#drawSound(sound, strength, state.sounds.length > 24 ? "" : `${index + 1}`);
    });
    state.talkers?.forEach((talker) => this.#drawTalker(talker));
    this.#drawHead();
    handles.forEach((handle) => this.#drawHandle(handle));

    let hint = "Drag to turn the head. Raised sounds lie nearer the middle.";
    if (state.talkers?.length) hint += " Rings are talkers.";
    if (state.sounds.length === 0) hint = "Drag to turn the head. This graph finds no directions.";
    if (this.#isPlan) hint = "Drag the head to move it, and the floor to turn it.";
    if (handles.some(({ move }) => move)) hint += " Drag a numbered source to move it.";
    if (handles.some(({ move }) => !move)) hint += " Drag F to aim the focus.";
    say(byId("map-hint", HTMLElement), hint);
  }

  /** @type {(handle: Handle) => [number, number]} */
  #handlePixel({ position, direction, width }) {
    if (position) return this.#pixelOf(position);
    const [x, y] = this.#pixelTowards(direction ?? [1, 0, 0]);
    // A focus lies inside the sounds that it is aimed at, so as not to hide them.
    const [headX, headY] = this.#headPixel();
    const inset = width === undefined ? 1 : 0.66;
    return [headX + inset * (x - headX), headY + inset * (y - headY)];
  }

  /** @type {(x: number, y: number) => Handle | undefined} */
  #handleAt(x, y) {
    /** @type {(handle: Handle) => number} */
    const distance = (handle) => {
      const [handleX, handleY] = this.#handlePixel(handle);
      return Math.hypot(x - handleX, y - handleY);
    };
    return this.#handles
      .filter((handle) => distance(handle) < REACH_PIXELS)
      .sort((a, b) => distance(a) - distance(b))[0];
  }

  /** @param {Handle} handle */
  #drawHandle(handle) {
    const [x, y] = this.#handlePixel(handle);
    const [headX, headY] = this.#headPixel();
    const colour = handle.width === undefined ? "--sound" : "--good";
    if (handle.width) {
      const [middle, half] = [Math.atan2(y - headY, x - headX), (handle.width / 2) * RADIANS];
      this.#begin(colour, 0.16);
      this.#pen.moveTo(headX, headY);
      this.#pen.arc(headX, headY, this.#radius(), middle - half, middle + half);
      this.#pen.fill();
    }
    this.#begin("--back");
    this.#pen.arc(x, y, HANDLE_PIXELS, 0, 2 * Math.PI);
    this.#pen.fill();
    this.#begin(colour, handle.width === 0 ? 0.55 : 1);
    this.#pen.arc(x, y, HANDLE_PIXELS, 0, 2 * Math.PI);
    this.#pen.stroke();
    this.#pen.fillText(handle.label, x, y + 1);
  }

  /** @returns {number} the compass's, in pixels */
  #radius() {
    return Math.max(Math.min(this.#canvas.clientWidth, this.#canvas.clientHeight) / 2 - 40, 1);
  }

  /** @type {(point: Vector) => [number, number]} */
  #pixelOf([x, y]) {
    const { scale, ...middle } = this.#frame;
    return [
      this.#canvas.clientWidth / 2 - scale * (y - middle.y),
      this.#canvas.clientHeight / 2 - scale * (x - middle.x),
    ];
  }

  /** @type {(left: number, top: number, z: number) => Vector} */
  #floorAt(left, top, z) {
    const { clientWidth: width, clientHeight: height } = this.#canvas;
    const { x, y, scale } = this.#frame;
    /** @type {(pixel: number, size: number) => number} */
    const fromMiddle = (pixel, size) => (size / 2 - Math.max(0, Math.min(size, pixel))) / scale;
    return [x + fromMiddle(top, height), y + fromMiddle(left, width), z];
  }

  /** @returns {[number, number]} */
  #headPixel() {
    return this.#pixelOf(this.#isPlan ? (this.#head.pose.position ?? this.#seat) : [0, 0, 0]);
  }

  /**
   * @param {string} colour a variable of the style sheet
   * @param {number} [alpha]
   */
  #begin(colour, alpha = 1) {
    this.#pen.fillStyle = this.#pen.strokeStyle = this.#style.getPropertyValue(colour);
    this.#pen.globalAlpha = alpha;
    this.#pen.beginPath();
  }

  #drawCompass() {
    this.#frame = { x: 0, y: 0, scale: this.#radius() };
    const [x, y] = this.#headPixel();
    for (const elevation of [0, 30, 60]) {
      this.#begin("--line");
      this.#pen.arc(x, y, this.#radius() * (1 - elevation / 120), 0, 2 * Math.PI);
      this.#pen.stroke();
    }
    this.#begin("--dim");
    for (let azimuth = -135; azimuth <= 180; azimuth += 45) {
      const [sine, cosine] = [Math.sin(azimuth * RADIANS), Math.cos(azimuth * RADIANS)];
      this.#pen.fillText(
        azimuth ? `${azimuth}°` : "front",
        x - (this.#radius() + 30) * sine,
        y - (this.#radius() + 28) * cosine,
      );
    }
  }

  /**
   * @param {Scenery} state
   * @param {Vector[]} things the loudspeakers and sources
   */
  #drawFloor({ room, loudspeakers }, things) {
    const points = room ? [...things, [0, 0], room] : [...things, this.#seat];
    const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
    /** @type {(values: number[]) => number} */
    const extent = (values) => Math.max(...values) - Math.min(...values) + (room ? 0.5 : 2);
    const frame = {
      x: (Math.max(...xs) + Math.min(...xs)) / 2,
      y: (Math.max(...ys) + Math.min(...ys)) / 2,
      scale: Math.min(
        this.#canvas.clientHeight / extent(xs),
        this.#canvas.clientWidth / extent(ys),
      ),
    };
    if (!this.#holdsFrame) this.#frame = frame;
    const { scale } = this.#frame;
    this.#begin("--dim");
    if (room) this.#pen.strokeRect(...this.#pixelOf(room), scale * room[1], scale * room[0]);
    this.#pen.fillRect(10, this.#canvas.clientHeight - 8, scale, 2);
    this.#pen.fillText("1 m", 30 + scale, this.#canvas.clientHeight - 8);
    loudspeakers.forEach((loudspeaker, index) => {
      const [x, y] = this.#pixelOf(loudspeaker);
      this.#begin("--text");
      this.#pen.strokeRect(x - 10, y - 10, 20, 20);
      this.#pen.fillText("LR"[index], x, y + 1);
    });
  }

  /**
   * @param {Sound} sound
   * @param {number} strength from 0 to 1
   * @param {string} label
   */
  #drawSound({ position, direction = [1, 0, 0] }, strength, label) {
    const [x, y] = position ? this.#pixelOf(position) : this.#pixelTowards(direction);
    this.#begin("--sound", label ? 0.35 + 0.65 * strength : 0.8 * strength);
    this.#pen.arc(x, y, (label ? 9 : 2) + 12 * strength ** 2, 0, 2 * Math.PI);
    this.#pen.fill();
    this.#begin("--back");
    this.#pen.fillText(label, x, y + 1);
  }

  /** @param {Talker} talker */
  #drawTalker({ number, direction, speaking }) {
    const [x, y] = this.#pixelTowards(direction);
    this.#begin("--back", 0.75);
    this.#pen.arc(x, y, 11, 0, 2 * Math.PI);
    this.#pen.fill();
    this.#begin("--text", speaking ? 1 : 0.45);
    this.#pen.arc(x, y, 11, 0, 2 * Math.PI);
    this.#pen.stroke();
    this.#pen.fillText(`${number}`, x, y + 1);
  }

  /** @type {(direction: Vector) => [number, number]} */
  #pixelTowards(direction) {
    const azimuth = Math.atan2(direction[1], direction[0]);
    const reach = this.#radius() * (1 - Math.abs(Math.asin(direction[2])) / (120 * RADIANS));
    const [headX, headY] = this.#headPixel();
    return [headX - reach * Math.sin(azimuth), headY - reach * Math.cos(azimuth)];
  }

  #drawHead() {
    const pen = this.#pen;
    pen.save();
    pen.translate(...this.#headPixel());
    pen.rotate(-this.#head.pose.yaw * RADIANS);
    this.#begin("--head", 0.1);
    pen.moveTo(0, 0);
    pen.arc(0, 0, this.#isPlan ? 80 : this.#radius(), -0.75 * Math.PI, -0.25 * Math.PI);
    pen.fill();
    this.#begin("--head");
    pen.ellipse(0, 0, 0.85 * HEAD_PIXELS, HEAD_PIXELS, 0, -0.4 * Math.PI, 1.4 * Math.PI);
    pen.lineTo(0, -1.45 * HEAD_PIXELS);
    pen.fill();
    pen.fillRect(-1.08 * HEAD_PIXELS, -4, 2.16 * HEAD_PIXELS, 9);
    pen.restore();
  }
}
