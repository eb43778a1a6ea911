// Reads the text in whatever editor a page has. It runs among the page hooks, and also
// by itself in a tab that the worker or the popup looks at: there its value is the text.
"use strict";

(() => {
  /** Editors that draw only the lines in view, and how each gives all of them. @type {Record<string, (element: any) => unknown>} */
  const PARTLY_DRAWN = {
    ".CodeMirror": (element) => element.CodeMirror?.getValue(),
    ".cm-content": (element) => (element.cmView ?? element.cmTile)?.view?.state.doc.toString(),
    ".ace_editor": (element) => element.env?.editor?.getValue(),
  };

  /** @type {Record<string, (element: any) => unknown>} */
  const READERS = {
    ...PARTLY_DRAWN,
    "[contenteditable]:not([contenteditable] *)": (element) => Array.from(element.childNodes, (line) => line.textContent).join("\n"),
    textarea: (element) => element.value,
  };

  /** Returns null if the page has no editor. */
  function shownText() {
    for (const [selector, read] of Object.entries(READERS)) {
      const texts = Array.from(document.querySelectorAll(selector), read).filter((text) => typeof text === "string");
      if (texts.length > 0) return texts.join("\n");
    }
    return null;
  }

  if (globalThis.inkveilHook) inkveilHook.shownText = shownText;
  return shownText();
})();
