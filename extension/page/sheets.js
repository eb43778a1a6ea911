// Google Sheets: the page hands its tabs and first rows to trixApp.load, in one call.
"use strict";

(() => {
  const hook = inkveilHook;
  Reflect.deleteProperty(globalThis, "inkveilHook");
  const google = /** @type {GoogleHook} */ (hook.google);

  google.whenSet("trixApp", (app) => {
    const { load } = app;
    if (typeof load !== "function") return;
    app.load = (/** @type {unknown[]} */ ...args) => google.hold({ chunkAt: 1, ends: true, args, run: (given) => load.apply(app, given) });
    // The call waits for a module, which can come after the end of the page.
    google.isLoaderLate = () => typeof Reflect.get(window, "loadWaffle") === "function";
  });

  // The server also sends the first cells as HTML, which is ciphertext until the canvas is drawn.
  hook.whenKnown(() => {
    if (hook.protection !== "on") return;
    const sheet = new CSSStyleSheet();
    sheet.replaceSync("table.waffle { visibility: hidden !important; }");
    document.adoptedStyleSheets.push(sheet);
  });

  // The worker that calculates fetches rows by itself, where no hook can decrypt them. The editor runs without its
  // answers, but takes an error from it as fatal.
  globalThis.Worker = new Proxy(Worker, {
    construct(Native, args, target) {
      const worker = /** @type {Worker} */ (Reflect.construct(Native, args, target));
      if (!String(args[0]).includes("calcworker")) return worker;
      worker.addEventListener("error", (event) => {
        if (hook.protection === "off") return;
        event.stopImmediatePropagation();
        event.preventDefault();
      });
      hook.whenKnown(() => hook.protection === "on" && worker.terminate());
      return worker;
    },
  });

  /**
   * Returns the texts, numbers and notes in some commands.
   * @param {any} node @param {number} first the index of a message's field 1 @returns {string[]}
   */
  function typedIn(node, first) {
    if (typeof node !== "object" || node === null) return [];
    const isList = Array.isArray(node);
    if (isList && node.length === 2 && node[0] > 1e6 && typeof node[1] === "string") return typedIn(JSON.parse(node[1]), 0);
    /** @param {number} number */
    const field = (number) => (isList ? (node[number - 1 + first] ?? undefined) : node[number]);
    const found = [field(20)].filter((note) => typeof note === "string");
    if (field(1) === 2 && typeof field(2) === "string") found.push(field(2));
    if (field(1) === 3 && field(2) === undefined && typeof field(3) === "number") found.push(String(field(3)));
    if (field(1) === 4 && field(3) === undefined && field(4) !== undefined) found.push(field(4) ? "TRUE" : "FALSE");
    if (field(1) === 0 && typeof field(3) === "string" && !/^\d+$/.test(field(3))) found.push(field(3));
    return [...found, ...Object.values(node).flatMap((inner) => typedIn(inner, first))];
  }

  hook.salvage = (body) => {
    try {
      return typedIn(JSON.parse(google.payload(body)), 1).map((typed) => `${typed}\n`).join("");
    } catch {
      return "";
    }
  };
})();
