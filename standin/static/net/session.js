// The client's half of operational transformation: local edits apply at once
// and wait in a queue, one bundle at a time is in flight, and the server's rows
// are taken strictly in order and transformed past whatever is still pending.
import { connection, ignore } from "./connection.js";
import { accountPath, request, sessionId, settings } from "./request.js";

/** @typedef {{c: Row[], t?: string}} Change rows, and the token that shows the right to them */

/** The reasons for catching up, as /delta numbers them. */
export const LATE_ACK = 2;
export const GAP = 3;
export const GAP_AT_CURSOR = 4;
export const JOINED = 6;

/**
 * Events: "edit" (its detail is {edits, isLocal}) after the model changed,
 * "state" when the revision or the state may have, and "savefailed".
 * @template [Edit=import("../ot/edits.js").Edit]
 * @template {{apply(edits: Edit[]): void}} [Model=import("../ot/model.js").Model & {apply(edits: Edit[]): void}]
 */
export class Session extends EventTarget {
  revision = 0;
  /** @type {Record<string, string>} the id of each uploaded image, by its placeholder */
  blobIds = {};
  /** @type {"loading" | "running" | "broken"} */
  #phase = "loading";
  /** @type {{edits: Edit[], reqId: number} | null} */
  #bundle = null;
  /** @type {Edit[]} */
  #queue = [];
  /** @type {Change[]} those behind a gap, or that came while catching up */
  #waiting = [];
  /** @type {string | undefined} */
  #accessToken;
  #catchUps = { unfinished: 0, started: 0, last: Promise.resolve() };

  /** @param {Rules<Model, Edit>} rules */
  constructor(rules) {
    super();
    this.rules = rules;
    this.model = rules.model;
    connection.addEventListener("change", () => this.#emit("state"));
  }

  /** @param {Loaded} loaded */
  start({ revision, accessToken, commands }) {
    this.revision = revision;
    this.#accessToken = accessToken;
    this.#phase = "running";
    this.#applyRemote(() => this.rules.flatten(commands));
    this.#emit("state");
  }

  get state() {
    if (this.#phase !== "running") return this.#phase;
    if (connection.stoppedBy) return "stopped";
    if (!connection.isOnline) return "offline";
    return this.#bundle || this.#queue.length > 0 ? "saving" : "saved";
  }

  get canEdit() {
    return this.state === "saved" || this.state === "saving";
  }

  get isInFlight() {
    return this.#bundle !== null;
  }

  /** The edits that the server has not confirmed. */
  get pending() {
    return [...(this.#bundle?.edits ?? []), ...this.#queue];
  }

  /**
   * Applies the user's commands and queues them. Throws, and changes nothing, if they do not fit.
   * @param {unknown[]} commands
   */
  edit(commands) {
    if (!this.canEdit) throw new Error(`the document is ${this.state}: it takes no edits`);
    const edits = this.rules.flatten(commands);
    this.model.apply(edits);
    for (const edit of edits) this.rules.enqueue(this.#queue, edit);
    this.#emit("edit", { edits, isLocal: true });
    this.#emit("state");
  }

  /**
   * Returns the queue, which is in flight until its row comes.
   * @param {number} reqId
   */
  startBundle(reqId) {
    this.#bundle = { edits: this.#queue.splice(0), reqId };
    return this.#bundle.edits;
  }

  /**
   * Resolves once a condition on the state holds.
   * @param {() => boolean} condition
   */
  async until(condition) {
    while (!condition()) await new Promise((resolve) => this.addEventListener("state", resolve, { once: true }));
  }

  /** @param {Change[]} changes */
  receive(...changes) {
    this.#waiting.push(...changes);
    for (let next; this.#phase === "running" && this.#catchUps.unfinished === 0 && (next = this.#waiting[0]); ) {
      if (next.c[0][3] > this.revision + 1) void this.catchUp(GAP);
      else this.#take(/** @type {Change} */ (this.#waiting.shift()));
    }
    this.#emit("state");
  }

  /** @param {Change} change */
  #take({ c: rows, t: accessToken }) {
    for (const [command, , , revision, sid, reqId] of rows) {
      if (revision !== this.revision + 1) continue;
      this.revision++;
      this.#accessToken = accessToken;
      if (sid === sessionId && reqId === this.#bundle?.reqId) {
        this.#bundle = null;
        continue;
      }
      this.#applyRemote(() => {
        let edits = this.rules.flatten([command]);
        if (this.#bundle) [edits, this.#bundle.edits] = this.rules.transform(edits, this.#bundle.edits);
        [edits, this.#queue] = this.rules.transform(edits, this.#queue);
        return edits;
      });
    }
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

  /** A new channel does not repeat what the old one missed. */
  async rejoin() {
    if (this.pending.length > 0) request(`${accountPath}/delta`, { query: { id: undefined, cr: JOINED, catchupMode: 1 } }).catch(ignore);
    await this.until(() => this.pending.length === 0);
    await this.catchUp(JOINED);
  }

  /**
   * Fetches the rows after this revision. Until that has succeeded, no change is applied.
   * @param {number} cr the reason
   */
  catchUp(cr) {
    const catchUps = this.#catchUps;
    catchUps.unfinished++;
    catchUps.last = catchUps.last.then(async () => {
      const form = { reqId: catchUps.started++, startRev: this.revision + 1, mac: settings.minimal ? undefined : this.#accessToken };
      const { mu, a } = await request(`${accountPath}/delta`, { query: { cr, catchupMode: 3 }, form });
      if (mu.length > 0 && mu[0][3] !== form.startRev) throw new Error("/delta began at another revision");
      this.#take({ c: mu, t: a });
      catchUps.unfinished--;
      this.receive();
    }).catch((error) => connection.stop(String(error)));
    return catchUps.last;
  }

  /**
   * @param {string} type
   * @param {unknown} [detail]
   */
  #emit(type, detail) {
    this.dispatchEvent(new CustomEvent(type, { detail }));
  }
}
