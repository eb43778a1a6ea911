// Has Etherpad's own library write or check an export: node pad.cjs LIBRARY write|check < JSON.
"use strict";

const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");

const Changeset = require(path.resolve(process.argv[2], "Changeset.js"));
const AttributePool = require(path.resolve(process.argv[2], "AttributePool.js"));

// Each edit removes and inserts text at an offset, or, with no text, styles a stretch.
function write(edits) {
  const pool = new AttributePool();
  const file = {};
  let atext = Changeset.makeAText("\n");
  for (const [number, { at, units, text, attributes }] of edits.entries()) {
    const builder = Changeset.builder(atext.text.length).keepText(atext.text.slice(0, at));
    const changeset = text === null
      ? builder.keepText(atext.text.slice(at, at + units), attributes, pool).toString()
      : Changeset.makeSplice(atext.text, at, units, text, attributes, pool);
    atext = Changeset.applyToAText(changeset, atext, pool);
    const snapshot = number % 100 === 0 ? JSON.parse(JSON.stringify({ pool, atext })) : {};
    file[`pad:p:revs:${number}`] = { changeset, meta: { author: "", timestamp: 1 + number, ...snapshot } };
  }
  return { "pad:p": { atext, pool: pool.toJsonable(), head: edits.length - 1, chatHead: -1, savedRevisions: [] }, ...file };
}

function checkPool({ numToAttrib, attribToNum, nextNum }) {
  const numbered = Array.from({ length: nextNum }, (_, n) => [String(numToAttrib[n]), n]);
  assert.equal(Object.keys(numToAttrib).length, nextNum);
  assert.equal(new Map(numbered).size, nextNum, "an attribute is repeated");
  if (attribToNum) assert.deepEqual(attribToNum, Object.fromEntries(numbered));
}

// Asks what today's Etherpad asks of an import, and returns each revision's text.
function check(file) {
  const pad = file["pad:p"];
  const pool = new AttributePool().fromJsonable(pad.pool);
  let atext = Changeset.makeAText("\n");
  const texts = Array.from({ length: pad.head + 1 }, (_, number) => {
    const { changeset, meta } = file[`pad:p:revs:${number}`];
    const text = Changeset.applyToText(Changeset.checkRep(changeset), atext.text);
    atext = Changeset.applyToAText(changeset, atext, pool);
    if (number % 100 === 0) {
      assert.deepEqual(meta.atext, atext);
      checkPool(meta.pool);
      for (const [n, attribute] of Object.entries(meta.pool.numToAttrib)) assert.deepEqual(attribute, pool.getAttrib(n));
    }
    return text;
  });
  assert.deepEqual(pad.atext, atext);
  checkPool(pad.pool);
  return texts;
}

process.stdout.write(JSON.stringify({ write, check }[process.argv[3]](JSON.parse(fs.readFileSync(0, "utf8")))));
