// Etherpad: the pad comes and goes by socket.io, which the other hooks carry.
"use strict";

(() => {
  const hook = inkveilHook;
  Reflect.deleteProperty(globalThis, "inkveilHook");

  // The editor puts the pad in this variable just before it starts.
  /** @type {any} */
  let clientVars = Reflect.get(window, "clientVars");
  Object.defineProperty(window, "clientVars", {
    configurable: true,
    enumerable: true,
    get: () => clientVars,
    set(value) {
      clientVars = value;
      const text = value?.collab_client_vars?.initialAttributedText?.text;
      if (hook.protection === "off" && typeof text === "string") void hook.inspect(text);
    },
  });

  // Left waiting for its commit, the editor would give up after 20 s. Set idle, it stays
  // usable and tries again with all that was done since, which may be an undo.
  hook.resend = (message) => {
    const client = Reflect.get(window, "pad")?.collabClient;
    if (!message.includes('"type":"USER_CHANGES"') || typeof client?.setStateIdle !== "function") return false;
    client.setStateIdle();
    return true;
  };

  // The host turns this into the next piece of a large edit.
  hook.nudge = () => Reflect.get(window, "pad")?.socket?.emit("message", { type: "INKVEIL_NUDGE" });

  /** @param {Document | null | undefined} parent @param {string} name */
  const frameIn = (parent, name) => /** @type {HTMLIFrameElement | null} */ (parent?.querySelector(`iframe[name=${name}]`))?.contentDocument;
  const editorBody = () => frameIn(frameIn(document, "ace_outer"), "ace_inner")?.getElementById("innerdocbody");
  const editorText = () => Array.from(editorBody()?.children ?? [], (line) => line.textContent).join("\n");

  // The editor's own account of what it has not sent cannot be read without changing it.
  /** The text before the first keystroke since the last commit. @type {string | undefined} */
  let untouched;
  const noteTyping = () => void (untouched ??= editorText());

  const { send } = hook;
  hook.send = (traffic, body) => {
    if (typeof body === "string" && body.includes('"type":"USER_CHANGES"')) untouched = undefined;
    // A plugin edits without a keystroke, and after this nothing may be committed.
    else if (typeof body === "string" && body.includes('"reconnect":true')) noteTyping();
    return send(traffic, body);
  };

  hook.whenKnown(() => {
    if (hook.protection !== "on" || hook.guard.byRecipe) return;
    // The editor's frames come late, and adding a listener again changes nothing.
    setInterval(() => {
      for (const type of ["keydown", "beforeinput", "paste"]) editorBody()?.ownerDocument.addEventListener(type, noteTyping, true);
    }, 500);
  });

  hook.unsent = () => (untouched === undefined ? "" : hook.added(untouched, editorText()));

  hook.salvage = (body) => {
    const texts = body.matchAll(/"(?:changeset":"[^$"]*\$|text":")((?:[^"\\]|\\.)*)"/g);
    return Array.from(texts, ([, text]) => JSON.parse(`"${text}"`)).join("\n");
  };
})();
