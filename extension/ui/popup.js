// The toolbar popup. As a page of its own, ?tab=ID names the tab that it is about.

import { allowOnce, isHeldClosed } from "../worker/doubt.js";
import { askPage } from "../worker/report.js";
import { PATIENCE_MS } from "../worker/shown.js";
import { pause } from "../worker/wait.js";
import { drawChoices } from "./choices.js";
import { showsCiphertext } from "./ciphertext.js";
import { drawBlocked, drawKey } from "./key.js";
import { accessPage, accessTo, ask, attempt, byId, onSubmit, overruling, raise, sentence } from "./page.js";
import { joinedWith, joinOnPaste, NO_PASSPHRASE } from "./paste.js";
import { drawWarnings } from "./warnings.js";

const REFRESH_MS = 500;
const MENDED_IN_SETUP = ["no-keychain", "key-file-locked"];
const INSTEAD = { create: "Start a new protected document", join: "Join with an invite", follow: "Open the invite's document" };

const message = byId("message");
const named = new URLSearchParams(location.search).get("tab");
const tabId = named ? Number(named) : ((await chrome.tabs.query({ active: true, currentWindow: true }))[0]?.id ?? NaN);

let address = "";
/** @type {TabStatus | undefined} */
let status;
/** @type {TabReport | undefined} */
let report;
let hasAccess = true;
/** The view that Back leads to. */
let home = "elsewhere";
/** The invite that was last pasted is for its own document, whatever this tab shows. */
let inviteLeadsAway = false;

/** @param {string} selector */
const all = (selector) => /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(selector));

/** @param {string} view */
function show(view) {
  for (const section of all("[data-view]")) {
    const wasHidden = section.hidden;
    section.hidden = section.dataset.view !== view;
    if (wasHidden && !section.hidden) section.querySelector("h1")?.focus();
  }
}

/** @param {string} title @param {Failure} failure */
function drawProblem(title, { code, message }) {
  byId("problem-title").textContent = title;
  byId("problem-text").textContent = sentence(message);
  byId("problem-setup").textContent = { "key-file-locked": "Unlock the key file", "key-lost": "Restore a backup" }[code] ?? "Check the setup";
  for (const button of all("[data-lost]")) button.hidden = code !== "key-lost";
}

/** @param {Partial<Caveat>} caveat */
function drawCaveat({ experimental = "", title = "", limits = "" } = {}) {
  for (const hint of all("[data-experimental]")) Object.assign(hint, { hidden: !experimental, textContent: experimental });
  byId("limits").hidden = !limits;
  byId("limits-title").textContent = title;
  byId("limits-text").textContent = limits;
}

/** A key is not enough: only the page can say that it is protected. @param {KeyStatus} key @param {boolean} loading */
function drawPageState(key, loading) {
  const notice = report?.notices.find(({ level }) => level !== "warning");
  let [mood, title, text, mend] = ["good", "This document is protected", "", ""];
  if (!hasAccess) {
    [mood, title, mend] = ["bad", "Inkveil has no access to this site", "Give access"];
    text = "Do not type here: it would not be encrypted.";
  } else if (notice) {
    [mood, title, text] = ["bad", notice.title, "The notice in the page says what to do."];
  } else if (report?.protection !== "on" && (loading || report?.protection === "pending")) {
    [mood, title] = ["", "Opening the document…"];
  } else if (report?.protection !== "on") {
    [mood, title, mend] = ["bad", "This tab is not protected yet", "Reload"];
    text = "The document has a key. Reload before you type.";
  }
  Object.assign(byId("state"), { className: `state ${mood}`, textContent: title });
  byId("trouble").hidden = !text;
  byId("trouble-text").textContent = text;
  Object.assign(byId("mend"), { hidden: !mend, textContent: mend });
  // Redrawing the list would take the focus from its buttons.
  if (!byId("blocked-list").contains(document.activeElement) && !byId("page").hidden) drawBlocked(report?.blocked ?? [], key.allowed, setAllowed);
}

let drawn = "";

/** Follows the page as it reloads. It redraws only on a change, so as not to disturb a screen reader. */
async function watchPage() {
  const tab = await chrome.tabs.get(tabId).catch(() => undefined);
  report = await askPage(tabId);
  const now = JSON.stringify([report, tab?.status, status?.key, hasAccess]);
  if (!status?.key || now === drawn) return;
  drawn = now;
  drawPageState(status.key, tab?.status === "loading");
}

/** Reads everything afresh. */
async function refresh() {
  address = (await chrome.tabs.get(tabId).catch(() => undefined))?.url ?? "";
  byId("doubt").hidden = !(await isHeldClosed(tabId));
  await drawWarnings();
  try {
    status = /** @type {TabStatus} */ (await ask({ op: "status", address }));
  } catch (failure) {
    drawProblem("Inkveil is not ready", /** @type {Failure} */ (failure));
    return show((home = "problem"));
  }
  const { provider, key, problem } = status;
  hasAccess = !provider || (await chrome.permissions.contains(accessTo(provider.site)));
  drawChoices(status);
  drawCaveat(status.caveat);
  byId("join-alone").hidden = !provider;
  for (const name of all("[data-provider]")) name.textContent = provider?.name ?? "";
  for (const link of all("[data-stored]")) link.setAttribute("href", `stored.html?address=${encodeURIComponent(address)}`);
  for (const hint of all("[data-access]")) {
    Object.assign(hint, { hidden: hasAccess, textContent: `The browser will ask whether Inkveil may work on ${provider?.site}.` });
  }
  if (problem) drawProblem("This protected document cannot be opened", problem);
  if (key) drawKey(key);
  // Without a key there is nothing to draw, and a busy tab would hold up the rest.
  const watched = watchPage();
  if (key) await watched;
  home = problem ? "problem" : key ? "protected" : provider ? "unprotected" : "elsewhere";
  const looked = home === "unprotected" ? showsCiphertext(tabId, address) : Promise.resolve(false);
  lead(Boolean(await Promise.race([looked, pause(PATIENCE_MS)])));
  // A busy tab answers late. By then the user may have gone on.
  void looked.then((needsInvite) => needsInvite && !all("[data-view=unprotected]")[0].hidden && !byId("page").hidden && lead(true));
}

/** @param {boolean} needsInvite */
function lead(needsInvite) {
  byId("needs-invite").hidden = !needsInvite;
  show(needsInvite ? "join" : home);
}

/** Hands a change to the worker. The browser shows its prompt for a site only straight from a click. @param {UIRequest} request */
async function change(request) {
  const access = request.provider && !hasAccess ? accessTo(request.provider.site) : undefined;
  // It will not prompt if the click or the paste is too long ago.
  const asked = access && chrome.permissions.request(access).catch(() => false);
  const reply = ask({ ...request, ...access, tabId }).catch((error) => ({ error }));
  // After a refusal, any further request ends the worker's wait.
  if ((await asked) === false) await ask({ op: "resume", tabId });
  else hasAccess ||= access !== undefined;
  return conclude(await reply);
}

/** Takes the user through a reply, which may be to a popup that has since closed. @param {UIReply} reply @returns {Promise<string | void>} */
async function conclude({ error, concern, request }) {
  if (error && !MENDED_IN_SETUP.includes(error.code)) return Promise.reject(error);
  if (error) {
    drawProblem("Inkveil is not ready", error);
    return show("problem");
  }
  if (!request) return;
  if (concern) {
    const answer = await raise(concern, concern.instead && INSTEAD[concern.instead]);
    if (answer === "accept") return change(overruling(request, concern));
    if (answer === "cancel") return;
    if (concern.instead === "join") return show("join");
    return change(concern.instead === "create" ? { ...request, op: "create" } : { ...request, address: "", provider: undefined });
  }
  inviteLeadsAway = false;
  for (const form of document.forms) for (const field of form.querySelectorAll("input, textarea")) Object.assign(field, { value: "" });
  await refresh();
  if (request.op === "create") return "The new document is open in another tab, and protected.";
  if (request.op === "remove") return "The key is removed.";
  if (!request.address) return joinedWith(request.passphrase);
  if (request.invite && !request.passphrase) return NO_PASSPHRASE;
}

/** @param {string} op @param {Record<string, string>} values @returns {UIRequest} */
function requestFor(op, { scheme, lang, passphrase, invite }) {
  const provider = status?.provider;
  return { op, address: provider ? address : "", provider, scheme, lang, locale: navigator.language, passphrase, invite: invite?.trim() };
}

/** @param {Record<string, string>} values */
async function join(values) {
  const request = requestFor("join", values);
  if (request.invite) return change(inviteLeadsAway ? { ...request, address: "", provider: undefined } : request);
  if (values.passphrase && status?.provider) return change(request);
  throw new Error(status?.provider ? "paste an invite, or enter the passphrase" : "paste an invite; to join with a passphrase alone, open the document first");
}

/** An invite leads to its own document, unless this tab's may be that, or a copy of it. @param {string} invite @param {Element | null} target */
async function joinPasted(invite, target) {
  const field = byId("join-passphrase", HTMLInputElement);
  // One that was typed into any form counts.
  field.value ||= [...document.forms].map((form) => String(new FormData(form).get("passphrase") ?? "")).find(Boolean) ?? "";
  byId("invite", HTMLTextAreaElement).value = invite;
  const looksEncrypted = !byId("needs-invite").hidden || report?.notices.some(({ code }) => code === "needs-invite");
  const namesThisTab = invite.includes(address.split(/[?#]/)[0]);
  inviteLeadsAway = Boolean(status?.key) || !(namesThisTab || looksEncrypted || target === byId("invite"));
  try {
    return await join({ invite, passphrase: field.value });
  } catch (failure) {
    show("join");
    if (/** @type {Failure} */ (failure).code === "need-passphrase") field.focus();
    throw failure;
  }
}

/** @param {string} text */
async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    const area = Object.assign(byId("copy-by-hand", HTMLTextAreaElement), { hidden: false, value: text });
    area.focus();
    area.select();
    throw new Error("the browser did not allow copying; copy the selected text yourself");
  }
}

/** @param {string} name @param {boolean} on */
function setAllowed(name, on) {
  return attempt(message, "", async () => {
    const text =
      `From now on it passes unencrypted in this document, and ${status?.provider?.name} can read any text that it holds. ` +
      "You can take this back, but not what has been sent.";
    if (on && (await raise({ code: "allow", title: `Allow ${name}?`, text, accept: "Allow it in clear" })) !== "accept") return;
    await ask({ op: "mark", address, mark: `allow ${name}`, on });
    byId("blocked-summary").focus();
    await refresh();
    return on ? `${name} now passes in clear.` : `${name} is blocked again.`;
  });
}

/** @param {string} selector @param {string} progress @param {() => Promise<string | void>} task */
function onClick(selector, progress, task) {
  for (const button of all(selector)) button.addEventListener("click", () => attempt(message, progress, task));
}

onSubmit("protect", (values) => attempt(message, "Protecting…", () => change(requestFor("protect", values))));
onSubmit("move", (values) => attempt(message, "Opening a new document…", () => change(requestFor("create", values))));
onSubmit("join", (values) => attempt(message, "Joining…", () => join(values)));
for (const view of ["join", "move", "home"]) onClick(`[data-go=${view}]`, "", async () => show(view === "home" ? home : view));
onClick("[data-remove]", "Removing…", () => change({ op: "remove", address }));
onClick("#retry", "Checking…", refresh);
onClick("#open-anyway", "", async () => {
  const text = "If it has a key, what you type reaches the provider unencrypted, and cannot be taken back. This holds until the page is next loaded.";
  if ((await raise({ code: "undecided", title: "Open this document unprotected?", text, accept: "Open it unprotected" })) !== "accept") return;
  await allowOnce(tabId);
  await chrome.tabs.reload(tabId);
  byId("doubt").hidden = true;
  document.querySelector("[data-view]:not([hidden])")?.querySelector("h1")?.focus();
  return "The document is open, and not protected.";
});
onClick("#mend", "", async () => {
  await (hasAccess ? chrome.tabs.reload(tabId) : chrome.tabs.create({ url: accessPage(status?.provider?.site ?? "") }));
});
onClick("#copy-report", "", () => copy(report?.text ?? "").then(() => "Report copied. It holds none of the document's text."));
onClick("#copy-invite", "", async () => {
  const reply = await ask({ op: "invite", address });
  // The first release of the host has no message.
  await copy(reply.message ?? reply.invite);
  if (status?.key?.passphrase) return "Invite copied, with instructions. It works only together with the passphrase.";
  return `Invite copied, with instructions. Whoever has it can read the document, so send it where ${status?.provider?.name} cannot see it.`;
});
onClick("#saved", "", async () => {
  await ask({ op: "mark", address, mark: "unsaved key", on: false });
  await refresh();
  byId("state").focus();
});

joinOnPaste(message, joinPasted);
setInterval(watchPage, REFRESH_MS);
void attempt(message, "Checking…", async () => {
  const earlier = ask({ op: "resume", tabId }).catch((error) => ({ error }));
  await refresh();
  return conclude(await earlier);
});
