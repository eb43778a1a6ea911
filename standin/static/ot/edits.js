// Commands, taken apart into edits that hold no others. The files in this
// folder mirror the Go package ot, and a test holds the two to the same results.

export const FIRST_TAB = "t.0";

/**
 * @typedef {"insert" | "delete" | "style" | "markDeletion" | "markRange" | "markUnit" | "addEntity" |
 *   "updateEntity" | "deleteEntity" | "addTab" | "nameTab" | "replace" | "cursor" | "unknown"} Kind
 * @typedef {object} Edit
 * @property {Kind} kind
 * @property {string} tab "" for edits of the whole document
 * @property {Command} command start and end supersede the positions in it
 * @property {number} start
 * @property {number} end
 * @property {string} target the entity, tab or layer of marks that it writes to
 */

export const SUGGESTED_INSERTION = "iss";
export const SUGGESTED_DELETION = "msfd";
export const TETHER = "te:";

/**
 * @param {Command[]} commands
 * @param {string} [tab]
 * @returns {Edit[]}
 */
export function flatten(commands, tab = FIRST_TAB) {
  return commands.flatMap((command) => {
    if (command.ty === "null") return [];
    if (command.ty === "mlti") return flatten(command.mts, tab);
    if (command.ty === "nm" && command.nmr?.length === 2 && command.nmr[0] === "ksm") {
      return flatten([command.nmc], command.nmr[1] === FIRST_TAB ? tab : command.nmr[1]);
    }
    return [{ kind: "unknown", tab, command, start: 0, end: 0, target: "", ...describe(command) }];
  });
}

/**
 * @param {Command} command
 * @returns {Partial<Edit>}
 */
function describe(command) {
  const range = { start: command.si, end: command.ei };
  const unit = { start: command.spi, end: command.spi };
  switch (command.ty) {
    case "is":
    case "iss":
      return { kind: "insert", start: command.ibi, end: command.ibi };
    case "ds":
    case "dss":
      return { kind: "delete", ...range };
    case "msfd":
    case "usfd":
      return { kind: "markDeletion", target: SUGGESTED_DELETION, ...range };
    case "as":
    case "astss":
      return { kind: "style", target: [command.ty, command.st, command.sugid].filter(Boolean).join(":"), ...range };
    case "te":
      return { kind: "markUnit", target: TETHER + command.id, ...unit };
    case "ae":
      return { kind: "addEntity", target: command.id };
    case "ue":
      return { kind: "updateEntity", target: command.id };
    case "de":
      return { kind: "deleteEntity", target: command.id };
    case "mkch":
      return { kind: "nameTab", tab: "", target: FIRST_TAB };
    case "ucp":
      return { kind: "nameTab", tab: "", target: command.d[0] };
    case "ac":
      return { kind: "addTab", tab: "", target: command.d[0] };
    case "rplc":
    case "rvrt":
      return { kind: "replace", tab: "" };
    case "mc":
      return { kind: "cursor" };
  }
  if ("si" in command && "ei" in command) return { kind: "markRange", ...range };
  return "spi" in command ? { kind: "markUnit", ...unit } : {};
}

/**
 * The inverse of flatten.
 * @param {Edit} edit
 * @returns {Command}
 */
export function commandOf({ kind, tab, command, start, end }) {
  switch (kind) {
    case "insert":
      return inTab(tab, { ...command, ibi: start });
    case "delete":
    case "style":
    case "markDeletion":
    case "markRange":
      return inTab(tab, { ...command, si: start, ei: end });
    case "markUnit":
      return inTab(tab, { ...command, spi: start });
    default:
      return inTab(tab, command);
  }
}

/**
 * @param {string} tab
 * @param {Command} command
 * @returns {Command}
 */
export function inTab(tab, command) {
  return tab === "" || tab === FIRST_TAB ? command : { ty: "nm", nmr: ["ksm", tab], nmc: command };
}

/** @param {unknown} value */
export function isObject(value) {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/**
 * Lays update over base at every depth. A scalar never replaces an object,
 * which makes merging associative; transform relies on that.
 * @param {any} base
 * @param {any} update
 * @returns {any}
 */
export function merge(base, update) {
  if (!isObject(update)) return isObject(base) ? base : update;
  const merged = new Map(isObject(base) ? Object.entries(base) : []);
  for (const [name, value] of Object.entries(update)) merged.set(name, merge(merged.get(name), value));
  return Object.fromEntries(merged);
}
