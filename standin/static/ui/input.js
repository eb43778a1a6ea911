// Keys, the clipboard and the mouse. Typing lands in a hidden textarea, which
// lets the browser deal with keyboard layouts and input methods.
import { attempt, byId } from "./dom.js";

/**
 * @param {import("../editor.js").Editor} editor
 * @param {import("./view.js").View} view
 * @param {Record<string, () => unknown>} actions
 */
export function listenForInput(editor, view, actions) {
  const input = /** @type {HTMLTextAreaElement} */ (byId("input"));
  const commit = () => {
    const text = input.value;
    input.value = "";
    input.classList.remove("composing");
    void attempt(() => editor.type(text));
  };
  input.addEventListener("input", (event) => /** @type {InputEvent} */ (event).isComposing || commit());
  input.addEventListener("compositionstart", () => input.classList.add("composing"));
  input.addEventListener("compositionend", commit);
  input.addEventListener("keydown", (event) => {
    const action = !event.isComposing && keyAction(event, editor, view, actions);
    if (!action) return;
    event.preventDefault();
    void attempt(action);
  });
  input.addEventListener("paste", (event) => {
    event.preventDefault();
    void attempt(() => editor.type(event.clipboardData?.getData("text/plain") ?? ""));
  });
  for (const type of /** @type {const} */ (["copy", "cut"])) {
    input.addEventListener(type, (event) => {
      if (!editor.selectedText) return;
      event.preventDefault();
      event.clipboardData?.setData("text/plain", editor.selectedText);
      if (type === "cut") void attempt(() => editor.erase(-1));
    });
  }
  listenForMouse(editor, view, input);
}

/**
 * @param {KeyboardEvent} event
 * @param {import("../editor.js").Editor} editor
 * @param {import("./view.js").View} view
 * @param {Record<string, () => unknown>} actions
 * @returns {(() => unknown) | undefined}
 */
function keyAction(event, editor, view, actions) {
  // Ctrl with Alt is AltGr, which types.
  const isCommand = (event.ctrlKey || event.metaKey) && !event.altKey;
  const granularity = isCommand || event.altKey ? "word" : "grapheme";
  const end = editor.tab.text.length + 1;
  const collapses = editor.start <= editor.end && !event.shiftKey;
  /** @type {(find: () => number) => () => void} */
  const move = (find) => () => {
    const head = find();
    editor.select(event.shiftKey ? editor.anchor : head, head);
  };
  /** @type {(dx: number, lines: number) => number} */
  const beside = (dx, lines) => {
    editor.select(editor.anchor, editor.head);
    view.draw();
    const { left, top, height } = view.rectAt(editor.head) ?? new DOMRect();
    return view.positionAt(left + dx, top + height / 2 + lines * (height / 2 + 16));
  };
  /** @type {Record<string, () => unknown>} */
  const keys = {
    ArrowLeft: move(() => (collapses ? editor.start : editor.edge(editor.head, -1, granularity))),
    ArrowRight: move(() => (collapses ? editor.end + 1 : editor.edge(editor.head, 1, granularity))),
    ArrowUp: move(() => beside(0, -1)),
    ArrowDown: move(() => beside(0, 1)),
    PageUp: move(() => beside(0, -20)),
    PageDown: move(() => beside(0, 20)),
    Home: move(() => (isCommand ? 1 : beside(-innerWidth, 0))),
    End: move(() => (isCommand ? end : beside(innerWidth, 0))),
    Backspace: () => editor.erase(-1, granularity),
    Delete: () => editor.erase(1, granularity),
  };
  if (isCommand) Object.assign(keys, { a: () => editor.select(1, end), b: actions.bold, i: actions.italic, k: actions.link });
  return keys[event.key];
}

/**
 * @param {import("../editor.js").Editor} editor
 * @param {import("./view.js").View} view
 * @param {HTMLElement} input
 */
function listenForMouse(editor, view, input) {
  const sheet = byId("sheet");
  /** @param {MouseEvent} event */
  const extend = (event) => editor.select(editor.anchor, view.positionAt(event.clientX, event.clientY));
  sheet.addEventListener("mousedown", (event) => {
    if (event.button !== 0) return;
    event.preventDefault();
    input.focus({ preventScroll: true });
    view.draw();
    const position = view.positionAt(event.clientX, event.clientY);
    if (event.detail > 1) editor.select(editor.edge(position + 1, -1, "word"), editor.edge(position, 1, "word"));
    else editor.select(event.shiftKey ? editor.anchor : position, position);
    document.addEventListener("mousemove", extend);
    document.addEventListener("mouseup", () => document.removeEventListener("mousemove", extend), { once: true });
  });
  // A plain click on a link places the caret.
  sheet.addEventListener("click", (event) => {
    if (event.detail > 0 && !event.ctrlKey && !event.metaKey) event.preventDefault();
  });
}
