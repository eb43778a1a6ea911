// Google Slides.
"use strict";

(() => {
  const hook = inkveilHook;
  Reflect.deleteProperty(globalThis, "inkveilHook");
  const google = /** @type {GoogleHook} */ (hook.google);

  google.whenSet("DOCS_warmStartDocumentLoader", google.holdLoader);
})();
