// Seeded random editing.
import * as make from "../commands.js";
import { randomId, sleep } from "../net/connection.js";

/**
 * @typedef {object} Plan
 * @property {number} [seed]
 * @property {number} [count]
 * @property {string[]} [words]
 * @property {string} [alphabet]
 * @property {number} [pauseMs] the longest pause between edits
 * @property {string[]} [kinds]
 */

const DEFAULT_KINDS = ["insert", "insert", "insert", "insert", "insert", "delete", "delete", "style"];
const MAX_TABS = 3;

/**
 * A linear congruential generator, read from its high bits.
 * @param {number} seed
 * @returns {(limit: number) => number} a whole number below the limit
 */
function generator(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}

/**
 * @param {import("../editor.js").Editor} editor
 * @param {Plan} plan
 */
export async function randomEdits(editor, { seed = 1, count = 100, words, alphabet, pauseMs = 0, kinds } = {}) {
  const below = generator(seed);
  /** @type {<T>(items: T[]) => T} */
  const pick = (items) => items[below(items.length)];
  const characters = [...(alphabet || (words?.length ? "" : "abcdefghijklmnopqrstuvwxyz \n"))];
  const phrase = () =>
    words?.length && (characters.length === 0 || below(2))
      ? `${pick(words)} `
      : Array.from({ length: 1 + below(4) }, () => pick(characters)).join("");
  /** @type {{count: number, inserted: string[], deleted: string[]}} */
  const done = { count: 0, inserted: [], deleted: [] };
  const { model } = editor.session;

  for (; done.count < count && editor.session.canEdit; done.count++) {
    const { id, text } = kinds?.includes("tab") ? pick(model.tabs) : editor.tab;
    /** @param {number} gap moved back if it is inside a surrogate pair */
    const whole = (gap) => ((text.codePointAt(gap - 2) ?? 0) > 0xffff ? gap - 1 : gap);
    const start = whole(1 + below(text.length + 1));
    const end = whole(Math.min(start + 1 + below(6), text.length + 1)) - 1;
    const written = phrase();
    /** @type {Record<string, () => Command[]>} */
    const builders = {
      insert: () => [make.insert(start, written)],
      suggest: () => [make.suggestInsert(start, written, make.newSuggestionId())],
      delete: () => [make.remove(start, end)],
      style: () => [make.style("text", start, end, { [pick(["ts_bd", "ts_it"])]: below(3) > 0 })],
      link: () => [make.link(start, end, `https://example.com/${encodeURIComponent(written.trim())}`)],
      image: () => make.image(start, make.newEntityId(), written),
      rule: () => make.rule(start),
    };
    let kind = pick(kinds?.length ? kinds : DEFAULT_KINDS);
    if (start > end && ["delete", "style", "link"].includes(kind)) kind = "insert";

    const title = `${written.replaceAll("\n", "")}${randomId(6)}`; // No two tabs may have the same.
    if (kind === "tab" && model.tabs.length < MAX_TABS) editor.addTab(title);
    else if (kind === "tab" && below(2)) editor.renameTab(id, title);
    else if (kind === "tab") editor.session.edit([make.moveTab(below(MAX_TABS), below(MAX_TABS))]);
    else if (!Object.hasOwn(builders, kind)) throw new Error(`there is no kind of edit called ${kind}`);
    else {
      const commands = builders[kind]();
      editor.run(commands, id);
      if (commands[0].s) done.inserted.push(commands[0].s);
      if (kind === "delete") done.deleted.push(text.slice(start - 1, end));
    }
    await sleep(below(pauseMs + 1));
  }
  return done;
}
