// Etherpad: the pad comes and goes by socket.io, which the other hooks carry.
"use strict";

(() => {
  const hook = inkveilHook;
  Reflect.deleteProperty(globalThis, "inkveilHook");

  // The editor puts the pad in this variable just before it starts.
  /** @type {any} */
  let clientVars;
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

  hook.salvage = (body) => {
    const texts = body.matchAll(/"(?:changeset":"[^$"]*\$|text":")((?:[^"\\]|\\.)*)"/g);
    return Array.from(texts, ([, text]) => JSON.parse(`"${text}"`)).join("\n");
  };
})();
