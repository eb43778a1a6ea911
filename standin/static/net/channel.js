// BrowserChannel 8: the stream on which other people's edits and cursors arrive.
import { accountPath, backOff, prepare, randomId, requestText } from "./request.js";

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
  #id = "";
  #lastArray = 0;
  #request = Math.floor(Math.random() * 100_000);
  #failures = 0;
  #sentMessages = 0;

  /**
   * @param {(message: any[]) => void} onMessage
   * @param {() => void} onConnect called for each new stream
   */
  constructor(onMessage, onConnect) {
    this.onMessage = onMessage;
    this.onConnect = onConnect;
  }

  /** Keeps a stream open for the life of the page. */
  async run() {
    for (;;) {
      try {
        if (!this.#id) await this.#open();
        await this.#stream();
      } catch {
        await backOff(++this.#failures);
      }
    }
  }

  /**
   * Sends one message on the forward channel.
   * @param {string} data
   */
  send(data) {
    return requestText(`${accountPath}/bind`, {
      query: this.#query({ SID: this.#id, RID: this.#request++, AID: this.#lastArray }),
      form: { count: 1, ofs: this.#sentMessages++, req0___data__: data },
    });
  }

  /** @param {import("./request.js").Fields} fields */
  #query(fields) {
    return { VER: 8, ...fields, zx: randomId(12), t: 1 };
  }

  async #open() {
    await requestText(`${accountPath}/test`, { query: this.#query({ MODE: "init" }) });
    const reply = await requestText(`${accountPath}/bind`, { query: this.#query({ RID: this.#request++ }), form: { count: 0 } });
    const [{ arrays }] = frames(reply, 0);
    this.#lastArray = arrays[0][0];
    this.#id = arrays[0][1][1];
  }

  /** @returns {Promise<void>} fulfilled if the server ends the stream in good order */
  #stream() {
    return new Promise((resolve, reject) => {
      const xhr = new XMLHttpRequest();
      const query = this.#query({ RID: "rpc", SID: this.#id, CI: 0, AID: this.#lastArray, TYPE: "xmlhttp" });
      const send = prepare(xhr, `${accountPath}/bind`, { query });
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
      for (const [id, message] of arrays) {
        if (id <= this.#lastArray) continue;
        this.#lastArray = id;
        this.onMessage(message);
      }
      if (!this.connected) {
        this.connected = true;
        this.#failures = 0;
        this.onConnect();
      }
    }
    return offset;
  }
}
