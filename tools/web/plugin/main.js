// A plug-in's session as a form. Nothing changes until it is applied, and then all at once.

import { byId, make, say } from "../shared/dom.js";
import { sleep } from "../shared/packets.js";
import { Refusal } from "../shared/routes.js";
import { chooseFile } from "./chooser.js";
import { ControlList } from "./controls.js";
import { ParamFields, choose } from "./params.js";
import { request } from "./plugin.js";

/** @import { Session, State } from "./plugin.js" */

const POLL_MS = 150;
const LOST = "The plug-in does not answer. Open its panel again from the host.";

const form = byId("session", HTMLFormElement);
const apply = byId("apply", HTMLButtonElement);
const graph = byId("graph", HTMLSelectElement);
const text = byId("text", HTMLTextAreaElement);
const channels = byId("channels", HTMLInputElement);
const port = byId("port", HTMLInputElement);
const profile = byId("profile", HTMLSelectElement);
const remote = byId("remote", HTMLInputElement);

const choices = await request("choices").catch((error) => {
  alarm(LOST);
  throw error;
});
const params = new ParamFields(choices.arrays);
const controls = new ControlList();
/** @type {Session} what the form was filled from */
let shown = (await request("state")).session;
/** Why the last thing that was asked for was refused. */
let refusal = "";

/** @param {string} message nothing hides it */
function alarm(message) {
  const banner = byId("error", HTMLElement);
  say(banner, message);
  banner.hidden = !message;
}

/** @param {() => Promise<unknown>} act */
async function attempt(act) {
  try {
    refusal = "";
    await act();
  } catch (error) {
    refusal = error instanceof Refusal ? error.message : LOST;
  }
  alarm(refusal);
}

/** @param {State} state */
async function fill(state) {
  shown = state.session;
  choose(graph, choices.graphs, shown.graph);
  choose(profile, choices.profiles, shown.tracker.profile);
  text.value = shown.text;
  channels.value = `${shown.channels || ""}`;
  port.value = `${shown.tracker.port || ""}`;
  remote.checked = shown.tracker.remote;
  controls.show(state);
  apply.classList.remove("due");
  const found = await request("graph", shown).catch(() => ({ about: "", params: [] }));
  say(byId("about", HTMLElement), found.about);
  params.show(found.params, shown.settings);
}

/** @param {State} state */
function follow(state) {
  const milliseconds = ((1000 * state.latency) / state.rate).toFixed(1);
  const playing = `Playing ${state.session.graph.split("/").at(-1)} · latency ${milliseconds} ms`;
  say(byId("status", HTMLElement), state.error ? "Silent" : playing);
  alarm(refusal || state.error);
  const remarks = byId("remarks", HTMLElement);
  if (remarks.textContent !== [...state.warnings, ...state.notes].join(""))
    remarks.replaceChildren(
      ...state.warnings.map((warning) => make("li", { className: "warning" }, warning)),
      ...state.notes.map((note) => make("li", {}, note)),
    );
  const [yaw, pitch, roll] = state.head.map(Math.round);
  say(byId("head", HTMLElement), `yaw ${yaw}° · pitch ${pitch}° · roll ${roll}°`);
  const { poses, complaint } = state.tracker ?? {};
  const arriving = poses ? `Poses so far: ${poses}` : "Nothing has arrived yet.";
  say(byId("arriving", HTMLElement), state.tracker ? complaint || arriving : "");
  controls.follow(state);
}

/**
 * The array, the HRTF set and whatever else both graphs have are kept.
 * @param {string} name
 */
async function takeGraph(name) {
  const found = await request("graph", { graph: name });
  choose(graph, choices.graphs, name);
  text.value = found.text;
  say(byId("about", HTMLElement), found.about);
  params.show(found.params, params.settings(name === shown.graph ? undefined : found.params));
  apply.classList.add("due");
}

async function send() {
  const state = await request("session", {
    earfield: shown.earfield,
    graph: graph.value,
    text: text.value,
    settings: params.settings(),
    channels: Number(channels.value),
    controls: controls.names() ?? shown.controls,
    tracker: { port: Number(port.value), profile: profile.value, remote: remote.checked },
  });
  await fill(state);
}

form.oninput = () => apply.classList.add("due");
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  apply.disabled = true;
  await attempt(send);
  if (refusal) refusal = `Not applied: ${refusal}`;
  apply.disabled = false;
});
graph.onchange = byId("reread", HTMLElement).onclick = () => attempt(() => takeGraph(graph.value));
byId("graph-file", HTMLElement).onclick = async () => {
  const file = await chooseFile(graph.value);
  if (file) attempt(() => takeGraph(file));
};
byId("recentre", HTMLElement).onclick = () => attempt(() => request("recentre", {}));

document.title = `Earfield ${choices.inputs}`;
say(byId("title", HTMLElement), document.title);
for (let first = true; ; await sleep(POLL_MS)) {
  const state = await request("state").catch(() => alarm(LOST));
  if (!state) continue;
  // The host may have loaded a preset. An edit that is under way is not overwritten.
  const editing = apply.classList.contains("due") || apply.disabled;
  if (first || (!editing && JSON.stringify(state.session) !== JSON.stringify(shown)))
    await fill(state);
  first = false;
  follow(state);
}
