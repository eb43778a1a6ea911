// Turns guards into declarativeNetRequest rules, and keeps them few. Chromium takes
// 30,000 lasting rules and Firefox 5,000; both take 5,000 for a session, and 1,000
// with a regular expression. So nothing here uses an expression for each site or tab.

const isFirefox = chrome.runtime.getURL("").startsWith("moz-");

/** Each level overrides those before it. */
const Priority = { WORKERS: 1, OTHER_DOCUMENT: 2, BLOCK: 3, OPEN: 4, CLOSED: 5 };
/** The tab id of shared and service workers. */
const NO_TAB = -1;
/** Well above the most that the limit on documents can need. */
const MAX_FILTERS = 25_000;
/** How many filters Firefox is given in one expression. Unlike Chromium, it takes one of any size. */
const FILTERS_PER_EXPRESSION = 100;

/** Firefox tells apart what Chromium counts as one type. @type {Record<string, string[]>} */
const FIREFOX_TYPES = { ping: ["ping", "beacon"], image: ["image", "imageset"] };
/** A rule that names no type leaves out navigations. */
const ALL_TYPES = { resourceTypes: Object.values(chrome.declarativeNetRequest.ResourceType) };

/** @typedef {Omit<chrome.declarativeNetRequest.Rule, "id">} Rule */

/** @param {string} type @param {number} priority @param {object} condition */
const rule = (type, priority, condition) => /** @type {Rule} */ ({ priority, action: { type }, condition });

/** Navigations are left alone, but for those that have a body. @param {object} condition @param {string[]} [passing] types */
const blockRequests = (condition, passing = []) => [
  rule("block", Priority.BLOCK, { ...condition, excludedResourceTypes: ["main_frame", ...passing] }),
  rule("block", Priority.BLOCK, { ...condition, resourceTypes: ["main_frame"], excludedRequestMethods: ["get"] }),
];

/** Makes one rule of those that differ at most in one list. @param {Rule[]} rules @param {"tabIds" | "requestDomains"} list */
function merged(rules, list) {
  const alike = Map.groupBy(rules, (each) => JSON.stringify({ ...each, condition: { ...each.condition, [list]: list in each.condition } }));
  return Array.from(alike.values(), ([first, ...rest]) => {
    if (!(list in first.condition)) return first;
    const members = [first, ...rest].flatMap(({ condition }) => /** @type {unknown[]} */ (condition[list]));
    return { ...first, condition: { ...first.condition, [list]: [...new Set(members)] } };
  });
}

/** The exceptions go with each set of rules that blocks, since either set can outlast the other. @param {Guard[]} guards */
function openRules(guards) {
  // The documents of a site share these lists.
  const routes = [...new Set(guards.map(({ open }) => open))].flatMap((open) => open ?? []);
  const frames = new Set(guards.flatMap(({ frames = [] }) => frames));
  const allowed = routes.map(({ pattern, types, method, host }) =>
    rule("allow", Priority.OPEN, {
      regexFilter: pattern,
      isUrlFilterCaseSensitive: true,
      resourceTypes: types.flatMap((type) => (isFirefox && FIREFOX_TYPES[type]) || type),
      requestMethods: [method],
      ...(host && { requestDomains: [host] }),
    }),
  );
  return [
    ...merged(allowed, "requestDomains"),
    ...Array.from(frames, (regexFilter) => rule("allowAllRequests", Priority.OPEN, { regexFilter, resourceTypes: ["sub_frame"] })),
  ];
}

/** Spells a URL filter as a regular expression. @param {string} filter */
function asExpression(filter) {
  const [, start, middle, end] = /^(\|{0,2})(.*?)(\|?)$/s.exec(filter) ?? [];
  /** @type {Record<string, string>} */
  const special = { "|": "^", "||": "^[^:]+://(?:[^/?#]*[.@])?", "*": ".*", "^": "(?:[^\\w.%-]|$)" };
  const literal = middle.replace(/[*^]|[$()+.?[\\\]{|}]/g, (sign) => (sign === "*" || sign === "^" ? special[sign] : `\\${sign}`));
  return `${special[start] ?? ""}${literal}${end && "$"}`;
}

/** Blocks whatever any of the filters matches. @param {number} priority @param {string[]} filters @param {object} condition */
function blockAny(priority, filters, condition) {
  const distinct = [...new Set(filters)];
  /** @type {object[]} */
  const matches = [];
  while (isFirefox && distinct.length >= FILTERS_PER_EXPRESSION) {
    matches.push({ regexFilter: distinct.splice(-FILTERS_PER_EXPRESSION).map(asExpression).join("|") });
  }
  matches.push(...distinct.map((urlFilter) => ({ urlFilter })));
  return matches.map((match) => rule("block", priority, { ...match, isUrlFilterCaseSensitive: true, ...condition }));
}

/**
 * The rules that stop the requests that name a document, in every tab. Where there is no room
 * for that, the sites with the most documents are closed as a whole, and their hosts are returned.
 * @param {Guard[]} guards
 * @param {Set<string | undefined>} inaccessible sites where the extension cannot run, so that their documents must not load
 */
export function documentRules(guards, inaccessible) {
  const sites = Array.from(Map.groupBy(guards, ({ site }) => site), ([site, ofSite]) => {
    const names = ofSite.flatMap((guard) => guard.names);
    const pages = inaccessible.has(site) ? ofSite.flatMap((guard) => guard.pages ?? []) : [];
    return { site, names, pages, size: names.length + pages.length };
  }).sort((a, b) => b.size - a.size);

  let excess = sites.reduce((sum, { size }) => sum + size, 0) - MAX_FILTERS;
  /** @type {Set<string>} */
  const closed = new Set();
  const kept = sites.filter(({ site, size }) => {
    if (excess <= 0 || !site) return true;
    excess -= size;
    closed.add(new URL(site).hostname);
    return false;
  });

  // Firefox drops a blocked navigation without a word. There the page starts, with a pad's socket blocked, and sites.js takes the tab away.
  const pageTypes = { resourceTypes: isFirefox ? ["sub_frame"] : ["main_frame", "sub_frame"] };
  const rules = [
    // One exception for going to a page saves a second rule for each document.
    rule("allow", Priority.OPEN, { resourceTypes: ["main_frame"], requestMethods: ["get"] }),
    ...openRules(guards),
    ...blockAny(Priority.BLOCK, kept.flatMap(({ names }) => names), ALL_TYPES),
    ...blockAny(Priority.CLOSED, kept.flatMap(({ pages }) => pages), pageTypes),
    ...(closed.size > 0 ? blockRequests({ requestDomains: [...closed] }) : []),
  ];
  return { rules: guards.length > 0 ? rules : [], closed: [...closed] };
}

/** Chromium can tell which site a tab is on, so that the tab's next page is not held up. */
const knowsTopSite = !isFirefox;

/** @typedef {Guard & {keptClosed?: boolean}} TabGuard A page that is kept closed gets no text, and has no routes from the host. */

/** @param {number} tabId @param {TabGuard} guard */
function blockTab(tabId, { site, redirectors = [], others = [], keptClosed }) {
  if (!site) return blockRequests({ tabIds: [tabId] });
  const initiatorDomains = [new URL(site).hostname];
  const inTab = { tabIds: [tabId], initiatorDomains };
  // The tab's next page asks for its code before these rules can be changed.
  if (keptClosed) return blockRequests(inTab, ["script", "stylesheet", "font"]);
  const inWorkers = { tabIds: [NO_TAB], initiatorDomains };
  return [
    ...blockRequests(inTab),
    // This reaches sandboxed frames too, which have no initiator.
    ...(knowsTopSite ? [rule("block", Priority.BLOCK, { tabIds: [tabId], topDomains: initiatorDomains })] : []),
    ...redirectors.map((regexFilter) => rule("block", Priority.CLOSED, { ...inTab, regexFilter, resourceTypes: ["main_frame"] })),
    rule("block", Priority.WORKERS, inWorkers),
    ...others.map((regexFilter) => rule("allow", Priority.OTHER_DOCUMENT, { ...inWorkers, regexFilter })),
  ];
}

/** @typedef {{marker: string, ticket: string, tabs: Record<string, TabGuard>}} Guards */

/** The rules that stop all that these tabs send without the marker or the ticket. A site's tabs share theirs. @param {Guards} guards */
export function tabRules({ marker, ticket, tabs }) {
  const blocking = Object.entries(tabs).flatMap(([tabId, guard]) => blockTab(Number(tabId), guard));
  return [
    rule("allow", Priority.OPEN, { urlFilter: `#${marker}|`, resourceTypes: ["xmlhttprequest"] }),
    rule("allow", Priority.OPEN, { urlFilter: `${ticket}|`, resourceTypes: ["websocket"] }),
    ...openRules(Object.values(tabs)),
    ...merged(blocking, "tabIds"),
  ];
}
