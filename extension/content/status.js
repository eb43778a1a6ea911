// What the user knows of a page: its notices, what was blocked, and the toolbar badge.
"use strict";

/**
 * @typedef {object} ActiveNotice
 * @property {Notice} notice
 * @property {string} [unsaved]
 * @property {string} [allow] the name that it offers to allow
 * @property {boolean} [folded] it no longer covers the editor
 * @property {boolean} [hidden] it still holds, but the user has put it away
 */

class PageStatus {
  static MAX_BLOCKED = 200;
  /** Only the most urgent notice shows. */
  static URGENCY = ["warning", "stopped", "confirm", "fatal"];

  #board = new NoticeBoard();
  /** @type {Map<string, ActiveNotice>} */
  #active = new Map();
  /** @type {ActiveNotice | undefined} */
  #drawn;
  #isAsking = false;
  /** @type {Map<string, Blocked>} */
  #blocked = new Map();
  /** By code, the text that a dismissed warning showed. Only other text brings it back. @type {Map<string, string>} */
  #dismissed = new Map();
  #troubled = false;
  #mayLeave = false;
  #link;
  #pending;

  /** @param {HostLink} link @param {() => Watchdog["pending"]} pending */
  constructor(link, pending) {
    this.#link = link;
    this.#pending = pending;
    addEventListener("beforeunload", (event) => {
      const stopped = this.#all().filter(({ notice }) => notice.level === "stopped");
      if (this.#mayLeave || (stopped.length === 0 && pending() !== "partly")) return;
      event.preventDefault();
      for (const active of stopped) this.#set({ ...active, hidden: false });
    });
  }

  #all() {
    return [...this.#active.values()];
  }

  /** Whether the editor cannot start, and would take the notice that says why with it if it reloaded. */
  get isHeld() {
    return this.#all().some(({ notice }) => notice.level === "fatal" || notice.code === "code-blocked");
  }

  /** Takes in what the host said of some traffic. @param {HostVerdict} verdict */
  record({ dropped, leftOut = [], blocked = dropped?.name, allowable = dropped?.allowable ?? false, notices = [], unsaved, saved, keep }) {
    if (blocked) this.#list(blocked, allowable);
    for (const part of leftOut.slice(1)) this.#list(part.name, part.allowable);
    for (const [code, active] of this.#active) {
      const hostIsBack = code === "host" && !active.unsaved;
      // A page that could not open is only open once the host has taken its document.
      const isOver = active.notice.level === "stopped" ? saved || hostIsBack : hostIsBack && keep;
      if (isOver && code !== Watchdog.UNSAVED.code) this.remove(code);
    }
    for (const notice of notices) {
      const allow = allowable && notice.details?.includes(blocked ?? "") ? blocked : undefined;
      if (notice.level !== "ask") this.show({ notice, unsaved, allow });
    }
  }

  /** @param {string} name @param {boolean} allowable */
  #list(name, allowable) {
    if (!this.#blocked.has(name) && this.#blocked.size >= PageStatus.MAX_BLOCKED) return;
    this.#blocked.set(name, { name, allowable, count: (this.#blocked.get(name)?.count ?? 0) + 1 });
  }

  /** Says that the host gave no verdict. @param {Failure} failure @param {boolean} loaded @param {string} unsaved */
  fail({ code, message }, loaded, unsaved) {
    const cause = `${message.charAt(0).toUpperCase()}${message.slice(1)}.`;
    const isUnknown = code === "undecided" || code === "too-many";
    const title = isUnknown ? "Inkveil keeps this document closed" : "Inkveil cannot open this protected document";
    /** @type {Notice} */
    const notice = loaded
      ? {
          code: "host",
          level: "stopped",
          title: "Inkveil cannot save this document",
          text: `${cause} Your latest edits are not saved, and nothing was sent in clear. Saving goes on by itself once this is mended.`,
        }
      : { code: "host", level: "fatal", title, text: `${cause} Then reload.` };
    this.show({ notice, unsaved: unsaved || this.#active.get("host")?.unsaved });
  }

  /** @param {ActiveNotice} next */
  show(next) {
    const { notice, unsaved = "" } = next;
    const old = this.#active.get(notice.code);
    const isRepeat = old && old.unsaved === next.unsaved && JSON.stringify(old.notice) === JSON.stringify(notice);
    const isFatal = this.#all().some((active) => active.notice.level === "fatal");
    if (isRepeat || (isFatal && !unsaved) || this.#dismissed.get(notice.code) === PageStatus.#shownText(next)) return;
    const { folded, hidden } = old?.notice.level === notice.level ? old : next;
    this.#set({ ...next, folded, hidden });
  }

  /** @param {ActiveNotice} active */
  #set(active) {
    this.#active.set(active.notice.code, active);
    this.#update();
  }

  /** @param {string} code */
  remove(code) {
    if (this.#active.delete(code)) this.#update();
  }

  #update() {
    const troubled = this.#all().some(({ notice }) => notice.level !== "warning");
    if (troubled !== this.#troubled) this.#link.post({ op: "trouble", troubled }).catch(() => {});
    this.#troubled = troubled;

    // A frame's warnings are those of its page. Among equals, one that has text to copy comes first.
    const visible = this.#all().filter(({ notice, hidden }) => !hidden && (notice.level !== "warning" || window === top));
    /** @param {ActiveNotice} active */
    const urgency = ({ notice, unsaved, folded }) => (folded ? 1 : 2 * PageStatus.URGENCY.indexOf(notice.level)) + (unsaved ? 1 : 0);
    const [first] = visible.sort((a, b) => urgency(b) - urgency(a));
    if (this.#isAsking || first === this.#drawn) return;
    this.#drawn = first;
    if (first) this.#draw(first);
    else this.#board.hide();
  }

  /** @param {ActiveNotice} active */
  #draw(active) {
    const { notice, unsaved, allow, folded } = active;
    const covers = !folded && (notice.level === "fatal" || notice.level === "confirm");
    const fold = () => this.#set({ ...active, folded: true });
    /** @type {NoticeAction[]} */
    const actions = [];
    if (unsaved) actions.push(NoticeBoard.copyAction("Copy unsaved text", () => unsaved));
    if (notice.level === "fatal" || notice.level === "stopped") {
      actions.push({ label: "Reload", run: () => this.#reload() });
      actions.push(NoticeBoard.copyAction("Copy report", () => this.report("on").text));
      actions.push(covers ? { label: "Show the page", run: fold } : { label: "Hide", run: () => this.#set({ ...active, hidden: true }) });
    } else if (notice.level === "confirm") {
      actions.push({ label: "Continue", run: () => this.#settle(notice.code, `confirm ${notice.code}`) });
    } else {
      actions.push({ label: "Dismiss", run: () => this.#dismiss(active) });
    }
    if (allow) actions.push({ label: "Allow…", run: () => this.#allow(allow, notice.code) });

    const text = unsaved && notice.level === "stopped" ? `${notice.text} Anything typed after the text below is only on the page.` : notice.text;
    this.#board.show({ ...notice, text }, actions, { unsaved, onEscape: covers ? fold : undefined });
  }

  #reload() {
    this.#mayLeave = !this.#all().some(({ unsaved }) => unsaved);
    location.reload();
  }

  /** The host remembers the title, so a later page is told only of what has changed. @param {ActiveNotice} active */
  #dismiss(active) {
    const { code, title } = active.notice;
    this.#dismissed.set(code, PageStatus.#shownText(active));
    this.#settle(code, `dismiss ${code} ${title}`);
  }

  /** The document's own text in a warning: offered for copying, or quoted. @param {ActiveNotice} active */
  static #shownText({ notice, unsaved = "" }) {
    return notice.code === "in-clear" ? notice.title + notice.text : unsaved;
  }

  /** @param {string} code @param {string} mark */
  #settle(code, mark) {
    this.remove(code);
    // A page with no key has no session, and nothing to remember.
    this.#link.post({ op: "mark", mark, on: true }).catch(() => {});
  }

  /** @param {string} name @param {string} code the notice that offered it */
  async #allow(name, code) {
    const title = "Let this pass unencrypted from now on?";
    const text =
      "In this document the provider can then read any text that it holds. " +
      "You can take this back in Inkveil's toolbar button, but not what has been sent.";
    if (!(await this.ask({ code: "allow", level: "ask", title, text, details: name }, "Allow it in clear"))) return;
    // If it cannot be stored, it still holds until the host ends.
    await this.#link.request({ op: "mark", mark: `allow ${name}`, on: true }).catch(() => {});
    if (this.#active.get(code)?.notice.level !== "stopped") this.remove(code);
  }

  /** @type {Promise<unknown>} */
  #lastQuestion = Promise.resolve();

  /** Asks a question, after any that is already waiting. @param {Notice} notice @param {string} yes */
  ask(notice, yes) {
    /** @returns {Promise<boolean>} */
    const question = () =>
      new Promise((resolve) => {
        /** @param {boolean} agreed */
        const answer = (agreed) => () => {
          this.#board.hide();
          this.#isAsking = false;
          this.#drawn = undefined;
          this.#update();
          resolve(agreed);
        };
        const actions = [
          { label: "Cancel", run: answer(false) },
          { label: yes, run: answer(true) },
        ];
        this.#isAsking = true;
        this.#board.show(notice, actions, { onEscape: answer(false) });
      });
    const answered = this.#lastQuestion.then(question);
    this.#lastQuestion = answered;
    return answered;
  }

  /** @param {Protection} protection @returns {TabReport} */
  report(protection) {
    const blocked = [...this.#blocked.values()];
    const notices = this.#all().map(({ notice }) => notice);
    const lines = [
      `Inkveil ${chrome.runtime?.getManifest?.().version ?? ""}`,
      navigator.userAgent,
      ...notices.map(({ level, code }) => `notice ${code} (${level})`),
      ...blocked.map(({ name, count }) => `blocked ${name} (${count})`),
    ];
    const unsaved = this.#pending() !== "none" || this.#all().some((active) => Boolean(active.unsaved));
    return { protection, blocked, notices, unsaved, text: lines.join("\n") };
  }
}
