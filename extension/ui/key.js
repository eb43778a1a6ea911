// Draws what the popup knows of a protected document: its key, what is wrong with it, and what was blocked.

import { byId, counted, element } from "./page.js";

/** @type {Record<string, string>} */
const RISKS = { worn: "This document's key is worn out", wearing: "This document's key is wearing out", weak: "This document has a weak cipher" };

/** @param {KeyStatus} key */
export function drawKey({ fingerprint, strength, passphrase, unsaved, wear, room }) {
  byId("fingerprint").textContent = fingerprint;
  byId("strength").textContent = passphrase ? `${strength}, from a passphrase` : strength;
  byId("unsaved").hidden = !unsaved;
  byId("unsaved-text").textContent = passphrase
    ? "Nobody can recover it. Keep the passphrase and the invite in a password manager, or make a backup."
    : "Nobody can recover it. Keep the invite in a password manager, or make a backup.";
  const risk = RISKS[wear.level];
  byId("risk").hidden = !risk;
  byId("risk-title").textContent = risk ?? "";
  byId("verdict").textContent = risk ? wear.verdict : "";
  byId("room-label").hidden = byId("room").hidden = room === undefined;
  byId("room").textContent = room === undefined ? "" : `About ${counted(room, "character")}. Continue in a new document soon.`;
}

/** @param {Blocked[]} blocked @param {string[]} allowed @param {(name: string, allow: boolean) => void} change */
export function drawBlocked(blocked, allowed, change) {
  /** @param {string} name @param {string} note @param {string} [verb] */
  function row(name, note, verb) {
    const item = element("li", {}, element("div", {}, element("code", {}, name), element("span", { className: "hint" }, note)));
    if (verb) item.append(element("button", { ariaLabel: `${verb} ${name}`, onclick: () => change(name, !allowed.includes(name)) }, verb));
    return item;
  }
  const stopped = blocked.filter(({ name }) => !allowed.includes(name));
  byId("blocked-list").replaceChildren(
    ...allowed.map((name) => row(name, "Allowed in clear", "Take back")),
    ...stopped.map(({ name, count, allowable }) => row(name, `Blocked ${counted(count, "time")}`, allowable ? "Allow" : undefined)),
  );
  const total = stopped.reduce((sum, { count }) => sum + count, 0);
  const summary = total > 0 ? `${counted(total, "request")} blocked` : "Nothing blocked";
  byId("blocked-summary").textContent = allowed.length > 0 ? `${summary}, ${allowed.length} allowed in clear` : summary;
}
