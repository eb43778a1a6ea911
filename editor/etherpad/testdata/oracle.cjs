// Has Etherpad's own library check and merge changesets: node oracle.cjs LIBRARY < CASES.
"use strict";

const fs = require("node:fs");
const path = require("node:path");

const Changeset = require(path.resolve(process.argv[2], "Changeset.js"));
const AttributePool = require(path.resolve(process.argv[2], "AttributePool.js"));

const { pool, cases } = JSON.parse(fs.readFileSync(0, "utf8"));
const attributes = new AttributePool().fromJsonable(pool);
const results = cases.map(({ text, earlier, ours }) => {
  const merged = Changeset.follow(Changeset.checkRep(earlier), Changeset.checkRep(ours), false, attributes);
  return Changeset.applyToText(merged, Changeset.applyToText(earlier, text));
});
process.stdout.write(JSON.stringify(results));
