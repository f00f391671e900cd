// The listener's page: joins the sound, the picture and the head, and shows their controls.

import { byId, clock, say } from "../shared/dom.js";
import { SoundMap } from "../shared/map.js";
import { loadField } from "./field.js";
import { Head } from "./head.js";
import { Keys } from "./keys.js";
import { Picture } from "./picture.js";
import { Sensors } from "./sensors.js";
import { Player } from "./sound.js";
import { View } from "./view.js";

/** @import { Field } from "./field.js" */

/** On a timer, since a page's frames stop in a headset. */
const FOLLOW_MS = 25;
/** After a seek the sound waits for the picture, but no longer than this. */
const PATIENCE_MS = 1000;
const COMPLAINT_MS = 6000;

const query = new URLSearchParams(location.search);
const status = byId("status", HTMLElement);
const seekBar = byId("seek", HTMLInputElement);
const volume = byId("volume", HTMLInputElement);
const playButton = byId("play", HTMLButtonElement);

/** @type {(name: string) => number} */
const asked = (name) => (Number.isFinite(Number(query.get(name))) ? Number(query.get(name)) : 0);

/** @type {(text: string, trouble: boolean) => void} */
function showStatus(text, trouble) {
  say(status, text);
  status.classList.toggle("trouble", trouble);
}

/** @param {unknown} error */
function giveUp(error) {
  showStatus(
    `Cannot play: ${error instanceof Error ? error.message : "a file did not load"}.`,
    true,
  );
}

class Page {
  #field;
  #head;
  #view;
  #map;
  #keys;
  #player;
  #started = false;
  #seeking = false;
  #waitUntil = 0;
  #complaint = { text: "", until: 0 };
  #mapped = "";

  /** @param {Field} field */
  constructor(field) {
    this.#field = field;
    this.#player = new Player(field);
    const head = (this.#head = new Head(field.seat));
    this.#view = new View(head);
    this.#map = new SoundMap(head);
    this.#keys = new Keys(head);
    new Sensors(head, this.#view, (cause) => this.#complain(cause));
    head.onchange = volume.oninput = () => this.#steer();
    head.turn(asked("yaw"), asked("pitch"));
    say(byId("title", HTMLElement), (document.title = field.title));
    document.body.classList.toggle("flat", !this.#view.gl);
    this.#showMap(!this.#view.gl || (!field.video && innerHeight > 500));
    seekBar.max = `${field.seconds ?? 0}`;
    seekBar.hidden = field.live !== undefined;
  }

  async open() {
    const { media, video, seconds = 0 } = this.#field;
    const start = Math.max(0, Math.min(asked("t"), seconds));
    if (video && !this.#view.gl)
      this.#complain("This browser has no WebGL, so there is no picture");
    if (video && this.#view.gl)
      Picture.open(media, video, start).then(
        (picture) => (this.#view.picture = picture),
        () => this.#complain("The video player did not load"),
      );
    await this.#player.open(start);
    this.#steer();
    this.#connect();
    if (asked("autoplay")) this.#play();
    setInterval(() => this.#follow(), FOLLOW_MS);
    let last = performance.now();
    /** @type {FrameRequestCallback} */
    const frame = (now) => {
      requestAnimationFrame(frame);
      this.#keys.advance(Math.min((now - last) / 1000, 0.1));
      last = now;
      this.#draw();
    };
    requestAnimationFrame(frame);
  }

  #connect() {
    playButton.disabled = false;
    playButton.onclick = () =>
      this.#player.playing && this.#player.allowed ? this.#player.pause() : this.#play();
    byId("start", HTMLElement).onclick = () => this.#play();
    addEventListener("enterheadset", () => this.#player.running || this.#play());
    seekBar.oninput = () => (this.#seeking = true);
    seekBar.onpointercancel = () => (this.#seeking = false);
    seekBar.onchange = () => {
      this.#seeking = false;
      this.#player.seek(seekBar.valueAsNumber);
      this.#awaitPicture();
    };
    byId("recentre", HTMLElement).onclick = () => this.#head.recentre();
    byId("show-map", HTMLElement).onclick = () => this.#showMap(byId("plan", HTMLElement).hidden);
    const fullScreen = byId("full-screen", HTMLElement);
    fullScreen.hidden = !document.fullscreenEnabled;
    fullScreen.onclick = () =>
      document.fullscreenElement
        ? document.exitFullscreen()
        : document.documentElement.requestFullscreen();
    addEventListener("fieldchange", () => this.#rejoin());
  }

  /** The rig sends another field. The head stays as it is. */
  async #rejoin() {
    try {
      this.#field = await loadField();
      this.#player.close();
      this.#player = new Player(this.#field);
      await this.#player.open(0);
    } catch {
      this.#player.trouble = "the connection is lost";
      setTimeout(() => this.#rejoin(), PATIENCE_MS);
      return;
    }
    this.#steer();
    this.#play();
  }

  #play() {
    this.#player.play();
    this.#view.picture?.unlock();
    this.#awaitPicture();
  }

  #awaitPicture() {
    if (!this.#field.video || !this.#view.gl) return;
    this.#player.hold(true);
    this.#waitUntil = performance.now() + PATIENCE_MS;
  }

  #steer() {
    const silent = volume.value === volume.min;
    this.#player.steer(
      this.#head.orientation,
      this.#head.position,
      silent ? 0 : 10 ** (volume.valueAsNumber / 20),
    );
  }

  /** @param {boolean} shown */
  #showMap(shown) {
    byId("plan", HTMLElement).hidden = !shown;
    byId("show-map", HTMLElement).ariaPressed = `${shown}`;
  }

  /** @param {string} text */
  #complain(text) {
    this.#complaint = { text: `${text}.`, until: performance.now() + COMPLAINT_MS };
  }

  #follow() {
    const [player, picture] = [this.#player, this.#view.picture];
    picture?.follow(player.seconds, player.running, this.#head.orientation);
    picture?.yieldTo(player.stalls);
    if (picture?.failed) this.#complain("The video does not load");
    if (this.#waitUntil > 0 && (picture?.ready || performance.now() > this.#waitUntil)) {
      this.#waitUntil = 0;
      player.hold(false);
    }
    this.#view.sounds = player.sounds;
    this.#started ||= player.playing && player.allowed;
    this.#showControls();
  }

  #showControls() {
    const player = this.#player;
    const playing = player.playing && player.allowed;
    byId("start", HTMLElement).hidden = this.#started;
    playButton.ariaLabel = playing ? "Pause" : "Play";
    if (!this.#seeking) seekBar.valueAsNumber = player.seconds;
    const live = player.running
      ? `Live, buffered ${(Math.round(20 * player.delay) / 20).toFixed(2)} s`
      : "Live";
    const time = `${clock(seekBar.valueAsNumber)} / ${clock(this.#field.seconds ?? 0)}`;
    say(byId("time", HTMLElement), this.#field.live === undefined ? time : live);

    if (player.failure) return showStatus(`Cannot play: ${player.failure}.`, true);
    if (player.trouble && !player.running) return showStatus(`No sound: ${player.trouble}.`, true);
    if (performance.now() < this.#complaint.until) return showStatus(this.#complaint.text, true);
    const hint = this.#started ? "" : "Drag to look round. The sound stays where it is.";
    showStatus(playing && !player.running ? "Loading…" : hint, false);
  }

  #draw() {
    this.#view.draw();
    const scenery = {
      seat: this.#field.seat,
      room: null,
      loudspeakers: [],
      sounds: this.#player.sounds,
    };
    const plan = byId("plan", HTMLElement);
    const sight = JSON.stringify([scenery, this.#head.pose, innerWidth, innerHeight, plan.hidden]);
    if (!plan.hidden && sight !== this.#mapped) this.#map.draw(scenery);
    this.#mapped = sight;
  }
}

async function start() {
  if (!isSecureContext)
    throw new Error("browsers render sound only for a page that comes by HTTPS, or from localhost");
  showStatus("Loading…", false);
  await new Page(await loadField()).open();
}

start().catch(giveUp);
