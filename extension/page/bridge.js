// The page's way to the host, shared by the other hooks through `inkveilHook`.
// The editor's hook runs last and removes that name before the page can see it.
"use strict";

globalThis.inkveilHook = (() => {
  const nativeFetch = fetch.bind(globalThis);
  const MAX_BODY_BYTES = 48 << 20;
  /** A save waits for this, and the host can do without the answer. */
  const FETCH_TIMEOUT_MS = 6000;
  const MAX_FETCHED_LENGTH = 16 << 20;
  const SAMPLE_LENGTH = 20000;
  const LONG_BODY = 2000;
  const REMEMBERED_ADDRESSES = 8;
  const PERCENT = 0x25;
  const HEX = "0123456789ABCDEF";

  /** @type {(() => void)[]} */
  const waiting = [];
  /** @type {Map<number, (verdict: Verdict) => void>} */
  const calls = new Map();
  let lastCall = 0;
  let marker = "";
  let ticket = "";
  /** The last addresses that the host let pass. @type {string[]} */
  const passed = [];

  // An event's detail is a line of JSON and then the body, which is spared escaping.
  document.addEventListener("inkveil-answer", (event) => {
    const { detail } = /** @type {CustomEvent<string>} */ (event);
    const cut = detail.indexOf("\n");
    const answer = JSON.parse(detail.slice(0, cut));
    if (answer.protection) {
      // A page that was protected stays so.
      if (hook.protection !== "on") hook.protection = answer.protection;
      hook.guard = answer.guard ?? hook.guard;
      marker = answer.marker ?? marker;
      ticket = answer.ticket ?? ticket;
      for (const task of waiting.splice(0)) guarded(task);
    } else if (answer.unsent) {
      tell({ op: "salvaged" }, hook.unsent?.() ?? "");
    } else if (answer.salvage) {
      tell({ id: answer.id, op: "salvaged" }, hook.salvage(detail.slice(cut + 1)));
    } else {
      hook.isHeld = answer.isHeld;
      if (answer.nudge) setTimeout(() => hook.nudge?.(), answer.nudge);
      calls.get(answer.id)?.({ ...answer, body: detail.slice(cut + 1) });
      calls.delete(answer.id);
    }
  });

  /** @param {object} message @param {string} body */
  function tell(message, body) {
    document.dispatchEvent(new CustomEvent("inkveil-call", { detail: `${JSON.stringify(message)}\n${body}` }));
  }

  /** Keeps an error in the editor's code from stopping what waits behind it. @param {() => void} task */
  function guarded(task) {
    try {
      task();
    } catch (error) {
      reportError(error);
    }
  }

  /** Returns a function that runs tasks one at a time, in the order given, and at once if none is waiting. */
  function queue() {
    /** @type {(() => void)[]} */
    const turns = [];
    let busy = false;
    /** @template T @param {() => Promise<T> | T} task */
    return async (task) => {
      if (busy) await new Promise((resolve) => turns.push(() => resolve(undefined)));
      busy = true;
      try {
        return await task();
      } finally {
        busy = turns.length > 0;
        turns.shift()?.();
      }
    };
  }
  const outgoing = queue();
  const incoming = queue();

  /** Returns a request's body as text, or null if it is anything else. @param {unknown} body */
  async function readText(body) {
    if (body instanceof FormData) {
      const fields = new URLSearchParams();
      for (const [name, value] of body) {
        if (typeof value !== "string") return null;
        fields.append(name, value);
      }
      return fields.toString();
    }
    if (body instanceof Blob) {
      if (body.size > MAX_BODY_BYTES) return null;
      body = await body.arrayBuffer();
    }
    if (body instanceof ArrayBuffer || ArrayBuffer.isView(body)) {
      return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(/** @type {BufferSource} */ (body));
    }
    return body instanceof URLSearchParams ? body.toString() : null;
  }

  /** Percent-encodes what is not ASCII. @param {string} text */
  function escapeBeyondASCII(text) {
    const isLongCiphertext = text.length >= LONG_BODY && !/[\x80-\u07ff\ud800-\udfff]/.test(text);
    return isLongCiphertext ? escapeSymbols(text) : encodeURI(text).replaceAll("%25", "%");
  }

  /** Is faster than encodeURI, for a text whose characters take one byte or three. @param {string} text */
  function escapeSymbols(text) {
    const spellings = Uint32Array.from({ length: 256 }, (_, byte) => PERCENT | (HEX.charCodeAt(byte >> 4) << 8) | (HEX.charCodeAt(byte & 15) << 16));
    // Each spelling is written with a fourth byte, which the next one covers.
    const escaped = new DataView(new ArrayBuffer(9 * text.length + 1));
    let end = 0;
    for (let i = 0; i < text.length; i++) {
      const unit = text.charCodeAt(i);
      if (unit < 0x80) {
        escaped.setUint8(end++, unit);
        continue;
      }
      escaped.setUint32(end, spellings[0xe0 | (unit >> 12)], true);
      escaped.setUint32(end + 3, spellings[0x80 | ((unit >> 6) & 0x3f)], true);
      escaped.setUint32(end + 6, spellings[0x80 | (unit & 0x3f)], true);
      end += 9;
    }
    return new TextDecoder().decode(new Uint8Array(escaped.buffer, 0, end));
  }

  /** Gives rewritten text the type of the body that it replaces. @param {Verdict} verdict @param {unknown} original */
  function rebuild({ body = "", form }, original) {
    const text = form ? escapeBeyondASCII(body) : body;
    if (original instanceof Blob) return new Blob([text], { type: original.type });
    if (original instanceof URLSearchParams) return new URLSearchParams(text);
    if (!(original instanceof FormData)) return text;
    const fields = new FormData();
    for (const [name, value] of new URLSearchParams(text)) fields.append(name, value);
    return fields;
  }

  /** Returns "" if there is no answer of use. @param {string} url */
  async function fetchForHost(url) {
    try {
      const signal = AbortSignal.timeout(FETCH_TIMEOUT_MS);
      const response = await nativeFetch(hook.mark(url), { signal, headers: { "X-Same-Domain": "1" } });
      const mayPass = response.status >= 500 || response.status === 408 || response.status === 429;
      const text = mayPass ? "" : (await response.text()) || " ";
      return text.length > MAX_FETCHED_LENGTH ? "" : text;
    } catch {
      return "";
    }
  }

  /**
   * Waits for the user's answer to a question. An editor that would give up first gets
   * the answer for a no, and the request still goes if the user then agrees.
   * @param {Traffic} traffic @param {string} text @param {Verdict} question @returns {Promise<Verdict>}
   */
  async function consent(traffic, text, question) {
    const decided = hook.call({ op: "consent", traffic }, text);
    const patience = question.status && hook.patience?.(traffic);
    if (!patience) return decided;
    const inTime = await Promise.race([decided, new Promise((resolve) => setTimeout(resolve, patience))]);
    if (inTime) return inTime;
    void decided.then((verdict) => {
      if (verdict.action !== "pass" && verdict.action !== "rewritten") return;
      const { method, url = "", headers } = { ...traffic, ...verdict };
      const body = verdict.action === "pass" ? text : rebuild(verdict, text);
      nativeFetch(hook.mark(url), { method, headers, body }).catch(() => {});
    });
    return { ...question, action: "answered" };
  }

  /** @type {Hook} */
  const hook = {
    protection: "pending",
    guard: { names: [] },
    isHeld: false,
    salvage: () => "",
    shownText: () => null,

    added(before, now) {
      const shorter = Math.min(before.length, now.length);
      let start = 0;
      let end = 0;
      while (start < shorter && before[start] === now[start]) start++;
      while (end < shorter - start && before.at(-1 - end) === now.at(-1 - end)) end++;
      return now.slice(start, now.length - end);
    },

    whenKnown(task) {
      if (hook.protection === "pending") waiting.push(task);
      else task();
    },

    isLocal: (url) => /^(blob|data|filesystem):/.test(url),

    mark: (url) => `${url.split("#")[0]}#${marker}`,

    ticketed: (url) => `${url}${url.includes("?") ? "&" : "?"}${ticket}`,

    withPassedQuery(url) {
      const known = new Set(passed.flatMap((address) => new URL(address).search.slice(1).split("&")));
      const address = new URL(url);
      address.search = address.search.slice(1).split("&").filter((parameter) => known.has(parameter)).join("&");
      return address.href;
    },

    isOpen: (method, url, type) =>
      (hook.guard.open ?? []).some(
        (route) =>
          route.method === method.toLowerCase() &&
          route.types.includes(type) &&
          new RegExp(route.pattern).test(url) &&
          (!route.host || route.host === URL.parse(url)?.hostname),
      ),

    call: (message, body = "") =>
      new Promise((resolve) => {
        calls.set(++lastCall, resolve);
        tell({ ...message, id: lastCall }, body);
      }),

    async exchange({ body, ...traffic }) {
      if (hook.introduce) guarded(hook.introduce);
      const verdict = await hook.call({ op: "traffic", traffic }, body);
      if (!verdict.fetch) return verdict;
      const fetched = await fetchForHost(verdict.fetch);
      await hook.call({ op: "traffic", traffic: { kind: "fetched", url: verdict.fetch } }, fetched);
      return hook.call({ op: "traffic", traffic: { ...traffic, retried: true } }, body);
    },

    async send(traffic, original) {
      /** @type {string | null} */
      let text = null;
      let verdict = await outgoing(async () => {
        text = typeof original === "string" || original == null ? (original ?? "") : await readText(original).catch(() => null);
        traffic.binary = text === null;
        return hook.exchange({ ...traffic, body: text ?? "" });
      });
      // Saves go on while the user thinks.
      if (verdict.action === "ask") verdict = await consent(traffic, text ?? "", verdict);
      if (verdict.action === "answered") return { verdict, body: null };
      if (verdict.action !== "pass" && verdict.action !== "rewritten") {
        return { verdict: hook.whenRefused?.(traffic) ?? { action: "refused" }, body: null };
      }
      if (passed.push(verdict.url ?? traffic.url ?? "") > REMEMBERED_ADDRESSES) passed.shift();
      if (verdict.action === "rewritten") return { verdict, body: rebuild(verdict, original) };
      // What is sent must be what the host saw, whatever has become of a mutable body since.
      const isFixed = text === null || original == null || original instanceof Blob;
      return { verdict, body: isFixed ? original : rebuild({ action: "pass", body: text ?? "" }, original) };
    },

    inOrder: (task) => incoming(task).catch(reportError),

    inspect(text) {
      const sample = text.replace(/[^\u3000-\ud7ff]+/g, " ").slice(0, SAMPLE_LENGTH);
      return sample.trim() ? hook.call({ op: "inspect" }, sample) : undefined;
    },

    report: (url, element) => hook.call({ op: "traffic", traffic: { kind: "blocked", url: url.slice(0, 2048), element } }),
  };
  return hook;
})();
