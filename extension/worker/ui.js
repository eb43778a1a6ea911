// Serves the popup and the extension's other pages, and nobody else. A prompt or a
// new tab closes the popup, so every change of a key runs to its end here.
// Invites and passphrases pass through in memory and are never stored.

import { hasAccess } from "./access.js";
import { findDocument } from "./documents.js";
import { callHost, holdHost } from "./native.js";
import { storedText } from "./pages.js";
import { askPage } from "./report.js";
import { currentMarker } from "./rules.js";
import { shownIn } from "./shown.js";
import { syncRules } from "./sites.js";
import { POLL_MS, pause, waitFor } from "./wait.js";

/** Time for a person to answer a prompt of the keychain or the browser. */
const PROMPT_MS = 120_000;
const NETWORK_MS = 30_000;
/** Several times the export of the largest document that Docs holds. */
const MAX_COPY_BYTES = 16 << 20;

/** @param {string} code @param {string} message */
const failure = (code, message) => Object.assign(new Error(message), { code });

/** @param {UIRequest} request @param {object} [more] */
const askHost = (request, more) => callHost({ ...request, deadline: PROMPT_MS, ...more });

/** Fetches the server's own copy of a document. A sign-in page is not one. @param {Provider} provider */
async function fetchCopy({ name, export: address }) {
  /** @param {string} why */
  const notFetched = (why) => failure("not-fetched", `the copy that ${name} stores could not be fetched: ${why}`);
  const unreachable = () => Promise.reject(notFetched("check your connection, and that you are signed in"));
  const response = await fetch(`${address}#${await currentMarker()}`, {
    credentials: "include",
    cache: "no-store",
    signal: AbortSignal.timeout(NETWORK_MS),
  }).catch(unreachable);
  if (!response.ok) throw notFetched(`it answered with error ${response.status}; check that you may download this document`);
  if (!/^text\/(plain|csv)\b/.test(response.headers.get("Content-Type") ?? "")) throw notFetched("it sent a page instead; check that you are signed in");

  const reader = response.body?.getReader();
  const chunks = [];
  for (let size = 0, chunk; (chunk = (await reader?.read().catch(unreachable))?.value); chunks.push(chunk)) {
    if ((size += chunk.length) <= MAX_COPY_BYTES) continue;
    await reader?.cancel();
    throw notFetched(`it is over ${MAX_COPY_BYTES >> 20} MiB`);
  }
  return new Blob(chunks).text();
}

/** Where a server has no export, an open page stands in for it. @param {Provider} provider @param {UIRequest} request */
async function copyOf(provider, { address = "", tabId }) {
  if (provider.export) return fetchCopy(provider);
  const document = await findDocument(address);
  tabId ??= (await chrome.tabs.query({})).find(({ url }) => url === address)?.id;
  const copy = await (document ? storedText(document.id) : shownIn(tabId ?? NaN).catch(() => undefined));
  if (copy === undefined) throw failure("not-fetched", "this editor has no export, so its text is taken from the page; open or reload the document");
  return copy;
}

/** Reports whether a tab shows a pad that has only the welcome text, whatever that is on its site. @param {UIRequest} request */
async function isUntouched({ op, tabId }) {
  if (op !== "protect" || tabId === undefined) return false;
  const func = () => Reflect.get(window, "pad")?.collabClient?.getCurrentRevisionNumber?.() === 0;
  const results = await chrome.scripting.executeScript({ target: { tabId }, world: "MAIN", injectImmediately: true, func }).catch(() => []);
  return results[0]?.result === true;
}

/** Reloads the tabs that `wanted` picks, once the browser's rules know of a change. @param {(url: string, tabId: number) => unknown} wanted */
async function reloadTabs(wanted) {
  await syncRules();
  const tabs = await chrome.tabs.query({});
  await Promise.allSettled(tabs.map(async ({ id, url }) => id && url && (await wanted(url, id)) && chrome.tabs.reload(id)));
}

/** Protects or joins. The host judges the request by the server's copy. @param {UIRequest} request */
async function addKey(request) {
  const body = request.provider && (await copyOf(request.provider, request).catch(() => undefined));
  const reply = await askHost(request, { body, fetched: body !== undefined, untouched: Boolean(body) && (await isUntouched(request)) });
  if (!reply.document) return reply;
  const { id, address } = reply.document;
  // A page that already works with this key may hold unsaved text.
  const worksAlready = async (/** @type {number} */ tabId) => {
    const report = reply.present ? await askPage(tabId) : undefined;
    return report?.protection === "on" && !report.notices.some(({ level }) => level === "fatal");
  };
  await reloadTabs(async (url, tabId) => (await findDocument(url))?.id === id && !(await worksAlready(tabId)));
  // An invite that was joined away from its document leads there, unless the page will ask for access first.
  if (!request.address && !request.stay) await openProtected(address, reply.document);
  return reply;
}

/** Brings up a protected document, or else the page that asks for its site. @param {string} address @param {GuardedDocument} document */
async function openProtected(address, { id, guard: { site = "" } }) {
  if (!(await hasAccess(site))) return chrome.tabs.create({ url: `/ui/access.html?${new URLSearchParams({ site, pad: address })}` });
  for (const tab of await chrome.tabs.query({})) {
    if ((await findDocument(tab.url ?? ""))?.id !== id) continue;
    await chrome.tabs.update(tab.id, { active: true });
    return chrome.windows.update(tab.windowId, { focused: true });
  }
  return chrome.tabs.create({ url: address });
}

/** @param {UIRequest} request */
async function show({ address = "" }) {
  await syncRules();
  const document = await findDocument(address);
  if (!document) throw failure("no-key", "the key is stored, but the extension has not heard of its document yet; restart the browser before you open it");
  await openProtected(address, document);
  return {};
}

/** Opens a new document behind the other tabs, where nobody can type into it until it is protected. @param {UIRequest} request */
async function createDocument(request) {
  const { name, site, create, assigns } = /** @type {Provider} */ (request.provider);
  if (!create) throw failure("not-created", "this site has only one document; empty it and protect that");
  const vetted = await askHost(request, { op: "vet" });
  if (vetted.concern) return vetted;

  const { id: tabId = NaN } = await chrome.tabs.create({ url: assigns ? create : "about:blank", active: false });
  try {
    const address = !assigns
      ? create
      : await waitFor(NETWORK_MS, async () => {
          const { url } = await chrome.tabs.get(tabId);
          return url && (await callHost({ op: "status", address: url })).provider?.site === site && url;
        });
    if (!address) throw failure("not-created", `${name} did not open a new document; sign in, create an empty one yourself, and protect that`);
    const reply = await askHost(request, { op: "protect", address, body: "", fetched: true });
    await syncRules();
    await (assigns ? chrome.tabs.reload(tabId) : chrome.tabs.update(tabId, { url: address }));
    await waitFor(NETWORK_MS, async () => {
      const report = await askPage(tabId);
      return report?.protection === "on" && !report.notices.some(({ code }) => code === "reload");
    });
    await chrome.tabs.update(tabId, { active: true });
    return { ...reply, tabId };
  } catch (error) {
    await chrome.tabs.remove(tabId).catch(() => {});
    throw error;
  }
}

/** @param {UIRequest} request */
async function removeKey(request) {
  // Once the key is gone, the list no longer says which tabs show its document.
  const tabs = await chrome.tabs.query({});
  const shown = new Map(await Promise.all(tabs.map(async ({ id, url = "" }) => /** @type {const} */ ([id, await findDocument(url)]))));
  const reply = await askHost(request);
  if (!reply.document) return reply;
  await syncRules();
  const affected = [...shown].filter(([, document]) => document?.id === reply.document.id);
  await Promise.allSettled(affected.map(([tabId]) => tabId && chrome.tabs.reload(tabId)));
  return reply;
}

/** Reloads the protected documents that did not open. Any other may hold unsaved text. */
const reloadUnopened = () =>
  reloadTabs(async (url, tabId) => {
    const report = await askPage(tabId);
    const waitsForKey = report?.notices.some(({ level, code }) => (level === "fatal" && code === "host") || code === "needs-invite");
    return waitsForKey && findDocument(url);
  });

/** @type {(() => void) | undefined} */
let keyFileHold;

/** @param {UIRequest} request */
async function openKeyFile(request) {
  const reply = await askHost(request);
  if (reply.concern) return reply;
  // The file stays unlocked for as long as this host runs.
  keyFileHold ??= holdHost();
  await reloadUnopened();
  return reply;
}

/** @param {UIRequest} request */
async function restore(request) {
  const reply = await askHost(request);
  await reloadUnopened();
  return reply;
}

/** @param {UIRequest} request */
async function survey(request) {
  const { address } = request;
  const { provider } = await callHost({ op: "status", address });
  if (!provider) throw failure("address", "that is not the address of a document");
  const body = await copyOf(provider, request);
  return { ...(await callHost({ op: "survey", address, body })), body };
}

/** The host answers these as they are. They change no key. */
const RELAYED = ["status", "setup", "list", "invite", "mark", "backup", "inspect"];

/** @type {Record<string, (request: UIRequest) => Promise<UIReply>>} */
const TASKS = { protect: addKey, join: addKey, create: createDocument, remove: removeKey, keyfile: openKeyFile, unlock: openKeyFile, restore, survey, show };

let performing = 0;

/** @param {UIRequest} request @returns {Promise<UIReply>} */
async function perform(request) {
  const release = holdHost();
  performing++;
  try {
    if (RELAYED.includes(request.op)) return await callHost(request);
    if (Object.hasOwn(TASKS, request.op)) return await TASKS[request.op](request);
    throw new Error("the extension does not know this request");
  } catch (error) {
    const { code = "failed", message } = /** @type {Failure} */ (error);
    return { error: { code, message } };
  } finally {
    performing--;
    release();
  }
}

/** What the popup of each tab began, until some popup has seen how it ended. @type {Map<number, Promise<UIReply>>} */
const unseen = new Map();

/** The last request of each tab's popup that has yet to start. @type {Map<number, UIRequest>} */
const waitingForAccess = new Map();

/** Reports whether the popup is open, or work for the extension's pages is under way. */
export async function isServingUI() {
  const popups = await chrome.runtime.getContexts({ contextTypes: ["POPUP"] });
  return popups.length + performing + unseen.size + waitingForAccess.size > 0;
}

/**
 * The popup has asked for the site, and the user may still be deciding. The browser does
 * not tell a worker of a refusal, so a request gives way to the next one for its tab.
 * @param {number} tabId @param {UIRequest} request
 */
async function awaitAccess(tabId, request) {
  const { origins = [] } = request;
  const isReplaced = () => waitingForAccess.get(tabId) !== request;
  waitingForAccess.set(tabId, request);
  const ended = await waitFor(PROMPT_MS, async () => isReplaced() || chrome.permissions.contains({ origins }));
  return !isReplaced() && waitingForAccess.delete(tabId) && ended;
}

/** Shows the popup for a tab: under its button if the browser will, and otherwise as a page. @param {number} tabId */
async function showPopup(tabId) {
  const tab = await chrome.tabs.get(tabId).catch(() => undefined);
  if (!tab) return;
  // A popup that is still closing makes the first attempts fail.
  const opened = tab.active && (await waitFor(5 * POLL_MS, () => chrome.action.openPopup({ windowId: tab.windowId }).then(() => true, () => false)));
  if (!opened) await chrome.tabs.create({ url: `/ui/popup.html?tab=${tabId}` });
}

/** @param {UIRequest} request @param {(reply: UIReply) => boolean} deliver */
async function answer(request, deliver) {
  const { op, tabId } = request;
  if (tabId === undefined) return void deliver(await perform(request));
  if (op === "resume") {
    waitingForAccess.delete(tabId);
    const job = unseen.get(tabId);
    if (deliver((await job) ?? {}) && unseen.get(tabId) === job) unseen.delete(tabId);
    return;
  }

  if (!(await awaitAccess(tabId, request))) {
    return void deliver({ error: { code: "no-access", message: "Inkveil was not given access to this site, so nothing was changed" } });
  }
  // The request comes back with the reply, so that a later popup can go on from a concern.
  const job = perform(request).then((reply) => ({ ...reply, request }));
  unseen.set(tabId, job);
  /** @type {UIReply} */
  const reply = await job;
  const forget = () => unseen.get(tabId) === job && unseen.delete(tabId);
  // A new key is always shown, since its invite has to be saved.
  if (deliver(reply) || (reply.document && op !== "protect")) forget();
  // A popup that has been opened meanwhile takes the reply first.
  await pause(0);
  if (reply.tabId !== undefined) {
    await showPopup(reply.tabId);
  } else if (unseen.get(tabId) === job) {
    setTimeout(forget, PROMPT_MS);
    await showPopup(tabId);
  }
}

/** A content script has the extension's id too, but the address of its page. @param {chrome.runtime.MessageSender} [sender] */
function isOwnPage({ id, url = "", origin = location.origin, frameId } = {}) {
  return id === chrome.runtime.id && url.startsWith(chrome.runtime.getURL("ui/")) && origin === location.origin && !frameId;
}

/** Answers the one request that a port carries. @param {chrome.runtime.Port} port */
export function serveUI(port) {
  if (!isOwnPage(port.sender)) return port.disconnect();
  let connected = true;
  port.onDisconnect.addListener(() => (connected = false));
  port.onMessage.addListener((request) =>
    answer(request, (reply) => {
      if (connected) port.postMessage(reply);
      return connected;
    }),
  );
}

/** @param {chrome.runtime.InstalledDetails} details */
export function welcome({ reason }) {
  if (reason === "install") void chrome.tabs.create({ url: "/ui/welcome.html" });
}
