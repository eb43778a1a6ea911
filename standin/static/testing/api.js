// window.standin, through which tests and the demo drive the editor.
// Positions count from 1, and ranges include their end. `tab` defaults to the one on show.
// Edits apply at once and are saved in the background; one that does not fit throws, as does
// any while canEdit() is false. #page holds only the text around the screen, so read text().
import * as make from "../commands.js";
import * as files from "../net/files.js";
import { queueReport, sendReports } from "../net/reports.js";
import { GAP } from "../net/session.js";
import { commandOf } from "../ot/edits.js";
import { addComment, download, openLink, share } from "../ui/actions.js";
import { linkOf } from "../ui/blocks.js";
import { renameDocument } from "../ui/chrome.js";
import { byId } from "../ui/dom.js";
import { randomEdits } from "./random.js";
import { sessionAPI } from "./session.js";

/**
 * @typedef {object} Parts
 * @property {Promise<void>} ready
 * @property {import("../editor.js").Editor} editor
 * @property {import("../ui/view.js").View} view
 * @property {Promise<ReturnType<typeof import("../app.js").start>>} app once the saving module has loaded
 * @property {import("../net/cursors.js").Cursors} cursors
 * @property {import("../net/comments.js").Comments} comments
 */

/** @param {Parts} parts */
export function testAPI(parts) {
  const { editor, cursors } = parts;
  const { session } = editor;
  return Object.assign(sessionAPI(session, parts.ready, parts.app), editingAPI(parts), requestAPI(parts), {
    text: (tab = editor.tab.id) => session.model.tab(tab).text,
    pending: () => session.pending.map(commandOf),
    cursors: () => cursors.list(),
  });
}

/** @param {Parts} parts */
function editingAPI({ editor, view }) {
  const { session } = editor;
  const length = (tab = editor.tab.id) => session.model.tab(tab).text.length;
  const indexOf = (/** @type {string} */ id) => session.model.tabs.indexOf(session.model.tab(id));
  /**
   * Makes a method of a command builder that takes so many arguments. One more names the tab.
   * @param {number} count
   * @param {(...args: any[]) => Command | Command[]} build
   */
  const method = (count, build) => /** @param {any[]} args */ (...args) => editor.run([build(...args.slice(0, count))].flat(), args[count]);
  /** @type {(at: number, alt: string, tab?: string, upload?: string) => string} */
  const image = (at, alt, tab, upload) => {
    const id = make.newEntityId();
    editor.run(make.image(at, id, alt, upload), tab);
    return id;
  };
  return {
    focus: () => byId("input").focus({ preventScroll: true }),
    select: /** @type {(start: number, end: number) => void} */ (start, end) => editor.select(start, end + 1),
    setCaret: /** @param {number} position */ (position) => editor.select(position),
    insert: method(2, make.insert),
    delete: method(2, make.remove),
    style: method(4, make.style),
    bold: method(2, (start, end) => make.style("text", start, end, { ts_bd: true })),
    italic: method(2, (start, end) => make.style("text", start, end, { ts_it: true })),
    link: method(3, make.link),
    setAlt: method(2, make.altText),
    rule: method(1, make.rule),
    table: method(2, make.table),
    drawing: method(1, make.drawing),
    chip: method(3, make.chip),
    dateChip: method(2, make.dateChip),
    personChip: method(3, make.personChip),
    spelling: method(4, make.spelling),
    suggestInsert: method(2, (at, text) => make.suggestInsert(at, text, make.newSuggestionId())),
    suggestDelete: method(2, (start, end) => make.suggestDelete(start, end, make.newSuggestionId())),
    image,
    /** @type {(at: number, alt: string, content: string | Blob, tab?: string) => Promise<string>} */
    uploadImage: async (at, alt, content, tab) => image(at, alt, tab, await files.upload(session, new Blob([content], { type: "image/png" }))),
    /** @type {(text: string, tab?: string) => void} */
    append: (text, tab) => editor.run([make.insert(length(tab) + 1, text)], tab),
    /** @type {(at: number, text: string, tab?: string) => void} */
    footnote: (at, text, tab) => editor.run(make.footnote(at, text, length(tab)), tab),
    /** @type {(text: string, tab?: string) => void} */
    header: (text, tab) => editor.run(make.header(text, length(tab)), tab),
    addTab: /** @param {string} title */ (title) => editor.addTab(title),
    showTab: /** @param {string} id */ (id) => editor.showTab(id),
    /** @type {(id: string, title: string) => void} */
    renameTab: (id, title) => editor.renameTab(id, title),
    deleteTab: /** @param {string} id */ (id) => session.edit([make.deleteTab(id, indexOf(id))]),
    /** @type {(id: string, index: number) => void} */
    moveTab: (id, index) => session.edit([make.moveTab(indexOf(id), index)]),
    replaceAll: /** @param {string} text */ (text) => session.edit([make.replaceAll(text)]),
    randomEdits: /** @param {import("./random.js").Plan} plan */ (plan) => randomEdits(editor, plan),
    /** @param {string} text */
    paste(text) {
      const event = new ClipboardEvent("paste", { clipboardData: new DataTransfer(), bubbles: true, cancelable: true });
      event.clipboardData?.setData("text/plain", text);
      byId("input").dispatchEvent(event);
    },
    /**
     * @param {number} position
     * @param {"anchor" | "open"} how
     */
    followLink(position, how = "anchor") {
      const url = linkOf(editor.tab.marksAt(position));
      if (!url) throw new Error(`there is no link at ${position}`);
      if (how === "open") openLink(url);
      else view.elementAt(position)?.click();
    },
  };
}

/** @param {Parts} parts */
function requestAPI({ editor, comments }) {
  return {
    /** @type {(start: number, end: number, text: string, tab?: string) => Promise<string>} */
    comment: (start, end, text, tab) => addComment(editor, comments, { start, end, text, tab }),
    /** @type {(commentId: string, text: string) => Promise<string>} */
    reply: (commentId, text) => comments.reply(commentId, text),
    comments: () => comments.readAll().then(() => comments.list()),
    history: files.history,
    showRevision: files.showRevision,
    tiles: files.tiles,
    restore: /** @param {number} revision */ (revision) => files.restore(editor.session, revision),
    catchUp: () => editor.session.catchUp(GAP),
    rename: renameDocument,
    share,
    download,
    queueReport,
    sendReports,
  };
}
