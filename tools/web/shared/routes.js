// How a page calls on the engine that serves it.

import { authorization } from "./packets.js";

/** The engine has answered, and said no. */
export class Refusal extends Error {}

/**
 * A GET, or with a body a POST.
 * @param {string} route
 * @param {object} [body]
 * @param {number} [patienceMs]
 * @returns {Promise<Response>}
 */
export async function ask(route, body, patienceMs = 2000) {
  const response = await fetch(`api/${route}`, {
    method: body ? "POST" : "GET",
    headers: { "Content-Type": "application/json", ...authorization() },
    body: body && JSON.stringify(body),
    signal: AbortSignal.timeout(patienceMs),
  });
  if (!response.ok) throw new Refusal((await response.json()).error);
  return response;
}
