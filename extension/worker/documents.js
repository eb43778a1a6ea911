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
 * @property {string[]} recipePages the patterns of the recipes that have been added
 */

/**
 * What a site's documents share is given only with the first.
 * @param {string} digest @param {GuardedDocument[]} brief @param {string[]} recipePages @returns {DocumentList}
 */
function expand(digest, brief = [], recipePages = []) {
  /** @type {Map<string, Guard>} */
  const firsts = new Map();
  const documents = brief.map((document) => {
    const { site, names, pages } = document.guard;
    const key = `${document.editor} ${site}`;
    if (!firsts.has(key)) firsts.set(key, document.guard);
    return { ...document, guard: { ...firsts.get(key), names, pages } };
  });
  return { digest, brief, documents, recipePages };
}

let list = chrome.storage.local.get(["documents", "recipePages"]).then((/** @type {any} */ stored) => expand("", stored.documents, stored.recipePages));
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

export const recipePages = async () => (await list).recipePages;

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
  return added.length === 0 ? known : expand("", [...known.brief, ...added], known.recipePages);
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
      const { digest, body, recipePages, release = "" } = await callHost({ op: "documents", brief: true, digest: known.digest, deadline: LIST_DEADLINE_MS });
      answered = true;
      if (release !== hostRelease) void chrome.storage.session.set({ hostRelease: (hostRelease = release) });
      if (digest !== known.digest) next = expand(digest, JSON.parse(body), recipePages);
    } catch {
      next = await addMirrored(known);
    }
    if (next === known && !isFirstSync) return known;
    isFirstSync = false;
    // On a full disk neither can be stored. The tabs' rules are in memory and still hold, and the next sync tries again.
    await guardDocuments(next.documents).catch(() => (next = { ...next, digest: "" }));
    await chrome.storage.local.set({ documents: next.brief, recipePages: next.recipePages }).catch(() => {});
    for (const listener of listeners) void listener(next.documents);
    return next;
  });
  list = after.catch(() => before);
  return after.then(() => answered);
}

/** A stray % stays as it is. @param {string} text */
const unescaped = (text) => new URLSearchParams(`=${text.replace(/[&+]/g, encodeURIComponent)}`).get("") ?? "";

/** The path and the fragment, each with a slash at its end. @param {URL} address */
const placeOf = ({ pathname, hash }) => ({
  path: `${unescaped(pathname)}/`.replace(/\/+/g, "/"),
  fragment: unescaped(hash.slice(1).split(/[?&]/)[0]).replace(/\/*$/, "/"),
});

/** Whether a page is at a document's address, or under it, however each is escaped. See covers in internal/cookbook. @param {URL} id @param {URL} page */
function covers(id, page) {
  if (id.origin !== page.origin) return false;
  const [own, other] = [placeOf(id), placeOf(page)];
  return (
    (own.path === "/" ? other.path === "/" : other.path.startsWith(own.path)) &&
    [...id.searchParams].every(([name, value]) => page.searchParams.getAll(name).includes(value)) &&
    (!id.hash || other.fragment.startsWith(own.fragment))
  );
}

/** Finds the listed document that an address names, without the host's help. @param {string} address */
export async function findDocument(address) {
  const page = URL.parse(address);
  const found = (await protectedDocuments()).filter(({ id, guard }) => {
    if (guard.site && guard.site !== page?.origin) return false;
    const own = id.includes("://") && URL.parse(id);
    if (own) return page && covers(own, page);
    const at = address.indexOf(id);
    return at >= 0 && !/[\w%.~-]/.test(address.charAt(at + id.length));
  });
  // One document's address may lie under another's.
  return found.sort((a, b) => b.id.length - a.id.length).at(0);
}

/** Whether a page has the path of a recipe's pattern. @param {string} pattern @param {URL} page */
function mayMatch(pattern, page) {
  const wanted = new URL(pattern);
  const path = placeOf(wanted).path.replace(/[$()+.?[\\\]^{|}]/g, "\\$&").replaceAll("*", "[^/]+");
  return wanted.origin === page.origin && new RegExp(`^${path}$`).test(placeOf(page).path);
}

/** Guesses, without the host or the list of keys, which document an address is of. It is "" for any other page. @param {string} address */
export async function documentIn(address) {
  const doc = /^https:\/\/docs\.google\.com\/(?:[^?#]*\/)?(?:document|presentation|spreadsheets)\/(?:.*\/)?(?:d\/|[^?#]*[?#](?:.*&)?id=)([\w-]{16,})/;
  const page = URL.parse(address);
  const hasRecipe = page && (await recipePages()).some((pattern) => mayMatch(pattern, page));
  return doc.exec(address)?.[1] ?? /^https?:\/\/[^?#]*?\/p\/[^/?#]+/.exec(address)?.[0] ?? (hasRecipe ? address : "");
}
