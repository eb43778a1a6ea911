// Shows the server's own copy of the document at ?address=, with any text in clear marked.

import { ask, attempt, byId, counted, element } from "./page.js";
import { joinOnPaste } from "./paste.js";

/** Browsers take seconds to lay out more ciphertext than this. */
const SHOWN_UNITS = 50_000;
/** Past that, this much of each stretch of clear text is still shown. */
const SHOWN_RUN_UNITS = 200;

const address = new URLSearchParams(location.search).get("address") ?? "";

/** @param {string} body @param {[number, number][]} runs */
function marked(body, runs) {
  const parts = [];
  let at = 0;
  for (const [start, end] of runs.filter(([start]) => start < SHOWN_UNITS)) {
    parts.push(body.slice(at, start), element("mark", {}, body.slice(start, (at = Math.min(end, SHOWN_UNITS)))));
  }
  parts.push(body.slice(at, SHOWN_UNITS));
  for (const [start, end] of runs.filter(([start]) => start >= SHOWN_UNITS)) {
    parts.push("\n… ", element("mark", {}, body.slice(start, Math.min(end, start + SHOWN_RUN_UNITS))));
  }
  return parts;
}

async function fetchAndShow() {
  const [summary, detail, copy] = [byId("summary"), byId("detail"), byId("copy")];
  // An earlier result must not outlive a fetch that fails.
  summary.hidden = copy.hidden = true;
  detail.textContent = "";
  const { provider, body, clear, symbols, runs, scope = "" } = await ask({ op: "survey", address });
  byId("title").textContent = document.title = `What ${provider} stores`;
  const isEmpty = clear === 0 && symbols === 0;
  Object.assign(summary, {
    hidden: false,
    className: `state ${clear > 0 ? "bad" : isEmpty ? "" : "good"}`,
    textContent: clear > 0 ? `${counted(clear, "character")} in clear` : isEmpty ? `The ${scope ? "tab" : "document"} is empty` : `No text in clear${scope && " in this tab"}`,
  });
  detail.textContent =
    `${counted(symbols, "symbol")} of ciphertext, fetched at ${new Date().toLocaleTimeString()}.` +
    (clear > 0 ? ` What ${provider} can read is marked.` : "") +
    (body.length > SHOWN_UNITS ? ` The counts cover all of it; the first ${counted(SHOWN_UNITS, "character")} are shown.` : "") +
    (scope && ` ${scope}`);
  copy.replaceChildren(...marked(body, runs));
  copy.hidden = isEmpty;
}

const load = () => attempt(byId("message"), "Fetching…", fetchAndShow);
byId("again").addEventListener("click", load);
joinOnPaste(byId("message"));
void load();
