// Whether the editor is online. While it is not, it takes no edits.

/** Google's pauses are this many times longer. */
export const TIME_SCALE = 20;
export const RETRY_MS = 5000 / TIME_SCALE;
/** So many failures in a row take the editor offline. */
export const TRIES = 4;
const PROBE_EVERY_MS = 25_000 / TIME_SCALE;

/** @param {number} ms */
export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** For requests whose failure changes nothing. */
export const ignore = () => {};

/**
 * @param {number} length
 * @param {string} [alphabet]
 */
export function randomId(length, alphabet = "abcdefghijklmnopqrstuvwxyz0123456789") {
  return Array.from(crypto.getRandomValues(new Uint8Array(length)), (n) => alphabet[n % alphabet.length]).join("");
}

/** @typedef {"request" | "channel" | "probe"} Part */

/** Events: "change", "success" when waiting requests may go again, and "reopen" for the channel. */
class Connection extends EventTarget {
  /** Why nothing will ever be sent again, or "". */
  stoppedBy = "";
  /** How often it has gone offline. */
  outages = 0;
  /** @type {Set<Part>} */
  #failing = new Set();

  get isOnline() {
    return this.#failing.size === 0;
  }

  /** @param {Part} part */
  fail(part) {
    if (this.isOnline) this.outages++;
    this.#failing.add(part);
    this.dispatchEvent(new Event("change"));
  }

  /** @param {Part} part */
  succeed(part) {
    if (!this.#failing.delete(part) && part === "probe") return;
    this.#failing.delete("request");
    this.dispatchEvent(new Event("change"));
    this.dispatchEvent(new Event("success"));
  }

  /** @param {string} reason */
  stop(reason) {
    this.stoppedBy ||= reason;
    this.dispatchEvent(new Event("change"));
  }

  nextSuccess() {
    return new Promise((resolve) => this.addEventListener("success", resolve, { once: true }));
  }
}

export const connection = new Connection();

/** Loads the online probe, now and for the life of the page. */
export function watchNetwork() {
  const probe = new Image();
  probe.onload = probe.onerror = (event) => {
    if (/** @type {Event} */ (event).type === "load") connection.succeed("probe");
    else connection.fail("probe");
    setTimeout(watchNetwork, connection.isOnline ? PROBE_EVERY_MS : RETRY_MS);
  };
  probe.src = `https://ssl.gstatic.com/docs/common/netcheck.gif?zx=${randomId(12)}`;
}
