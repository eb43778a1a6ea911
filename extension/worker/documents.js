// The list of protected documents. The host owns it; a copy is kept here so that
// they stay closed, and all others keep working, when the host cannot be reached.

import { callHost } from "./native.js";
import { guardDocuments } from "./rules.js";

/** A page waits for this, so a keychain that does not answer is not waited for long. */
export const LIST_DEADLINE_MS = 3000;

/** @typedef {{digest: string, documents: GuardedDocument[]}} DocumentList */

/** It starts without a digest, so that each new worker sets the rules afresh. @type {Promise<DocumentList>} */
let list = chrome.storage.local
  .get("documents")
  .then((stored) => ({ digest: "", documents: /** @type {GuardedDocument[]} */ (stored.documents ?? []) }));

/** @type {((documents: GuardedDocument[]) => unknown)[]} */
const listeners = [];

/** @param {(typeof listeners)[number]} listener */
export function onDocumentsChanged(listener) {
  listeners.push(listener);
}

export const protectedDocuments = async () => (await list).documents;

/**
 * The command line also writes the list into the unpacked extension. That covers a
 * key that was made after the host last answered.
 * @param {DocumentList} known
 * @returns {Promise<DocumentList>}
 */
async function addMirrored(known) {
  try {
    /** @type {{documents: {editor: string, id: string}[]}} */
    const mirror = await (await fetch(chrome.runtime.getURL("protected.json"), { cache: "no-store" })).json();
    const added = mirror.documents
      .filter(({ id }) => !known.documents.some((document) => document.id === id))
      .map(({ editor, id }) => ({ editor, id, guard: { names: [id] } }));
    return added.length === 0 ? known : { digest: "", documents: [...known.documents, ...added] };
  } catch {
    return known;
  }
}

/** Reports whether the command line has protected a document that is not in the list. */
export async function mirrorIsAhead() {
  const known = await list;
  return (await addMirrored(known)) !== known;
}

/** Brings the list and its rules up to date, and resolves to whether the host answered. */
export function syncDocuments() {
  let answered = false;
  const before = list;
  const after = before.then(async (known) => {
    let next = known;
    try {
      const { digest, body } = await callHost({ op: "documents", digest: known.digest, deadline: LIST_DEADLINE_MS });
      answered = true;
      if (digest !== known.digest) next = { digest, documents: JSON.parse(body) };
    } catch {
      next = await addMirrored(known);
    }
    if (next === known) return known;
    // On a full disk neither can be stored. The tabs' rules are in memory and still hold, and the next sync tries again.
    await guardDocuments(next.documents).catch(() => (next = { ...next, digest: "" }));
    await chrome.storage.local.set({ documents: next.documents }).catch(() => {});
    for (const listener of listeners) void listener(next.documents);
    return next;
  });
  list = after.catch(() => before);
  return after.then(() => answered);
}

/** @param {string} address */
function unescaped(address) {
  try {
    return decodeURIComponent(address);
  } catch {
    return address;
  }
}

/** Finds the listed document that an address names, without the host's help. @param {string} address */
export async function findDocument(address) {
  return (await protectedDocuments()).find(({ id, guard }) => {
    if (guard.site && guard.site !== URL.parse(address)?.origin) return false;
    // An id that is itself an address can be escaped in more than one way.
    if (id.includes("://")) return `${unescaped(address.split(/[?#]/)[0])}/`.startsWith(`${unescaped(id)}/`);
    const at = address.indexOf(id);
    return at >= 0 && !/[\w%.~-]/.test(address.charAt(at + id.length));
  });
}
