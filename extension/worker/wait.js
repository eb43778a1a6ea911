export const POLL_MS = 100;

/** @param {number} ms @returns {Promise<undefined>} */
export const pause = (ms) => new Promise((resolve) => setTimeout(() => resolve(undefined), ms));

/** Resolves to the first truthy result of `look`, or to undefined. @template T @param {number} limitMs @param {() => Promise<T>} look */
export async function waitFor(limitMs, look) {
  for (const end = Date.now() + limitMs; Date.now() < end; await pause(POLL_MS)) {
    const found = await look();
    if (found) return found;
  }
}
