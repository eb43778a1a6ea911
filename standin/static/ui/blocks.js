// Turns a stretch of a tab into elements. A block is a paragraph or a table; it
// is made of pieces, each of which knows its offset from the block's start.
import { CELL, ROW, TABLE, TABLE_END } from "../commands.js";
import { ignore } from "../net/connection.js";
import { pictureAddress } from "../net/files.js";
import { SEGMENT, SUGGESTED_DELETION, SUGGESTED_INSERTION, TETHER } from "../ot/edits.js";
import { element } from "./dom.js";

/** @typedef {import("../ot/model.js").Tab} Tab */
/** @typedef {import("../ot/model.js").Marks} Marks */
/** @typedef {{offset: number, length: number, element: HTMLElement, isText: boolean}} Piece */
/** @typedef {{element: HTMLElement, pieces: Piece[]}} Block */

/** One unit that may be something other than text, or a stretch that is text. */
// eslint-disable-next-line no-control-regex -- Control characters are the document's structure.
const TOKEN = /([\u0000-\u0008\u000a-\u001f\ue000-\uf8ff*#-])|[^\u0000-\u0008\u000a-\u001f\ue000-\uf8ff*#-]+/g;

/** @param {string} url */
export const redirected = (url) => `https://www.google.com/url?q=${encodeURIComponent(url)}&sa=D&source=editors`;

/** @type {(marks: Marks) => string | undefined} */
export const linkOf = (marks) => marks["as:link"]?.lnks_link?.ulnk_url;

/** @type {(marks: Marks) => string | undefined} */
export function anchorOf(marks) {
  const value = marks["as:doco_anchor"]?.das_a?.cv?.opValue;
  return Array.isArray(value) ? value[0] : value;
}

/**
 * @param {Tab} tab
 * @param {Marks} marks
 */
export function entityOf(tab, marks) {
  const id = Object.keys(marks).find((layer) => layer.startsWith(TETHER))?.slice(TETHER.length) ?? "";
  const entity = tab.entities.get(id);
  return entity && { id, ...entity };
}

/**
 * Cuts the positions from first to last into blocks, each with a key that is equal if they look the same.
 * @param {Tab} tab
 * @param {number} first
 * @param {number} last up to length+1
 */
export function* cutBlocks(tab, first, last) {
  const text = `${tab.text.slice(first - 1, last)}\n`.slice(0, last - first + 1);
  for (let offset = 0; offset < text.length; ) {
    const stop = text.indexOf(text[offset] === TABLE ? TABLE_END : "\n", offset) + 1 || text.length;
    const [start, content] = [first + offset, text.slice(offset, stop)];
    const looks = [...tab.runs(start, first + stop - 1)].map((run) => [run.end - start, run.number, entityOf(tab, run.marks)]);
    yield { start, content, key: JSON.stringify(looks) + content };
    offset = stop;
  }
}

/**
 * @param {Tab} tab
 * @param {number} start
 * @param {string} content
 * @returns {Block}
 */
export function buildBlock(tab, start, content) {
  const root = element(content[0] === TABLE ? "table" : "p", { className: content[0] === SEGMENT ? "note" : "" });
  const heading = tab.marksAt(start + content.length - 1)["as:paragraph"]?.ps_hd;
  if (heading) root.dataset.heading = String(heading);
  /** @type {Piece[]} */
  const pieces = [];
  /** @type {HTMLElement} */
  let line = root;
  for (const run of tab.runs(start, start + content.length - 1)) {
    for (const token of content.slice(run.start - start, run.end - start + 1).matchAll(TOKEN)) {
      const [text, special] = token;
      if (root instanceof HTMLTableElement && [TABLE, ROW, CELL, TABLE_END].includes(text)) {
        if (text === ROW) root.insertRow();
        if (text === CELL) line = (root.rows[root.rows.length - 1] ?? root.insertRow()).insertCell();
        continue;
      }
      const object = special ? buildObject(tab, special, run.marks) : null;
      const offset = run.start - start + token.index;
      const piece = { offset, length: text.length, element: object ?? buildText(text, run.marks), isText: !object };
      pieces.push(piece);
      line.append(piece.element);
      if (text === "\n" || text === "\v") line.append(element("br"));
    }
  }
  return { element: root, pieces };
}

/**
 * @param {string} text
 * @param {Marks} marks
 */
function buildText(text, marks) {
  const url = linkOf(marks);
  const built = url ? element("a", { href: redirected(url), target: "_blank", rel: "noopener" }, text) : element("span", {}, text);
  if (url) built.title = `${url} (Ctrl+click to open)`;
  const classes = {
    bold: marks["as:text"]?.ts_bd,
    italic: marks["as:text"]?.ts_it,
    added: marks[SUGGESTED_INSERTION],
    removed: marks[SUGGESTED_DELETION],
    commented: anchorOf(marks),
    misspelt: marks["as:spellcheck"]?.sc_ow,
  };
  for (const [name, isOn] of Object.entries(classes)) if (isOn) built.classList.add(name);
  return built;
}

/**
 * @param {Tab} tab
 * @param {string} unit
 * @param {Marks} marks
 * @returns {HTMLElement | null} null if the unit is plain text after all
 */
function buildObject(tab, unit, marks) {
  if (unit < " ") return element("span", { className: "control" }, "\u200b");
  if (unit === "-") return marks["as:horizontal_rule"] ? element("span", { className: "rule" }) : null;
  if (unit === "#") return marks["as:footnote"] ? element("sup", { className: "footnote" }) : null;
  const properties = entityOf(tab, marks)?.properties;
  if (properties?.ee_eo) return buildImage(properties.ee_eo);
  const label = properties?.dat_df?.dfie_dt ?? properties?.per_n;
  return label === undefined ? null : element("span", { className: "chip", title: properties.per_e ?? "" }, String(label));
}

/** @param {{i_cid?: string, d_id?: string, eo_ad?: string}} object an image or a drawing */
function buildImage(object) {
  const alt = object.eo_ad ?? "";
  const frame = element("span", { className: "image", role: "img", title: alt }, alt);
  const picture = element("img", { alt, onload: () => frame.replaceChildren(picture) });
  if (object.i_cid || object.d_id) pictureAddress(object).then((src) => (picture.src = src), ignore);
  return frame;
}
