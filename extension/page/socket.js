// In a protected page the editor's WebSocket never touches the network. A second
// one does, and every message between the two goes through the host.
"use strict";

(() => {
  const hook = inkveilHook;
  const Native = WebSocket;
  const { send, close } = Native.prototype;
  const ABNORMAL_CLOSURE = 1006;
  /** See editor.MessageSeparator. */
  const SEPARATOR = "\x1e";

  /** An empty body stands for no message. @param {Verdict} verdict */
  const messagesOf = ({ body = "", whole }) => (body === "" ? [] : whole ? [body] : body.split(SEPARATOR));

  class RelayedSocket extends EventTarget {
    /** @type {number} */
    readyState = Native.CONNECTING;
    url = "";
    extensions = "";
    protocol = "";
    /** @type {BinaryType} */
    #binaryType = "blob";
    /** @type {WebSocket | undefined} */
    #wire;
    /** Settles when all that the editor has sent is on the wire. @type {Promise<unknown>} */
    #sent = Promise.resolve();

    /** @param {string | URL} url @param {string | string[]} [protocols] */
    constructor(url, protocols) {
      super();
      const address = new URL(url, document.baseURI);
      address.protocol = address.protocol.replace("http", "ws");
      this.url = address.href;
      for (const type of ["open", "message", "error", "close"]) {
        /** @type {any} */
        const socket = Object.defineProperty(this, `on${type}`, { value: null, writable: true });
        this.addEventListener(type, (event) => socket[`on${type}`]?.(event));
      }
      hook.whenKnown(() => void this.#connect(protocols).catch(() => this.#fail()));
    }

    get bufferedAmount() {
      return this.#wire?.bufferedAmount ?? 0;
    }

    get binaryType() {
      return this.#binaryType;
    }

    set binaryType(type) {
      this.#binaryType = type;
      if (this.#wire) this.#wire.binaryType = type;
    }

    /** @param {string | string[]} [protocols] */
    async #connect(protocols) {
      let address = this.url;
      if (hook.protection === "on") {
        /** @type {[string, string][]} */
        const headers = [protocols ?? []].flat().map((name) => ["Sec-WebSocket-Protocol", name]);
        const { verdict } = await hook.send({ kind: "request", method: "GET", url: address, headers });
        if (verdict.action !== "pass" || verdict.headers) return this.#fail();
        address = hook.ticketed(verdict.url ?? address);
      }
      if (this.readyState !== Native.CONNECTING) return;
      const wire = (this.#wire = new Native(address, protocols));
      wire.binaryType = this.binaryType;
      // A close that overtook the messages before it would lose them.
      wire.onopen = () => hook.inOrder(() => this.#open(wire));
      wire.onmessage = ({ data }) => hook.inOrder(() => this.#receive(data));
      wire.onerror = () => hook.inOrder(() => this.#fail());
      wire.onclose = ({ code, reason, wasClean }) => hook.inOrder(() => this.#end({ code, reason, wasClean }));
    }

    /** @param {WebSocket} wire */
    #open({ protocol, extensions }) {
      if (this.readyState !== Native.CONNECTING) return;
      Object.assign(this, { protocol, extensions, readyState: Native.OPEN });
      this.dispatchEvent(new Event("open"));
    }

    /** @param {unknown} data */
    async #receive(data) {
      if (this.readyState !== Native.OPEN) return;
      let messages = [data];
      if (hook.protection === "on" && typeof data === "string") {
        const verdict = await hook.exchange({ kind: "response", method: "SOCKET", url: this.url, body: data });
        if (verdict.action === "rewritten") messages = messagesOf(verdict);
        else if (verdict.action !== "pass") return this.#fail();
      }
      for (const message of messages) {
        if (this.readyState === Native.OPEN) this.dispatchEvent(new MessageEvent("message", { data: message }));
      }
    }

    /** @param {string | Blob | BufferSource} data */
    send(data) {
      if (this.readyState === Native.CONNECTING) throw new DOMException("The socket is not open yet.", "InvalidStateError");
      const wire = this.#wire;
      if (this.readyState !== Native.OPEN || !wire) return;
      if (hook.protection === "off") return send.call(wire, data);

      const judged = hook.send({ kind: "request", method: "SOCKET", url: this.url }, data);
      this.#sent = this.#sent.then(async () => {
        const { verdict, body } = await judged;
        if (this.readyState === Native.CLOSED) return;
        // Unless the editor can try again, a refusal ends the connection as a network error would.
        if (verdict.action === "answered") return;
        if (verdict.action === "refused") return typeof data === "string" && hook.resend?.(data) ? undefined : this.#fail();
        for (const message of verdict.action === "rewritten" ? messagesOf({ ...verdict, body: String(body) }) : [body]) send.call(wire, message);
      });
    }

    /** @param {number} [code] @param {string} [reason] */
    close(code, reason) {
      if (this.readyState >= Native.CLOSING) return;
      this.readyState = Native.CLOSING;
      // The host does not see the reason, which could be any text.
      if (hook.protection !== "off") reason = undefined;
      void this.#sent.then(() => (this.#wire ? close.call(this.#wire, code, reason) : this.#fail()));
    }

    #fail() {
      if (this.readyState === Native.CLOSED) return;
      this.readyState = Native.CLOSING;
      if (this.#wire) close.call(this.#wire);
      this.dispatchEvent(new Event("error"));
      this.#end({ code: ABNORMAL_CLOSURE });
    }

    /** @param {CloseEventInit} how */
    #end(how) {
      if (this.readyState === Native.CLOSED) return;
      this.readyState = Native.CLOSED;
      this.dispatchEvent(new CloseEvent("close", how));
    }
  }

  // A page that turns out to have no key must be able to take it for the real thing.
  Object.setPrototypeOf(RelayedSocket.prototype, Native.prototype);

  globalThis.WebSocket = new Proxy(Native, {
    construct: (target, args, newTarget) =>
      hook.protection === "off" ? Reflect.construct(target, args, newTarget) : new RelayedSocket(args[0], args[1]),
  });

  // The browser's rules cannot reach a socket that was open before its document got a key.
  Native.prototype.send = function (data) {
    if (hook.protection === "on") close.call(this);
    else send.call(this, data);
  };
})();
