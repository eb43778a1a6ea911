// An invite that is pasted into any of the extension's pages is joined.

import { accessTo, ask, attempt, insist, interrupt } from "./page.js";

/** The host finds and checks the invite. This only tells it from other text. @param {string} text */
const mayHoldInvite = (text) => /inkveil[1-9][a-z0-9]{16}/.test(text.normalize("NFKC").toLowerCase().replace(/[^a-z0-9]/g, ""));

/** @param {string} invite */
const joinWithoutForm = (invite) =>
  joinAndOpen(invite, "").catch((failure) => {
    throw failure.code === "need-passphrase" ? new Error("this invite needs a passphrase too; paste it after pressing Inkveil's toolbar button") : failure;
  });

/**
 * @param {HTMLElement} region shows how it went
 * @param {(invite: string, target: Element | null) => Promise<string | void>} [join]
 */
export function joinOnPaste(region, join = joinWithoutForm) {
  document.addEventListener("paste", async (event) => {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    // Outside a field, the event goes to wherever the last click left an unseen caret.
    const target = document.activeElement;
    // The passphrase of a backup or a key file is whatever it was made with.
    if (!mayHoldInvite(text) || target?.matches("[data-any-text] [type=password]")) return;
    if (target?.closest("form")) event.preventDefault();
    await interrupt();
    await attempt(region, "Joining…", () => join(text, target));
  });
}

/** A swapped invite shows only in that it needs no passphrase. */
export const NO_PASSPHRASE = "This invite used no passphrase. If you were given one, ask its sender before you type.";

/** @param {unknown} passphrase */
export const joinedWith = (passphrase) => `The key is stored, and its document is open. ${passphrase ? "" : NO_PASSPHRASE}`;

/** For a page that outlives the browser's prompt, as the popup does not. Resolves to undefined if the user backs out. @param {string} invite @param {string} passphrase */
export async function joinAndOpen(invite, passphrase) {
  const reply = await insist({ op: "join", invite, passphrase, stay: true });
  if (!reply) return undefined;
  const { address, guard } = reply.document;
  // Firefox, or Chromium after a long wait, wants another click. The worker then opens a page for that.
  await chrome.permissions.request(accessTo(guard.site)).catch(() => {});
  await ask({ op: "show", address });
  return joinedWith(passphrase);
}
