// ot.js on socket.io, in memory.
"use strict";

const fs = require("node:fs");
const { EditorSocketIOServer } = require("ot");
const socketIO = require("socket.io");

const read = (file) => fs.readFileSync(require.resolve(file), "utf8");
const modules = ["text-operation", "selection", "wrapped-operation", "undo-manager", "client", "codemirror-adapter", "socketio-adapter", "editor-client"];
const scripts = ["socket.io-client/dist/socket.io.js", "codemirror/lib/codemirror.js", ...modules.map((name) => `ot/lib/${name}.js`), "./otjs-page.js"];

module.exports = (server) => {
  const notes = new Map();
  const note = (name) => notes.get(name) ?? notes.set(name, new EditorSocketIOServer("", [], name)).get(name);
  socketIO(server, { serveClient: false }).on("connection", (socket) => {
    // ot.js was written for an older socket.io, and asks it who is left in the room.
    socket.manager = { sockets: { clients: () => [] } };
    note(socket.handshake.query.note).addClient(socket);
  });

  return {
    files: { "editor.js": scripts.map(read).join("\n;\n"), "editor.css": read("codemirror/lib/codemirror.css") },
    create: note,
    stored(name) {
      const { document, operations, users } = note(name);
      return { text: document, revision: operations.length, all: JSON.stringify([document, operations, users]) };
    },
  };
};
