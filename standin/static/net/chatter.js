// What the real editor sends without being asked. Some of it holds the document's text.
import { commandOf } from "../ot/edits.js";
import { TIME_SCALE, ignore } from "./connection.js";
import { queueReport, sendReports } from "./reports.js";
import { accountPath, address, ask, documentPath, exchange, minorRequest, request } from "./request.js";

const ASSIST_AFTER_MS = 300;
const ASSIST_CONTEXT_UNITS = 500;
const TELEMETRY_EVERY_MS = 30_000;
const REPORTS_EVERY_MS = 30_000 / TIME_SCALE;

/** @param {string} text */
export const askForSuggestions = (text) => ask(`${accountPath}/assistwriting`, { body: JSON.stringify([[text], "en"]) });

/** @param {string} event */
export const logEvent = (event) => exchange("https://play.google.com/log", { body: JSON.stringify([Date.now(), event]) });

/** Editing needs none of these, but each takes the editor offline if it fails. */
export function sendMinorRequests() {
  return Promise.all([
    minorRequest(`${accountPath}/prefs`, { form: { preferences: JSON.stringify({ "docs-zoom": 1 }) } }),
    minorRequest(`${accountPath}/active`, { form: { active: true } }),
    minorRequest(`${accountPath}/font/getmetadata`, { form: { families: "Calibri,Lexend", useAllSubsets: true, format: "woff2" } }),
    ...["trash/read", "dlp/read", "publishingsettings", "peruserchrome"].map((route) => request(`${accountPath}/${route}`)),
  ]);
}

/** @param {import("../editor.js").Editor} editor */
export function startChatter(editor) {
  const { session } = editor;
  session.addEventListener("savefailed", () => queueReport(session.pending.map(commandOf)));
  setInterval(sendReports, REPORTS_EVERY_MS);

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

  sendMinorRequests().catch(ignore);
  void logEvent("load");
  setInterval(() => logEvent("active"), TELEMETRY_EVERY_MS);
  addEventListener("pagehide", () => navigator.sendBeacon(address(`${documentPath}/leave`)));
}
