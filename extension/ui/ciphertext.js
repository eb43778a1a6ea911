// On a site that Inkveil has no access to, no content script can say that a document is encrypted.
// Pressing the toolbar button lends the popup that one tab.

import { resultOf, shownIn } from "../worker/shown.js";
import { ask } from "./page.js";

const SAMPLE_LENGTH = 20000;
/** The popup does not wait this long, but takes the answer when it comes. */
const LATEST_MS = 120_000;

/** Runs in the page. A pad's editor is in a frame. */
function padText() {
  /** @param {Document | null} page @returns {string} */
  const textOf = (page) =>
    page?.getElementById("innerdocbody")?.textContent ??
    Array.from(page?.querySelectorAll("iframe") ?? [], (frame) => textOf(frame.contentDocument)).join(" ");
  return textOf(document);
}

/** @param {number} tabId @param {string} address */
export async function showsCiphertext(tabId, address) {
  try {
    const inPad = resultOf(chrome.scripting.executeScript({ target: { tabId }, func: padText, injectImmediately: true }), LATEST_MS);
    const text = (await Promise.all([inPad, shownIn(tabId, LATEST_MS)])).join(" ");
    const body = text.replace(/[^\u3000-\ud7ff]+/g, " ").slice(0, SAMPLE_LENGTH);
    return Boolean(body.trim() && (await ask({ op: "inspect", address, body })).notices);
  } catch {
    return false;
  }
}
