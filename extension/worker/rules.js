// The network rules that make the browser itself stop what the host has not seen.
// They hold while the host or this worker is down. Those for a document also
// survive a restart; those for a tab are set before its page gets any plaintext.

import { hasAccess } from "./access.js";

const network = chrome.declarativeNetRequest;

/** Each level overrides those before it. */
const Priority = { WORKERS: 1, OTHER_DOCUMENT: 2, BLOCK: 3, OPEN: 4, CLOSED: 5 };
/** The tab id of shared and service workers. */
const NO_TAB = -1;

const isFirefox = chrome.runtime.getURL("").startsWith("moz-");
/** Firefox tells apart what Chromium counts as one type. @type {Record<string, string[]>} */
const FIREFOX_TYPES = { ping: ["ping", "beacon"], image: ["image", "imageset"] };

/** @typedef {Omit<chrome.declarativeNetRequest.Rule, "id">} Rule */

/** @param {string} type @param {number} priority @param {object} condition */
const rule = (type, priority, condition) => /** @type {Rule} */ ({ priority, action: { type }, condition });

/** Navigations are left alone, but for those that have a body. @param {number} priority @param {object} condition */
const blockRequests = (priority, condition) => [
  rule("block", priority, { ...condition, excludedResourceTypes: ["main_frame"] }),
  rule("block", priority, { ...condition, resourceTypes: ["main_frame"], excludedRequestMethods: ["get"] }),
];

/** The exceptions go with each set of rules that blocks, since either set can outlast the other. @param {Guard} guard */
function openRules({ open, frames = [] }) {
  return [
    ...(open ?? []).map(({ pattern, types, method, host }) =>
      rule("allow", Priority.OPEN, {
        regexFilter: pattern,
        isUrlFilterCaseSensitive: true,
        resourceTypes: types.flatMap((type) => (isFirefox && FIREFOX_TYPES[type]) || type),
        requestMethods: [method],
        ...(host && { requestDomains: [host] }),
      }),
    ),
    ...frames.map((regexFilter) => rule("allowAllRequests", Priority.OPEN, { regexFilter, resourceTypes: ["sub_frame"] })),
  ];
}

/** @param {Guard} guard */
const documentRules = (guard) => [
  ...guard.names.flatMap((urlFilter) => blockRequests(Priority.BLOCK, { urlFilter, isUrlFilterCaseSensitive: true })),
  ...openRules(guard),
];

/** A page in which the extension cannot run must not load. Blocking needs no access to the site. @param {Guard} guard */
async function pageRules({ site, pages }) {
  if (!site || !pages || (await hasAccess(site))) return [];
  // Firefox drops a blocked navigation without a word. There the page starts, with its socket blocked, and sites.js takes the tab away.
  const resourceTypes = isFirefox ? ["sub_frame"] : ["main_frame", "sub_frame"];
  return pages.map((urlFilter) => rule("block", Priority.CLOSED, { urlFilter, isUrlFilterCaseSensitive: true, resourceTypes }));
}

/** Chromium can tell which site a tab is on, so that the tab's next page is not held up. */
const knowsTopSite = !isFirefox;

/** @param {number} tabId @param {Guard} guard */
function tabRules(tabId, { site, redirectors = [], others = [] }) {
  if (!site) return blockRequests(Priority.BLOCK, { tabIds: [tabId] });
  const initiatorDomains = [new URL(site).hostname];
  const inTab = { tabIds: [tabId], initiatorDomains };
  const inWorkers = { tabIds: [NO_TAB], initiatorDomains };
  return [
    ...blockRequests(Priority.BLOCK, inTab),
    // This reaches sandboxed frames too, which have no initiator.
    ...(knowsTopSite ? [rule("block", Priority.BLOCK, { tabIds: [tabId], topDomains: initiatorDomains })] : []),
    ...redirectors.map((regexFilter) => rule("block", Priority.BLOCK, { ...inTab, regexFilter, resourceTypes: ["main_frame"] })),
    rule("block", Priority.WORKERS, inWorkers),
    ...others.map((regexFilter) => rule("allow", Priority.OTHER_DOCUMENT, { ...inWorkers, regexFilter })),
  ];
}

/** Numbers rules, leaving out repeats. @param {Rule[]} rules @param {{id: number}[]} old */
function replacing(rules, old) {
  const distinct = new Map(rules.map((each) => [JSON.stringify(each), each]));
  return {
    removeRuleIds: old.map(({ id }) => id),
    addRules: Array.from(distinct.values(), (each, index) => ({ ...each, id: index + 1 })),
  };
}

/** @type {Promise<unknown>} */
let lastChange = Promise.resolve();

/** Each change reads what the one before it wrote. @template T @param {() => Promise<T>} change */
function inTurn(change) {
  const done = lastChange.then(change);
  lastChange = done.catch(() => {});
  return done;
}

/** Stops the requests that name these documents, in every tab. @param {GuardedDocument[]} documents */
export function guardDocuments(documents) {
  return inTurn(async () => {
    const rules = documents.flatMap(({ guard }) => documentRules(guard));
    for (const { guard } of documents) rules.push(...(await pageRules(guard)));
    await network.updateDynamicRules(replacing(rules, await network.getDynamicRules()));
  });
}

/** @typedef {{marker: string, ticket: string, tabs: Record<string, Guard>}} Guards */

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
      const rules = [
        rule("allow", Priority.OPEN, { urlFilter: `#${marker}|`, resourceTypes: ["xmlhttprequest"] }),
        rule("allow", Priority.OPEN, { urlFilter: `${ticket}|`, resourceTypes: ["websocket"] }),
        ...Object.entries(tabs).flatMap(([tabId, guard]) => [...tabRules(Number(tabId), guard), ...openRules(guard)]),
      ];
      await network.updateSessionRules(replacing(rules, await network.getSessionRules()));
      await chrome.storage.session.set({ marker, ticket, tabs });
    }
    return marker;
  });
}

/** Returns the marker, for the extension's own requests. */
export const currentMarker = () => changeTabs(() => false);

/** A WebSocket's address has no fragment, so it ends in this query parameter. The server sees it, and so it opens nothing else. */
export const currentTicket = async () => /** @type {Partial<Guards>} */ (await chrome.storage.session.get("ticket")).ticket;

/** Stops all that a tab sends without the marker, which it returns. @param {number} tabId @param {Guard} guard */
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
