// Documents of which it is not known whether they have a key: the host failed, and
// there is no mirror of its list. They stay closed unless the user says otherwise.
// That holds for one load, since a key can be made at any time.

import { askPage } from "./report.js";

/** @typedef {{document: string, state: "closed" | "allowed" | "opened"}} Doubt */

/** @param {number} tabId */
const keyOf = (tabId) => `doubt ${tabId}`;

/** @param {number} tabId */
const doubtOf = async (tabId) => /** @type {Doubt | undefined} */ ((await chrome.storage.session.get(keyOf(tabId)))[keyOf(tabId)]);

/** @param {number} tabId @param {Doubt} doubt */
const remember = (tabId, doubt) => chrome.storage.session.set({ [keyOf(tabId)]: doubt });

/** @param {number} tabId */
export const forgetDoubt = (tabId) => chrome.storage.session.remove(keyOf(tabId));

/** Decides on a page that is loading. A frame goes with its tab. @param {number} tabId @param {string} document @param {boolean} isTop */
export async function staysClosed(tabId, document, isTop) {
  const doubt = await doubtOf(tabId);
  const opens = doubt?.document === document && (doubt.state === "allowed" || (doubt.state === "opened" && !isTop));
  await remember(tabId, { document, state: opens ? "opened" : "closed" });
  return !opens;
}

/** A tab that has gone on to another page has no frames left that would answer. @param {number} tabId */
export async function isHeldClosed(tabId) {
  return (await doubtOf(tabId))?.state === "closed" && Boolean(await askPage(tabId, "report", {}));
}

/** Lets the document that a tab holds closed open at its next load. @param {number} tabId */
export async function allowOnce(tabId) {
  const doubt = await doubtOf(tabId);
  if (doubt) await remember(tabId, { ...doubt, state: "allowed" });
}
