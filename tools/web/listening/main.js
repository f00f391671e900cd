// A blind listening test. The page knows its stimuli by their numbers alone.

import { byId, make, say } from "../shared/dom.js";
import { Refusal, ask } from "../shared/routes.js";
import { abx, mushra } from "./forms.js";
import { Switcher } from "./switcher.js";

/**
 * @typedef {{ session: string, method: "mushra" | "abx", trial: number, trials: number,
 *   stimuli: number, rate: number }} Turn
 */

/** Long enough for a clip on a slow link. */
const PATIENCE_MS = 600000;

const title = byId("title", HTMLElement);
const welcome = byId("welcome", HTMLFormElement);
const trial = byId("trial", HTMLFormElement);
const thanks = byId("thanks", HTMLElement);
const fault = byId("fault", HTMLElement);
const next = byId("next", HTMLButtonElement);
const bar = byId("place", HTMLProgressElement);

/**
 * @param {string} route
 * @param {object} body
 * @returns {Promise<Response>}
 */
function post(route, body) {
  return ask(route, body, PATIENCE_MS).catch((error) => {
    throw error instanceof Refusal ? error : new Error("the test cannot be reached; try again");
  });
}

/** @param {HTMLElement} [section] */
function show(section) {
  for (const one of [welcome, trial, thanks]) one.hidden = one !== section;
}

/** @param {unknown} error */
function complain(error) {
  fault.hidden = false;
  say(fault, `Sorry, ${error instanceof Error ? error.message : error}.`);
}

/**
 * Goes on to whatever the route says is due. If it cannot be asked, the page stays as it is.
 * @param {string} route
 * @param {object} body
 * @param {() => void} [leave]
 * @returns {Promise<boolean>}
 */
async function advance(route, body, leave) {
  /** @type {Turn} */
  let turn;
  try {
    turn = await (await post(route, body)).json();
  } catch (error) {
    complain(error);
    return false;
  }
  leave?.();
  fault.hidden = true;
  sessionStorage.setItem("session", turn.session);
  const over = turn.trial > turn.trials;
  show(over ? thanks : undefined);
  say(title, over ? "Listening test" : `Trial ${turn.trial} of ${turn.trials}`);
  if (!over)
    await present(turn).catch(() => complain("the sounds did not arrive; reload the page"));
  return true;
}

/** @param {Turn} turn */
async function present(turn) {
  const which = { session: turn.session, trial: turn.trial };
  const form = turn.method === "abx" ? abx() : mushra(turn.stimuli);
  const sounds = form.names.map(async (_, stimulus) =>
    (await post("stimulus", { ...which, stimulus })).arrayBuffer(),
  );
  const switcher = new Switcher(turn.rate, await Promise.all(sounds));
  const buttons = form.names.map((name, i) =>
    make("button", { type: "button", onclick: () => choose(i) }, name),
  );
  const unheard = new Set(form.names);
  let playing = -1;

  function refresh() {
    buttons.forEach((button, i) => (button.ariaPressed = String(i === playing)));
    form.follow(playing);
    const [first] = unheard;
    const lacking = first
      ? `Play ${first === "Reference" ? "the reference" : first}.`
      : form.lacks();
    say(byId("hint", HTMLElement), lacking);
    next.disabled = lacking !== "";
  }

  /** @param {number} index -1 for none */
  function choose(index) {
    if (index < 0) switcher.stop();
    else switcher.play(index);
    playing = index;
    unheard.delete(form.names[index]);
    refresh();
  }

  const timer = setInterval(() => (bar.value = switcher.place), 50);
  bar.onclick = ({ offsetX }) => {
    const place = offsetX / bar.clientWidth;
    if (playing < 0) switcher.stop(place);
    else switcher.play(playing, place);
  };
  byId("stop", HTMLElement).onclick = () => choose(-1);
  document.onkeydown = ({ key, repeat }) => {
    const index = /^\d$/.test(key) ? Number(key) : form.names.indexOf(key.toUpperCase());
    if (!repeat && index >= 0 && index < buttons.length) choose(index);
  };
  trial.oninput = trial.onclick = refresh;
  trial.onsubmit = async (event) => {
    event.preventDefault();
    trial.inert = true;
    await advance("answer", { ...which, answers: form.answers() }, () => {
      clearInterval(timer);
      document.onkeydown = null;
      switcher.close();
    });
    trial.inert = false;
  };
  say(byId("task", HTMLElement), form.task);
  byId("stimuli", HTMLElement).replaceChildren(
    ...buttons.map((button, i) => make("div", { className: "row" }, button, ...form.controls[i])),
  );
  refresh();
  show(trial);
}

welcome.onsubmit = async (/** @type {Event} */ event) => {
  event.preventDefault();
  welcome.inert = true;
  if (await advance("start", { listener: byId("listener", HTMLInputElement).value }))
    welcome.reset();
  welcome.inert = false;
};
byId("again", HTMLElement).onclick = () => {
  sessionStorage.removeItem("session");
  show(welcome);
};

const session = sessionStorage.getItem("session");
if (!session || !(await advance("resume", { session }))) show(welcome);
