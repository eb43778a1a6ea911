// Pads and the editors of recipes run on any site, so the extension is given access to one
// site at a time. This puts the content scripts on those sites, and keeps a protected
// document from running anywhere without them.

import { hasAccess, narrowestPattern, sitePattern } from "./access.js";
import { findDocument, protectedDocuments, recipePages, syncDocuments } from "./documents.js";
import { askPage } from "./report.js";
import { guardDocuments } from "./rules.js";
import { protectTab } from "./tabs.js";

const ACCESS_PAGE = chrome.runtime.getURL("ui/access.html");
const manifest = /** @type {chrome.runtime.ManifestV3} */ (chrome.runtime.getManifest());

/** A document that can be on any site has its address for an id. @param {GuardedDocument | undefined} document */
const siteOf = (document) => (document && /^https?:\/\//.test(document.id) ? URL.parse(document.id)?.origin : undefined);

/** The scripts for an editor on any site. The manifest gives them to pads on this computer. */
const anySiteScripts = (manifest.content_scripts ?? []).filter((script) => script.matches?.includes("http://localhost/p/*"));

/** Where a pad could be, on the granted sites that the manifest does not cover. @param {GuardedDocument[]} documents */
async function padPages(documents) {
  const { origins = [] } = await chrome.permissions.getAll();
  const patterns = new Set(origins.filter((origin) => /^https?:\/\/[^/*]+\/\*$/.test(origin)));
  // A user can grant more than was asked for, and then no pattern names the site.
  for (const site of await accessible(documents.map(siteOf))) patterns.add(sitePattern(site));
  const sites = [...patterns].filter((pattern) => !manifest.host_permissions?.includes(pattern));
  return sites.flatMap((site) => [site.replace(/\*$/, "p/*"), `${site}/p/*`]);
}

/**
 * The whole of each site that has a recipe, or had one: a script can lead from any of its pages to a document.
 * Without the host it is not known which editor a new document has, and that counts too.
 * @param {GuardedDocument[]} documents
 */
async function recipeSites(documents) {
  const ofDocuments = documents.filter(({ guard }) => guard.byRecipe || !guard.site).map(siteOf);
  const ofPatterns = (await recipePages()).map((pattern) => URL.parse(pattern)?.origin);
  return (await accessible([...ofDocuments, ...ofPatterns])).map(narrowestPattern);
}

/** @param {(string | undefined)[]} sites */
async function accessible(sites) {
  const granted = [];
  for (const site of new Set(sites)) if (site && (await hasAccess(site))) granted.push(site);
  return granted;
}

/** Firefox reports whole addresses in the manifest. @param {(typeof anySiteScripts)[number]} script */
const filesOf = (script) => (script.js ?? []).map((file) => file.replace(chrome.runtime.getURL(""), ""));

/** @param {object} script @returns {"ISOLATED" | "MAIN"} */
const worldOf = (script) => Reflect.get(script, "world") ?? "ISOLATED";

/** @param {GuardedDocument[]} documents */
async function registerScripts(documents) {
  const matches = [...new Set([...(await padPages(documents)), ...(await recipeSites(documents))])].sort();
  /** @type {chrome.scripting.RegisteredContentScript[]} */
  const scripts = anySiteScripts.map((script, index) => ({
    id: `sites-${index}`,
    matches,
    // No page may get them twice.
    excludeMatches: script.matches,
    js: filesOf(script),
    world: worldOf(script),
    runAt: "document_start",
    allFrames: true,
  }));
  // Updating leaves no moment without scripts, but an earlier build may have registered others.
  const registered = (await chrome.scripting.getRegisteredContentScripts()).map(({ id }) => id);
  const areSame = registered.length === scripts.length && scripts.every(({ id }) => registered.includes(id));
  if (matches.length > 0 && areSame) return chrome.scripting.updateContentScripts(scripts);
  if (registered.length > 0) await chrome.scripting.unregisterContentScripts();
  if (matches.length > 0) await chrome.scripting.registerContentScripts(scripts);
}

/** Tabs that may have loaded before the scripts were there, and have yet to be looked at. @type {Set<number>} */
const unchecked = new Set();
/** Tabs that were reloaded for want of the scripts, and have not had them since. @type {Set<number>} */
const reloaded = new Set();

/**
 * Gives the scripts to a page without a key that loaded before its site had a recipe. That is too
 * late to encrypt, but they warn of ciphertext, and stop the page if it comes to have a key.
 * @param {number} tabId @param {string} address
 */
async function addScriptsLate(tabId, address) {
  const site = URL.parse(address)?.origin;
  if (!(await recipePages()).some((pattern) => URL.parse(pattern)?.origin === site) || (await askPage(tabId))) return;
  // The list may have changed meanwhile, and a page with a key has to load again.
  if (await findDocument(address)) return;
  // The page may have changed since it was asked, and none may get the scripts twice.
  const func = () => !Reflect.has(globalThis, "inkveilIsLate") && typeof HostLink === "undefined" && Reflect.set(globalThis, "inkveilIsLate", true);
  const [{ result: isBare, documentId }] = await chrome.scripting.executeScript({ target: { tabId }, func });
  if (!isBare) return;
  const target = documentId ? { tabId, documentIds: [documentId] } : { tabId };
  // The page's hook must be listening by the time that the content script speaks.
  for (const script of anySiteScripts.toReversed()) {
    await chrome.scripting.executeScript({ target, files: filesOf(script).map((file) => `/${file}`), world: worldOf(script) });
  }
}

/**
 * Takes a tab off a protected document that runs without the scripts. No rule can stop
 * a socket that is already open, so the page has to go.
 * @param {chrome.tabs.Tab} tab
 */
export async function reviewSiteTab({ id, url = "", status, discarded }) {
  if (id === undefined || discarded) return;
  const document = await findDocument(url);
  if (!document && status === "complete") return addScriptsLate(id, url);
  const site = siteOf(document);
  // A recipe's site may bring an old page to a document without a load. Only once: an error page has no scripts either.
  const mayReload = status === "complete" && (unchecked.delete(id) || (document?.guard.byRecipe && !reloaded.has(id)));
  if (!document || !site || (await askPage(id))) return void reloaded.delete(id);
  if (!(await hasAccess(site))) return void (await chrome.tabs.update(id, { url: `${ACCESS_PAGE}?${new URLSearchParams({ site, pad: url })}` }));
  if (!mayReload) return;
  reloaded.add(id);
  // No rule of a recipe's document stops its socket, should the scripts be missing again.
  if (document.guard.byRecipe) await protectTab(id, document.guard);
  const now = await chrome.tabs.get(id);
  if (now.url === url && now.status === "complete") await chrome.tabs.reload(id);
  else unchecked.add(id);
}

/** Takes a tab that waits for access back to its document. @param {chrome.tabs.Tab} tab */
async function resume({ id, url = "" }) {
  const pad = url.startsWith(ACCESS_PAGE) ? (new URL(url).searchParams.get("pad") ?? "") : "";
  const site = siteOf(await findDocument(pad));
  if (site && (await hasAccess(site))) await chrome.tabs.update(id, { url: pad });
}

/** @type {Promise<unknown>} */
let lastSync = Promise.resolve();

/** Brings scripts, rules and open tabs in line with the protected documents and the access granted. */
export function syncSites() {
  const sync = lastSync.then(async () => {
    // If this fails, the steps below must not be left out.
    await registerScripts(await protectedDocuments()).catch(() => {});
    await guardDocuments(await protectedDocuments()).catch(() => {});
    const tabs = await chrome.tabs.query({});
    for (const { id, url = "" } of tabs) {
      if (id !== undefined && siteOf(await findDocument(url))) unchecked.add(id);
    }
    // A frozen tab answers late, and must not hold up the next change.
    void Promise.allSettled(tabs.flatMap((tab) => [reviewSiteTab(tab), resume(tab)]));
  });
  lastSync = sync.catch(() => {});
  return sync;
}

/** Resolves once rules and scripts follow the host's list. */
export const syncRules = () => syncDocuments().then(syncSites);
