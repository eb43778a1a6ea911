// How the worker and the popup speak to the content script of a tab.

/**
 * Resolves to the page's report, or to undefined if no content script runs in the tab.
 * @param {number} tabId @param {"report" | "protected-now"} [op] @param {{frameId?: number}} [frame] by default the top one
 * @returns {Promise<TabReport | undefined>}
 */
export const askPage = (tabId, op = "report", frame = { frameId: 0 }) => chrome.tabs.sendMessage(tabId, { op }, frame).catch(() => undefined);
