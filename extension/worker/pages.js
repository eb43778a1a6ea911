// Serves one page's content script. Its session is tied to the address that the
// browser reports, and only requests that cannot reveal a key are passed on.

import { LIST_DEADLINE_MS, findDocument, syncDocuments } from "./documents.js";
import { callHost, holdHost, tellHost } from "./native.js";
import { currentTicket, releaseTab } from "./rules.js";
import { protectTab, reviewTab, showBadge } from "./tabs.js";

let lastSession = 0;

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

  /** @param {{documentId: string, fingerprint: string}} earlier @returns {Promise<Opened>} */
  async function open({ documentId, fingerprint }) {
    /** @type {Failure | undefined} */
    let failure;
    const opening = callHost({ op: "open", session, address, fingerprint, deadline: LIST_DEADLINE_MS });
    const [reply] = await Promise.all([opening.catch((error) => void (failure = error)), syncDocuments()]);
    /** @type {GuardedDocument | undefined} */
    const document = reply ? (reply.protected ? reply.document : undefined) : await findDocument(address);
    if (!connected) return {};
    if (documentId && document?.id !== documentId) {
      const message = "this document's key was removed while the page was open; join again with its invite";
      return { failure: failure ?? { code: "no-key", message } };
    }
    if (!document) {
      if (isTop) await releaseTab(tabId);
      return { failure };
    }
    releaseHost ??= holdHost();
    const marker = await protectTab(tabId, document.guard);
    if (!documentId) showBadge(tabId, failure ? "trouble" : "on");
    return { document, marker, ticket: await currentTicket(), failure };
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
    tellHost({ op: "close", session });
    releaseHost?.();
    if (isTop) void reviewTab(tabId);
  });
}
