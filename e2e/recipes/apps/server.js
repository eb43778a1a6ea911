// Serves one editor on loopback, and prints its port: node server.js sharedb|otjs.
// Notes are at /n/NAME, and /stored/NAME is all that the server keeps of one.
"use strict";

const http = require("node:http");

const server = http.createServer(async (request, response) => {
  const [, folder, name] = new URL(request.url, "http://localhost").pathname.split("/");
  const send = (type, body) => response.setHeader("Content-Type", `${type}; charset=utf-8`).end(body);
  if (folder === "n") {
    await editor.create(name);
    send("text/html", page);
  } else if (folder === "stored") {
    send("application/json", JSON.stringify(await editor.stored(name)));
  } else if (folder === "static" && Object.hasOwn(editor.files, name)) {
    send(name.endsWith(".css") ? "text/css" : "text/javascript", editor.files[name]);
  } else {
    response.writeHead(404).end();
  }
});
const editor = require(`./${process.argv[2]}-server.js`)(server);

const page = `<!doctype html>
<html lang="en">
<title>Notes</title>
<link rel="stylesheet" href="/static/editor.css">
<h1>Notes</h1>
<div id="editor"></div>
<script src="/static/editor.js"></script>
</html>`;

// Whoever started the server may die without stopping it.
process.stdin.on("end", () => process.exit()).resume();
// ot.js logs every edit.
console.log = () => {};
server.listen(0, "127.0.0.1", () => process.stdout.write(`${server.address().port}\n`));
