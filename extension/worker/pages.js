// Serves one page's content script. Its session is tied to the address that the
// browser reports, and only requests that cannot reveal a key are passed on.

import { LIST_DEADLINE_MS, documentIn, findDocument, readMirror, syncDocuments } from "./documents.js";
import { forgetDoubt, staysClosed } from "./doubt.js";
import { runningBuild } from "./files.js";
import { callHost, holdHost, tellHost } from "./native.js";
import { currentTicket, releaseTab, rulesState } from "./rules.js";
import { protectTab, reviewTab, showBadge } from "./tabs.js";

const CROWDED = {
  code: "too-many",
  message:
    "more documents are protected than this browser can guard one by one, so only protected ones open on this site. " +
    "Make a backup, and remove the keys that you no longer use; without the backup or an invite their text cannot be read again",
};

/** @param {Failure} failure @returns {Failure} */
const undecided = ({ message }) => ({
  code: "undecided",
  message:
    "Inkveil cannot tell whether this document has a key. If you are sure that it has none, " +
    `open it from Inkveil's toolbar button. Otherwise mend this first: ${message}`,
});

let lastSession = 0;

/** The id of each protected page's document, by session. @type {Map<number, string>} */
const openDocuments = new Map();

/** Resolves to the server's text as some open page of a document last saw it, if there is one. @param {string} id */
export function storedText(id) {
  const sessions = [...openDocuments.keys()].filter((session) => openDocuments.get(session) === id);
  return Promise.any(sessions.map(async (session) => String((await callHost({ op: "stored", session })).body ?? ""))).catch(() => undefined);
}

/** A host that has just died says nothing about the next one. @param {Parameters<typeof callHost>[0]} request */
const callLivingHost = (request) => callHost(request).catch((error) => (error.code === "host-exited" ? callHost(request) : Promise.reject(error)));

/** Starts the host and its key stretching while a protected page is on its way. An older host only starts. @param {string} address */
export async function prepareFor(address) {
  if (await findDocument(address)) await callLivingHost({ op: "prepare", address }).catch(() => {});
}

/** @param {chrome.runtime.Port} port */
export function servePage(port) {
  const { tab, frameId, url = "" } = port.sender ?? {};
  if (tab?.id === undefined) return port.disconnect();
  const tabId = tab.id;
  const isTop = frameId === 0;
  // A frame shares its tab's document only if it is of the same origin.
  const address = isTop ? url : URL.parse(url)?.origin === URL.parse(tab.url ?? "")?.origin ? (tab.url ?? "") : "";
  const session = ++lastSession;
  let connected = true;
  /** @type {(() => void) | undefined} */
  let releaseHost;

  /** A page that is answered with an error takes itself for protected, and shows the message. @param {Failure} failure */
  async function keepClosed(failure) {
    if (isTop) await protectTab(tabId, { site: new URL(url).origin, names: [], keptClosed: true });
    return Promise.reject(failure);
  }

  /** Answers a page whose document is not known to have a key. @param {Failure} [failure] the host's @returns {Promise<Opened>} */
  async function openUnlisted(failure) {
    const document = await documentIn(url);
    if (document && (await rulesState()).closed?.includes(new URL(url).hostname)) return keepClosed(CROWDED);
    const isInDoubt = failure && document && !(await readMirror());
    if (isInDoubt && (await staysClosed(tabId, document, isTop))) return keepClosed(undecided(failure));
    if (isTop && !isInDoubt) await forgetDoubt(tabId);
    if (isTop) await releaseTab(tabId);
    // Told of a failure, the page might ask again, and the user's leave is for one load.
    return isInDoubt ? {} : { failure };
  }

  /** @param {{documentId: string, fingerprint: string}} earlier @returns {Promise<Opened>} */
  async function open({ documentId, fingerprint }) {
    /** @type {Failure | undefined} */
    let failure;
    const opening = callLivingHost({ op: "open", session, address, fingerprint, build: runningBuild, deadline: LIST_DEADLINE_MS });
    const [reply] = await Promise.all([opening.catch((error) => void (failure = error)), syncDocuments()]);
    /** @type {GuardedDocument | undefined} */
    const document = reply ? (reply.protected ? reply.document : undefined) : await findDocument(address);
    if (!connected) return {};
    if (documentId && document?.id !== documentId) {
      const message = "this document's key was removed while the page was open; join again with its invite";
      return { failure: failure ?? { code: "no-key", message } };
    }
    if (!document) return openUnlisted(failure);
    if (isTop) void forgetDoubt(tabId);
    releaseHost ??= holdHost();
    openDocuments.set(session, document.id);
    const marker = await protectTab(tabId, document.guard);
    if (!documentId) showBadge(tabId, failure ? "trouble" : "on");
    // The host may have just found a key that its list had lost.
    if (!(await findDocument(address))) void syncDocuments();
    return { document, marker, ticket: await currentTicket(), unpacks: reply?.unpacks, failure };
  }

  /** @param {any} message @returns {Promise<object>} */
  async function answer(message) {
    switch (message.op) {
      case "open":
        return open(message);
      case "traffic":
      case "mark":
        return callHost({ ...message, session });
      case "inspect": {
        const found = await callHost({ op: "inspect", address, body: message.body, deadline: LIST_DEADLINE_MS });
        // The host may have found a key that its list had lost.
        if (found.notices) await syncDocuments();
        return found;
      }
      case "trouble":
        showBadge(tabId, message.troubled ? "trouble" : releaseHost ? "on" : "off");
        return {};
      default:
        throw new Error("a page may not ask for that");
    }
  }

  port.onMessage.addListener(async (message) => {
    const reply = await answer(message).catch(({ code = "failed", message }) => ({ error: { code, message } }));
    if (connected) port.postMessage({ ...reply, id: message.id });
  });
  port.onDisconnect.addListener(() => {
    void chrome.runtime.lastError;
    connected = false;
    openDocuments.delete(session);
    tellHost({ op: "close", session });
    releaseHost?.();
    if (isTop) void reviewTab(tabId);
  });
}
