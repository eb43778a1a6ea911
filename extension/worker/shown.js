// How the worker and the popup read the editor of a tab that is not protected.

/** A page that is frozen or still loading must not hold up the popup. */
export const PATIENCE_MS = 3000;

/** Resolves to undefined if the tab does not answer in time. @template T @param {Promise<{result?: T}[]>} injected */
export async function resultOf(injected, patience = PATIENCE_MS) {
  /** @type {Promise<undefined>} */
  const late = new Promise((resolve) => setTimeout(resolve, patience));
  return (await Promise.race([injected.catch(() => undefined), late]))?.[0]?.result;
}

/** Resolves to the text that a tab's editor shows, or to undefined if none is found. @param {number} tabId */
export async function shownIn(tabId, patience = PATIENCE_MS) {
  const injected = chrome.scripting.executeScript({ target: { tabId }, files: ["/page/shown.js"], world: "MAIN", injectImmediately: true });
  const text = await resultOf(injected, patience);
  return typeof text === "string" ? text : undefined;
}
