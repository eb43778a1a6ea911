// BrowserChannel 8: the stream on which other people's edits and cursors arrive.
import { RETRY_MS, TRIES, connection, randomId, sleep } from "./connection.js";
import { accountPath, address, exchange, flags, infoParams, prepare, settings } from "./request.js";

const EDIT_MESSAGE = 0;
const JOIN_MESSAGE = 5;
const CURSOR_MESSAGE = 10;

const HEADERS = { "X-Same-Domain": "1" };

/**
 * Reads the whole frames of a text from an offset. Lengths count UTF-16 units.
 * @param {string} text
 * @param {number} offset
 * @returns {Generator<{arrays: [number, any][], end: number}>}
 */
function* frames(text, offset) {
  for (let newline; (newline = text.indexOf("\n", offset)) >= 0; ) {
    const length = text.slice(offset, newline);
    if (!/^\d+$/.test(length)) throw new Error("a frame has no length");
    offset = newline + 1 + Number(length);
    if (offset > text.length) return;
    yield { arrays: JSON.parse(text.slice(newline + 1, offset)), end: offset };
  }
}

export class Channel {
  connected = false;
  /** How many frames were cut short by an error in a message. */
  errors = 0;
  #id = "";
  #lastArray = 0;
  #lastSequence = -1;
  #request = Math.floor(Math.random() * 100_000);
  #failures = 0;
  #sentMessages = 0;
  /** @type {XMLHttpRequest | undefined} */
  #xhr;

  /** @param {(kind: number, payload: any) => void} onMessage */
  constructor(onMessage) {
    this.onMessage = onMessage;
    connection.addEventListener("reopen", () => this.close());
  }

  /** Keeps a stream open until the editor stops. */
  async run() {
    while (!connection.stoppedBy) {
      try {
        if (!this.#id) await this.#open();
        await this.#stream();
      } catch {
        if (++this.#failures >= TRIES) connection.fail("channel");
        if (this.#failures > 1) await sleep(RETRY_MS);
      }
    }
  }

  /** Ends this channel, so that run opens another. */
  close() {
    if (!this.#id) return;
    new Image().src = this.address("bind", { SID: this.#id, RID: this.#request++, TYPE: "terminate", t: undefined });
    this.#id = "";
    this.#xhr?.abort();
  }

  /**
   * Sends one message on the forward channel.
   * @param {string} data
   */
  send(data) {
    return exchange(this.address("bind", { SID: this.#id, RID: this.#request++, AID: this.#lastArray }), {
      headers: HEADERS,
      form: { count: 1, ofs: this.#sentMessages++, req0___data__: data },
    });
  }

  /**
   * @param {"bind" | "test"} route
   * @param {import("./request.js").Fields} fields
   */
  address(route, fields) {
    const common = { tab: undefined, VER: 8, lsq: this.#lastSequence, u: settings.oui, gsi: flags.gaia_session_id, cimpl: 0 };
    return address(`${accountPath}/${route}`, { ...common, zx: randomId(12), t: 1, ...fields });
  }

  async #open() {
    JSON.parse((await exchange(this.address("test", { MODE: "init" }), { headers: HEADERS })).responseText);
    // The first part of the second trial shows that nothing on the way holds a stream back.
    const trial = new XMLHttpRequest();
    trial.onprogress = () => trial.responseText === "11111" && trial.abort();
    await exchange(this.address("test", { TYPE: "xmlhttp" }), { headers: HEADERS }, trial);
    const reply = await exchange(this.address("bind", { RID: this.#request++, CVER: 1 }), { headers: HEADERS, form: { count: 0 } });
    const [{ arrays }] = frames(reply.responseText, 0);
    this.#lastArray = arrays[0][0];
    this.#id = arrays[0][1][1];
  }

  /** @returns {Promise<void>} fulfilled if the server ends the stream in good order */
  #stream() {
    return new Promise((resolve, reject) => {
      const xhr = (this.#xhr = new XMLHttpRequest());
      const url = this.address("bind", { RID: "rpc", SID: this.#id, CI: 0, AID: this.#lastArray, TYPE: "xmlhttp" });
      const send = prepare(xhr, url, { headers: HEADERS });
      let offset = 0;
      xhr.onreadystatechange = () => {
        if (xhr.readyState < XMLHttpRequest.LOADING) return;
        try {
          if (xhr.status === 200) offset = this.#read(xhr.responseText, offset);
        } catch (error) {
          xhr.onreadystatechange = null;
          xhr.abort();
          this.connected = false;
          reject(error);
        }
        if (xhr.readyState !== XMLHttpRequest.DONE) return;
        this.connected = false;
        if (xhr.status === 400) this.#id = "";
        if (xhr.status === 200 && offset > 0) resolve();
        else reject(new Error("the stream broke"));
      };
      send();
    });
  }

  /**
   * @param {string} text
   * @param {number} offset
   */
  #read(text, offset) {
    for (const { arrays, end } of frames(text, offset)) {
      offset = end;
      this.#deliver(arrays);
      if (!this.connected) {
        this.connected = true;
        this.#failures = 0;
        connection.succeed("channel");
      }
    }
    return offset;
  }

  /**
   * As in Google's editor, an error in one message loses the rest of its frame.
   * @param {[number, any][]} arrays
   */
  #deliver(arrays) {
    this.#lastArray = arrays.at(-1)?.[0] ?? this.#lastArray;
    try {
      for (const [, [kind, sequence, payload, frontEnd]] of arrays) {
        if (typeof kind !== "number" || sequence <= this.#lastSequence) continue;
        this.#lastSequence = sequence;
        if (!settings.minimal) infoParams.tfe = frontEnd;
        this.onMessage(kind, payload);
      }
    } catch (error) {
      this.errors++;
      reportError(error);
    }
  }
}

/**
 * @param {import("./session.js").Session<any, any>} session
 * @param {(row: Row) => void} onCursor
 */
export function channelOf(session, onCursor) {
  return new Channel((kind, payload) => {
    if (kind === EDIT_MESSAGE) session.receive(payload);
    if (kind === JOIN_MESSAGE && payload.isMe) void session.rejoin();
    if (kind === CURSOR_MESSAGE) onCursor(payload.selection);
  });
}
