// What the real editor sends without being asked. Some of it holds the document's text.
import { commandOf } from "../ot/edits.js";
import { accountPath, address, documentPath, ignore, request } from "./request.js";

const ASSIST_AFTER_MS = 300;
const ASSIST_CONTEXT_UNITS = 500;
const TELEMETRY_EVERY_MS = 30_000;

/** @param {unknown} pending */
export const reportFailure = (pending) =>
  request("/document/jserror", { form: { error: "SaveFailed", "context.Xb": JSON.stringify({ Qa: pending }) } });

/** @param {string} text */
export const askForSuggestions = (text) => request(`${accountPath}/assistwriting`, { body: JSON.stringify([[text], "en"]) });

/** @param {string} event */
export const logEvent = (event) => request("https://play.google.com/log", { body: JSON.stringify([Date.now(), event]) });

/** @param {import("../editor.js").Editor} editor */
export function startChatter(editor) {
  const { session } = editor;
  session.addEventListener("savefailed", () => reportFailure(session.pending.map(commandOf)).catch(ignore));

  /** @type {import("../ot/edits.js").Edit | undefined} */
  let typed;
  session.addEventListener("edit", (event) => {
    const { edits, isLocal } = /** @type {CustomEvent<{edits: import("../ot/edits.js").Edit[], isLocal: boolean}>} */ (event).detail;
    const insert = isLocal && edits.findLast((edit) => edit.kind === "insert");
    if (!insert) return;
    if (!typed) setTimeout(assist, ASSIST_AFTER_MS);
    typed = insert;
  });
  function assist() {
    if (typed && session.model.has(typed.tab)) {
      const { text } = session.model.tab(typed.tab);
      askForSuggestions(text.slice(Math.max(0, typed.start - ASSIST_CONTEXT_UNITS), typed.start + ASSIST_CONTEXT_UNITS)).catch(ignore);
    }
    typed = undefined;
  }

  logEvent("load").catch(ignore);
  setInterval(() => logEvent("active").catch(ignore), TELEMETRY_EVERY_MS);
  addEventListener("pagehide", () => navigator.sendBeacon(address(`${documentPath}/leave`)));
}
