// Comments travel apart from the document, as positional arrays. Only their anchors are commands.
import { randomId } from "./connection.js";
import { accountPath, ask, settings } from "./request.js";

const POST = 1, ANCHOR = 7;
const HTML = 2, TEXT = 3, AUTHOR = 4, REPLIES = 7, QUOTE = 8, ID = 10;

/** @param {string} text */
function asHTML(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;").replaceAll("\n", "<br>");
}

/**
 * @param {string} id
 * @param {string} text
 * @param {string} [quote] none in a reply
 */
function newPost(id, text, quote) {
  const now = Date.now();
  const author = [settings.name, null, "//ssl.gstatic.com/docs/common/blue_silhouette96-0.png", settings.oui, 1];
  const quoted = quote === undefined ? null : ["text/plain", quote];
  return [null, null, ["text/html", asHTML(text)], ["text/plain", text], author, now, now, null, quoted, null, id, 1];
}

/** @type {(post: any[]) => {id: string, text: string, html: string, author: string}} */
const readPost = (post) => ({ id: post[ID], text: post[TEXT]?.[1], html: post[HTML]?.[1], author: post[AUTHOR]?.[0] });

/** Fires "change" when threads have arrived. */
export class Comments extends EventTarget {
  /** @type {Map<string, any[]>} */
  #threads = new Map();
  #syncedAt = 0;

  list() {
    return [...this.#threads.values()].map((thread) => ({
      ...readPost(thread[POST]),
      anchor: /** @type {string} */ (thread[ANCHOR]),
      quote: /** @type {string} */ (thread[POST][QUOTE]?.[1]),
      replies: /** @type {any[][]} */ (thread[POST][REPLIES] ?? []).map(readPost),
    }));
  }

  readAll() {
    return this.#sync([[]]);
  }

  readNew() {
    return this.#syncedAt ? this.#sync([null, this.#syncedAt]) : this.readAll();
  }

  /**
   * @param {string} anchor
   * @param {string} quote
   * @param {string} text
   */
  async add(anchor, quote, text) {
    const id = randomId(12);
    await this.#sync([[[id, newPost(id, text, quote), Date.now(), null, null, null, null, anchor, 1]], Date.now()]);
    return id;
  }

  /**
   * @param {string} commentId
   * @param {string} text
   */
  async reply(commentId, text) {
    if (!this.#threads.has(commentId)) await this.readAll();
    const thread = structuredClone(this.#threads.get(commentId));
    if (!thread) throw new Error(`there is no comment ${commentId}`);
    const id = randomId(12);
    thread[POST][REPLIES] = [...(thread[POST][REPLIES] ?? []), newPost(id, text)];
    await this.#sync([[thread], Date.now()]);
    return id;
  }

  /** @param {unknown[]} p */
  async #sync(p) {
    const [[, threads, time]] = await ask(`${accountPath}/docos/p/sync`, { query: { id: undefined }, form: { p: JSON.stringify(p) } });
    if (time < this.#syncedAt) return; // A newer answer overtook it.
    this.#syncedAt = time;
    for (const thread of threads) this.#threads.set(thread[0], thread);
    if (threads.length > 0) this.dispatchEvent(new Event("change"));
  }
}
