// A presentation and the transform of its commands. It mirrors the Go package slides.

const DELETE_SHAPES = 0, ADD_SHAPE = 3, CHANGE_SHAPES = 5, DELETE_PAGE = 13, INSERT = 15, DELETE = 16, STYLE = 17;
const ADD_TABLE = 22, INSERT_ROW = 23, DELETE_COLUMN = 26, MERGE = 31, ALT_TEXT = 44;

/** @typedef {{unit: string, style: Record<string, unknown>}[]} Text */
/** @typedef {{page: string, properties: Record<string, unknown>, texts: Map<string, Text>, merges: number[][]}} Shape its texts go by their cell, or "" */

const isAboutText = (/** @type {any[]} */ [type]) => INSERT <= type && type <= STYLE;

/** @type {(list: unknown[]) => Record<string, unknown>} */
const propertiesOf = (list) => Object.fromEntries(list.flatMap((key, i) => (i % 2 ? [] : [[key, list[i + 1]]])));

/** Reads a command that inserts or deletes a row or a column. @param {any[]} command */
function lineChangeOf([type, table, at]) {
  if (type < INSERT_ROW || type > DELETE_COLUMN) return undefined;
  const axis = (type - INSERT_ROW) >> 1, step = type % 2 ? 1 : -1;
  /** @type {(cell: number[]) => number[] | undefined} */
  const move = (cell) => (cell[axis] < at ? cell : step < 0 && cell[axis] === at ? undefined : cell.with(axis, cell[axis] + step));
  return { table, axis, at, step, move };
}

export class Deck {
  /** @type {Map<string, Shape>} */
  #shapes = new Map();

  /** Throws at the first command that does not fit. @param {any[][]} commands */
  apply(commands) {
    for (const command of commands) {
      const [type, id] = command, shape = this.#shapes.get(id), line = lineChangeOf(command);
      if (type === ADD_SHAPE || type === ADD_TABLE) {
        const [properties, page] = command.slice(type === ADD_SHAPE ? 4 : 5);
        this.#shapes.set(id, { page, properties: propertiesOf(properties), texts: new Map(), merges: [] });
      }
      for (const [name, { page, properties }] of this.#shapes) {
        if (type === CHANGE_SHAPES && id.includes(name)) Object.assign(properties, propertiesOf(command[3]));
        if (type === DELETE_SHAPES && id.includes(name)) this.#shapes.delete(name);
        if (type === DELETE_PAGE && page.replace(/:notes$/, "") === command[4]) this.#shapes.delete(name);
      }
      if (!shape) continue;
      if (type === ALT_TEXT) Object.assign(shape.properties, { title: command[2], description: command[3] });
      if (type === MERGE) shape.merges.push([...command[2]]);
      if (line) changeLine(shape, line);
      if (isAboutText(command)) edit(shape, command);
    }
  }

  /** @type {(id: string, cell?: number[] | null) => string} */
  text(id, cell) {
    return (this.#shapes.get(id)?.texts.get(String(cell ?? "")) ?? []).map(({ unit }) => unit).join("");
  }

  /**
   * Each shape's page and properties, each text, and the part of it that has each style, under keys such as
   * "i0 page", "i0 33", "i0", "g1 2,0" and "i0 0=1". Equal presentations give equal JSON.
   */
  describe() {
    /** @type {Record<string, unknown>} */
    const all = {};
    for (const [id, { page, properties, texts }] of this.#shapes) {
      for (const [key, value] of Object.entries({ page, ...properties })) all[`${id} ${key}`] = value;
      for (const [cell, text] of texts) {
        for (const { unit, style } of text) {
          for (const key of ["", ...Object.entries(style).map((pair) => pair.join("="))]) {
            const name = [id, cell, key].filter(Boolean).join(" ");
            all[name] = (all[name] ?? "") + unit;
          }
        }
      }
    }
    return Object.fromEntries(Object.keys(all).sort().map((key) => [key, all[key]]));
  }
}

/**
 * @param {Shape} shape
 * @param {any[]} command
 */
function edit({ texts }, command) {
  const [type, , cell, from, last, , properties] = command, key = String(cell ?? "");
  const text = texts.get(key) ?? [], to = type === INSERT ? from : last;
  // A style may cover the implied last newline.
  if (!(0 <= from && from <= to && to <= text.length + Number(type === STYLE))) throw new Error(`${JSON.stringify(command)} does not fit`);
  /** @type {Text} */
  let middle = [];
  if (type === INSERT) middle = String(last).split("").map((unit) => ({ unit, style: {} }));
  if (type === STYLE) middle = text.slice(from, to).map(({ unit, style }) => ({ unit, style: { ...style, ...propertiesOf(properties) } }));
  texts.set(key, [...text.slice(0, from), ...middle, ...text.slice(to)]);
}

/**
 * @param {Shape} shape
 * @param {NonNullable<ReturnType<typeof lineChangeOf>>} line
 */
function changeLine(shape, { axis, at, step, move }) {
  const before = shape.texts;
  shape.texts = new Map([...before].flatMap(([key, text]) => {
    const cell = move(key.split(",").map(Number));
    return cell ? [[String(cell), text]] : [];
  }));
  shape.merges = shape.merges.flatMap((area) => {
    const head = area.slice(0, 2), size = area.slice(2), moved = move(head);
    // A merged cell keeps its text when its first row or column goes.
    if (!moved && size[axis] > 1) shape.texts.set(String(head), before.get(String(head)) ?? []);
    if (at < head[axis] + size[axis] && (at > head[axis] || !moved)) size[axis] += step;
    return size[axis] > 0 ? [[...(moved ?? head), ...size]] : [];
  });
}

/**
 * Returns each of two lists as it applies after the other.
 * @param {any[][]} earlier
 * @param {any[][]} later
 * @returns {any[][][]}
 */
export function transform(earlier, later) {
  if (earlier.length === 0 || later.length === 0) return [earlier, later];
  if (earlier.length > 1) {
    const [first, between] = transform(earlier.slice(0, 1), later), [rest, last] = transform(earlier.slice(1), between);
    return [[...first, ...rest], last];
  }
  if (later.length > 1) {
    const [between, first] = transform(earlier, later.slice(0, 1)), [last, rest] = transform(between, later.slice(1));
    return [last, [...first, ...rest]];
  }
  return [after(earlier[0], later[0], true), after(later[0], earlier[0], false)];
}

/**
 * What is left of a command once another has been applied.
 * @param {any[]} command
 * @param {any[]} other
 * @param {boolean} isEarlier
 * @returns {any[][]}
 */
function after(command, other, isEarlier) {
  const [type, id, cell, from, to] = command, [otherType, otherId, otherCell, at, what] = other, line = lineChangeOf(other);
  if (!isAboutText(command) || id !== otherId) return [command];
  if (line) return line.move(cell) ? [command.with(2, line.move(cell))] : [];
  if (String(cell) !== String(otherCell) || (otherType !== INSERT && otherType !== DELETE)) return [command];

  /** @type {(start: number, end: number) => any[][]} */
  const placed = (start, end) => (type === INSERT ? [command.with(3, start)] : start < end ? [command.with(3, start).with(4, end)] : []);
  const shift = (/** @type {number} */ position) => position - Math.max(0, Math.min(position, what) - at);
  if (otherType === DELETE) return placed(shift(from), shift(to));
  if (at < from || (at === from && (type !== INSERT || !isEarlier))) return placed(from + what.length, to + what.length);
  return type !== INSERT && at < to ? [...placed(at + what.length, to + what.length), ...placed(from, at)] : [command];
}
