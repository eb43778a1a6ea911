import { merge, tabProperties } from "./edits.js";

/** @typedef {import("./edits.js").Edit} Edit */

/**
 * Takes two lists made on the same document, and returns each as it applies
 * after the other. Earlier, which the server accepted first, wins ties between
 * inserts; later wins where both set a property.
 * @param {Edit[]} earlier
 * @param {Edit[]} later
 * @returns {[Edit[], Edit[]]}
 */
export function transform(earlier, later) {
  if (earlier.length === 0 || later.length === 0) return [earlier, later];
  if (earlier.length > 1) {
    const earlierAfter = earlier.flatMap((edit) => {
      const [moved, rest] = transform([edit], later);
      later = rest;
      return moved;
    });
    return [earlierAfter, later];
  }
  if (later.length > 1) {
    const laterAfter = later.flatMap((edit) => {
      const [rest, moved] = transform(earlier, [edit]);
      earlier = rest;
      return moved;
    });
    return [earlier, laterAfter];
  }
  return [after(earlier[0], later[0], true), after(later[0], earlier[0], false)];
}

/**
 * @param {Edit} edit
 * @param {Edit} other
 * @param {boolean} isEarlier
 * @returns {Edit[]} edit, as it applies once the concurrent other has
 */
function after(edit, other, isEarlier) {
  if (other.kind === "replace" && (edit.kind !== "replace" || isEarlier)) return [];
  if (other.kind === "deleteTab" && (edit.kind === "nameTab" ? edit.target : edit.tab) === other.target) return [];
  if (steps(edit).length > 0 && steps(other).length > 0) return reordered(edit, other, isEarlier);
  if (edit.tab !== other.tab) return [edit];
  if (other.kind === "insert" || other.kind === "delete") return shifted(edit, other, isEarlier);
  return isEarlier && edit.target === other.target ? overwritten(edit, other) : [edit];
}

/** @type {(edit: Edit, start: number, end: number) => Edit} */
const over = (edit, start, end) => ({ ...edit, start, end });

/**
 * @param {Edit} edit
 * @param {Edit} other an insert or a delete
 * @param {boolean} isEarlier
 * @returns {Edit[]}
 */
function shifted(edit, other, isEarlier) {
  switch (edit.kind) {
    case "insert": {
      const winsTie = other.kind === "insert" && edit.start === other.start && isEarlier;
      return [winsTie ? edit : { ...edit, start: shiftGap(edit.start, other) }];
    }
    case "delete":
    case "style":
    case "markDeletion":
    case "markRange":
    case "markUnit": {
      const length = other.kind === "insert" ? other.command.s.length : 0;
      if (length > 0 && edit.start < other.start && other.start <= edit.end) {
        // The higher part goes first, so that deleting it leaves the lower in place.
        return [over(edit, other.start + length, edit.end + length), over(edit, edit.start, other.start - 1)];
      }
      const [start, end] = shiftRange(edit.start, edit.end, other);
      return start > end ? [] : [over(edit, start, end)];
    }
    case "cursor":
      return [{ ...edit, command: shiftCursor(edit.command, other) }];
    default:
      return [edit];
  }
}

/**
 * Follows the gap before a position across an insert or a delete.
 * @param {number} position
 * @param {Edit} other
 */
export function shiftGap(position, other) {
  if (position < other.start) return position;
  if (other.kind === "insert") return position + other.command.s.length;
  return Math.max(other.start, position - (other.end - other.start + 1));
}

/** @type {(start: number, end: number, other: Edit) => [number, number]} */
const shiftRange = (start, end, other) => [
  shiftGap(start, other),
  other.kind === "insert" ? shiftGap(end, other) : shiftGap(end + 1, other) - 1,
];

/**
 * @param {Command} command an "mc", or an "s" that holds one
 * @param {Edit} other
 * @returns {Command}
 */
function shiftCursor(command, other) {
  if (command.ty === "s") return command.ts ? { ...command, ts: { ...command.ts, nmc: shiftCursor(command.ts.nmc, other) } } : command;
  /** @param {[number, number]} range */
  const shift = (range) => {
    const [start, end] = shiftRange(...range, other);
    return start > end ? null : [start, end];
  };
  const moved = { ...command };
  for (const name of ["cl", "al"]) if (Number.isInteger(command[name]?.si)) moved[name] = { ...command[name], si: shiftGap(command[name].si, other) };
  for (const name of ["csr", "asr"]) if (command[name]) moved[name] = shift(command[name]);
  for (const name of ["sr", "osr"]) if (command[name]) moved[name] = command[name].map(shift).filter(Boolean);
  return moved;
}

/**
 * Spells an edit of the tabs' order as edits of a text in which each tab is one unit.
 * @param {Edit} edit
 * @returns {Edit[]}
 */
function steps(edit) {
  /** @type {(kind: "insert" | "delete", index: number) => Edit} */
  const step = (kind, index) => ({ kind, tab: "", command: { ty: kind, s: "t" }, start: index, end: index, target: "" });
  if (edit.kind === "addTab") return [step("insert", edit.start)];
  if (edit.kind === "deleteTab") return [step("delete", edit.start)];
  return edit.kind === "moveTab" ? [step("delete", edit.start), step("insert", edit.end)] : [];
}

/**
 * @param {Edit} edit
 * @param {Edit} other
 * @param {boolean} isEarlier
 */
function reordered(edit, other, isEarlier) {
  if (edit.kind !== "addTab" && other.kind !== "addTab" && edit.start === other.start) {
    return other.kind === "deleteTab" || (edit.kind === "moveTab" && isEarlier) ? [] : [over(edit, other.end, edit.end)];
  }
  const moved = isEarlier ? transform(steps(edit), steps(other))[0] : transform(steps(other), steps(edit))[1];
  return [over(edit, moved[0].start, moved[moved.length - 1].start)];
}

/**
 * Strips an edit of what a later one with the same target sets.
 * @param {Edit} edit
 * @param {Edit} later
 * @returns {Edit[]}
 */
function overwritten(edit, later) {
  if (edit.kind === later.kind && (edit.kind === "style" || edit.kind === "markDeletion")) return outside(edit, later);
  if (edit.kind === "nameTab" && later.kind === "nameTab") {
    return Object.keys(tabProperties(edit.command)).every((key) => key in tabProperties(later.command)) ? [] : [edit, later];
  }
  if (!edit.kind.endsWith("Entity") || !later.kind.endsWith("Entity")) return [edit];
  if (later.kind !== "updateEntity") return [];
  if (edit.kind === "deleteEntity") return [edit];
  return [{ ...edit, command: { ...edit.command, epm: merge(merge({}, edit.command.epm), later.command.epm) } }];
}

/**
 * @param {Edit} edit
 * @param {Edit} later
 */
function outside(edit, later) {
  const start = Math.max(edit.start, later.start);
  const end = Math.min(edit.end, later.end);
  if (start > end) return [edit];
  const parts = [];
  if (edit.start < start) parts.push(over(edit, edit.start, start - 1));
  if (edit.kind === "style") {
    const kept = Object.entries(edit.command.sm).filter(([name]) => !Object.hasOwn(later.command.sm, name));
    if (kept.length > 0) parts.push({ ...over(edit, start, end), command: { ...edit.command, sm: Object.fromEntries(kept) } });
  }
  if (end < edit.end) parts.push(over(edit, end + 1, edit.end));
  return parts;
}
