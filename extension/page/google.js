// What Google's editors share. The page carries the document in inline scripts, which hand
// it to a loader. The host answers later than they run, so their calls are held and replayed.
"use strict";

(() => {
  const hook = inkveilHook;

  /** @type {HeldCall[]} */
  const held = [];
  /** @type {unknown} */
  let revision;
  /** The loader's other arguments hold the token for catching up. @type {unknown[]} */
  let start = [];
  /** The editor soon takes parameters off the address, and goes on sending them. */
  const firstAddress = location.href;
  let ended = false;
  /** What an unprotected page has loaded, until it has been inspected. @type {unknown[] | undefined} */
  let uninspected = [];

  function storageKeys() {
    try {
      return Object.keys(localStorage);
    } catch {
      return [];
    }
  }

  function loadProtected() {
    const calls = held.splice(0);
    const chunks = calls.flatMap(({ chunkAt, args }) => (chunkAt === undefined ? [] : [args[chunkAt]]));
    const controlled = Boolean(navigator.serviceWorker?.controller);
    const body = JSON.stringify({ revision, start, ended, controlled, storage: storageKeys(), chunks });
    void hook.inOrder(async () => {
      const verdict = await hook.exchange({ kind: "load", url: location.href, body });
      if (verdict.action !== "rewritten") return;
      const decrypted = JSON.parse(verdict.body ?? "");
      for (const { chunkAt, args, run } of calls) run(chunkAt === undefined ? args : args.with(chunkAt, decrypted.shift()));
    });
  }

  /** A command that comes as a string of JSON may spell ciphertext in escapes. @param {string} json */
  const unescaped = (json) => json.replace(/\\\\u([\da-f]{4})/gi, (_, unit) => String.fromCharCode(parseInt(unit, 16)));

  /** The editor starts only once the user has been told if its text is ciphertext. */
  function loadUnprotected() {
    for (const { chunkAt, ends, args, run } of held.splice(0)) {
      if (chunkAt !== undefined) uninspected?.push(args[chunkAt]);
      const inspection = ends && uninspected && hook.inspect(unescaped(JSON.stringify(uninspected)));
      if (ends) uninspected = undefined;
      if (inspection) void inspection.then(() => run(args));
      else run(args);
    }
  }

  function release() {
    if (hook.protection === "off") loadUnprotected();
    else if (ended && held.length > 0) loadProtected();
  }

  /** @type {GoogleHook} */
  const google = {
    hold(call) {
      if (ended && call.chunkAt === undefined && !call.ends) return hook.whenKnown(() => void hook.inOrder(() => void call.run(call.args)));
      held.push(call);
      ended ||= Boolean(call.ends);
      hook.whenKnown(release);
    },

    holdLoader(loader) {
      const { startLoad, loadModelChunk, endLoad } = loader;
      if (![startLoad, loadModelChunk, endLoad].every((method) => typeof method === "function")) return;
      loader.startLoad = function (...args) {
        revision = args[0];
        start = args.filter((arg) => typeof arg === "string");
        return startLoad.apply(this, args);
      };
      loader.loadModelChunk = function (...args) {
        google.hold({ chunkAt: 0, args, run: (given) => loadModelChunk.apply(this, given) });
      };
      loader.endLoad = function (...args) {
        google.hold({ ends: true, args, run: (given) => endLoad.apply(this, given) });
      };
    },

    whenSet(name, wrap) {
      // Firefox runs this again in open pages when the extension reloads.
      let current = Reflect.get(window, name);
      Object.defineProperty(window, name, {
        configurable: true,
        enumerable: true,
        get: () => current,
        set(value) {
          current = (value && value !== current && wrap(value)) || value;
        },
      });
    },

    introduce(settings) {
      void hook.call({ op: "traffic", traffic: { kind: "fetched", url: firstAddress } }, JSON.stringify(settings));
    },

    payload(body) {
      const uploaded = /"bundles":("[^"\\]*(?:\\.[^"\\]*)*")/.exec(body);
      if (uploaded) return String(JSON.parse(uploaded[1]));
      const form = new URLSearchParams(body);
      return form.get("bundles") ?? form.get("p") ?? "";
    },
  };
  hook.google = google;

  // The first look at localStorage waits for the browser, so it is taken while the page still loads.
  hook.whenKnown(() => hook.protection === "on" && storageKeys());

  // If the loader has not ended by now it is not the one we know, and the host says so.
  document.addEventListener("DOMContentLoaded", () => {
    hook.whenKnown(() => {
      if (hook.protection === "on" && !ended && !google.isLoaderLate?.()) loadProtected();
    });
  });

  // After a fatal error the editor starts again at this address, without end. Once is enough.
  const RESTART = "usp=fatal-error-notifier-usp";
  globalThis.navigation?.addEventListener("navigate", (event) => {
    const { url, sameDocument } = event.destination;
    if (hook.protection !== "on" || sameDocument || event.userInitiated || navigator.userActivation.isActive) return;
    if (!firstAddress.includes(RESTART) || !url.includes(RESTART)) return;
    event.preventDefault();
    void hook.report(url);
  });

  /** @param {unknown} parameters an object, or the JSON of one */
  function asStrings(parameters) {
    try {
      const entries = Object.entries(typeof parameters === "string" ? JSON.parse(parameters) : parameters);
      return Object.fromEntries(entries.map(([name, value]) => [name, typeof value === "object" ? value : String(value)]));
    } catch {
      return {};
    }
  }

  // The host lets pass what Google gave the page. This runs before the page has any plaintext, and never after.
  hook.introduce = () => {
    const settings = Reflect.get(window, "_docs_flag_initialData");
    if (!settings && !ended) return;
    hook.introduce = undefined;
    google.introduce({ ...settings, info_params: asStrings(settings?.info_params) });
  };

  // After network errors the editor waits until something else succeeds. After server errors it keeps trying.
  hook.whenRefused = ({ url = "" }) => (/\/(save|upload\/blob\/\w+)\?/.test(url) ? { action: "answered", status: 500, body: "" } : undefined);

  // The editor says how long it waits for a request.
  hook.patience = ({ headers = [] }) => 0.75 * Number(headers.find(([name]) => /^x-client-deadline-ms$/i.test(name))?.[1] ?? 0);
})();
