// Finds the face in each of the camera's frames, and tells the page round this one where the head is.

import { byId, make, say } from "../shared/dom.js";
import { Calibration, sightingOf } from "./head_pose.js";
import { Smoother } from "./smoother.js";

/** @import { FaceMesh, Options } from "@mediapipe/face_mesh" */
/** @import { Sighting } from "./head_pose.js" */

/** After the button, time to sit back; and then time to measure. */
const [SETTLE_MS, MEASURE_MS] = [1500, 1000];
/** A longer step would let the pose jump when a lost face is found. */
const LONGEST_STEP_SECONDS = 0.1;

const video = byId("picture", HTMLVideoElement);
const distance = byId("distance", HTMLInputElement);
const status = byId("status", HTMLElement);
const smoother = new Smoother();
/** @type {Calibration | undefined} */
let calibration;
/** @type {{ from?: number, sightings: Sighting[] } | undefined} */
let trial = { sightings: [] };
let lastSeen = 0;

/** @param {Sighting | undefined} sighting */
function take(sighting) {
  const now = performance.now();
  if (!sighting) {
    trial &&= { sightings: [] };
    return say(
      status,
      calibration ? "The face is lost, so the last pose holds." : "Looking for a face…",
    );
  }
  if (trial) {
    trial.from ??= now + SETTLE_MS;
    if (now > trial.from && distance.validity.valid) trial.sightings.push(sighting);
    if (!distance.validity.valid) return say(status, "Give the distance, from 25 to 300 cm.");
    if (now < trial.from + MEASURE_MS)
      return say(status, "Sit where you listen, face the front, and keep still.");
    calibration = new Calibration(trial.sightings, distance.valueAsNumber / 100);
    trial = undefined;
  }
  if (!calibration) return;
  const seconds = Math.max(0.001, Math.min((now - lastSeen) / 1000, LONGEST_STEP_SECONDS));
  lastSeen = now;
  const found = calibration.poseOf(sighting);
  if (!Object.values(found).flat().every(Number.isFinite)) return;
  const pose = smoother.next(found, seconds);
  parent.postMessage(pose, location.origin);
  const [front, left] = pose.offset.map((metres) => Math.round(100 * metres));
  say(status, `Tracking: yaw ${Math.round(pose.yaw)}°, ${left} cm left, ${front} cm forward`);
}

function calibrate() {
  if (distance.reportValidity()) trial = { sightings: [] };
}

/** @returns {Promise<FaceMesh>} */
async function loadModel() {
  await new Promise((onload, refuse) => {
    const onerror = () =>
      refuse(
        new Error("this build lacks the browser's parts; add them with 'tools/quickstart --web'"),
      );
    document.head.append(make("script", { src: "../parts/face_mesh.js", onload, onerror }));
  });
  /** @type {FaceMesh} */
  const model = new (Reflect.get(window, "FaceMesh"))({
    locateFile: (/** @type {string} */ name) => `../parts/${name}`,
  });
  // The undeclared second option is several times faster without a GPU, and leaves one to the view.
  model.setOptions(/** @type {Options} */ ({ enableFaceGeometry: true, useCpuInference: true }));
  model.onResults(({ multiFaceGeometry: faces, multiFaceLandmarks: marks }) => {
    const matrix = faces?.[0]?.getPoseTransformMatrix().getPackedDataList();
    take(matrix && sightingOf(marks[0], matrix, video.videoWidth / video.videoHeight));
  });
  await model.initialize();
  return model;
}

/**
 * Yields whenever there is a new frame. Where the browser can, it goes on in a hidden tab.
 * @param {MediaStreamTrack} track
 * @returns {AsyncGenerator<HTMLVideoElement | VideoFrame>}
 */
async function* framesOf(track) {
  const Processor = Reflect.get(window, "MediaStreamTrackProcessor");
  if (Processor) {
    for await (const frame of new Processor({ track, maxBufferSize: 1 }).readable) {
      yield frame;
      frame.close();
    }
  }
  while (track.readyState === "live") {
    await new Promise((next) => video.requestVideoFrameCallback(next));
    yield video;
  }
}

async function track() {
  if (!isSecureContext)
    throw new Error("a camera needs HTTPS or localhost; start earfield with --https");
  const model = await loadModel();
  const stream = await navigator.mediaDevices.getUserMedia({
    video: { facingMode: "user", width: 640, height: 480, frameRate: 30 },
  });
  video.srcObject = stream;
  video.play();
  const canvas = make("canvas");
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  let [since, frames] = [performance.now(), 0];
  for await (const frame of framesOf(stream.getVideoTracks()[0])) {
    if (!video.videoWidth) continue;
    if (canvas.width !== video.videoWidth || canvas.height !== video.videoHeight)
      Object.assign(canvas, { width: video.videoWidth, height: video.videoHeight });
    pen.drawImage(frame, 0, 0);
    await model.send({ image: canvas });
    const seconds = (performance.now() - since) / 1000;
    ++frames;
    if (seconds < 2) continue;
    say(byId("rate", HTMLElement), `${(frames / seconds).toFixed(0)} frames a second.`);
    [since, frames] = [performance.now(), 0];
  }
  throw new Error("the camera has gone, so the last pose holds");
}

distance.value = new URLSearchParams(location.search).get("distance") ?? distance.value;
distance.onchange = byId("calibrate", HTMLElement).onclick = calibrate;
addEventListener(
  "message",
  ({ source, data }) => source === parent && data === "calibrate" && calibrate(),
);
track().catch((error) => {
  const causes = new Map([
    ["NotAllowedError", "this page was not allowed the camera"],
    ["NotFoundError", "there is no camera"],
    ["NotReadableError", "another program has the camera"],
  ]);
  say(status, `No tracking: ${causes.get(error.name) ?? error.message}.`);
});
