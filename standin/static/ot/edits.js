// Commands, taken apart into edits that hold no others. The files in this
// folder mirror the Go package ot, and a test holds the two to the same results.

export const FIRST_TAB = "t.0";
/** Starts a header, a footer or a footnote, behind the body's last newline. */
export const SEGMENT = "\u0003";

/**
 * @typedef {"insert" | "delete" | "style" | "markDeletion" | "markRange" | "markUnit" | "addEntity" |
 *   "updateEntity" | "deleteEntity" | "addTab" | "nameTab" | "deleteTab" | "moveTab" | "replace" | "cursor" | "unknown"} Kind
 * @typedef {object} Edit
 * @property {Kind} kind
 * @property {string} tab "" for edits of the whole document
 * @property {Command} command start and end supersede the positions in it
 * @property {number} start a position, or an index among the tabs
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
    if (command.ty === "nm" && tabOf(command)) return flatten([command.nmc], tabOf(command) === FIRST_TAB ? tab : tabOf(command));
    return [{ kind: "unknown", tab, command, start: 0, end: 0, target: "", ...describe(command) }];
  });
}

/** @type {(holder: any) => string} the tab that an "nmr" names, or "" if it names something else */
const tabOf = (holder) => (holder?.nmr?.length === 2 && holder.nmr[0] === "ksm" ? holder.nmr[1] || FIRST_TAB : "");

/**
 * What a command sets of a tab: key 1 is the title and 2 the emoji. Null removes.
 * @param {Command} command
 * @returns {Record<number, string | null>}
 */
export function tabProperties({ ty, d }) {
  const [removed, pairs = []] = ty === "ucp" ? d[1] : [[], d[ty === "ac" ? 1 : 0]];
  const properties = Object.fromEntries(removed.map((/** @type {number} */ key) => [key, null]));
  for (let i = 0; i < pairs.length; i += 2) properties[pairs[i]] = pairs[i + 1];
  return properties;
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
      return command.spi === -1 ? {} : { kind: "markUnit", target: TETHER + command.id, ...unit };
    case "ae":
    case "ase":
      return { kind: "addEntity", target: command.id };
    case "ue":
    case "use":
      return { kind: "updateEntity", target: command.id };
    case "de":
    case "dse":
      return { kind: "deleteEntity", target: command.id };
    case "mkch":
      return { kind: "nameTab", tab: "", target: FIRST_TAB };
    case "ucp":
      return { kind: "nameTab", tab: "", target: command.d[0] || FIRST_TAB };
    case "ac":
      return { kind: "addTab", tab: "", target: command.d[0] || FIRST_TAB, start: command.d[2][0] };
    case "dc":
      return { kind: "deleteTab", tab: "", target: command.d[0] || FIRST_TAB, start: command.d[1][0] };
    case "mch":
      return { kind: "moveTab", tab: "", start: command.d[0][0], end: command.d[1][0] };
    case "rplc":
    case "rvrt":
      return { kind: "replace", tab: "" };
    case "mc":
      return { kind: "cursor" };
    case "s":
      return { kind: "cursor", tab: tabOf(command.ts) || FIRST_TAB };
  }
  if ("si" in command && "ei" in command) return { kind: "markRange", ...range };
  return "spi" in command ? { kind: "markUnit", ...unit } : {};
}

/** @type {(d: any[], member: number, index: number) => any[]} */
const placed = (d, member, index) => d.with(member, d[member].with(0, index));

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
    case "addTab":
      return { ...command, d: placed(command.d, 2, start) };
    case "deleteTab":
      return { ...command, d: placed(command.d, 1, start) };
    case "moveTab":
      return { ...command, d: placed(placed(command.d, 0, start), 1, end) };
    default:
      return command.ty === "s" ? command : inTab(tab, command);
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
