// What is wrong with the extension as a whole. The popup and the welcome page both say it.

import { waitingBuild } from "../worker/files.js";
import { rulesState } from "../worker/rules.js";
import { byId, element } from "./page.js";

/** @param {string} title @param {string} text */
const card = (title, text) => element("div", { className: "card attention" }, element("h2", {}, title), element("p", {}, text));

/** The two work together across releases, but the older one lacks what was mended since. */
async function olderSide() {
  const { hostRelease } = await chrome.storage.session.get("hostRelease");
  if (typeof hostRelease !== "string") return undefined;
  const ownRelease = chrome.runtime.getManifest().version.split(".").slice(0, 3).join(".");
  const order = hostRelease.localeCompare(ownRelease, "en", { numeric: true });
  if (order < 0) return card("The Inkveil program is older than its extension", "Update the program, and run: inkveil install");
  if (order > 0) return card("The extension is older than the Inkveil program", "Update it on the browser's extensions page.");
}

/** It asks the worker nothing: these pages are read from disk, and so can be newer than the worker. */
export async function drawWarnings() {
  const cards = [];
  if (await waitingBuild()) {
    cards.push(card("An update is waiting", "The earlier Inkveil still runs. Let your protected documents save, and if this stays, restart the browser."));
  } else {
    cards.push((await olderSide()) ?? "");
  }
  const { closed = [], refusal } = await rulesState();
  if (closed.length > 0) {
    const sites = `${closed.slice(0, 3).join(", ")}${closed.length > 3 ? " and other sites" : ""}`;
    const advice = "Make a backup, and remove the keys that you no longer use. Without the backup or an invite their text cannot be read again.";
    cards.push(card("Too many documents are protected", `This browser cannot guard them one by one, so on ${sites} only protected documents work. ${advice}`));
  }
  if (refusal) {
    const text = `A newly protected document is guarded only in its own tab. Check the free space, and restart the browser. It said: ${refusal}`;
    cards.push(card("The browser did not store Inkveil's rules", text));
  }
  byId("warnings").replaceChildren(...cards);
}
