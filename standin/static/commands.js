// The commands behind each feature of the editor, for the first tab.
import { randomId } from "./net/request.js";

export const TABLE = "\u0010", TABLE_END = "\u0011", ROW = "\u0012", CELL = "\u001c", SEGMENT = "\u0003";
const CHIP = "\ue907";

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
  const hash = [...word].reduce((sum, character) => (sum * 31 + character.charCodeAt(0)) >>> 0, 0);
  return style("spellcheck", start, end, { sc_ow: word, sc_sugg: [suggestion], isc_osh: hash.toString(16) });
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
export const altText = (id, alt) => ({ ty: "ue", id, epm: { ee_eo: { eo_ad: alt } } });

/** @type {(at: number, text: string) => Command[]} */
export const dateChip = (at, text) => entity(at, CHIP, newEntityId(), "date", { dfie_dt: text });

/** @type {(at: number, name: string, email: string) => Command[]} */
export const personChip = (at, name, email) => entity(at, CHIP, newEntityId(), "person", { per_n: name, per_e: email });

/** @type {(at: number) => Command[]} */
export const rule = (at) => [insert(at, "-\n"), style("horizontal_rule", at, at, {})];

/** @type {(at: number, text: string, length: number) => Command[]} its text goes in a segment after the body */
export const footnote = (at, text, length) => [
  insert(length + 1, `\n${SEGMENT}${text}`),
  insert(at, "#"),
  style("footnote", at, at, {}),
];

/** @type {(at: number, rows: string[][]) => Command} */
export function table(at, rows) {
  const body = rows.map((cells) => ROW + cells.map((text) => `${CELL}${text}\n`).join("")).join("");
  return insert(at, `\n${TABLE}${body}${TABLE_END}`);
}

/** @type {(id: string, title: string, order: number) => Command} */
export const addTab = (id, title, order) => ({ ty: "ac", d: [id, [1, title], [order]] });

/** @type {(id: string, title: string) => Command} */
export const renameTab = (id, title) => (id === "t.0" ? { ty: "mkch", d: [[1, title]] } : { ty: "ucp", d: [id, [[1, title]]] });

/** @type {(text: string) => Command} */
export const replaceAll = (text) => ({ ty: "rplc", snapshot: [insert(1, text)] });
