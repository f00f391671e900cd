// A WebXR session: the headset is the head, and each eye gets its own view.

import { compose, inverse, plus, rotate } from "../shared/rotation.js";

/** @import { Head, Reading } from "./head.js" */
/** @import { View } from "./view.js" */

/** @returns {Promise<boolean>} */
export async function hasHeadset() {
  return (await navigator.xr?.isSessionSupported("immersive-vr").catch(() => false)) ?? false;
}

/**
 * WebXR has x to the right, y up and z behind.
 * @type {(transform: XRRigidTransform) => Reading}
 */
function readingOf({ orientation: q, position: p }) {
  return { rotation: [q.w, -q.z, -q.x, q.y], offset: [-p.z, -p.x, p.y] };
}

/**
 * Returns when the session ends. The trigger plays and pauses, and the grip recentres.
 * @param {Head} head
 * @param {View} view
 * @param {AbortSignal} stopped
 */
export async function enterHeadset(head, view, stopped) {
  const gl = view.gl;
  if (!navigator.xr || !gl) return;
  const session = await navigator.xr.requestSession("immersive-vr");
  const ended = new Promise((end) => session.addEventListener("end", end));
  stopped.onabort = () => session.end().catch(() => {});
  await gl.makeXRCompatible();
  const layer = new XRWebGLLayer(session, gl);
  session.updateRenderState({ baseLayer: layer });
  const space = await session.requestReferenceSpace("local");
  session.addEventListener("select", () => document.getElementById("play")?.click());
  session.addEventListener("squeeze", () => head.recentre());
  dispatchEvent(new Event("enterheadset"));

  /** @type {XRFrameRequestCallback} */
  const draw = (_time, frame) => {
    session.requestAnimationFrame(draw);
    const viewer = frame.getViewerPose(space);
    if (!viewer || stopped.aborted) return;
    const centre = readingOf(viewer.transform);
    head.sense(centre);
    const toField = compose(head.orientation, inverse(centre.rotation));
    view.refresh();
    gl.bindFramebuffer(gl.FRAMEBUFFER, layer.framebuffer);
    for (const eye of viewer.views) {
      const { x = 0, y = 0, width = 0, height = 0 } = layer.getViewport(eye) ?? {};
      const { rotation, offset } = readingOf(eye.transform);
      const m = eye.projectionMatrix;
      gl.viewport(x, y, width, height);
      view.drawEye(
        compose(toField, rotation),
        plus(head.position, rotate(toField, plus(offset, centre.offset, -1))),
        [1 / m[0], 1 / m[5], m[8] / m[0], m[9] / m[5]],
        width,
      );
    }
  };
  view.inHeadset = true;
  session.requestAnimationFrame(draw);
  await ended;
  view.inHeadset = false;
  gl.bindFramebuffer(gl.FRAMEBUFFER, null);
}
