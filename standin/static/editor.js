// The selection, and what typing and the toolbar do to it. Knows nothing of the DOM.
import * as make from "./commands.js";
import { randomId } from "./net/connection.js";
import { sessionParams } from "./net/request.js";
import { FIRST_TAB, SEGMENT, SUGGESTED_DELETION, SUGGESTED_INSERTION, inTab } from "./ot/edits.js";
import { shiftGap } from "./ot/transform.js";

/** Enough context on either side to find the edge of a character or a word. */
const SEGMENT_CONTEXT = 64;
/** Control characters that are structure, which a user cannot type. */
// eslint-disable-next-line no-control-regex -- They are what it looks for.
const STRUCTURE = /[\u0000-\u0008\u000b-\u001f]/g;

/**
 * Fires "change" when there is something new to draw, and "reveal" when the
 * user has moved the caret. Anchor and head are gaps before a position.
 */
export class Editor extends EventTarget {
  anchor = 1;
  head = 1;
  /** The id that edits are suggested under, or "" while editing directly. */
  suggestion = "";
  #tabId = FIRST_TAB;
  /** @type {Record<string, boolean>} toggled with nothing selected, for the next typing */
  #typingStyle = {};

  /** @param {import("./net/session.js").Session} session */
  constructor(session) {
    super();
    this.session = session;
    session.addEventListener("edit", (event) => this.#follow(/** @type {CustomEvent} */ (event).detail.edits));
  }

  get tab() {
    return this.session.model.tab(this.#tabId);
  }

  /** The first selected position. It is past the last when nothing is selected. */
  get start() {
    const start = Math.min(this.anchor, this.head);
    return this.tab.text[start - 1] === SEGMENT ? start + 1 : start;
  }

  /** A selection stays within the body or the segment that it starts in. */
  get end() {
    const { start } = this;
    const end = Math.max(this.anchor, this.head, start) - 1;
    const next = this.tab.text.slice(start, end + 1).indexOf(SEGMENT);
    return next < 0 ? end : start + next - 1;
  }

  get selectedText() {
    return this.tab.text.slice(this.start - 1, this.end);
  }

  /** @param {import("./ot/edits.js").Edit[]} edits */
  #follow(edits) {
    for (const edit of edits) {
      if (edit.tab !== this.#tabId || (edit.kind !== "insert" && edit.kind !== "delete")) continue;
      // Text inserted at the caret goes after it, so that two people typing there do not interleave.
      // Text inserted at either edge of a selection stays outside it.
      const last = Math.max(this.anchor, this.head);
      [this.anchor, this.head] = [this.anchor, this.head].map((gap) => (gap === last && gap === edit.start ? gap : shiftGap(gap, edit)));
    }
    if (!this.session.model.has(this.#tabId)) this.#tabId = FIRST_TAB;
    this.#place(this.anchor, this.head);
  }

  /**
   * @param {number} anchor
   * @param {number} head
   */
  #place(anchor, head) {
    [this.anchor, this.head] = [anchor, head].map((gap) => Math.max(1, Math.min(gap, this.tab.text.length + 1)));
    this.dispatchEvent(new Event("change"));
  }

  /** @param {number} anchor */
  select(anchor, head = anchor) {
    this.#typingStyle = {};
    this.#place(anchor, head);
    this.dispatchEvent(new Event("reveal"));
  }

  /** @param {string} id */
  showTab(id) {
    sessionParams.tab = this.#tabId = this.session.model.tab(id).id;
    this.select(1);
  }

  /** @param {string} title */
  addTab(title) {
    const id = `t.${randomId(12)}`;
    const start = this.#hasTabs ? [] : make.startTabs("Tab 1");
    this.session.edit([...start, make.addTab(id, title, this.session.model.tabs.length)]);
    return id;
  }

  /**
   * @param {string} id
   * @param {string} title
   */
  renameTab(id, title) {
    this.session.edit(this.#hasTabs ? [make.renameTab(this.session.model.tab(id).id, title)] : make.startTabs(title));
  }

  get #hasTabs() {
    return this.session.model.tab(FIRST_TAB).title !== "";
  }

  /**
   * @param {Command[]} commands written for the first tab
   * @param {string} [tab]
   */
  run(commands, tab = this.#tabId) {
    this.session.edit(commands.map((command) => inTab(tab, command)));
  }

  /**
   * Runs commands that insert at the start of the selection, and puts the caret after what they add.
   * @param {(at: number) => Command[]} build
   */
  insertObject(build) {
    const at = this.start;
    const commands = build(at);
    this.run(commands);
    this.select(at + (commands.findLast((command) => command.ibi === at)?.s.length ?? 0));
  }

  /**
   * Replaces the selection.
   * @param {string} typed
   */
  type(typed) {
    const text = typed.replace(/\r\n?/g, "\n").replace(STRUCTURE, "");
    if (!text) return;
    const at = this.start;
    const properties = Object.fromEntries(["ts_bd", "ts_it"].filter((name) => this.hasStyle(name)).map((name) => [name, true]));
    this.run([
      ...this.#removal(at, this.end),
      this.suggestion ? make.suggestInsert(at, text, this.suggestion) : make.insert(at, text),
      ...(Object.keys(properties).length > 0 ? [make.style("text", at, at + text.length - 1, properties)] : []),
    ]);
    this.select(at + text.length);
  }

  /**
   * Deletes the selection, or else one character or word.
   * @param {-1 | 1} direction
   * @param {"grapheme" | "word"} [granularity]
   */
  erase(direction, granularity = "grapheme") {
    let { start, end } = this;
    if (start > end) {
      const edge = this.edge(this.head, direction, granularity);
      [start, end] = direction < 0 ? [edge, this.head - 1] : [this.head, edge - 1];
      // Structure, and the newline before a table or a segment, go only as part of a selection.
      if ([make.TABLE, SEGMENT].includes(this.tab.text[end]) || this.tab.text.slice(start - 1, end).match(STRUCTURE)) return this.select(edge);
    }
    this.run(this.#removal(start, end));
    this.select(start);
  }

  /**
   * @param {number} start
   * @param {number} end
   * @returns {Command[]}
   */
  #removal(start, end) {
    if (start > end) return [];
    if (!this.suggestion) return [make.remove(start, end)];
    return [...this.tab.runs(start, end)].reverse().map((run) =>
      run.marks[SUGGESTED_INSERTION] === this.suggestion
        ? { ty: "dss", si: run.start, ei: run.end }
        : make.suggestDelete(run.start, run.end, this.suggestion),
    );
  }

  /**
   * The next edge of a character or a word.
   * @param {number} gap
   * @param {-1 | 1} direction
   * @param {"grapheme" | "word"} granularity
   */
  edge(gap, direction, granularity) {
    const from = Math.max(0, gap - 1 - SEGMENT_CONTEXT);
    const around = this.tab.text.slice(from, gap - 1 + SEGMENT_CONTEXT);
    const segment = new Intl.Segmenter(undefined, { granularity }).segment(around).containing(gap - from - (direction < 0 ? 2 : 1));
    return segment ? from + 1 + segment.index + (direction < 0 ? 0 : segment.segment.length) : gap;
  }

  /** @param {string} name of a text property, such as ts_bd */
  hasStyle(name) {
    const position = this.start > this.end ? this.start - 1 : this.start;
    return this.#typingStyle[name] ?? Boolean(this.tab.marksAt(position)["as:text"]?.[name]);
  }

  /** @param {string} name */
  toggleStyle(name) {
    const value = !this.hasStyle(name);
    if (this.start <= this.end) return this.run([make.style("text", this.start, this.end, { [name]: value })]);
    this.#typingStyle[name] = value;
    this.dispatchEvent(new Event("change"));
  }

  /**
   * Accepts or rejects every suggestion in this tab.
   * @param {boolean} accept
   */
  settleSuggestions(accept) {
    /** @type {(run: {start: number, end: number, marks: Record<string, any>}) => Command[]} */
    const settle = ({ start, end, marks }) => {
      const withdraw = { ty: "dss", si: start, ei: end };
      if (marks[SUGGESTED_DELETION] && accept) return [make.remove(start, end)];
      if (!marks[SUGGESTED_INSERTION]) return marks[SUGGESTED_DELETION] ? [{ ty: "usfd", si: start, ei: end }] : [];
      if (!accept) return [withdraw];
      const styles = Object.entries(marks).filter(([layer]) => layer.startsWith("as:"));
      return [
        make.remove(start, end),
        make.insert(start, this.tab.text.slice(start - 1, end)),
        ...styles.map(([layer, properties]) => make.style(layer.slice("as:".length), start, end, properties)),
      ];
    };
    this.run([...this.tab.runs(1, this.tab.text.length)].reverse().flatMap(settle));
  }
}
