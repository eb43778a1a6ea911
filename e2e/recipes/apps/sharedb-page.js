// Quill on ShareDB, with presence. Tests drive it through `app`.
"use strict";

const { default: Quill } = require("quill");
const { type } = require("rich-text");
const ShareDB = require("sharedb/lib/client");

const name = decodeURIComponent(location.pathname.split("/")[2]);
const connect = () => {
  const socket = new WebSocket(`ws://${location.host}/sharedb`);
  socket.addEventListener("close", () => setTimeout(() => connection.bindToSocket(connect()), 200));
  return socket;
};
ShareDB.types.register(type);
const connection = new ShareDB.Connection(connect());
const doc = connection.get("docs", name);

doc.subscribe((error) => {
  if (error) throw error;
  const quill = new Quill("#editor", { theme: "snow" });
  quill.setContents(doc.data);
  quill.on("text-change", (change, _before, source) => source === "user" && doc.submitOp(change, { source: quill }));
  doc.on("op", (change, source) => source !== quill && quill.updateContents(change));

  const presence = connection.getDocPresence("docs", name);
  const own = presence.create();
  const cursors = new Map();
  presence.subscribe();
  presence.on("receive", (id, range) => (range ? cursors.set(id, range.index) : cursors.delete(id)));
  quill.on("selection-change", (range, _before, source) => range && source === "user" && own.submit(range));

  window.app = {
    text: () => quill.getText(),
    model: () => JSON.stringify(quill.getContents().ops.map(({ insert, attributes = {} }) => [insert, Object.entries(attributes).sort()])),
    revision: () => doc.version,
    isConnected: () => connection.state === "connected" && doc.subscribed,
    isSettled: () => !doc.hasPending(),
    cursors: () => [...cursors.values()],
    goTo: (at) => quill.setSelection(at, 0, "user"),
    insert: (at, text) => quill.insertText(at, text, "user"),
    remove: (at, length) => quill.deleteText(at, length, "user"),
    link: (at, length, address) => quill.formatText(at, length, "link", address, "user"),
    /** Has every edit carry a text where no recipe expects one, as a later release might. */
    gossip(text) {
      const { send } = connection;
      connection.send = (message) => send.call(connection, message.a === "op" ? { ...message, draft: text } : message);
    },
  };
});
