// Presenting from Google Slides' editor. The slideshow's frame and the presenter's
// window get plaintext from this page, so it guards their ways out as it does its own.
"use strict";

(() => {
  const hook = inkveilHook;

  /** Neither has a way to the host, so they borrow this page's. @param {View} view */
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
  const native = Object.getOwnPropertyDescriptor(frames, "src");
  Object.defineProperty(frames, "src", {
    ...native,
    set(value) {
      native?.set?.call(this, trimmed(value));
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
      const write = Reflect.get(page, method);
      Reflect.set(page, method, (/** @type {unknown[]} */ ...args) => {
        const result = write.apply(page, args);
        hook.guardEvents?.(view);
        return result;
      });
    }
    return view;
  };
})();
