// What the toolbar's buttons do.
import * as make from "../commands.js";
import * as files from "../net/files.js";
import { encode, infoParams, settings } from "../net/request.js";
import { entityOf, linkOf, redirected } from "./blocks.js";
import { ask, attempt, element, showDialog } from "./dom.js";

/** @typedef {import("../editor.js").Editor} Editor */

const SHARE_TIMEOUT_MS = 10_000;
const PREVIEW_UNITS = 20_000;

/** @param {string} url */
export const openLink = (url) => void window.open(redirected(url), "_blank", "noopener");

export const download = () => document.body.append(element("iframe", { src: files.exportAddress(), hidden: true }));

/**
 * @param {Editor} editor
 * @param {import("../net/comments.js").Comments} comments
 * @param {{start: number, end: number, text: string, tab?: string}} comment
 */
export function addComment(editor, comments, { start, end, text, tab = editor.tab.id }) {
  const anchor = make.newEntityId();
  editor.run([make.commentAnchor(start, end, anchor)], tab);
  return comments.add(anchor, editor.session.model.tab(tab).text.slice(start - 1, end), text);
}

/**
 * Opens the Share dialog.
 * @returns {Promise<{own: boolean, other: boolean}>} whether the frame's request to each host succeeded
 */
export function share() {
  const frame = element("iframe", { src: `/drivesharing/driveshare?${encode({ id: settings.docid, resourcekey: infoParams.resourcekey })}`, title: "Sharing settings" });
  void showDialog("Share", [frame]);
  return new Promise((resolve) => {
    addEventListener("message", (event) => event.source === frame.contentWindow && event.data?.shared && resolve(event.data.shared));
    setTimeout(() => resolve({ own: false, other: false }), SHARE_TIMEOUT_MS);
  });
}

/** @param {Editor} editor */
async function showHistory(editor) {
  const preview = element("div", { className: "preview" });
  const versions = element("select", { size: 12, ariaLabel: "Versions" });
  for (const { end, endMillis } of (await files.tiles()).reverse()) {
    versions.add(new Option(`Revision ${end}, ${new Date(endMillis).toLocaleTimeString()}`, String(end)));
  }
  const show = async () => (preview.textContent = make.readable((await files.showRevision(Number(versions.value))).slice(0, PREVIEW_UNITS)));
  versions.selectedIndex = 0;
  versions.onchange = () => attempt(show);
  await show();
  if (await showDialog("Version history", [element("div", { className: "history" }, versions, preview)], "Restore this version")) {
    await files.restore(editor.session, Number(versions.value));
  }
}

/** @param {Editor} editor */
async function editLink(editor) {
  const current = linkOf(editor.tab.marksAt(editor.start)) ?? "";
  const asked = ask("Link", { Address: { type: "url", value: current, required: false, placeholder: "https://" } });
  if (current) {
    const open = element("button", { type: "button", onclick: () => openLink(current) }, "Open");
    document.querySelector("dialog:last-of-type .buttons")?.prepend(open);
  }
  const url = (await asked)?.[0].value;
  if (url === undefined) return;
  if (editor.selectedText) editor.run([make.link(editor.start, editor.end, url)]);
  else if (url) editor.insertObject((at) => [make.insert(at, url), make.link(at, at + url.length - 1, url)]);
}

/**
 * Inserts an image, or changes the alt text of the selected one.
 * @param {Editor} editor
 */
async function editImage(editor) {
  const selected = editor.selectedText === "*" && entityOf(editor.tab, editor.tab.marksAt(editor.start));
  const alt = { "Alt text": { required: false, value: selected ? (selected.properties.ee_eo?.eo_ad ?? "") : "" } };
  const inputs = await ask("Image", selected ? alt : { ...alt, File: { type: "file", accept: "image/*" } });
  if (!inputs) return;
  if (selected) return editor.run([make.altText(selected.id, inputs[0].value)]);
  const upload = await files.upload(editor.session, inputs[1].files?.[0] ?? new Blob());
  editor.insertObject((at) => make.image(at, make.newEntityId(), inputs[0].value, upload));
}

/**
 * @param {Editor} editor
 * @param {import("../net/comments.js").Comments} comments
 * @returns {Record<string, () => unknown>} by the name that the toolbar gives them
 */
export function toolbarActions(editor, comments) {
  /** @type {(title: string, fields: Parameters<typeof ask>[1], use: (...values: string[]) => unknown) => () => Promise<unknown>} */
  const asking = (title, fields, use) => async () => {
    const inputs = await ask(title, fields);
    return inputs && use(...inputs.map((input) => input.value));
  };
  /** @type {(action: () => unknown) => () => unknown} */
  const onSelection = (action) => () => {
    if (!editor.selectedText) throw new Error("select some text first");
    return action();
  };
  const size = { type: "number", min: "1", max: "20", value: "2" };
  const title = { maxLength: 50 };
  return {
    share,
    download,
    bold: () => editor.toggleStyle("ts_bd"),
    italic: () => editor.toggleStyle("ts_it"),
    link: () => editLink(editor),
    image: () => editImage(editor),
    history: () => showHistory(editor),
    rule: () => editor.insertObject(make.rule),
    comment: onSelection(asking("Comment", { Text: {} }, (text) => addComment(editor, comments, { start: editor.start, end: editor.end, text }))),
    spelling: onSelection(asking("Mark as misspelt", { Suggestion: {} }, (suggestion) =>
      editor.run([make.spelling(editor.start, editor.end, editor.selectedText, suggestion)]))),
    table: asking("Table", { Rows: size, Columns: size }, (rows, columns) =>
      editor.insertObject((at) => make.table(at, Array(Number(rows)).fill(Array(Number(columns)).fill(""))))),
    footnote: asking("Footnote", { Text: {} }, (text) => editor.insertObject((at) => make.footnote(at, text, editor.tab.text.length))),
    date: asking("Date", { Day: { type: "date" } }, (day) => editor.insertObject((at) => make.dateChip(at, day))),
    person: asking("Person", { Name: {}, Email: { type: "email" } }, (name, email) => editor.insertObject((at) => make.personChip(at, name, email))),
    addTab: asking("New tab", { Title: title }, (title) => editor.showTab(editor.addTab(title))),
    renameTab: asking("Rename tab", { Title: title }, (title) => editor.renameTab(editor.tab.id, title)),
    accept: () => editor.settleSuggestions(true),
    reject: () => editor.settleSuggestions(false),
    suggest() {
      editor.suggestion = editor.suggestion ? "" : make.newSuggestionId();
      editor.dispatchEvent(new Event("change"));
    },
  };
}
