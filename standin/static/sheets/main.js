// Sheets: the loader that its page calls, and the rows that the page does not carry.
import { startEditor } from "../bare.js";
import { accountPath, attempt, encode, exchange, infoParams, sessionParams } from "../net/request.js";
import { Book, transform } from "./model.js";

/** How many rows of the first tab the page carries. */
const PAGE_ROWS = 100;
/** Sheets asks for 1,000, which would make one frame of a whole tab here. */
const ROWS_PER_BATCH = 200;

/**
 * Reads /streamrows while it grows, as Sheets does: each frame is its length in UTF-16 units, "&" and JSON.
 * @param {import("../net/request.js").Fields} fields
 * @returns {Promise<any[][]>} the commands
 */
async function streamRows(fields) {
  /** @type {any[][]} */
  const commands = [];
  const xhr = new XMLHttpRequest();
  let offset = ")]}'\n".length;
  const read = () => {
    for (let head; (head = /^(\d+)&/.exec(xhr.responseText.slice(offset, offset + 20))); ) {
      const start = offset + head[0].length, end = start + Number(head[1]);
      if (end > xhr.responseText.length) return;
      if (end > start) commands.push(...JSON.parse(xhr.responseText.slice(start, end)).snapshot);
      offset = end;
    }
  };
  xhr.onprogress = read;
  const { id, smv, smb } = sessionParams;
  const form = { firstChunkHighWatermark: PAGE_ROWS, cutoffBytesReturned: 5 << 20, cutoffRowsReturned: -1, rowsPerBatch: ROWS_PER_BATCH,
    snapshotType: "decomposed", preCalculateModel: false, ...fields };
  await exchange(`${accountPath}/streamrows?${encode({ id, smv, smb, ...infoParams, rpwf: "a" })}`, { form }, xhr);
  read();
  if (xhr.status !== 200 || offset !== xhr.responseText.length) throw new Error(`the rows did not load: HTTP ${xhr.status}`);
  return commands;
}

/** @type {(changes: any) => Promise<Loaded>} */
async function loadAll({ revision, revisionhmac: accessToken, topsnapshot, firstchunk }) {
  const outline = new Book();
  outline.apply(topsnapshot);
  const later = await streamRows({ snapshotAt: revision, chunks: JSON.stringify([...outline.tabs.keys()]), snapshotRevisionHmac: accessToken });
  return { revision, accessToken, commands: [...topsnapshot, ...firstchunk, ...later] };
}

/** @type {Promise<Loaded>} */
const loaded = new Promise((resolve) => {
  const app = { load: /** @type {(config: unknown, bootstrap: any) => void} */ (_config, { changes }) => resolve(loadAll(changes)) };
  Object.assign(window, { waffle_api: { getInstanceOfApp: () => app } });
});

/** @type {(type: number, ...fields: unknown[]) => unknown[]} */
const command = (type, ...fields) => [type, JSON.stringify(fields)];
const RANGE = ["0", 50, 51, 0, 1];
/** @type {(fields: object, tables?: unknown[]) => unknown[]} */
const cell = (fields, tables = []) => command(21299578, RANGE, [fields], tables);

window.standin = startEditor({
  loaded, model: new Book(), transform, list: 4444216,
  dialect: {
    nothing: [14830763],
    commands: {
      "unknown-command": (word) => command(977, word),
      "unknown-field": (word) => cell({ 977: word }),
      "unmasked-value": (word) => cell({ 3: [2, word] }),
      "value-member": (word) => cell({ 2: 1, 3: [3, word, 7] }),
      "nested-command": (word) => [4444216, [[4444216, [cell({ 2: 1, 3: [2, word] })]]]],
      "plain-message": (word) => [21299578, [null, [null, ...RANGE], { 2: 1, 3: [null, 2, word] }]],
      "unused-format": (word) => cell({}, [null, [[null, 1, [2, `"${word}"`]]]]),
      "tab-id": (word) => command(21299578, RANGE.with(0, word), [132274237], []),
      formula: (word) => cell({ 2: 4, 4: 0 }, [[[[[[1, word]]], [[[2, word]]], word]]]),
      result: (word) => cell({ 2: 16, 7: [2, word] }),
      validation: (word) => cell({ 2: 512, 21: 0 }, [null, null, null, [[word]]]),
      chart: (word) => command(27809640, "1", [word]),
      "conditional-format": (word) => command(45416218, "0", [[word]]),
    },
    selections: { tab: (word) => command(30710966, [[word, 0, 0], [RANGE]]), field: (word) => command(30710966, [["0", 0, 0], [RANGE]], word) },
  },
  routes: {
    "rows-field": (word) => streamRows({ snapshotAt: 1, chunks: '["0"]', q: word }),
    "rows-tab": (word) => streamRows({ snapshotAt: 1, chunks: JSON.stringify([word]) }),
    "rows-hmac": (word) => streamRows({ snapshotAt: 1, chunks: '["0"]', snapshotRevisionHmac: word }),
    "rows-range": (word) => attempt(`${accountPath}/fetchrows`, { form: { ranges: JSON.stringify({ 1: [{ 1: word, 2: 0 }] }), snapshotAt: 1 } }),
    "external-data": (word) => attempt(`${accountPath}/externaldata/fetchData`, { form: { q: word } }),
    "link-details": (word) => attempt(`${accountPath}/linkdetails`, { form: { url: `https://example.com/${word}` } }),
    query: (word) => attempt(`${accountPath}/gviz/tq`, { query: { tq: word } }),
  },
});
