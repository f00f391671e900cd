import { execFileSync, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { extname, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";

export const program = resolve(process.env.EARFIELD ?? "build/earfield");

/** A folder that is removed when the tests end. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "earfield-web-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Runs the program, and gives what it printed. */
export function earfield(cwd, ...words) {
  const { status, stdout, stderr } = spawnSync(program, words, { cwd, encoding: "utf8" });
  if (status !== 0) throw Object.assign(new Error(stderr), { status });
  return stdout + stderr;
}

export function ffmpeg(cwd, ...words) {
  execFileSync("ffmpeg", ["-v", "error", "-y", ...words], { cwd });
}

/** Waits for `condition` to give something, and returns that. */
export async function until(condition) {
  for (const end = Date.now() + 60000; Date.now() < end; await sleep(50)) {
    const result = await condition();
    if (result) return result;
  }
  throw new Error(`gave up on ${condition}`);
}

export async function end(child) {
  if (child.exitCode !== null || child.signalCode !== null) return;
  child.kill("SIGINT");
  await once(child, "exit");
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The plainest of servers, with no ranges, until the test ends. It lists what it sends, and can be
 * `down`, or as slow as a link of so many `megabits` with 40 ms for a round trip. */
export async function host(test, folder) {
  const types = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript" };
  const site = { sent: [], down: false };
  let busyUntil = 0;
  const server = createServer(async (request, response) => {
    if (site.down) return request.destroy();
    const { pathname } = new URL(request.url, site.url);
    const body = await readFile(join(folder, pathname)).catch(() => undefined);
    site.sent.push({ path: pathname, bytes: body?.length ?? 0 });
    response.writeHead(body ? 200 : 404, {
      "Content-Type": types[extname(pathname)] ?? "application/octet-stream",
    });
    if (!site.megabits || !body) return response.end(body);
    await sleep(40);
    for (let first = 0; first < body.length && !response.destroyed; first += 16384) {
      const piece = body.subarray(first, first + 16384);
      busyUntil = Math.max(busyUntil, performance.now()) + (8e-3 * piece.length) / site.megabits;
      await sleep(busyUntil - performance.now());
      response.write(piece);
    }
    response.end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  test.after(() => server.close().closeAllConnections());
  return Object.assign(site, { url: `http://127.0.0.1:${server.address().port}/` });
}

/**
 * A page in headless Chromium, with the list of its errors and of the addresses it asks for. It is
 * mute, unless `env` leads it to a sound server. `options` are for its browser context.
 */
export async function open(
  test,
  viewport = { width: 1280, height: 800 },
  { env, args = [], ...options } = {},
) {
  const browser = await chromium.launch({
    executablePath: execFileSync("sh", ["-c", "command -v chromium"]).toString().trim(),
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--enable-unsafe-swiftshader",
      "--no-proxy-server",
      ...args,
    ],
    ignoreDefaultArgs: env ? ["--mute-audio"] : [],
    env,
  });
  test.after(() => browser.close());
  const page = await browser.newPage({ viewport, ...options });
  const errors = [];
  const requests = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("request", (request) => requests.push(request.url()));
  return { page, errors, requests };
}
