// A page's session with the host. It outlives the host and the worker: when either
// dies, the next request opens a new session and replays the journal into it.
"use strict";

class HostLink {
  /** Failures after which a new session may well work. */
  static TRANSIENT = ["disconnected", "host-exited", "no-session"];
  static ATTEMPTS = 4;
  /** Below the host's limit on waiting requests. */
  static REPLAY_BATCH = 100;

  /** Ciphertext only, and only in memory. @type {Traffic[]} */
  #journal = [];
  /** @type {chrome.runtime.Port | undefined} */
  #port;
  /** @type {Map<number, {resolve: (reply: any) => void, reject: (failure: Failure) => void}>} */
  #waiting = new Map();
  #lastId = 0;
  /** @type {Promise<unknown> | undefined} */
  #session;
  /** The last session that is known to have opened. @type {Promise<unknown> | undefined} */
  #ready;
  /** The document and the key of the first session. No later one may have others. */
  #documentId = "";
  #fingerprint = "";
  /** Whether the host of the last session takes packed bodies. Another host would not know that session. */
  #unpacks = false;
  #onOpened;

  /** @param {(opened: Opened) => void} onOpened called for each session that starts */
  constructor(onOpened) {
    this.#onOpened = onOpened;
  }

  /** Sends one message to the worker. @param {{op: string, body?: string, [member: string]: unknown}} message @returns {Promise<any>} */
  post(message) {
    return new Promise((resolve, reject) => {
      const id = ++this.#lastId;
      this.#waiting.set(id, { resolve, reject });
      const body = this.#unpacks && message.op === "traffic" ? packing.pack(message.body ?? "") : undefined;
      try {
        (this.#port ??= this.#connect()).postMessage(body ? { ...message, id, body, packed: true } : { ...message, id });
      } catch {
        this.#waiting.delete(id);
        const tooLarge = this.#port && chrome.runtime?.id;
        reject(
          tooLarge
            ? { code: "too-large", message: "this is too much text for one message; paste it in parts" }
            : { code: "extension-gone", message: "the extension was updated or turned off; reload the page" },
        );
      }
    });
  }

  #connect() {
    const port = chrome.runtime.connect({ name: "page" });
    port.onMessage.addListener((reply) => {
      const waiter = this.#waiting.get(reply.id);
      this.#waiting.delete(reply.id);
      if (reply.packed) reply.body = packing.unpack(reply.body);
      if (reply.error) waiter?.reject(reply.error);
      else waiter?.resolve(reply);
    });
    port.onDisconnect.addListener(() => {
      void chrome.runtime.lastError;
      if (this.#port === port) this.disconnect();
    });
    return port;
  }

  /** Ends the session. The next request starts another. */
  disconnect() {
    this.#port?.disconnect();
    this.#port = this.#session = undefined;
    for (const { reject } of this.#waiting.values()) {
      reject({ code: "disconnected", message: "the extension was restarted; reload the page if this stays" });
    }
    this.#waiting.clear();
  }

  async #open() {
    /** @type {Opened} */
    const opened = await this.post({ op: "open", documentId: this.#documentId, fingerprint: this.#fingerprint });
    this.#documentId ||= opened.document?.id ?? "";
    this.#unpacks = opened.unpacks ?? false;
    this.#onOpened(opened);
    if (opened.failure) return Promise.reject(opened.failure);
    const journal = [...this.#journal];
    // The first entry goes alone: it waits for the key, and may fail for want of it.
    for (let size = 1; journal.length > 0; size = HostLink.REPLAY_BATCH) {
      await Promise.all(journal.splice(0, size).map((entry) => this.post({ op: "traffic", ...entry, replay: true })));
    }
  }

  /** Sends a message within a session, or only makes sure of one. @param {Parameters<HostLink["post"]>[0]} [message] @returns {Promise<any>} */
  async request(message) {
    for (let attempt = 1; ; attempt++) {
      const session = (this.#session ??= this.#open());
      let opened = false;
      try {
        // Not waiting lets a keystroke set off before the editor's code has returned.
        if (this.#ready !== session) await session;
        this.#ready = session;
        opened = true;
        return message && (await this.post(message));
      } catch (error) {
        const transient = HostLink.TRANSIENT.includes(/** @type {Failure} */ (error).code);
        if ((transient || !opened) && this.#session === session) this.#session = undefined;
        if (!transient || attempt === HostLink.ATTEMPTS) throw error;
        await new Promise((resolve) => setTimeout(resolve, 50 * (attempt - 1) ** 2));
      }
    }
  }

  /** @param {Traffic} traffic @returns {Promise<HostVerdict>} */
  async judge(traffic) {
    /** @type {HostVerdict} */
    const verdict = await this.request({ op: "traffic", ...traffic });
    this.#fingerprint ||= verdict.fingerprint ?? "";
    if (verdict.restart) this.#journal = [];
    if (verdict.keep) {
      const { kind, method, url, stream } = traffic;
      this.#journal.push({ kind, method, url, stream, body: verdict.keep === "rewritten" ? verdict.body : traffic.body });
    }
    if (verdict.memo) this.#journal.push({ kind: "memo", body: verdict.memo });
    return verdict;
  }
}
