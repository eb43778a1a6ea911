// A spreadsheet. It mirrors the Go package sheets.

const FILL_RANGE = 21299578, SET_CELLS = 25813757, ADD_TAB = 21350203, RENAME_TAB = 26812461;

/** The parts of a cell: its field, its bit in the masks, and the table that the field is an index into. */
const SLOTS = {
  value: [3, 0], format: [6, 1, 2], formula: [4, 2, 1], result: [7, 4], link: [24, 17], note: [20, 18],
};

/**
 * Reads a list with field N at index N-1, which may end in an object of more fields.
 * @param {any[]} [list]
 * @returns {Record<number, any>}
 */
const messageOf = (list) => Object.assign({}, ...(list ?? []).map((field, i) => (field?.constructor === Object ? field : { [i + 1]: field })));

/** A value keeps its type. @param {any[]} list */
function valueOf(list) {
  const { 1: type, 2: text, 3: number, 4: flag } = messageOf(list);
  return type === 2 ? text : type === 3 ? number : type === 4 ? Boolean(flag) : list;
}

export class Book {
  /** @type {Map<string, {name: string, cells: Map<string, Record<string, unknown>>}>} */
  tabs = new Map();

  /** Applying a command again changes nothing. @param {any[][]} commands */
  apply(commands) {
    for (const [type, text] of commands) {
      const message = messageOf(JSON.parse(text ?? "[]"));
      if (type === FILL_RANGE) this.#set(message[1], message[3], () => message[2]);
      if (type === SET_CELLS) this.#set(message[1], message[2], (i) => message[4][i]);
      if (type === ADD_TAB && !this.tabs.has(message[3])) this.tabs.set(message[3], { name: "", cells: new Map() });
      if (type === ADD_TAB) this.#name(message[3], message[4]);
      if (type === RENAME_TAB) this.#name(message[1], message[2]);
    }
  }

  /** @param {string} id */
  #tab(id) {
    const tab = this.tabs.get(id);
    if (!tab) throw new Error(`there is no tab ${id}`);
    return tab;
  }

  /** @type {(id: string, properties: any[]) => void} */
  #name(id, properties) {
    for (const property of messageOf(properties)[1]) this.#tab(id).name = messageOf(property)[3] ?? this.#tab(id).name;
  }

  /** @type {(range: any[], tables: any[], changeAt: (i: number) => any[]) => void} */
  #set(range, tables, changeAt) {
    const { 1: id, 2: top, 3: bottom, 4: left, 5: right } = messageOf(range), { cells } = this.#tab(id), width = right - left;
    for (let i = 0; i < (bottom - top) * width; i++) {
      const change = messageOf(changeAt(i)), key = `${String.fromCharCode(65 + left + (i % width))}${top + Math.floor(i / width) + 1}`;
      const cell = cells.get(key) ?? {};
      for (const [name, [field, bit, table]] of Object.entries(SLOTS)) {
        if ((change[1] >> bit) & 1) cell[name] = undefined;
        if ((change[2] >> bit) & 1) cell[name] = table ? messageOf(tables)[table][change[field]] : change[field];
      }
      cells.set(key, cell);
    }
  }

  /** Each tab's name and each part of a cell, under keys such as "0", "0!A1" and "0!A1 note". Equal spreadsheets give equal JSON. */
  describe() {
    /** @type {Record<string, unknown>} */
    const all = {};
    for (const [id, { name, cells }] of this.tabs) {
      all[id] = name;
      for (const [key, { value, result, ...others }] of cells) {
        if (value) all[`${id}!${key}`] = valueOf(/** @type {any[]} */ (value));
        if (result) all[`${id}!${key} result`] = valueOf(/** @type {any[]} */ (result));
        for (const [part, content] of Object.entries(others)) all[`${id}!${key} ${part}`] = content;
      }
    }
    return Object.fromEntries(Object.keys(all).sort().map((key) => [key, all[key]]));
  }
}

/**
 * Of two changes to a cell the later stays, so it is made again after the earlier.
 * @type {(earlier: any[][], later: any[][]) => any[][][]}
 */
export const transform = (earlier, later) => [[...earlier, ...later], later];
