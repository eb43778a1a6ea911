// Notices what no verdict says: that a page does not finish opening, or that its edits
// go unacknowledged. It goes by time alone, so the cause may be anything.
"use strict";

class Watchdog {
  static PATIENCE_MS = 15_000;
  /** How often a notice takes in what has been typed since. */
  static REFRESH_MS = 1000;

  /** @type {Notice} */
  static UNSAVED = {
    code: "stalled",
    level: "stopped",
    title: "Your latest edits are not saved",
    text: "The server has not confirmed them for 15 seconds. This notice goes if it does. Otherwise copy them, and reload.",
  };
  /** @type {Notice} */
  static UNOPENED = {
    code: "stalled",
    level: "stopped",
    title: "This document is not connected",
    text: "It has not finished opening, or has lost touch with the server, so nothing is saved. Copy anything that you typed, and reload.",
  };

  /** The bodies of saves that the server has not taken whole. They stay in memory. @type {string[]} */
  #saves = [];
  /** The server has taken a part of the last one, so the next is not a repeat of it. */
  #isPartlyTaken = false;
  /** The body of a request that the host is late with. @type {string | undefined} */
  #unanswered;
  /** What is being waited for, and whether it is overdue. @type {Map<"open" | "save", {timer: number, overdue: boolean}>} */
  #waits = new Map();
  /** @type {number | undefined} */
  #refresh;
  #status;
  #salvage;
  #unsent;

  /** @param {PageStatus} status @param {(body: string) => string} salvage @param {() => string} unsent */
  constructor(status, salvage, unsent) {
    this.#status = status;
    this.#salvage = salvage;
    this.#unsent = unsent;
    addEventListener("online", () => {
      for (const [what, { overdue }] of [...this.#waits]) if (!overdue) this.#restart(what);
    });
  }

  /** "partly" means that the editor itself takes the edits for saved. @returns {"none" | "partly" | "whole"} */
  get pending() {
    return this.#saves.length === 0 ? "none" : this.#saves.length > 1 || this.#isPartlyTaken ? "partly" : "whole";
  }

  start() {
    this.#restart("open");
  }

  /** Follows some traffic to its verdict. @param {Traffic} traffic @param {Promise<HostVerdict>} judged */
  async watch({ kind, body = "" }, judged) {
    const late = kind === "request" && body ? window.setTimeout(() => this.#hostIsLate(body), Watchdog.PATIENCE_MS) : undefined;
    const verdict = await judged.finally(() => {
      clearTimeout(late);
      if (this.#unanswered === body) this.#hostIsLate(undefined);
    });
    if (verdict.action === "pass" || verdict.action === "rewritten") this.#record(verdict, body);
    return verdict;
  }

  /** @param {HostVerdict} verdict @param {string} body */
  #record({ ready, saved, acknowledged, settled }, body) {
    // The first release of the host reports none of this.
    if (ready === undefined) return this.#end("open");
    if (ready) this.#end("open");
    else if (!this.#waits.has("open")) this.#restart("open");

    if (saved && !this.#isPartlyTaken) this.#saves.pop();
    if (saved) this.#saves.push(body);
    if (saved || acknowledged) this.#isPartlyTaken = !saved;
    if (settled) {
      this.#saves = [];
      this.#end("save");
    } else if (this.#saves.length > 0 && (acknowledged || !this.#waits.has("save"))) {
      this.#restart("save");
    }
  }

  /** @param {string | undefined} body */
  #hostIsLate(body) {
    this.#unanswered = body && this.#salvage(body) ? body : undefined;
    this.#report();
  }

  /** @param {"open" | "save"} what */
  #restart(what) {
    this.#end(what);
    const expire = () => {
      wait.overdue = navigator.onLine;
      this.#report();
    };
    const wait = { overdue: false, timer: window.setTimeout(expire, Watchdog.PATIENCE_MS) };
    this.#waits.set(what, wait);
  }

  /** @param {"open" | "save"} what */
  #end(what) {
    const wait = this.#waits.get(what);
    this.#waits.delete(what);
    clearTimeout(wait?.timer);
    if (wait?.overdue) this.#report();
  }

  #report() {
    clearTimeout(this.#refresh);
    const isUnsaved = this.#waits.get("save")?.overdue || this.#unanswered !== undefined;
    if (!isUnsaved && !this.#waits.get("open")?.overdue) return this.#status.remove(Watchdog.UNSAVED.code);
    const bodies = new Set([...this.#saves, this.#unanswered ?? ""]);
    const unsaved = Array.from(bodies, (body) => this.#salvage(body)).join("") + this.#unsent();
    this.#status.show({ notice: isUnsaved ? Watchdog.UNSAVED : Watchdog.UNOPENED, unsaved });
    this.#refresh = window.setTimeout(() => this.#report(), Watchdog.REFRESH_MS);
  }
}
