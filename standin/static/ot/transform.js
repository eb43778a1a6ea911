import { isObject, merge } from "./edits.js";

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
 * @param {Command} command
 * @param {Edit} other
 */
function shiftCursor(command, other) {
  const moved = { ...command };
  if (Number.isInteger(command.cl?.si)) moved.cl = { ...command.cl, si: shiftGap(command.cl.si, other) };
  if (Array.isArray(command.sr)) {
    moved.sr = command.sr.flatMap((range) => {
      if (!isObject(range)) return [range];
      const [si, ei] = shiftRange(range.si, range.ei, other);
      return si > ei ? [] : [{ ...range, si, ei }];
    });
  }
  return moved;
}

/**
 * Strips an edit of what a later one with the same target sets.
 * @param {Edit} edit
 * @param {Edit} later
 * @returns {Edit[]}
 */
function overwritten(edit, later) {
  if (edit.kind === later.kind && (edit.kind === "style" || edit.kind === "markDeletion")) return outside(edit, later);
  if (edit.kind === "nameTab" && later.kind === "nameTab") return [];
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
