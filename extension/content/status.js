// What the user knows of a page: its notices, what was blocked, and the toolbar badge.
"use strict";

/** @typedef {{notice: Notice, unsaved?: string, allow?: string, folded?: boolean}} ActiveNotice */

class PageStatus {
  /** A dismissed warning stays away this long, however often its cause repeats. */
  static QUIET_MS = 60_000;
  static MAX_BLOCKED = 200;

  #board = new NoticeBoard();
  /** @type {Map<string, ActiveNotice>} */
  #active = new Map();
  /** @type {Map<string, Blocked>} */
  #blocked = new Map();
  /** @type {Map<string, number>} */
  #quietUntil = new Map();
  #troubled = false;
  /** A save has been made or stopped, and the server has not taken it. */
  #unsaved = false;
  #link;

  /** @param {HostLink} link */
  constructor(link) {
    this.#link = link;
    addEventListener("beforeunload", (event) => {
      if ([...this.#active.values()].some(({ notice }) => notice.level === "stopped")) event.preventDefault();
    });
  }

  /** Takes in what the host said of some traffic. @param {HostVerdict} verdict */
  record({ dropped, leftOut = [], blocked = dropped?.name, allowable = dropped?.allowable ?? false, ...verdict }) {
    const { notices = [], unsaved, saved, settled, keep } = verdict;
    if (blocked) this.#list(blocked, allowable);
    for (const part of leftOut.slice(1)) this.#list(part.name, part.allowable);
    this.#unsaved = saved ?? (this.#unsaved && !settled);
    for (const [code, active] of this.#active) {
      const hostIsBack = code === "host" && !active.unsaved;
      // A page that could not open is only open once the host has taken its document.
      if (active.notice.level === "stopped" ? saved || hostIsBack : hostIsBack && keep) this.#remove(code);
    }
    for (const notice of notices) {
      if (notice.level !== "ask") this.show({ notice, unsaved, allow: allowable ? blocked : undefined });
    }
  }

  /** @param {string} name @param {boolean} allowable */
  #list(name, allowable) {
    if (!this.#blocked.has(name) && this.#blocked.size >= PageStatus.MAX_BLOCKED) return;
    this.#blocked.set(name, { name, allowable, count: (this.#blocked.get(name)?.count ?? 0) + 1 });
  }

  /** Says that the host gave no verdict. @param {Failure} failure @param {boolean} loaded @param {string} unsaved */
  fail({ message }, loaded, unsaved) {
    const cause = `${message.charAt(0).toUpperCase()}${message.slice(1)}.`;
    /** @type {Notice} */
    const notice = loaded
      ? {
          code: "host",
          level: "stopped",
          title: "Inkveil cannot save this document",
          text: `${cause} Your latest edits are not saved, and nothing was sent in clear. Saving goes on by itself once this is mended.`,
        }
      : { code: "host", level: "fatal", title: "Inkveil cannot open this protected document", text: `${cause} Then reload.` };
    this.show({ notice, unsaved: unsaved || this.#active.get("host")?.unsaved });
  }

  /** @param {ActiveNotice} next */
  show(next) {
    const { code, level } = next.notice;
    const old = this.#active.get(code);
    const isRepeat = old && old.unsaved === next.unsaved && JSON.stringify(old.notice) === JSON.stringify(next.notice);
    const isFatal = [...this.#active.values()].some(({ notice }) => notice.level === "fatal");
    if (isRepeat || (isFatal && !next.unsaved) || Date.now() < (this.#quietUntil.get(next.allow ?? code) ?? 0)) return;
    this.#draw({ ...next, folded: level === "warning" || (old?.folded && old.notice.level === level) });
  }

  /** @param {ActiveNotice} active */
  #draw(active) {
    const { notice, unsaved, allow, folded } = active;
    const fold = () => this.#draw({ ...active, folded: true });
    const dismiss = () => {
      if (!unsaved) this.#quietUntil.set(allow ?? notice.code, Date.now() + PageStatus.QUIET_MS);
      this.#remove(notice.code);
    };
    /** @type {NoticeAction[]} */
    const actions = [];
    if (unsaved) actions.push(NoticeBoard.copyAction("Copy unsaved text", () => unsaved));
    if (notice.level === "fatal" || notice.code === "code-blocked") actions.push({ label: "Reload", run: () => location.reload() });
    if (notice.level === "fatal" || notice.level === "stopped") {
      actions.push(NoticeBoard.copyAction("Copy report", () => this.report("on").text));
      if (!folded) actions.push({ label: "Show the page", run: fold });
    } else if (notice.level === "confirm") {
      actions.push({ label: "Continue", run: () => this.#confirm(notice.code) });
    } else {
      actions.push({ label: "Dismiss", run: dismiss });
    }
    if (allow) actions.push({ label: "Allow…", run: () => this.#allow(allow, notice.code) });

    const text = unsaved && notice.level === "stopped" ? `${notice.text} Anything typed after the text below is only on the page.` : notice.text;
    this.#active.set(notice.code, active);
    this.#board.show({ ...notice, text }, actions, { unsaved, onEscape: folded ? undefined : fold });
    this.#updateBadge();
  }

  /** @param {string} code */
  #remove(code) {
    this.#active.delete(code);
    this.#board.hide(code);
    this.#updateBadge();
  }

  /** @param {string} code */
  #confirm(code) {
    this.#remove(code);
    // A page with no key has no session, and nothing to remember.
    this.#link.post({ op: "mark", mark: `confirm ${code}`, on: true }).catch(() => {});
  }

  /** @param {string} name @param {string} code the notice that offered it */
  async #allow(name, code) {
    const text =
      "From now on it passes unencrypted in this document, and the provider can read any text that it holds. " +
      "You can take this back in Inkveil's toolbar button, but not what has been sent.";
    if (!(await this.ask({ code: "allow", level: "ask", title: `Allow ${name}?`, text }, "Allow it in clear"))) return;
    // If it cannot be stored, it still holds until the host ends.
    await this.#link.request({ op: "mark", mark: `allow ${name}`, on: true }).catch(() => {});
    if (this.#active.get(code)?.notice.level !== "stopped") this.#remove(code);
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
          this.#board.hide(notice.code);
          resolve(agreed);
        };
        const actions = [
          { label: "Cancel", run: answer(false) },
          { label: yes, run: answer(true) },
        ];
        this.#board.show(notice, actions, { onEscape: answer(false) });
      });
    const answered = this.#lastQuestion.then(question);
    this.#lastQuestion = answered;
    return answered;
  }

  #updateBadge() {
    const troubled = [...this.#active.values()].some(({ notice }) => notice.level !== "warning");
    if (troubled !== this.#troubled) this.#link.post({ op: "trouble", troubled }).catch(() => {});
    this.#troubled = troubled;
  }

  /** @param {Protection} protection @returns {TabReport} */
  report(protection) {
    const blocked = [...this.#blocked.values()];
    const notices = [...this.#active.values()].map(({ notice }) => notice);
    const lines = [
      `Inkveil ${chrome.runtime?.getManifest?.().version ?? ""}`,
      navigator.userAgent,
      ...notices.map(({ level, code }) => `notice ${code} (${level})`),
      ...blocked.map(({ name, count }) => `blocked ${name} (${count})`),
    ];
    const unsaved = this.#unsaved || [...this.#active.values()].some((active) => Boolean(active.unsaved));
    return { protection, blocked, notices, unsaved, text: lines.join("\n") };
  }
}
