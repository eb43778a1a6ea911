// Google Slides: where its loader is, where a save has its text, and the slideshow's windows.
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

  google.whenSet("DOCS_warmStartDocumentLoader", holdLoader);
  google.whenSet("init_editor", (initEditor) => {
    if (typeof initEditor !== "function") return undefined;
    return new Proxy(initEditor, {
      apply(target, self, args) {
        // These settings name the themes and pictures, and come before any plaintext.
        hook.whenKnown(() => hook.protection === "on" && google.introduce(args[0]));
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

  /** The slideshow's frame has no way to the host, so it borrows this page's. @param {View} view */
  function adopt(view) {
    hook.guardExits?.(view);
    Object.assign(view, { XMLHttpRequest, fetch: fetch.bind(window) });
    Object.defineProperty(view, "localStorage", { configurable: true, get: () => localStorage });
  }

  // slideshow.js sends this before any of the frame's own scripts has run.
  document.addEventListener("inkveil-frame", (event) => {
    const view = /** @type {View} */ (/** @type {HTMLIFrameElement} */ (event.composedPath()[0]).contentWindow);
    hook.whenKnown(() => hook.protection === "on" && adopt(view));
  });

  /** Leaves out of the frame's address the parameters for which the browser would block it. @param {unknown} source */
  function trimmed(source) {
    const address = URL.parse(String(source), document.baseURI);
    if (hook.protection !== "on" || !address?.pathname.endsWith("/localpresent")) return String(source);
    const isOpen = (/** @type {string} */ parameter) => hook.isOpen("GET", `${address.origin}${address.pathname}?${parameter}`, "sub_frame");
    address.search = address.search.slice(1).split("&").filter(isOpen).join("&");
    return address.href;
  }

  const frames = HTMLIFrameElement.prototype;
  const source = Object.getOwnPropertyDescriptor(frames, "src");
  Object.defineProperty(frames, "src", {
    ...source,
    set(value) {
      source?.set?.call(this, trimmed(value));
    },
  });
  frames.setAttribute = function (name, value) {
    Element.prototype.setAttribute.call(this, name, /^src$/i.test(name) ? trimmed(value) : value);
  };

  // The presenter's window is a tab of its own, which the editor writes into before any network rule
  // could be set. So it gets a policy instead: Google's code, styles, fonts and pictures, and nothing else.
  const CODE = "https://docs.google.com/static/ https://docs.google.com/_/ https://*.gstatic.com";
  const PICTURES = "https://*.googleusercontent.com https://*.usercontent.google.com https://docs.google.com/slides-images-rt/";
  const PRESENTER_POLICY = [
    "default-src 'none'",
    "form-action 'none'",
    `script-src 'unsafe-inline' ${CODE}`,
    `style-src 'unsafe-inline' ${CODE}`,
    `font-src data: filesystem: ${CODE}`,
    `img-src data: blob: filesystem: ${CODE} ${PICTURES}`,
  ].join("; ");

  /** Opening by name returns a window that is open already. */
  const presenters = new WeakSet();

  hook.openBlank = (name, open) => {
    const view = name.startsWith("punch_speaker_notes") ? open() : null;
    if (!view || presenters.has(view.document)) return view;
    const page = view.document;
    presenters.add(page);
    // The policy stays with the document, whatever is written over this element.
    page.head.append(Object.assign(page.createElement("meta"), { httpEquiv: "Content-Security-Policy", content: PRESENTER_POLICY }));
    adopt(view);
    // Writing a document anew drops the window's listeners.
    for (const method of ["open", "write", "writeln"]) {
      const native = Reflect.get(page, method);
      Reflect.set(page, method, (/** @type {unknown[]} */ ...args) => {
        const result = native.apply(page, args);
        hook.guardEvents?.(view);
        return result;
      });
    }
    return view;
  };
})();
