// Tells the others where this editor's cursor is, and follows theirs.
import { flatten, inTab } from "../ot/edits.js";
import { transform } from "../ot/transform.js";
import { documentPath, ignore, request, sessionId } from "./request.js";

const SEND_AFTER_MS = 150;

export class Cursors {
  /** @type {Map<string, import("../ot/edits.js").Edit[]>} by session */
  #others = new Map();
  #session;
  #editor;
  #timer = 0;
  #sent = "";

  /** @param {import("../editor.js").Editor} editor */
  constructor(editor) {
    this.#editor = editor;
    this.#session = editor.session;
    editor.addEventListener("change", () => this.#schedule());
    this.#session.addEventListener("state", () => this.#schedule());
    this.#session.addEventListener("edit", (event) => {
      const { edits } = /** @type {CustomEvent} */ (event).detail;
      for (const [sid, cursor] of this.#others) this.#others.set(sid, transform(edits, cursor)[1]);
    });
  }

  /** @returns {{sid: string, tab: string, caret: number, ranges: {si: number, ei: number}[]}[]} */
  list() {
    return [...this.#others].flatMap(([sid, cursor]) =>
      cursor.map(({ tab, command }) => ({ sid, tab, caret: command.cl?.si, ranges: command.sr ?? [] })),
    );
  }

  /** @param {{selection: Command[], rev: number, sid: string}} message */
  async receive({ selection, rev, sid }) {
    if (sid === sessionId) return;
    await this.#session.until(() => this.#session.revision >= rev);
    this.#others.set(sid, this.#session.rebase(flatten(selection).filter((edit) => edit.kind === "cursor"), rev));
    this.#editor.dispatchEvent(new Event("change"));
  }

  #schedule() {
    if (this.#timer) return;
    this.#timer = setTimeout(() => {
      this.#timer = 0;
      this.#send();
    }, SEND_AFTER_MS);
  }

  /** With edits pending, the positions would belong to no revision that the server knows. */
  #send() {
    if (this.#session.state !== "saved") return;
    const { tab, head, start, end } = this.#editor;
    const sr = start > end ? [] : [{ si: start, ei: end }];
    const selection = JSON.stringify([inTab(tab.id, { ty: "mc", cl: { si: head }, sr })]);
    if (selection === this.#sent) return;
    this.#sent = selection;
    request(`${documentPath}/selection`, { form: { rev: this.#session.revision, selection } }).catch(ignore);
  }
}
