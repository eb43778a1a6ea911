// CodeMirror on ot.js. Tests drive it through `app`.
/* global CodeMirror, io, ot */
"use strict";

(() => {
  const note = decodeURIComponent(location.pathname.split("/")[2]);
  const socket = io({ query: { note }, reconnectionDelay: 200, reconnectionDelayMax: 400 });
  let editor;
  let client;
  /** The server's text at the client's revision. */
  let agreed;
  let hasDocument = false;

  // ot.js sends its outstanding edit again, so socket.io's copy would be a second one.
  socket.on("disconnect", () => (hasDocument = false)).on("reconnect_attempt", () => (socket.sendBuffer = []));
  socket.on("doc", (doc) => {
    hasDocument = true;
    if (client) rejoin(doc);
    else start(doc);
  });

  function start({ str, revision, clients }) {
    editor = CodeMirror(document.getElementById("editor"), { value: str, lineWrapping: true });
    agreed = str;
    socket.on("ack", () => (agreed = client.state.outstanding.apply(agreed)));
    socket.on("operation", (_from, change) => (agreed = ot.TextOperation.fromJSON(change).apply(agreed)));
    client = new ot.EditorClient(revision, clients, new ot.SocketIOAdapter(socket), new ot.CodeMirrorAdapter(editor));

    const { sendOperation } = client;
    client.sendOperation = (...args) => (hasDocument || app.isEager) && sendOperation.apply(client, args);
    window.app = app;
  }

  /** ot.js cannot ask for the edits that it missed, so they are taken as one. */
  function rejoin({ str, revision }) {
    if (revision !== client.revision) {
      const shorter = Math.min(str.length, agreed.length);
      let [head, tail] = [0, 0];
      while (head < shorter && str[head] === agreed[head]) head++;
      while (tail < shorter - head && str.at(-1 - tail) === agreed.at(-1 - tail)) tail++;
      client.applyServer(new ot.TextOperation().retain(head).delete(agreed.length - head - tail).insert(str.slice(head, str.length - tail)).retain(tail));
      [agreed, client.revision] = [str, revision];
    }
    if (!app.isEager) client.serverReconnect();
  }

  const place = (at) => editor.posFromIndex(at);
  function replace(at, length, text) {
    // ot.js expects the selection that an editor with the focus has.
    client.updateSelection();
    editor.replaceRange(text, place(at), place(at + length));
  }
  const app = {
    /** Resends before the document has come again, as ot.js does by itself. That is right only if no edit was missed. */
    isEager: false,
    text: () => editor.getValue(),
    model: () => editor.getValue(),
    revision: () => client.revision,
    isConnected: () => hasDocument && socket.io.engine.transport.name === "websocket",
    isSettled: () => client.state instanceof ot.Client.Synchronized,
    cursors: () => editor.getAllMarks().map((mark) => editor.indexFromPos(mark.find().from ?? mark.find())),
    goTo(at) {
      editor.focus();
      editor.setCursor(place(at));
    },
    insert: (at, text) => replace(at, 0, text),
    remove: (at, length) => replace(at, length, ""),
    /** Has every edit carry a text where no recipe expects one, as a later release might. */
    gossip(text) {
      client.serverAdapter.sendOperation = (revision, change, selection) => socket.emit("operation", revision, change, { ...selection, draft: text });
    },
  };
})();
