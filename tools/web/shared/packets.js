// Sound comes as packets, each after its length in four bytes.

/**
 * The token is what follows the # in the page's address.
 * @returns {Record<string, string>}
 */
export function authorization() {
  return { Authorization: `Bearer ${location.hash.slice(1)}` };
}

/**
 * Each as soon as it has arrived. An empty one only keeps a stream alive.
 * @param {Response} response
 * @returns {AsyncGenerator<Uint8Array<ArrayBuffer>>}
 */
export async function* packetsOf(response) {
  const reader = response.body?.getReader();
  let held = new Uint8Array();
  for (let part; (part = (await reader?.read())?.value);) {
    const joined = new Uint8Array(held.length + part.length);
    joined.set(held);
    joined.set(part, held.length);
    held = joined;
    while (held.length >= 4) {
      const end = 4 + new DataView(held.buffer, held.byteOffset).getUint32(0, true);
      if (held.length < end) break;
      yield held.slice(4, end);
      held = held.subarray(end);
    }
  }
}

/** @type {(milliseconds: number) => Promise<void>} */
export const sleep = (milliseconds) => new Promise((wake) => setTimeout(wake, milliseconds));
