// Keeps each tab's rules and badge in step with the page that it shows.

import { findDocument } from "./documents.js";
import { askPage } from "./report.js";
import { guardTab, isGuarded, releaseTab } from "./rules.js";

const BADGES = {
  off: { text: "", color: "#5f6368", title: "Inkveil: this tab is not protected" },
  on: { text: "ON", color: "#137333", title: "Inkveil: this document is protected" },
  trouble: { text: "!", color: "#c5221f", title: "Inkveil: this tab needs your attention" },
};

/** @param {number} tabId @param {keyof typeof BADGES} state */
export function showBadge(tabId, state) {
  const { text, color, title } = BADGES[state];
  // The tab may be gone by now.
  void Promise.allSettled([
    chrome.action.setBadgeText({ tabId, text }),
    chrome.action.setBadgeBackgroundColor({ tabId, color }),
    chrome.action.setTitle({ tabId, title }),
  ]);
}

/** How often each tab has been guarded, so that a late release cannot undo a newer page's rules. @type {Map<number, number>} */
const generations = new Map();

/** Resolves to the marker once the tab's rules hold. @param {number} tabId @param {import("./ruleset.js").TabGuard} guard */
export function protectTab(tabId, guard) {
  generations.set(tabId, (generations.get(tabId) ?? 0) + 1);
  return guardTab(tabId, guard);
}

/** Called when a tab may show another page, or its document may have been given a key. @param {number} tabId */
export async function reviewTab(tabId) {
  const generation = generations.get(tabId);
  const tab = await chrome.tabs.get(tabId).catch(() => undefined);
  // The browser gives the address only on sites that the extension has access to.
  const document = tab?.url ? await findDocument(tab.url) : undefined;
  if (!document && !(await isGuarded(tabId))) return;

  const report = await askPage(tabId);
  if (report?.protection === "on") {
    // Browsers reset a tab's badge when its address changes.
    showBadge(tabId, report.notices.some(({ level }) => level !== "warning") ? "trouble" : "on");
  } else if (report?.protection === "off" && document) {
    if ((await chrome.tabs.get(tabId)).url !== tab?.url) return;
    await protectTab(tabId, document.guard);
    await askPage(tabId, "protected-now");
  } else if (document) {
    // A page from before the extension was loaded has no hook. Its saves fail, and it would report them in clear.
    if (report || tab?.status !== "complete") return;
    await protectTab(tabId, document.guard);
    showBadge(tabId, "trouble");
  } else if (generations.get(tabId) === generation && report?.protection !== "pending") {
    await releaseTab(tabId);
    showBadge(tabId, "off");
  }
}

export async function reviewAllTabs() {
  const tabs = await chrome.tabs.query({});
  await Promise.allSettled(tabs.map(({ id }) => id !== undefined && reviewTab(id)));
}

/** @param {number} tabId */
export function forgetTab(tabId) {
  generations.delete(tabId);
  return releaseTab(tabId);
}
