import { FIRST_TAB, SEGMENT, SUGGESTED_INSERTION, flatten, isObject, merge, tabProperties } from "./edits.js";

/** @typedef {import("./edits.js").Edit} Edit */
/** @typedef {Record<string, any>} Marks what is attached to one unit, by layer; shared and never changed */

const MAX_UNITS = 1_020_000;

/**
 * JSON with sorted keys, so that equal values have one spelling.
 * @param {unknown} value
 */
function canonical(value) {
  return JSON.stringify(value, (_name, item) =>
    isObject(item) ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1))) : item,
  );
}

/** Numbers the distinct sets of marks, so that a unit costs four bytes however it is styled. */
const palette = {
  /** @type {Marks[]} */
  sets: [{}],
  numbers: new Map([["{}", 0]]),
  /** @param {Marks} marks */
  number(marks) {
    const key = canonical(marks);
    const number = this.numbers.get(key) ?? this.sets.push(marks) - 1;
    this.numbers.set(key, number);
    return number;
  },
};

/**
 * @param {Marks} marks
 * @param {Edit} edit
 */
function marksAfter(marks, { kind, target, command }) {
  const next = { ...marks };
  if (kind === "style") next[target] = { ...marks[target], ...command.sm };
  else if (command.ty === "usfd") delete next[target];
  else next[target] = command.sugid ?? true;
  return next;
}

export class Tab {
  title = "";
  emoji = "";
  /** Without the last newline, which no command inserts. */
  text = "";
  /** @type {Set<string>} commands without positions, such as tasks and threads, which are only kept */
  others = new Set();
  /** @type {Map<string, {type: string, properties: any}>} */
  entities = new Map();
  /** Palette numbers for positions 0 to length+1, and room to grow. */
  #marks = new Uint32Array(1024);

  /** @param {string} id */
  constructor(id) {
    this.id = id;
  }

  /** @param {number} position */
  marksAt(position) {
    return palette.sets[this.#marks[position] ?? 0];
  }

  /**
   * Cuts a range wherever its marks change.
   * @param {number} first
   * @param {number} last
   */
  *runs(first = 0, last = this.text.length + 1) {
    const numbers = this.#marks;
    for (let start = first, end = first; start <= last; start = ++end) {
      while (end < last && numbers[end + 1] === numbers[start]) end++;
      yield { start, end, number: numbers[start], marks: palette.sets[numbers[start]] };
    }
  }

  /** @param {Edit} edit */
  insert({ start, command }) {
    const used = this.text.length + 2;
    const end = start + command.s.length;
    if (used + command.s.length > this.#marks.length) {
      const grown = new Uint32Array(2 * (used + command.s.length));
      grown.set(this.#marks);
      this.#marks = grown;
    }
    const number = command.ty === "iss" ? palette.number({ [SUGGESTED_INSERTION]: command.sugid ?? true }) : 0;
    this.#marks.copyWithin(end, start, used).fill(number, start, end);
    this.#splice(start, start - 1, command.s);
  }

  /** @param {Edit} edit */
  delete({ start, end }) {
    this.#marks.copyWithin(start, end + 1, this.text.length + 2);
    this.#splice(start, end, "");
  }

  /**
   * @param {number} start
   * @param {number} end
   * @param {string} text
   */
  #splice(start, end, text) {
    const whole = `${this.text}\n`;
    this.text = (whole.slice(0, start - 1) + text + whole.slice(end)).slice(0, -1);
  }

  /** @param {Edit} edit */
  mark(edit) {
    const painted = new Map();
    for (const { start, end, number, marks } of this.runs(edit.start, edit.end)) {
      if (!painted.has(number)) painted.set(number, palette.number(marksAfter(marks, edit)));
      this.#marks.fill(painted.get(number), start, end + 1);
    }
  }
}

/** The document. Unlike the server's, it keeps nothing of unknown commands that have positions. */
export class Model {
  /** In the order in which they are shown. */
  tabs = [new Tab(FIRST_TAB)];

  /** @param {Command[]} commands */
  static from(commands) {
    const model = new Model();
    model.apply(flatten(commands));
    return model;
  }

  /** @param {string} id */
  has(id) {
    return this.tabs.some((tab) => tab.id === id);
  }

  /** @param {string} id */
  tab(id) {
    const tab = this.tabs.find((tab) => tab.id === (id || FIRST_TAB));
    if (!tab) throw new RangeError(`there is no tab ${id}`);
    return tab;
  }

  /**
   * Runs all of the edits, or throws and runs none.
   * @param {Edit[]} edits
   */
  apply(edits) {
    check(edits, new Map(this.tabs.map((tab) => [tab.id, tab.text.length])));
    for (const edit of edits) this.#applyOne(edit);
  }

  /** @param {Edit} edit */
  #applyOne(edit) {
    const { kind, command, target } = edit;
    const tab = this.tab(edit.tab);
    const entity = tab.entities.get(target);
    if (kind === "insert") tab.insert(edit);
    else if (kind === "delete") tab.delete(edit);
    else if (kind === "style" || kind === "markDeletion" || command.ty === "te") tab.mark(edit);
    else if (kind === "addEntity") tab.entities.set(target, { type: command.et, properties: merge({}, command.epm) });
    else if (kind === "updateEntity" && entity) entity.properties = merge(entity.properties, command.epm);
    else if (kind === "deleteEntity") tab.entities.delete(target);
    else if (kind === "unknown") tab.others.add(canonical(command));
    else if (kind === "replace") this.tabs = Model.from(command.snapshot.flat()).tabs;
    else if (kind.endsWith("Tab")) this.#applyToTabs(edit);
  }

  /** @param {Edit} edit */
  #applyToTabs({ kind, command, target, start, end }) {
    if (kind === "addTab") this.tabs.splice(start, 0, new Tab(target));
    if (kind === "deleteTab") this.tabs = this.tabs.filter((tab) => tab.id !== target);
    else if (kind === "moveTab") this.tabs.splice(end, 0, ...this.tabs.splice(start, 1));
    else {
      const tab = this.tab(target);
      const { 1: title = tab.title, 2: emoji = tab.emoji } = tabProperties(command);
      Object.assign(tab, { title: title ?? "", emoji: emoji ?? "" });
    }
  }

  /** Plain data, equal for equal documents down to the order of keys. */
  describe() {
    const tabs = this.tabs.map((tab) => ({
      id: tab.id,
      title: tab.title,
      emoji: tab.emoji,
      others: [...tab.others].sort(),
      text: tab.text,
      entities: Object.fromEntries(tab.entities),
      marks: [...tab.runs()].filter((run) => run.number !== 0).map(({ start, end, marks }) => ({ start, end, marks })),
    }));
    return JSON.parse(canonical({ tabs }));
  }
}

/**
 * Plays the edits on the tabs' lengths alone. The server is stricter about the edges of segments.
 * @param {Edit[]} edits
 * @param {Map<string, number>} lengths
 */
function check(edits, lengths) {
  for (const { kind, tab, command, start, end, target } of edits) {
    const length = lengths.get(tab) ?? NaN;
    let fits = Number.isInteger(start) && Number.isInteger(end);
    if (kind === "insert") {
      fits &&= typeof command.s === "string" && 1 <= start && start <= length + (command.s.startsWith(SEGMENT) ? 2 : 1);
      lengths.set(tab, length + command.s?.length);
    } else if (kind === "delete") {
      fits &&= 1 <= start && start <= end && end <= length + Number(start > 1);
      lengths.set(tab, length - (end - start + 1));
    } else if (kind === "style" || kind.startsWith("mark")) {
      fits &&= 0 <= start && start <= end && end <= length + 1;
    } else if (kind === "addTab") {
      fits = !lengths.has(target);
      lengths.set(target, 0);
    } else if (kind === "deleteTab") {
      fits = target !== FIRST_TAB && lengths.delete(target);
    } else if (kind === "moveTab") {
      fits &&= Math.max(start, end) < lengths.size;
    } else if (kind === "replace") {
      lengths.clear();
      check(flatten(command.snapshot.flat()), lengths.set(FIRST_TAB, 0));
    } else {
      fits = lengths.has(tab || target);
    }
    if (!fits) throw new RangeError(`"${command.ty}" at ${start}-${end} does not fit a tab of ${length} units`);
  }
  if ([...lengths.values()].reduce((sum, length) => sum + length) > MAX_UNITS) {
    throw new RangeError("the document would be longer than 1,020,000 characters: shorten it or start another");
  }
}
