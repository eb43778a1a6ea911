// The network rules that make the browser itself stop what the host has not seen.
// They hold while the host or this worker is down. Those for a document also
// survive a restart; those for a tab are set before its page gets any plaintext.

import { hasAccess } from "./access.js";
import { sha256 } from "./files.js";
import { documentRules, tabRules } from "./ruleset.js";

const network = chrome.declarativeNetRequest;

/** @import {Guards, Rule, TabGuard} from "./ruleset.js" */

/** @param {Rule[]} rules @param {{id: number}[]} old */
const replacing = (rules, old) => ({
  removeRuleIds: old.map(({ id }) => id),
  addRules: rules.map((each, index) => ({ ...each, id: index + 1 })),
});

/** @type {Promise<unknown>} */
let lastChange = Promise.resolve();

/** Each change reads what the one before it wrote. @template T @param {() => Promise<T>} change */
function inTurn(change) {
  const done = lastChange.then(change);
  lastChange = done.catch(() => {});
  return done;
}

/**
 * @typedef {object} RulesState how the documents' rules were last set
 * @property {string} [digest] of the rules
 * @property {string[]} [closed] the hosts that are closed as a whole
 * @property {string} [refusal] why the browser did not take them
 */

export const rulesState = async () => /** @type {RulesState} */ ((await chrome.storage.session.get("rules")).rules ?? {});

/** Stops the requests that name these documents, in every tab. @param {GuardedDocument[]} documents */
export function guardDocuments(documents) {
  return inTurn(async () => {
    const guards = documents.map(({ guard }) => guard);
    const inaccessible = new Set(guards.map(({ site }) => site));
    await Promise.all(Array.from(inaccessible, async (site) => (!site || (await hasAccess(site))) && inaccessible.delete(site)));
    const { rules, closed } = documentRules(guards, inaccessible);
    // A page waits for this, and the browser takes seconds over thousands of rules.
    const digest = await sha256(new TextEncoder().encode(JSON.stringify(rules)));
    const before = await rulesState();
    if (digest === before.digest) return;
    try {
      await network.updateDynamicRules(replacing(rules, await network.getDynamicRules()));
      await chrome.storage.session.set({ rules: { digest, closed } });
    } catch (error) {
      await chrome.storage.session.set({ rules: { closed: before.closed, refusal: /** @type {Error} */ (error).message } });
      throw error;
    }
  });
}

/**
 * Changes the guarded tabs, if `change` says that it did, and returns the marker:
 * the fragment that lets a request pass. Servers never see a fragment.
 * @param {(tabs: Guards["tabs"]) => boolean} change
 */
function changeTabs(change) {
  return inTurn(async () => {
    const stored = /** @type {Partial<Guards>} */ (await chrome.storage.session.get(["marker", "ticket", "tabs"]));
    const { marker = crypto.randomUUID(), ticket = `ticket=${crypto.randomUUID()}`, tabs = {} } = stored;
    if (change(tabs) || !stored.marker) {
      await network.updateSessionRules(replacing(tabRules({ marker, ticket, tabs }), await network.getSessionRules()));
      await chrome.storage.session.set({ marker, ticket, tabs });
    }
    return marker;
  });
}

/** Returns the marker, for the extension's own requests. */
export const currentMarker = () => changeTabs(() => false);

/** A WebSocket's address has no fragment, so it ends in this query parameter. The server sees it, and so it opens nothing else. */
export const currentTicket = async () => /** @type {Partial<Guards>} */ (await chrome.storage.session.get("ticket")).ticket;

/** Stops all that a tab sends without the marker, which it returns. @param {number} tabId @param {TabGuard} guard */
export function guardTab(tabId, guard) {
  return changeTabs((tabs) => {
    const changed = JSON.stringify(tabs[tabId]) !== JSON.stringify(guard);
    tabs[tabId] = guard;
    return changed;
  });
}

/** @param {number} tabId */
export async function releaseTab(tabId) {
  await changeTabs((tabs) => tabId in tabs && delete tabs[tabId]);
}

/** @param {number} tabId */
export async function isGuarded(tabId) {
  const { tabs = {} } = /** @type {Partial<Guards>} */ (await chrome.storage.session.get("tabs"));
  return tabId in tabs;
}
