// ShareDB with rich text, in memory.
"use strict";

const fs = require("node:fs");
const path = require("node:path");
const { promisify } = require("node:util");
const JSONStream = require("@teamwork/websocket-json-stream");
const esbuild = require("esbuild");
const { type } = require("rich-text");
const ShareDB = require("sharedb");
const { WebSocketServer } = require("ws");

module.exports = (server) => {
  ShareDB.types.register(type);
  const backend = new ShareDB({ presence: true, doNotForwardSendPresenceErrorsToClient: true });
  new WebSocketServer({ server, path: "/sharedb" }).on("connection", (socket) => backend.listen(new JSONStream(socket).on("error", () => {})));
  const bundle = esbuild.buildSync({ entryPoints: [path.join(__dirname, "sharedb-page.js")], bundle: true, write: false });
  const own = backend.connect();

  return {
    files: { "editor.js": bundle.outputFiles[0].text, "editor.css": fs.readFileSync(require.resolve("quill/dist/quill.snow.css")) },
    async create(name) {
      const doc = own.get("docs", name);
      if (!doc.type) await promisify(doc.create).call(doc, [{ insert: "\n" }], type.uri);
    },
    async stored(name) {
      const { v, data } = await promisify(backend.db.getSnapshot).call(backend.db, "docs", name, null, null);
      const text = (data?.ops ?? []).map(({ insert }) => (typeof insert === "string" ? insert : "\ufffc")).join("");
      return { text, revision: v, all: JSON.stringify([data, backend.db.ops.docs?.[name]]) };
    },
  };
};
