// The commands behind each feature of the editor, for the first tab.
import { randomId } from "./net/connection.js";
import { FIRST_TAB, SEGMENT } from "./ot/edits.js";

export const TABLE = "\u0010";
export const TABLE_END = "\u0011";
export const ROW = "\u0012";
export const CELL = "\u001c";
const CHIP = "\ue909";

/** @type {(text: string) => string} for a plain preview, which has no way to show structure */
export const readable = (text) => text.replace(/(?![\t\n])[\p{Cc}\p{Co}]/gu, "");

export const newEntityId = () => `kix.${randomId(12)}`;
export const newSuggestionId = () => `suggest.${randomId(12)}`;

/** @type {(at: number, text: string) => Command} */
export const insert = (at, text) => ({ ty: "is", ibi: at, s: text });

/** @type {(start: number, end: number) => Command} */
export const remove = (start, end) => ({ ty: "ds", si: start, ei: end });

/** @type {(at: number, text: string, sugid: string) => Command} */
export const suggestInsert = (at, text, sugid) => ({ ty: "iss", sugid, ibi: at, s: text });

/** @type {(start: number, end: number, sugid: string) => Command} */
export const suggestDelete = (start, end, sugid) => ({ ty: "msfd", sugid, si: start, ei: end });

/** @type {(type: string, start: number, end: number, properties: object) => Command} */
export const style = (type, start, end, properties) => ({ ty: "as", st: type, si: start, ei: end, sm: properties });

/** @type {(start: number, end: number, url: string) => Command} an empty address removes the link */
export const link = (start, end, url) => style("link", start, end, { lnks_link: url ? { lnk_type: 0, ulnk_url: url } : null });

/** @type {(start: number, end: number, anchor: string) => Command} */
export const commentAnchor = (start, end, anchor) =>
  style("doco_anchor", start, end, { das_a: { cv: { opIndex: 0, opValue: anchor, op: "insert" } } });

/** @type {(start: number, end: number, word: string, suggestion: string) => Command} */
export function spelling(start, end, word, suggestion) {
  return style("spellcheck", start, end, { sc_ow: word, sc_sugg: { cv: { op: "set", opValue: [suggestion] } } });
}

/** @type {(at: number, placeholder: string, id: string, type: string, properties: object) => Command[]} */
const entity = (at, placeholder, id, type, properties) => [
  insert(at, placeholder),
  { ty: "ae", et: type, id, epm: properties },
  { ty: "te", id, spi: at },
];

/** @type {(at: number, id: string, alt: string, upload?: string) => Command[]} */
export const image = (at, id, alt, upload = "") =>
  entity(at, "*", id, "inline", { ee_eo: { eo_type: 0, i_wth: 180, i_ht: 120, i_src: "", i_cid: upload, eo_ad: alt } });

/** @type {(id: string, alt: string) => Command} */
export const altText = (id, alt) => ({ ty: "ue", id, epm: { ee_eo: { eo_type: 0, eo_ad: alt } }, et: "inline" });

/** @type {(at: number) => Command[]} */
export const drawing = (at) => entity(at, "*", newEntityId(), "inline", { ee_eo: { eo_type: 2, d_id: `s${randomId(22)}`, d_revision: 1 } });

/** @type {(at: number, type: string, properties: object) => Command[]} */
export const chip = (at, type, properties) => entity(at, CHIP, newEntityId(), type, properties);

/** @type {(at: number, text: string) => Command[]} its number is the text's date, if that is one */
export function dateChip(at, text) {
  const time = { tv: { tv_s: Math.floor(Date.parse(text) / 1000) || 0, tv_n: 0 } };
  return chip(at, "date", { dat_df: { fres_frt: 1, dfie_ts: time, dfie_l: "en_US", dfie_p: { fres_frt: 0, tres_tv: "y-MM-dd" }, dfie_dt: text } });
}

/** @type {(at: number, name: string, email: string) => Command[]} */
export const personChip = (at, name, email) => chip(at, "person", { per_n: name, per_e: email });

/** @type {(at: number) => Command[]} */
export const rule = (at) => [insert(at, "-\n"), style("horizontal_rule", at, at, {})];

/** @type {(id: string, type: string, text: string, length: number) => Command[]} it goes behind the tab's last newline */
const segment = (id, type, text, length) => [
  insert(length + 2, `${SEGMENT}\n`),
  { ty: "ae", et: type, id, epm: {} },
  { ty: "te", id, spi: length + 2 },
  insert(length + 3, text),
];

/** @type {(at: number, text: string, length: number) => Command[]} */
export function footnote(at, text, length) {
  const id = newEntityId();
  return [...segment(id, "footnote", text, length), insert(at, "#"), style("footnote", at, at, { fs_id: id })];
}

/** @type {(text: string, length: number) => Command[]} */
export function header(text, length) {
  const id = newEntityId();
  return [...segment(id, "header-footer", text, length), style("document", 0, 0, { ds_hi: id })];
}

/** @type {(at: number, rows: string[][]) => Command[]} */
export function table(at, rows) {
  const body = rows.map((cells) => ROW + cells.map((text) => `${CELL}${text}\n`).join("")).join("");
  return [insert(at, `\n${TABLE}${body}${TABLE_END}`), style("tbl", at + 1, at + 1, { tbls_tblid: `table.${randomId(12)}` })];
}

/** @type {(title: string) => Command[]} the text so far becomes the first tab */
export const startTabs = (title) => [{ ty: "mkch", d: [[1, title]] }, { ty: "utlp", d: [[[], [1, "en"]]] }];

/** @type {(id: string, title: string, index: number) => Command} */
export const addTab = (id, title, index) => ({ ty: "ac", d: [id, [1, title], [index]] });

/** @type {(id: string, title: string) => Command} */
export const renameTab = (id, title) => ({ ty: "ucp", d: [id === FIRST_TAB ? "" : id, [[], [1, title]]] });

/** @type {(id: string, index: number) => Command} */
export const deleteTab = (id, index) => ({ ty: "dc", d: [id, [index], 0] });

/** @type {(from: number, to: number) => Command} */
export const moveTab = (from, to) => ({ ty: "mch", d: [[from], [to]] });

/** @type {(text: string) => Command} */
export const replaceAll = (text) => ({ ty: "rplc", snapshot: [insert(1, text)] });
