// What the extension's pages share: the way to the worker, and how they speak to the user.

import { sitePattern } from "../worker/access.js";

/** @template {HTMLElement} [T=HTMLElement] @param {string} id @param {new () => T} [_type] @returns {T} */
export const byId = (id, _type) => /** @type {T} */ (document.getElementById(id));

/**
 * Strings among the children stay text.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Partial<NoInfer<HTMLElementTagNameMap[Tag]>>} properties @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** @param {string} message */
export const sentence = (message) => `${message.charAt(0).toUpperCase()}${message.slice(1)}.`;

/** @param {number} count @param {string} noun */
export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** Resolves to the worker's reply, or rejects with a Failure. @param {UIRequest} request @returns {Promise<any>} */
export function ask(request) {
  return new Promise((resolve, reject) => {
    const port = chrome.runtime.connect({ name: "ui" });
    port.onMessage.addListener((reply) => {
      port.disconnect();
      if (reply.error) reject(reply.error);
      else resolve(reply);
    });
    port.onDisconnect.addListener(() => {
      void chrome.runtime.lastError;
      reject({ code: "disconnected", message: "the extension was restarted; check whether this took effect, and try again" });
    });
    port.postMessage(request);
  });
}

/** The permission for a site. @param {string} site */
export const accessTo = (site) => ({ origins: [sitePattern(site)] });

/** The page that asks for a site. @param {string} site */
export const accessPage = (site) => `/ui/access.html?site=${encodeURIComponent(site)}`;

/** Shows a message where a screen reader announces it. @param {HTMLElement} region @param {string} text */
export function say(region, text, isProblem = false) {
  region.classList.toggle("problem", isProblem);
  region.textContent = text;
  if (text) region.scrollIntoView({ block: "nearest" });
}

let busy = false;
/** @type {PromiseWithResolvers<void> | undefined} */
let running;
/** Answers "Go back" to the concern that is on show. @type {(() => void) | undefined} */
let backOut;

/** Backs out of any concern, and resolves once a new task can start. */
export async function interrupt() {
  backOut?.();
  while (busy) await running?.promise;
}

/**
 * Runs one task at a time, and shows its progress and any failure in `region`.
 * Nothing is disabled meanwhile, since that would lose the keyboard's focus.
 * @param {HTMLElement} region @param {string} progress @param {() => Promise<string | void>} task resolves to what to say
 */
export async function attempt(region, progress, task) {
  if (busy) return;
  document.body.classList.toggle("busy", (busy = true));
  running = Promise.withResolvers();
  say(region, progress);
  try {
    say(region, (await task()) ?? "");
  } catch (failure) {
    say(region, sentence(/** @type {Failure} */ (failure).message), true);
  } finally {
    document.body.classList.toggle("busy", (busy = false));
    running.resolve();
  }
}

/** Hands a form's values to `submit`, if a passphrase that it asks for twice agrees. @param {string} id @param {(values: Record<string, string>) => unknown} submit */
export function onSubmit(id, submit) {
  const form = byId(id, HTMLFormElement);
  const values = () => /** @type {Record<string, string>} */ (Object.fromEntries(new FormData(form)));
  form.addEventListener("input", () => {
    const { passphrase, again } = values();
    const repeat = form.elements.namedItem("again");
    if (repeat instanceof HTMLInputElement) repeat.setCustomValidity(again === passphrase ? "" : "The two passphrases differ.");
  });
  // The browser cannot point at a field that is folded away.
  form.addEventListener("invalid", ({ target }) => /** @type {Element} */ (target).closest("details")?.setAttribute("open", ""), true);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    void submit(values());
  });
}

/**
 * Puts a concern in place of the page until the user has answered.
 * @param {Concern} concern @param {string} [instead] labels the better way, if there is one
 * @returns {Promise<"instead" | "accept" | "cancel">}
 */
export function raise({ title, text, accept }, instead) {
  const page = byId("page");
  const focused = document.activeElement;
  const heading = element("h1", { id: "concern-title" }, title);
  const buttons = element("div", { className: "buttons" });
  const dialog = element("div", { role: "alertdialog", tabIndex: -1 }, heading, element("p", { id: "concern-text" }, text), buttons);
  dialog.setAttribute("aria-labelledby", heading.id);
  dialog.setAttribute("aria-describedby", "concern-text");

  return new Promise((resolve) => {
    /** @param {"instead" | "accept" | "cancel"} answer */
    const close = (answer) => {
      backOut = undefined;
      dialog.remove();
      page.hidden = false;
      document.body.classList.toggle("busy", busy);
      if (focused instanceof HTMLElement) focused.focus();
      resolve(answer);
    };
    if (instead) buttons.append(element("button", { className: "primary", onclick: () => close("instead") }, instead));
    buttons.append(element("button", { onclick: () => close("cancel") }, "Go back"));
    if (accept) buttons.append(element("button", { className: "risky", onclick: () => close("accept") }, accept));
    dialog.addEventListener("keydown", (event) => {
      if (event.key !== "Escape") return;
      event.preventDefault();
      close("cancel");
    });
    backOut = () => close("cancel");
    page.hidden = true;
    document.body.classList.remove("busy");
    page.after(dialog);
    // No button takes the focus, so a second Enter cannot answer unread.
    dialog.focus();
  });
}

/** The same request, with a concern overruled. @param {UIRequest} request @param {Concern} concern @returns {UIRequest} */
export const overruling = (request, { code }) => ({ ...request, accept: [...(request.accept ?? []), code] });

/** Resolves to the reply, or to undefined if the user backs out at a concern. @param {UIRequest} request @returns {Promise<any>} */
export async function insist(request) {
  const reply = await ask(request);
  if (!reply.concern) return reply;
  if ((await raise(reply.concern)) === "accept") return insist(overruling(request, reply.concern));
}
