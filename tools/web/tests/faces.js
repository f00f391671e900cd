// A film of a scanned head at known poses, as Chromium's camera.

import { existsSync, mkdtempSync, symlinkSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { ffmpeg, host, median, open } from "./support.js";

const project = fileURLToPath(new URL("../../..", import.meta.url));
export const faces = resolve(project, process.env.EARFIELD_TEST_DATA ?? "/nonexistent", "face");
export const skip =
  !existsSync(`${faces}/head.glb`) && "EARFIELD_TEST_DATA does not name the test data";

/** The first is the seat, and lasts long enough to calibrate. In the last there is no face. */
export const POSES = [
  {},
  { yaw: 20 },
  { yaw: 40 },
  { yaw: 40, left: 0.2 },
  { yaw: 20, left: 0.2 },
  { left: 0.2 },
  { yaw: -40, left: 0.2 },
  { yaw: -40 },
  { yaw: -40, left: -0.2 },
  { yaw: -20, left: -0.1 },
  { left: -0.2 },
  { yaw: 40, left: -0.2 },
  { pitch: 15, front: 0.1 },
  { roll: 15, front: -0.1, up: 0.05 },
  { yaw: 20 },
  { left: 5 },
].map((pose) => ({ yaw: 0, pitch: 0, roll: 0, front: 0, left: 0, up: 0, ...pose }));
const [SEAT_SECONDS, POSE_SECONDS] = [8, 2];

/**
 * In the page: a picture for each pose, with its number as the grey of a corner. The camera is
 * `distance` in front of the ears and `height` above them, and looks at the seat.
 */
async function renderHead({ poses, distance, height, fov }) {
  const THREE = await import("three");
  const { GLTFLoader } = await import("/three/examples/jsm/loaders/GLTFLoader.js");
  const scan = (await new GLTFLoader().loadAsync("/face/head.glb")).scene.children[0];
  const map = await new THREE.TextureLoader().loadAsync("/face/head-colour.jpg");
  map.colorSpace = THREE.SRGBColorSpace;
  scan.material = new THREE.MeshStandardMaterial({ map, roughness: 0.8 });
  // The scan has no unit. This gives its skull a man's usual 15 by 20 cm, about the middle of the ears.
  scan.scale.setScalar(0.048);
  scan.position.set(-0.09, 1.2, 0.2).multiplyScalar(-0.048);
  const head = new THREE.Group().add(scan);
  const lamp = new THREE.DirectionalLight("white", 1.5);
  lamp.position.set(0.5, 1, 2);
  const scene = new THREE.Scene().add(head, lamp, new THREE.AmbientLight("white", 1.2));
  scene.background = new THREE.Color("#7d8791");
  const camera = new THREE.PerspectiveCamera(fov, 4 / 3, 0.05, 5);
  camera.position.set(0, height, distance);
  camera.lookAt(0, 0, 0);
  const renderer = new THREE.WebGLRenderer({ antialias: true });
  renderer.setSize(640, 480);
  const canvas = Object.assign(document.createElement("canvas"), { width: 640, height: 480 });
  const pen = canvas.getContext("2d");
  return poses.map(({ yaw, pitch, roll, front, left, up }, index) => {
    head.position.set(left, up, front);
    head.rotation.set(...[-pitch, yaw, roll].map(THREE.MathUtils.degToRad), "YXZ");
    renderer.render(scene, camera);
    pen.drawImage(renderer.domElement, 0, 0);
    pen.fillStyle = `rgb(${[1, 1, 1].fill(15 * index)})`;
    pen.fillRect(0, 0, 16, 16);
    return canvas.toDataURL().split(",")[1];
  });
}

/** Gives the flags with which Chromium takes the film for its camera. `fov` is vertical. */
export async function filmHead(test, cwd, { distance = 0.6, height = 0, fov = 50 } = {}) {
  const studio = mkdtempSync(`${cwd}/studio-`);
  symlinkSync(faces, `${studio}/face`);
  symlinkSync(fileURLToPath(new URL("../node_modules/three", import.meta.url)), `${studio}/three`);
  writeFileSync(
    `${studio}/index.html`,
    '<script type="importmap">{"imports": {"three": "/three/build/three.module.js"}}</script>',
  );
  const { page } = await open(test);
  await page.goto(`${(await host(test, studio)).url}index.html`);
  const pictures = await page.evaluate(renderHead, { poses: POSES, distance, height, fov });
  await page.close();
  pictures.forEach((picture, index) => writeFileSync(`${studio}/${index}.png`, picture, "base64"));
  const list = [...POSES.keys(), POSES.length - 1].map(
    (index) => `file ${index}.png\nduration ${index ? POSE_SECONDS : SEAT_SECONDS}\n`,
  );
  writeFileSync(`${studio}/shots.txt`, list.join(""));
  // The noise is a sensor's.
  ffmpeg(
    studio,
    ..."-f concat -i shots.txt -pix_fmt yuv420p -vf".split(" "),
    "fps=30,noise=alls=6:allf=t",
    "camera.y4m",
  );
  return asCamera(`${studio}/camera.y4m`);
}

export function asCamera(film) {
  return [
    "--use-fake-device-for-media-stream",
    "--use-fake-ui-for-media-stream",
    `--use-file-for-fake-video-capture=${film}`,
  ];
}

/** In the tracker's frame: the number of the pose that the camera shows. */
export function shownPose() {
  const pen = new OffscreenCanvas(8, 8).getContext("2d");
  pen.drawImage(document.querySelector("video"), 0, 0);
  return Math.round(
    pen
      .getImageData(0, 0, 8, 8)
      .data.reduce((sum, value, i) => sum + (i % 4 === 1 ? value : 0), 0) /
      64 /
      15,
  );
}

/** Opens a rig's panel, and the tracker in it. */
export async function startTracker(test, rig, args, metres = 0.6) {
  const browser = await open(test, { width: 700, height: 500 }, { args });
  await browser.page.goto(rig.url);
  await browser.page.waitForSelector("#outputs .meter");
  await browser.page.click("nav [data-page=setup]");
  await browser.page.click("#webcam");
  const frame = await (await browser.page.waitForSelector("iframe")).contentFrame();
  await frame.fill("#distance", (100 * metres).toFixed(0));
  // It must go on tracking while the show is on the screen.
  await browser.page.click("nav [data-page=map]");
  return { frame, ...browser };
}

/** For each pose, what the rig has `found` in the last third of its shot, and that less the truth. */
export async function trackingErrors(rig, frame) {
  await frame.waitForSelector("#status:has-text('Tracking')", { timeout: 90000 });
  const looks = POSES.map(() => []);
  for (let shown = 0; ; await sleep(100)) {
    const { pose, seat } = await rig.state();
    const now = await frame.evaluate(shownPose);
    if (now < shown) break;
    const [front, left, up] = pose.position.map((metres, axis) => metres - seat[axis]);
    looks[now].push({ ...pose, front, left, up });
    shown = now;
  }
  return POSES.map((truth, index) => {
    const late = looks[index].slice(Math.floor((2 * looks[index].length) / 3));
    const each = (value) =>
      Object.fromEntries(Object.keys(truth).map((name) => [name, value(name)]));
    const found = each((name) => median(late.map((look) => look[name])));
    return { found, ...each((name) => found[name] - truth[name]) };
  });
}
