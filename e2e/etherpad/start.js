// Runs the installed Etherpad on loopback: node start.js FOLDER, with the port in PORT.
// All that it writes goes to FOLDER; its database is FOLDER/var/dirty.db.
"use strict";

const fs = require("node:fs");
const path = require("node:path");

if (!process.argv[2]) throw new Error("name an empty folder for the server's files");
const root = path.resolve(process.argv[2]);
const libraries = path.join(__dirname, "node_modules");
const name = "ep_etherpad-lite";

// Etherpad expects to be ROOT/src, and to find itself there under its package name.
const source = path.join(root, "src");
const self = path.join(root, "node_modules", name);
if (!fs.existsSync(source)) {
  const isNeeded = (file) => file !== path.join(libraries, name, "tests");
  fs.cpSync(path.join(libraries, name), source, { recursive: true, filter: isNeeded });
  fs.mkdirSync(path.dirname(self));
  fs.mkdirSync(path.join(root, "var"));
  for (const library of fs.readdirSync(libraries)) {
    fs.symlinkSync(library === name ? source : path.join(libraries, library), path.join(root, "node_modules", library));
  }
  fs.symlinkSync(path.dirname(self), path.join(source, "node_modules"));
  fs.copyFileSync(path.join(__dirname, "settings.json"), path.join(root, "settings.json"));
}
process.chdir(root);
const load = (file) => require(path.join(source, file));
const { version } = load("package.json");

// It would ask the internet for updates, and npm for its plugins.
const updates = load("node/utils/UpdateCheck");
updates.check = updates.needsUpdate = () => {};
updates.getLatestVersion = () => version;
load("static/js/pluginfw/plugins").getPackages = async () => ({ [name]: { name, version, path: self, realPath: source } });

// Whoever started the server may die without stopping it.
process.stdin.on("end", () => process.exit()).resume();
load("node/server").start();
