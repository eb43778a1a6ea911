// On a site that Inkveil has no access to, no content script can say that a pad is encrypted.
// Pressing the toolbar button lends the popup that one tab.

import { ask } from "./page.js";

/** Runs in the page, and returns only what could be ciphertext in a pad's editor. */
function sample() {
  const SAMPLE_LENGTH = 20000;
  /** @param {Document | null} page @returns {string} */
  const textOf = (page) =>
    page?.getElementById("innerdocbody")?.textContent ??
    Array.from(page?.querySelectorAll("iframe") ?? [], (frame) => textOf(frame.contentDocument)).join(" ");
  return textOf(document).replace(/[^\u3000-\ud7ff]+/g, " ").slice(0, SAMPLE_LENGTH);
}

/** @param {number} tabId @param {string} address */
export async function showsCiphertext(tabId, address) {
  try {
    // A page that is frozen or still loading must not keep the popup blank.
    const looked = chrome.scripting.executeScript({ target: { tabId }, func: sample, injectImmediately: true });
    const body = (await Promise.race([looked, new Promise((resolve) => setTimeout(resolve, 3000))]))?.[0]?.result;
    return Boolean(body?.trim() && (await ask({ op: "inspect", address, body })).notices);
  } catch {
    return false;
  }
}
