// Tells the others where this editor's cursor is, and follows theirs.
import { FIRST_TAB, flatten } from "../ot/edits.js";
import { transform } from "../ot/transform.js";
import { ignore } from "./connection.js";
import { documentPath, minorRequest, sessionId } from "./request.js";
import { GAP_AT_CURSOR } from "./session.js";

const SEND_AFTER_MS = 150;

/**
 * @param {{tab: {id: string}, anchor: number, head: number, start: number, end: number}} selection
 * @returns {Command}
 */
export function selectionCommand({ tab, anchor, head, start, end }) {
  const place = (/** @type {number} */ si) => ({ loc_type: 0, si, aps: false, sbi: false });
  const range = start > end ? null : [start, end];
  const nmc = { ty: "mc", cl: place(head), sr: range ? [range] : [], csr: range, asr: range, al: range && place(anchor), osr: [], ns: null };
  return { ty: "s", ts: { nmc, nmr: ["ksm", tab.id === FIRST_TAB ? "" : tab.id] } };
}

export class Cursors {
  /** @type {Map<string, import("../ot/edits.js").Edit[]>} by session */
  #others = new Map();
  #session;
  #editor;
  #timer = 0;
  #sent;

  /** @param {import("../editor.js").Editor} editor */
  constructor(editor) {
    this.#editor = editor;
    this.#session = editor.session;
    this.#sent = JSON.stringify(selectionCommand(editor));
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
      cursor.flatMap(({ tab, command }) => {
        const { cl, sr = [] } = command.ts?.nmc ?? command;
        return cl ? [{ sid, tab, caret: cl.si, ranges: sr.map((/** @type {number[]} */ [si, ei]) => ({ si, ei })) }] : [];
      }),
    );
  }

  /**
   * Like Google's editor, it throws at anything but a row, and drops a cursor of an older revision.
   * @param {Row} row
   */
  receive([command, , , revision, sid]) {
    const cursor = flatten([command]).filter((edit) => edit.kind === "cursor");
    const show = () => {
      if (sid === sessionId || revision !== this.#session.revision) return;
      this.#others.set(sid, transform(this.#session.pending, cursor)[1]);
      this.#editor.dispatchEvent(new Event("change"));
    };
    if (revision > this.#session.revision) void this.#session.catchUp(GAP_AT_CURSOR).then(show);
    else show();
  }

  /** The `selection` field of a request, unless the server has it already. */
  takeIfMoved() {
    const selection = JSON.stringify(selectionCommand(this.#editor));
    return selection === this.#sent ? undefined : (this.#sent = selection);
  }

  /** With edits pending, the cursor goes with their save instead. */
  #schedule() {
    if (this.#timer) return;
    this.#timer = setTimeout(() => {
      this.#timer = 0;
      const selection = this.#session.state === "saved" && this.takeIfMoved();
      if (selection) minorRequest(`${documentPath}/selection`, { form: { rev: this.#session.revision, selection } }).catch(ignore);
    }, SEND_AFTER_MS);
  }
}
