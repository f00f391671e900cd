// Chooses a file on the plug-in's machine. The browser's own dialogue would not tell its path.

import { byId, make, say } from "../shared/dom.js";
import { request } from "./plugin.js";

const dialog = byId("chooser", HTMLDialogElement);
const folder = byId("folder", HTMLInputElement);

/** @param {string} path */
async function list(path) {
  const fault = byId("chooser-fault", HTMLElement);
  try {
    const found = await request("folder", { path });
    const prefix = (folder.value = found.path.replace(/\/?$/, "/"));
    byId("entries", HTMLElement).replaceChildren(
      ...["..", ...found.folders].map((name) =>
        make("button", { className: "folder", onclick: () => list(prefix + name) }, `${name}/`),
      ),
      ...found.files.map((name) =>
        make("button", { onclick: () => dialog.close(prefix + name) }, name),
      ),
    );
    say(fault, "");
  } catch (error) {
    say(fault, error instanceof Error ? error.message : "");
  }
}

/**
 * @param {string} near a file in whose folder to start, if it is a path
 * @returns {Promise<string>} empty if none was chosen
 */
export function chooseFile(near) {
  list(near.startsWith("/") ? near.replace(/[^/]*$/, "") : folder.value || "~/");
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue)));
}

byId("go", HTMLFormElement).onsubmit = (event) => {
  event.preventDefault();
  list(folder.value);
};
byId("cancel", HTMLElement).onclick = () => dialog.close("");
