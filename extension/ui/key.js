// Draws what the popup knows of a protected document: its key, its wear and what was blocked.

import { byId, counted, element } from "./page.js";

/** @param {KeyStatus["wear"]} wear */
function drawWear({ written, repeated, share, level, verdict }) {
  const percent = Math.floor(share * 100);
  const hasCapacity = level !== "unlimited" && level !== "weak";
  const used = `${percent}% of safe capacity`;
  const gauge = byId("gauge");
  Object.assign(gauge, { hidden: !hasCapacity, className: level, ariaValueNow: String(Math.min(percent, 100)), ariaValueText: used });
  gauge.style.setProperty("--used", `${Math.min(percent, 100)}%`);
  const counts = element("span", { className: "hint" }, `${counted(written, "character")} written, ${repeated.toLocaleString("en")} repeated`);
  byId("wear").replaceChildren(...(level === "unlimited" ? ["None"] : [hasCapacity ? used : "No safe capacity", counts]));
  byId("verdict").textContent = verdict;
  byId("verdict").classList.toggle("problem", level === "worn" || level === "weak");
}

/** @param {KeyStatus} key */
export function drawKey({ fingerprint, strength, passphrase, unsaved, wear }) {
  byId("fingerprint").textContent = fingerprint;
  byId("strength").textContent = passphrase ? `${strength}, from a passphrase` : strength;
  byId("unsaved").hidden = !unsaved;
  byId("unsaved-text").textContent = passphrase
    ? "Nobody can recover it. Keep the passphrase and the invite in a password manager, or make a backup."
    : "Nobody can recover it. Keep the invite in a password manager, or make a backup.";
  drawWear(wear);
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
