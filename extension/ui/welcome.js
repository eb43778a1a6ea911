// The welcome page: checks the setup, starts and joins documents, and holds what must not happen in a popup that may close.

import { accessPage, accessTo, ask, attempt, byId, counted, element, insist, onSubmit, sentence } from "./page.js";
import { joinAndOpen, joinOnPaste } from "./paste.js";
import { drawWarnings } from "./warnings.js";

const DOCS = "https://docs.google.com";
/** Far above any real backup. The host has the exact limit. */
const MAX_BACKUP_BYTES = 32 << 20;

/** @param {"good" | "bad" | ""} mood @param {string} title @param {...(Node | string)} details */
const check = (mood, title, ...details) => element("li", {}, element("strong", { className: `state ${mood}` }, title), element("p", {}, ...details));

/** @param {string} site @param {string} label */
const accessLink = (site, label) => element("a", { href: accessPage(site) }, label);

async function checkSetup() {
  const checks = [];
  /** @type {{version: string, keyFile: boolean, keychain?: string, keychainCode?: string} | undefined} */
  const host = await ask({ op: "setup" }).catch((/** @type {Failure} */ { message }) => {
    checks.push(check("bad", "The Inkveil program does not answer", sentence(message)), check("", "The keychain is not checked yet", "That needs the program."));
  });
  if (host) {
    const vault = host.keyFile ? "key file" : "keychain";
    checks.push(
      check("good", "The Inkveil program answers", `Version ${host.version}`),
      host.keychain
        ? check("bad", `The ${vault} is not ready`, sentence(host.keychain))
        : check("good", `The ${vault} works`, "A test secret was stored and read back."),
    );
  }
  const hasAccess = await chrome.permissions.contains(accessTo(DOCS));
  if (!hasAccess) checks.push(check("bad", "Inkveil has no access to Google Docs, Slides and Sheets", "Until it has, nothing there is protected. ", accessLink(DOCS, "Give access")));
  byId("checks").replaceChildren(...checks);
  byId("keyfile").hidden = host?.keychainCode !== "no-keychain";
  byId("unlock").hidden = host?.keychainCode !== "key-file-locked";
  byId("recheck").hidden = host !== undefined && !host.keychain && hasAccess;
  await drawWarnings();
  await listDocuments();
}

async function listDocuments() {
  const reply = await ask({ op: "list" }).catch(() => undefined);
  /** @type {{address: string, site: string, strength: string, unsaved: boolean}[]} */
  const documents = JSON.parse(reply?.body ?? "[]");
  const rows = documents.map(async ({ address, site, strength, unsaved }) => {
    const isWebAddress = /^https?:/.test(site) && address.startsWith(site);
    // Opened without access, a document would take typing in clear.
    const opens = isWebAddress && (await chrome.permissions.contains(accessTo(site)));
    const name = opens ? element("a", { href: address, target: "_blank", rel: "noreferrer" }, address) : address;
    const note = element("span", { className: "hint" }, unsaved ? `${strength}. Its key is not saved anywhere else yet.` : strength);
    return element("li", {}, element("div", {}, name, note), isWebAddress && !opens ? accessLink(site, "Give access") : "");
  });
  byId("documents").replaceChildren(...(await Promise.all(rows)));
  Object.assign(byId("no-documents"), { hidden: documents.length > 0, textContent: reply ? "None yet." : "They cannot be listed until the setup works." });
}

/** @param {File} file @returns {Promise<string>} */
function readBase64(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(",")[1] ?? "");
    reader.onerror = () => reject(new Error("the file cannot be read; choose it again"));
    reader.readAsDataURL(file);
  });
}

/** @param {string} passphrase */
async function backUp(passphrase) {
  const made = await insist({ op: "backup", passphrase, deadline: 120_000 });
  if (!made) return;
  const download = `inkveil-keys-${new Date().toISOString().slice(0, 10)}.backup`;
  element("a", { download, href: URL.createObjectURL(new Blob([made.body], { type: "application/octet-stream" })) }).click();
  byId("backup", HTMLFormElement).reset();
  await listDocuments();
  const saved = `${download} holds ${counted(made.count, "key")}. Find it in your downloads, and keep a copy away from this computer`;
  if (made.lost.length === 0) return `${saved}.`;
  throw new Error(`the keys of these documents are gone, so keep your earlier backups: ${made.lost.join(", ")}. ${saved}`);
}

/** @param {string} passphrase */
async function restore(passphrase) {
  const file = byId("backup-file", HTMLInputElement).files?.[0];
  if (!file || file.size > MAX_BACKUP_BYTES) throw new Error("that file is too large to be an Inkveil backup; choose the file that Inkveil saved");
  const { added, present, conflicts, warning } = await ask({ op: "restore", passphrase, body: await readBase64(file) });
  byId("restore", HTMLFormElement).reset();
  await listDocuments();
  const restored = `Restored ${counted(added.length, "key")}${present.length > 0 ? `; you already had ${present.length}` : ""}`;
  const problems = [conflicts.length > 0 && `these documents have a different key here, which was kept: ${conflicts.join(", ")}`, warning].filter(Boolean);
  if (problems.length === 0) return `${restored}.`;
  throw new Error(`${restored}. ${problems.map(sentence).join(" ").slice(0, -1)}`);
}

/** @param {string} invite */
async function join(invite) {
  const passphrase = byId("join-passphrase", HTMLInputElement);
  byId("invite", HTMLTextAreaElement).value = invite;
  const outcome = await joinAndOpen(invite, passphrase.value).catch((failure) => {
    if (failure.code === "need-passphrase") passphrase.focus();
    throw failure;
  });
  if (!outcome) return;
  byId("join", HTMLFormElement).reset();
  await listDocuments();
  return outcome;
}

/** Starts a pad, under a name that nobody can guess. @param {string} typed the address of a site, or of any pad on it */
async function startPad(typed) {
  const site = URL.parse(typed.includes("://") ? typed : `${/^(localhost|127\.0\.0\.1)\b/.test(typed) ? "http" : "https"}://${typed}`);
  const notASite = new Error("that is not the address of an Etherpad site; copy it from the browser's address bar");
  // A wildcard would ask for more than one site.
  if (!site || !/^https?:$/.test(site.protocol) || /[*%]/.test(site.hostname) || site.origin === DOCS) throw notASite;
  // Firefox prompts only if nothing has been awaited since the click.
  if (!(await chrome.permissions.request(accessTo(site.origin)))) throw new Error("Inkveil was not given access to this site, so nothing was changed");
  const address = `${site.origin}${site.pathname.replace(/\/p\/[^/]*(\/timeslider)?\/?$|\/$/, "")}/p/new`;
  const { provider } = await ask({ op: "status", address });
  if (!provider) throw notASite;
  await ask({ op: "create", address, provider, locale: navigator.language, tabId: (await chrome.tabs.getCurrent())?.id });
  await listDocuments();
  return "The new pad is open in another tab, with a key of its own.";
}

const setupMessage = byId("setup-message");

/** Checks again once the control that the user was on may have gone. */
async function recheck() {
  await checkSetup();
  byId("setup-title").focus();
}

for (const op of ["keyfile", "unlock"]) {
  onSubmit(op, ({ passphrase }) =>
    attempt(setupMessage, "Working…", async () => {
      if (!(await insist({ op, passphrase }))) return;
      byId(op, HTMLFormElement).reset();
      await recheck();
    }),
  );
}
onSubmit("join", ({ invite }) => attempt(byId("join-message"), "Joining…", () => join(invite)));
joinOnPaste(byId("join-message"), join);
onSubmit("pad", ({ site }) => attempt(byId("pad-message"), "Opening a new pad…", () => startPad(site.trim())));
onSubmit("backup", ({ passphrase }) => attempt(byId("backup-message"), "Encrypting your keys…", () => backUp(passphrase)));
onSubmit("restore", ({ passphrase }) => attempt(byId("restore-message"), "Restoring…", () => restore(passphrase)));
byId("recheck").addEventListener("click", () => attempt(setupMessage, "Checking…", recheck));

await attempt(setupMessage, "Checking… If your keychain asks, allow it.", checkSetup);
if (location.hash === "#backup") byId("backup").querySelector("input")?.focus();
document.addEventListener("visibilitychange", () => document.hidden || listDocuments());
