// Reloads the extension when a new build is waiting. A reload lifts every rule for a
// moment and cuts each page off from the host for good, so no protected page may be
// there for it: their tabs are parked on a blank page, and the new worker brings them back.

import { documentIn, findDocument } from "./documents.js";
import { isWhole, runningBuild, waitingBuild } from "./files.js";
import { askPage } from "./report.js";
import { isGuarded } from "./rules.js";
import { syncRules } from "./sites.js";
import { isServingUI } from "./ui.js";
import { pause, waitFor } from "./wait.js";

/** Reading a file of its own does not keep the worker from sleeping. */
const LOOK_MS = 2000;
/** A frozen tab answers only when it is shown again. */
const ANSWER_MS = 2000;
/** A page can ask the user whether to stay. */
const LEAVE_MS = 20_000;
const PARKING = "about:blank";

/**
 * @typedef {object} Remembered what has to outlast a reload
 * @property {boolean} [survivesReload]
 * @property {string} [triedBuild] gets no second try, lest one that does not take be tried for ever
 * @property {Record<string, string>} [parked] the address that each tab left
 */

/** @returns {Promise<Remembered>} */
const remembered = () => chrome.storage.local.get(["survivesReload", "triedBuild", "parked"]);

// Chromium turns off an extension from --load-extension that reloads, unless Developer
// mode is on, which cannot be seen from here. Such a one is installed anew at each
// start, away from the extensions page, and is never told that the browser has started.

export const noteStartup = () => chrome.storage.local.set({ survivesReload: true });

/** @param {chrome.runtime.InstalledDetails} details */
export async function noteInstalled({ reason }) {
  const onExtensionsPage = (await chrome.tabs.query({})).some(({ url = "" }) => /^[\w-]+:\/\/extensions\//.test(url));
  if (onExtensionsPage || reason === "install") await chrome.storage.local.set({ survivesReload: onExtensionsPage });
}

async function mayReload() {
  const isUnpackedInChromium = location.protocol === "chrome-extension:" && (await chrome.management.getSelf()).installType === "development";
  return !isUnpackedInChromium || (await remembered()).survivesReload;
}

/** If the worker sleeps and forgets it, the browser puts it in at its next start. */
let storeVersion = "";

/** With a listener, the browser leaves it to the extension when a store's update goes in. @param {{version: string}} details */
export function noteStoreUpdate({ version }) {
  storeVersion = version;
}

/** The tabs that may hold a protected page, and any document that is still finding out. */
async function affectedTabs() {
  const affected = [];
  for (const { id, url = "", pendingUrl = url, status, discarded } of await chrome.tabs.query({})) {
    if (id === undefined || discarded) continue;
    const loading = status === "loading";
    const isProtected = url !== PARKING && ((await findDocument(url)) || (await isGuarded(id)));
    if (isProtected || (loading && (await documentIn(pendingUrl)))) affected.push({ id, url, loading });
  }
  return affected;
}

/** Runs in the page. An editor holds the last few keys, or a comment that is not yet posted, without trying to save them. */
function isBeingWrittenIn() {
  const drafts = [...document.querySelectorAll("textarea, [contenteditable=true]")].filter((field) => field.checkVisibility());
  const hasText = (/** @type {Element} */ field) => (field instanceof HTMLTextAreaElement ? field.value : field.textContent)?.trim();
  return navigator.userActivation.isActive || drafts.some(hasText);
}

/** Whatever does not plainly say that it is saved, is not. @param {number} tabId */
async function isAtRest(tabId) {
  const [report, [writing]] = await Promise.all([askPage(tabId), chrome.scripting.executeScript({ target: { tabId }, func: isBeingWrittenIn })]);
  const offersText = report?.notices.some(({ level, code }) => level === "stopped" || code === "reload");
  return report?.protection === "on" && report.unsaved === false && !offersText && writing?.result === false;
}

/** Resolves to the tabs that have to be parked, or to undefined if a reload now could cost the user something. */
async function tabsToPark() {
  const tabs = await affectedTabs();
  const resting = Promise.all(tabs.map(({ id, loading }) => !loading && isAtRest(id).catch(() => false)));
  const allRest = (await Promise.race([resting, pause(ANSWER_MS)]))?.every(Boolean);
  return allRest && !(await isServingUI()) ? tabs : undefined;
}

/** Brings parked tabs back, once the rules and scripts are in place. */
async function unpark() {
  const { parked } = await remembered();
  if (!parked) return;
  await syncRules().catch(() => {});
  const tabs = (await chrome.tabs.query({})).filter(({ id, url }) => id !== undefined && id in parked && url === PARKING);
  await Promise.allSettled(tabs.map(({ id = NaN }) => chrome.tabs.update(id, { url: parked[id] })));
  await chrome.storage.local.remove("parked");
}

async function reloadIfStale() {
  const installed = await waitingBuild();
  const build = installed?.build ?? storeVersion;
  if (!build) return;
  const isReady = async () => !installed || isWhole(installed);
  if ((await remembered()).triedBuild === build || !(await mayReload()) || !(await isReady())) return;
  const tabs = await tabsToPark();
  if (!tabs) return;

  await chrome.storage.local.set({ triedBuild: build, parked: Object.fromEntries(tabs.map(({ id, url }) => [id, url])) });
  // The page leaves by itself: Chromium would close a blank page of the extension's making.
  void Promise.allSettled(tabs.map(({ id }) => chrome.scripting.executeScript({ target: { tabId: id }, func: (url) => location.replace(url), args: [PARKING] })));
  const haveLeft = await waitFor(LEAVE_MS, async () => (await affectedTabs()).length === 0);
  if (haveLeft && (await isReady())) return chrome.runtime.reload();
  await unpark();
}

/** Runs for as long as the worker does. */
export async function watchForUpdates() {
  if ((await remembered()).triedBuild === runningBuild) await chrome.storage.local.remove("triedBuild").catch(() => {});
  await unpark().catch(() => {});
  for (;;) {
    await pause(LOOK_MS);
    await reloadIfStale().catch(() => {});
  }
}
