// The list of protected documents. The host owns it; a copy is kept here so that
// they stay closed, and all others keep working, when the host cannot be reached.

import { readJSON } from "./files.js";
import { callHost } from "./native.js";
import { guardDocuments } from "./rules.js";

/** A page waits for this, so a keychain that does not answer is not waited for long. */
export const LIST_DEADLINE_MS = 3000;

/**
 * @typedef {object} DocumentList
 * @property {string} digest
 * @property {GuardedDocument[]} brief as the host gives it, and as it is stored
 * @property {GuardedDocument[]} documents
 */

/** What a site's documents share is given only with the first. @param {string} digest @param {GuardedDocument[]} brief @returns {DocumentList} */
function expand(digest, brief) {
  /** @type {Map<string, Guard>} */
  const firsts = new Map();
  const documents = brief.map((document) => {
    const { site, names, pages } = document.guard;
    const key = `${document.editor} ${site}`;
    if (!firsts.has(key)) firsts.set(key, document.guard);
    return { ...document, guard: { ...firsts.get(key), names, pages } };
  });
  return { digest, brief, documents };
}

let list = chrome.storage.local.get("documents").then((stored) => expand("", /** @type {GuardedDocument[]} */ (stored.documents ?? [])));
/** Each new worker looks over the rules and the tabs, even without a host: they may be an earlier build's. */
let isFirstSync = true;
/** Kept for the extension's pages. The first release does not say. @type {string | undefined} */
let hostRelease;

/** @type {((documents: GuardedDocument[]) => unknown)[]} */
const listeners = [];

/** @param {(typeof listeners)[number]} listener */
export function onDocumentsChanged(listener) {
  listeners.push(listener);
}

export const protectedDocuments = async () => (await list).documents;

/**
 * The command line also writes the list into an unpacked extension. That covers a key that
 * was made after the host last answered. A packed one has no such mirror.
 * @returns {Promise<{editor: string, id: string}[] | undefined>}
 */
export async function readMirror() {
  const documents = (await readJSON("protected.json"))?.documents;
  return Array.isArray(documents) && documents.every((document) => typeof document?.id === "string") ? documents : undefined;
}

/** @param {DocumentList} known */
async function addMirrored(known) {
  const ids = new Set(known.documents.map(({ id }) => id));
  const added = ((await readMirror()) ?? []).filter(({ id }) => !ids.has(id)).map(({ editor, id }) => ({ editor, id, guard: { names: [id] } }));
  return added.length === 0 ? known : expand("", [...known.brief, ...added]);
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
      const { digest, body, release = "" } = await callHost({ op: "documents", brief: true, digest: known.digest, deadline: LIST_DEADLINE_MS });
      answered = true;
      if (release !== hostRelease) void chrome.storage.session.set({ hostRelease: (hostRelease = release) });
      if (digest !== known.digest) next = expand(digest, JSON.parse(body));
    } catch {
      next = await addMirrored(known);
    }
    if (next === known && !isFirstSync) return known;
    isFirstSync = false;
    // On a full disk neither can be stored. The tabs' rules are in memory and still hold, and the next sync tries again.
    await guardDocuments(next.documents).catch(() => (next = { ...next, digest: "" }));
    await chrome.storage.local.set({ documents: next.brief }).catch(() => {});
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
  const origin = URL.parse(address)?.origin;
  const path = `${unescaped(address.split(/[?#]/)[0])}/`;
  return (await protectedDocuments()).find(({ id, guard }) => {
    if (guard.site && guard.site !== origin) return false;
    // An id that is itself an address can be escaped in more than one way.
    if (id.includes("://")) return path.startsWith(`${unescaped(id)}/`);
    const at = address.indexOf(id);
    return at >= 0 && !/[\w%.~-]/.test(address.charAt(at + id.length));
  });
}

/** Guesses, without the host or the list, which Doc or pad an address is of. It is "" for any other page. @param {string} address */
export function documentIn(address) {
  const doc = /^https:\/\/docs\.google\.com\/(?:[^?#]*\/)?document\/(?:.*\/)?(?:d\/|[^?#]*[?#](?:.*&)?id=)([\w-]{16,})/;
  return doc.exec(address)?.[1] ?? /^https?:\/\/[^?#]*?\/p\/[^/?#]+/.exec(address)?.[0] ?? "";
}
