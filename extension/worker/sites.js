// Etherpad runs on any site, so the extension is given access to one site at a time.
// This puts the content scripts on those sites, and keeps a protected pad from
// running anywhere without them.

import { hasAccess, sitePattern } from "./access.js";
import { findDocument, protectedDocuments, syncDocuments } from "./documents.js";
import { askPage } from "./report.js";
import { guardDocuments } from "./rules.js";

const ACCESS_PAGE = chrome.runtime.getURL("ui/access.html");
const manifest = /** @type {chrome.runtime.ManifestV3} */ (chrome.runtime.getManifest());

/** A pad's id is its address. @param {GuardedDocument | undefined} document */
const siteOf = (document) => (document?.editor === "etherpad" ? URL.parse(document.id)?.origin : undefined);

/** The sites, as match patterns, that the manifest does not already cover. @param {GuardedDocument[]} documents */
async function grantedSites(documents) {
  const { origins = [] } = await chrome.permissions.getAll();
  const patterns = new Set(origins.filter((origin) => /^https?:\/\/[^/*]+\/\*$/.test(origin)));
  // A user can grant more than was asked for, and then no pattern names the site.
  for (const site of new Set(documents.map(siteOf))) {
    if (site && (await hasAccess(site))) patterns.add(sitePattern(site));
  }
  return [...patterns].filter((pattern) => !manifest.host_permissions?.includes(pattern)).sort();
}

/** Gives those sites the scripts that the manifest gives to pads on this computer. @param {string[]} sites */
async function registerScripts(sites) {
  const matches = sites.flatMap((site) => [site.replace(/\*$/, "p/*"), `${site}/p/*`]);
  /** @type {chrome.scripting.RegisteredContentScript[]} */
  const scripts = (manifest.content_scripts ?? [])
    .filter((script) => script.matches?.includes("http://localhost/p/*"))
    .map((script, index) => ({
      id: `pads-${index}`,
      matches,
      // Firefox reports whole addresses here.
      js: (script.js ?? []).map((file) => file.replace(chrome.runtime.getURL(""), "")),
      world: Reflect.get(script, "world") ?? "ISOLATED",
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

/**
 * Takes a tab off a protected pad that runs without the scripts. No rule can stop
 * a socket that is already open, so the page has to go.
 * @param {chrome.tabs.Tab} tab
 */
export async function reviewPadTab({ id, url = "", status, discarded }) {
  if (id === undefined || discarded) return;
  const site = siteOf(await findDocument(url));
  const mayReload = status === "complete" && unchecked.delete(id);
  if (!site || (await askPage(id))) return;
  if (!(await hasAccess(site))) await chrome.tabs.update(id, { url: `${ACCESS_PAGE}?${new URLSearchParams({ site, pad: url })}` });
  // Only once: an error page has no scripts either.
  else if (mayReload) await chrome.tabs.reload(id);
}

/** Takes a tab that waits for access back to its pad. @param {chrome.tabs.Tab} tab */
async function resume({ id, url = "" }) {
  const pad = url.startsWith(ACCESS_PAGE) ? (new URL(url).searchParams.get("pad") ?? "") : "";
  const site = siteOf(await findDocument(pad));
  if (site && (await hasAccess(site))) await chrome.tabs.update(id, { url: pad });
}

/** @type {Promise<unknown>} */
let lastSync = Promise.resolve();

/** Brings scripts, rules and open tabs in line with the protected pads and the access granted. */
export function syncSites() {
  const sync = lastSync.then(async () => {
    const documents = await protectedDocuments();
    // If this fails, the rules still stop the pads' sockets, and the steps below must not be left out.
    await registerScripts(await grantedSites(documents)).catch(() => {});
    await guardDocuments(await protectedDocuments()).catch(() => {});
    const tabs = await chrome.tabs.query({});
    for (const { id, url = "" } of tabs) {
      if (id !== undefined && siteOf(await findDocument(url))) unchecked.add(id);
    }
    // A frozen tab answers late, and must not hold up the next change.
    void Promise.allSettled(tabs.flatMap((tab) => [reviewPadTab(tab), resume(tab)]));
  });
  lastSync = sync.catch(() => {});
  return sync;
}

/** Resolves once rules and scripts follow the host's list. */
export const syncRules = () => syncDocuments().then(syncSites);
