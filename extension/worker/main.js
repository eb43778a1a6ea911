// The background worker. The browser may end it at any time, so it only starts
// listening here, and whatever must last is in the browser's rules and storage.

import { documentIn, mirrorIsAhead, onDocumentsChanged, readMirror, syncDocuments } from "./documents.js";
import { forgetDoubt } from "./doubt.js";
import { prepareFor, servePage } from "./pages.js";
import { askPage } from "./report.js";
import { rulesState } from "./rules.js";
import { reviewSiteTab, syncSites } from "./sites.js";
import { forgetTab, reviewAllTabs, reviewTab, showBadge } from "./tabs.js";
import { serveUI, welcome } from "./ui.js";
import { noteInstalled, noteStartup, noteStoreUpdate, watchForUpdates } from "./update.js";

/** Browsing does not keep starting a host that is missing, or prompting for a keychain that is locked. */
const SYNC_PAUSE_MS = 10 * 60_000;

/** A key may have been made on the command line, for a site on which no content script runs yet. */
async function syncInBackground() {
  const { pausedUntil = 0 } = await chrome.storage.session.get("pausedUntil");
  if (Date.now() < Number(pausedUntil) && !(await mirrorIsAhead())) return;
  if (!(await syncDocuments())) await chrome.storage.session.set({ pausedUntil: Date.now() + SYNC_PAUSE_MS });
}

/**
 * With no mirror, only the host knows of a new key. Where no content script runs to keep
 * the page closed, the badge is all that can warn.
 * @param {number} tabId @param {string} address
 */
async function syncForDocument(tabId, address) {
  if (!(await documentIn(address)) || (await readMirror()) || (await askPage(tabId))) return;
  if (!(await syncDocuments())) showBadge(tabId, "trouble");
}

chrome.runtime.onConnect.addListener((port) => {
  if (port.name === "page") servePage(port);
  if (port.name === "ui") serveUI(port);
});
chrome.runtime.onInstalled.addListener(welcome);
chrome.runtime.onInstalled.addListener(noteInstalled);
chrome.runtime.onUpdateAvailable.addListener(noteStoreUpdate);
chrome.runtime.onStartup.addListener(noteStartup);
chrome.webNavigation.onBeforeNavigate.addListener(({ frameId, url }) => void (frameId === 0 && prepareFor(url)));
chrome.tabs.onUpdated.addListener((tabId, change, tab) => {
  // The tab may be gone by the time that it is looked at.
  if (change.status === "complete" || change.url) reviewSiteTab(tab).catch(() => {});
  if (change.status || change.url) void reviewTab(tabId);
  if (change.status === "loading") void syncInBackground();
  if (change.status === "complete") void syncForDocument(tabId, tab.url ?? "");
});
chrome.tabs.onRemoved.addListener(forgetTab);
chrome.tabs.onRemoved.addListener(forgetDoubt);
// Coming back from a terminal, the user may go on typing in a tab that has just been given a key.
chrome.windows.onFocusChanged.addListener((id) => id !== chrome.windows.WINDOW_ID_NONE && void syncInBackground());
chrome.permissions.onAdded.addListener(syncSites);
chrome.permissions.onRemoved.addListener(syncSites);
onDocumentsChanged(reviewAllTabs);
onDocumentsChanged(syncSites);
// After an upgrade, the earlier worker may have taken the events of the browser's start.
void rulesState().then(({ digest }) => (digest ? undefined : syncInBackground()));
void watchForUpdates();
