import { execFileSync, spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { end, program, until } from "./support.js";

// A server's name stays in a small shared table if it is killed, so one serves each build.
const env = {
  ...process.env,
  JACK_DEFAULT_SERVER: `earfield-web-${createHash("md5").update(program).digest("hex").slice(0, 8)}`,
  JACK_NO_AUDIO_RESERVATION: "1",
};

/** Starts a dummy JACK server, and returns what stops it. */
export async function serveJack() {
  const flags = `-r -n ${env.JACK_DEFAULT_SERVER} -t 5000 -d dummy -r 48000 -p 512`;
  const server = spawn("jackd", flags.split(" "), { env, stdio: "ignore" });
  const devices = () =>
    execFileSync("sh", ["-c", '"$0" devices --api jack 2>&1; true', program], { env });
  await until(() => devices().includes("system"));
  return () => end(server);
}

/** A MIDI controller called "knobs" on that server. `send` takes a message's bytes. */
export function controller(test) {
  const child = spawn(join(dirname(program), "midi-controller"), {
    env,
    stdio: ["pipe", "ignore", "ignore"],
  });
  const unplug = async () => {
    child.stdin.end();
    await until(() => child.exitCode !== null || child.signalCode !== null);
  };
  test.after(unplug);
  return {
    send: (...bytes) => child.stdin.write(`${bytes.map((byte) => byte.toString(16)).join(" ")}\n`),
    unplug,
  };
}

/** Plays a graph with a panel on that server until the test ends. */
export function live(test, cwd, words, port = 0) {
  return startRig(test, cwd, [...words, "--api", "jack", "--panel-port", port], env);
}

/** The same on a machine that has no sound system. */
export function liveWithoutDevice(test, cwd, words) {
  writeFileSync(`${cwd}/asound.conf`, "");
  return startRig(test, cwd, [...words, "--panel-port", 0], {
    ...env,
    JACK_DEFAULT_SERVER: "earfield-none",
    PULSE_SERVER: `unix:${cwd}/none`,
    ALSA_CONFIG_PATH: `${cwd}/asound.conf`,
    XDG_STATE_HOME: `${cwd}/state`,
  });
}

async function startRig(test, cwd, words, env) {
  const flags = ["live", ...words, "--panel", "--osc-port", 0];
  const child = spawn(program, flags, { cwd, env, stdio: ["ignore", "ignore", "pipe"] });
  test.after(() => end(child));
  let log = "";
  child.stderr.on("data", (text) => (log += text));
  const [, url] = await until(() => {
    if (child.exitCode !== null) throw new Error(log);
    return log.match(/panel is at (\S+)\n/);
  });
  const [, oscPort] = log.match(/OSC on \S+ port (\d+)/);
  return {
    url,
    pid: child.pid,
    log: () => log,
    audience: () => until(() => log.match(/join at (\S+)\n/)?.[1]),
    stop: () => end(child),
    state: async () => (await fetch(new URL("api/state", url))).json(),
    post: (route, body) =>
      fetch(new URL(`api/${route}`, url), {
        method: "POST",
        headers: { "Content-Type": "application/json" },
        body: JSON.stringify(body),
      }),
    send: (...message) => execFileSync("oscsend", ["127.0.0.1", oscPort, ...message]),
  };
}

/** The levels in dB of the two channels of a float WAV. */
export function levelsOf(path) {
  const bytes = readFileSync(path);
  const energies = [1e-30, 1e-30];
  const start = bytes.indexOf("data") + 8;
  for (let at = start; at + 4 <= bytes.length; at += 4)
    energies[((at - start) / 4) % 2] += bytes.readFloatLE(at) ** 2;
  return energies.map((energy) => 10 * Math.log10((8 * energy) / (bytes.length - start)));
}
