// The client's half of operational transformation: local edits apply at once
// and wait in a queue, one batch at a time is in flight, and the server's rows
// are taken strictly in order and transformed past whatever is still pending.
import { commandOf, flatten } from "../ot/edits.js";
import { Model } from "../ot/model.js";
import { transform } from "../ot/transform.js";
import { accountPath, backOff, documentPath, encode, request, sessionId, settings } from "./request.js";

/** @typedef {import("../ot/edits.js").Edit} Edit */

/** How long a missing row may take to arrive by itself before it is fetched. */
const GAP_MS = 100;
/** How many rows are remembered, to bring a cursor of an older revision up to date. */
const REMEMBERED_ROWS = 100;

/**
 * @param {number} rev
 * @param {{commands: Command[], sid: string, reqId: number}[]} bundles
 * @param {import("./request.js").Options} [extras]
 */
export function postSave(rev, bundles, extras) {
  const form = { rev, bundles: JSON.stringify(bundles) };
  const encoded = encode(form);
  if (encoded.length > settings.blobBytes) {
    return request("/upload/blob/document", { ...extras, body: new Blob([encoded], { type: "application/x-www-form-urlencoded" }) });
  }
  if (!settings.formData) return request(`${documentPath}/save`, { ...extras, form });
  const body = new FormData();
  for (const [name, value] of Object.entries(form)) body.append(name, String(value));
  return request(`${documentPath}/save`, { ...extras, body });
}

/**
 * Events: "edit" (its detail is {edits, isLocal}) after the model changed,
 * "state" when the revision or the state may have, and "savefailed".
 */
export class Session extends EventTarget {
  model = new Model();
  revision = 0;
  /** @type {"loading" | "running" | "broken"} */
  #phase = "loading";
  /** @type {{edits: Edit[], reqId: number} | null} */
  #batch = null;
  /** @type {Edit[]} */
  #queue = [];
  #nextRequest = 0;
  #failures = 0;
  #isSaving = false;
  /** @type {Map<number, Row>} */
  #early = new Map();
  #gapTimer = 0;
  #needsCatchUp = false;
  #isCatchingUp = false;
  /** @type {Edit[][]} */
  #recent = [];

  /** @param {{revision: number, commands: Command[]}} loaded */
  start({ revision, commands }) {
    this.revision = revision;
    this.#phase = "running";
    this.#applyRemote(() => flatten(commands));
    this.#emit("state");
  }

  get state() {
    if (this.#phase !== "running") return this.#phase;
    if (!this.#batch && this.#queue.length === 0) return "saved";
    return this.#failures > 0 ? "offline" : "saving";
  }

  /** The edits that the server has not confirmed. */
  get pending() {
    return [...(this.#batch?.edits ?? []), ...this.#queue];
  }

  /**
   * Applies the user's commands and saves them. Throws, and changes nothing, if they do not fit.
   * @param {Command[]} commands
   */
  edit(commands) {
    if (this.#phase !== "running") throw new Error(`the document is ${this.#phase}: it takes no edits`);
    const edits = flatten(commands);
    this.model.apply(edits);
    for (const edit of edits) this.#enqueue(edit);
    this.#emit("edit", { edits, isLocal: true });
    this.#emit("state");
    void this.#save();
  }

  /**
   * Joins continued typing into one insert.
   * @param {Edit} edit
   */
  #enqueue(edit) {
    const last = this.#queue.at(-1);
    const continues = last?.command.ty === "is" && edit.command.ty === "is" && last.tab === edit.tab &&
      last.start + last.command.s.length === edit.start && Object.keys(edit.command).length === 3;
    if (continues) this.#queue[this.#queue.length - 1] = { ...last, command: { ...last.command, s: last.command.s + edit.command.s } };
    else this.#queue.push(edit);
  }

  async #save() {
    if (this.#isSaving) return;
    this.#isSaving = true;
    await null; // Edits made in one go share a batch.
    while (this.#phase === "running" && (this.#batch || this.#queue.length > 0)) {
      this.#batch ??= { edits: this.#queue.splice(0), reqId: this.#nextRequest++ };
      await this.#send(this.#batch);
    }
    this.#isSaving = false;
  }

  /** @param {{edits: Edit[], reqId: number}} batch */
  async #send(batch) {
    try {
      const reply = await postSave(this.revision, [{ commands: batch.edits.map(commandOf), sid: sessionId, reqId: batch.reqId }]);
      for (const message of reply.ackMessages) this.receive(message.c);
      if (![...this.#early.values()].some((row) => this.#isOwn(row)) && this.#batch === batch) throw new Error("the save was not echoed");
    } catch {
      if (this.#batch !== batch) return; // Its row came on the stream.
      this.#failures++;
      this.#emit("state");
      this.#emit("savefailed");
      await backOff(this.#failures);
      return;
    }
    await this.until(() => this.#batch !== batch || this.#phase !== "running");
  }

  /**
   * Resolves once a condition on the state holds.
   * @param {() => boolean} condition
   */
  async until(condition) {
    while (!condition()) await new Promise((resolve) => this.addEventListener("state", resolve, { once: true }));
  }

  /**
   * Takes rows in any order, any number of times.
   * @param {Row[]} rows
   */
  receive(rows) {
    for (const row of rows) if (row[3] > this.revision) this.#early.set(row[3], row);
    for (let row; this.#phase === "running" && (row = this.#early.get(this.revision + 1)); ) {
      this.#early.delete(++this.revision);
      this.#take(row);
    }
    this.#emit("state");
    if (this.#early.size > 0 && this.#phase === "running") this.#watchGap();
  }

  /** @param {Row} row */
  #isOwn(row) {
    return row[4] === sessionId && row[5] === this.#batch?.reqId;
  }

  /** @param {Row} row */
  #take(row) {
    if (this.#isOwn(row)) {
      this.#remember(this.#batch?.edits ?? []);
      this.#batch = null;
      this.#failures = 0;
      return;
    }
    this.#applyRemote(() => {
      let edits = flatten([row[0]]);
      this.#remember(edits);
      if (this.#batch) [edits, this.#batch.edits] = transform(edits, this.#batch.edits);
      [edits, this.#queue] = transform(edits, this.#queue);
      return edits;
    });
  }

  /**
   * Stops the editor if the server's commands make no sense: going on would save nonsense.
   * @param {() => Edit[]} read
   */
  #applyRemote(read) {
    try {
      const edits = read();
      this.model.apply(edits);
      this.#emit("edit", { edits, isLocal: false });
    } catch (error) {
      this.#phase = "broken";
      reportError(error);
    }
  }

  /** @param {Edit[]} edits */
  #remember(edits) {
    this.#recent = [...this.#recent.slice(1 - REMEMBERED_ROWS), edits];
  }

  /**
   * Brings edits made on a revision that has been applied here up to the model.
   * @param {Edit[]} edits
   * @param {number} revision
   */
  rebase(edits, revision) {
    const behind = this.revision - revision;
    if (behind > this.#recent.length) return [];
    return transform([...this.#recent.slice(this.#recent.length - behind).flat(), ...this.pending], edits)[1];
  }

  #watchGap() {
    if (this.#gapTimer) return;
    this.#gapTimer = setTimeout(() => {
      this.#gapTimer = 0;
      if (this.#early.size > 0) void this.catchUpSoon();
    }, GAP_MS);
  }

  /** Catches up, however many tries it takes: a new channel does not repeat what the old one missed. */
  async catchUpSoon() {
    this.#needsCatchUp = true;
    if (this.#isCatchingUp) return;
    this.#isCatchingUp = true;
    for (let failures = 0; this.#needsCatchUp; ) {
      this.#needsCatchUp = false;
      await this.catchUp().catch(() => {
        this.#needsCatchUp = true;
        return backOff(++failures);
      });
    }
    this.#isCatchingUp = false;
  }

  async catchUp() {
    this.receive((await request(`${accountPath}/delta`, { query: { rev: this.revision } })).c);
  }

  /**
   * @param {string} type
   * @param {unknown} [detail]
   */
  #emit(type, detail) {
    this.dispatchEvent(new CustomEvent(type, { detail }));
  }
}
