// An editor that a recipe describes. Only the host reads the recipe, so this goes by
// what the page shows. It runs before the hook of any editor that can be on any site.
"use strict";

(() => {
  const hook = inkveilHook;
  const LOOK_EVERY_MS = 500;
  /** The host can tell whether this much is ciphertext. */
  const ENOUGH_SYMBOLS = 200;
  const REMEMBERED_REQUESTS = 64;
  const REMEMBERED_LENGTH = 4096;

  /** Warns someone without the key. The document may come late, or be written while they look on. */
  function lookForCiphertext() {
    let inspected = 0;
    const looking = setInterval(() => {
      if (hook.protection !== "off" || inspected >= ENOUGH_SYMBOLS) return clearInterval(looking);
      const text = hook.shownText() ?? "";
      const symbols = text.match(/[\u3000-\ud7ff]/g)?.length ?? 0;
      if (symbols <= 2 * inspected) return;
      inspected = symbols;
      void hook.inspect(text);
    }, LOOK_EVERY_MS);
  }

  /** A script can move to another document without a load, and the host must not take that for this one. */
  function reportAddress() {
    let reported = "";
    hook.introduce = () => {
      if (location.href === reported) return;
      const url = (reported = location.href);
      void hook.call({ op: "traffic", traffic: { kind: "fetched", method: "ADDRESS", url } }).then(({ action }) => {
        if (action !== "pass" && reported === url) reported = "";
      });
    };
    // If the recipe is gone, the answer says so at once.
    hook.introduce();
  }

  /** Finds the strings in JSON or a form, each with the name of its member. @param {string} body @returns {[string, string][]} */
  function stringsIn(body) {
    if (/^[\w.-]+=/.test(body)) return [...new URLSearchParams(body)].flatMap(([name, value]) => opened(name, value));
    const strings = body.matchAll(/(?:"(\w*)"\s*:\s*)?("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?/g);
    return Array.from(strings).flatMap(([, name = "", quoted, isName]) => {
      try {
        return isName ? [] : opened(name, JSON.parse(quoted));
      } catch {
        return [];
      }
    });
  }

  /** A string may be JSON itself. @param {string} name @param {string} value @returns {[string, string][]} */
  function opened(name, value) {
    try {
      return /^[[{].*"/s.test(value) && JSON.parse(value) ? stringsIn(value) : [[name, value]];
    } catch {
      return [[name, value]];
    }
  }

  function keepUnsavedText() {
    /** What went to the server lately. A string that went as it was is not typed text. @type {string[]} */
    const sent = [];
    /** @typedef {{text?: string}} Baseline The text before the first keystroke after some moment. */
    /** Since the last edit that went. @type {Baseline} */
    let untouched = {};
    /** Since each request that the host is yet to judge. @type {Set<Baseline>} */
    const undecided = new Set();
    let isRefused = false;

    /** @param {string} body @param {string[]} passed */
    function withheld(body, passed) {
      const plain = new Set(passed.flatMap(stringsIn).map(String));
      return stringsIn(body).filter((member) => !plain.has(String(member))).map(([, text]) => text);
    }

    const { send } = hook;
    hook.send = async (traffic, original) => {
      const since = {};
      undecided.add(since);
      const judged = await send(traffic, original).finally(() => undecided.delete(since));
      const { action, body = "" } = judged.verdict;
      const text = typeof original === "string" ? original : "";
      const went = action === "rewritten" ? body : action === "pass" ? text : "";
      if (went && sent.push(went.slice(0, REMEMBERED_LENGTH)) > REMEMBERED_REQUESTS) sent.shift();
      if (action === "rewritten" && withheld(text, [body]).length > 0) untouched = since;
      isRefused = action === "refused";
      return judged;
    };
    function noteTyping() {
      const unset = [untouched, ...undecided].filter(({ text }) => text === undefined);
      const text = unset.length > 0 ? (hook.shownText() ?? "") : "";
      for (const baseline of unset) baseline.text = text;
    }
    for (const type of ["keydown", "beforeinput", "paste"]) addEventListener(type, noteTyping, true);

    const typedSince = () => (untouched.text === undefined ? "" : hook.added(untouched.text, hook.shownText() ?? ""));
    // Without a host the editor only tries to connect, so each attempt offers what has been typed.
    hook.unsent = () => (isRefused ? "" : typedSince());
    hook.salvage = (body) => {
      if (!body) return isRefused ? typedSince() : "";
      /** @param {string} text */
      const bare = (text) => text.replace(/\s/g, "");
      const shown = hook.shownText();
      const onPage = shown === null ? undefined : bare(shown);
      return withheld(body, sent).filter((text) => onPage?.includes(bare(text)) ?? true).join("");
    };
  }

  hook.whenKnown(() => {
    if (hook.protection === "off" && window === top) lookForCiphertext();
    if (!hook.guard.byRecipe) return;
    hook.resend = hook.nudge = undefined;
    keepUnsavedText();
    if (window === top) reportAddress();
  });
})();
