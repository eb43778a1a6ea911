// Google Docs: where its loader is, and where a save has its text.
"use strict";

(() => {
  const hook = inkveilHook;
  Reflect.deleteProperty(globalThis, "inkveilHook");
  const google = /** @type {GoogleHook} */ (hook.google);

  google.whenSet("DOCS_warmStartDocumentLoader", google.holdLoader);

  hook.salvage = (body) => {
    const texts = google.payload(body).matchAll(/(?:"s":|"text\/plain",)("[^"\\]*(?:\\.[^"\\]*)*")/g);
    return Array.from(texts, ([, text]) => JSON.parse(text)).join("");
  };
})();
