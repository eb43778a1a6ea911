// Google Slides: where its loader is, and where a save has its text.
"use strict";

(() => {
  const hook = inkveilHook;
  Reflect.deleteProperty(globalThis, "inkveilHook");
  const google = /** @type {GoogleHook} */ (hook.google);

  /** A loader can come by both ways below. */
  const heldLoaders = new WeakSet();

  /** @param {any} loader */
  function holdLoader(loader) {
    if (Object(loader) !== loader || heldLoaders.has(loader)) return;
    heldLoaders.add(loader);
    google.holdLoader(loader);
    // A template is not the presentation's, so its commands only keep their turn.
    const { loadDomainTemplateCommands: loadTemplate } = loader;
    if (typeof loadTemplate !== "function") return;
    loader.loadDomainTemplateCommands = (/** @type {unknown[]} */ ...args) => google.hold({ args, run: (given) => loadTemplate.apply(loader, given) });
  }

  /** The editor's settings name its themes and pictures, and come before any plaintext. @param {unknown} settings */
  function introduce(settings) {
    try {
      if (hook.protection === "on") google.introduce(settings);
    } catch {
      // Settings that are no JSON must not keep the editor from starting.
    }
  }

  google.whenSet("DOCS_warmStartDocumentLoader", holdLoader);
  google.whenSet("init_editor", (initEditor) => {
    if (typeof initEditor !== "function") return undefined;
    return new Proxy(initEditor, {
      apply(target, self, args) {
        hook.whenKnown(() => introduce(args[0]));
        const app = Reflect.apply(target, self, args);
        const getLoader = app?.getWarmStartDocumentLoader;
        if (typeof getLoader !== "function") return app;
        app.getWarmStartDocumentLoader = (/** @type {unknown[]} */ ...given) => {
          const loader = getLoader.apply(app, given);
          holdLoader(loader);
          return loader;
        };
        return app;
      },
    });
  });

  // The server draws the first slide from what it stores. The page's own script sets `visibility` there.
  const withoutCiphertext = new CSSStyleSheet();
  withoutCiphertext.replaceSync("#prerendered, #prerendered *, #filmstrip-scroll-temp svg { visibility: hidden !important }");
  document.adoptedStyleSheets = [...document.adoptedStyleSheets, withoutCiphertext];
  hook.whenKnown(() => (withoutCiphertext.disabled = hook.protection === "off"));

  hook.salvage = (body) => {
    const texts = google.payload(body).matchAll(/(?:\[15,"[^"]*",(?:null|\[\d+,\d+\]),\d+,|"text\/plain",)("[^"\\]*(?:\\.[^"\\]*)*")/g);
    return Array.from(texts, ([, text]) => JSON.parse(text)).join("");
  };
})();
