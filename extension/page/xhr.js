// In a protected page the editor's XMLHttpRequest never touches the network. A
// second one does, once the host has answered, and the first reports its progress.
"use strict";

(() => {
  const hook = inkveilHook;
  const Native = XMLHttpRequest;
  const { open, send, abort, setRequestHeader } = Native.prototype;
  const HEADERS_RECEIVED = 2;
  const LOADING = 3;
  const DONE = 4;
  const UPLOAD_TICK_MS = 5000;
  const SHADOWED = ["readyState", "status", "statusText", "responseURL", "responseText", "response"];

  /** One use of an XMLHttpRequest, from open() to its last event. */
  class Call {
    /** @type {[string, string][]} */
    headers = [];
    sent = false;
    ended = false;
    failed = false;
    readyState = 1;
    /** @type {XMLHttpRequest | undefined} */
    wire;
    /** @type {Verdict["watch"]} */
    watch;
    /** The status of an answer that was made up here, or 0. */
    localStatus = 0;
    /** Response headers that the editor sees in place of the server's. @type {Map<string, string>} */
    addedHeaders = new Map();
    /** What the editor has been given, and how much of what has arrived it stands for. */
    text = "";
    arrived = "";
    consumed = 0;
    need = 1;
    pumpQueued = false;

    /** @param {XMLHttpRequest} xhr @param {string} method @param {string} url @param {boolean} isAsync */
    constructor(xhr, method, url, isAsync) {
      this.xhr = xhr;
      this.method = method;
      this.url = url;
      this.isAsync = isAsync;
    }

    /** @param {Document | XMLHttpRequestBodyInit | null | undefined} original */
    async relay(original) {
      const { method, url, headers } = this;
      const judged = hook.send({ kind: "request", method, url, headers }, original);

      // All the rest is made ready while the host works.
      this.shadow();
      const wire = new Native();
      this.address(wire, url, headers);
      wire.withCredentials = this.xhr.withCredentials;
      wire.timeout = this.xhr.timeout;
      wire.onreadystatechange = () => this.onWireChange(wire);
      wire.onload = () => this.later(() => this.complete());
      wire.onerror = () => this.later(() => this.finish("error"));
      wire.ontimeout = () => this.later(() => this.finish("timeout"));
      // The browser aborts a request itself when the page is stopped.
      wire.onabort = () => this.later(() => this.finish("abort"));
      this.xhr.dispatchEvent(new ProgressEvent("loadstart"));

      const { verdict, body } = await (original instanceof Blob ? this.whileHostWorks(judged, original.size) : judged);
      if (this.ended) return;
      if (verdict.action === "refused") return this.finish("error");
      if (verdict.action === "answered") return this.answer(verdict);
      if (verdict.url || verdict.headers) this.address(wire, verdict.url ?? url, verdict.headers ?? headers);
      if (original instanceof Blob) wire.upload.onprogress = ({ loaded, total }) => this.reportUpload(loaded / (total || 1), original.size);
      this.wire = wire;
      this.watch = verdict.watch;
      if (!this.watch) wire.responseType = this.xhr.responseType;
      send.call(wire, body);
    }

    /** @param {XMLHttpRequest} wire @param {string} url @param {[string, string][]} headers */
    address(wire, url, headers) {
      open.call(wire, this.method, hook.mark(url), true);
      for (const [name, value] of headers) setRequestHeader.call(wire, name, value);
    }

    /** An editor gives up on an upload that shows no progress. @param {number} share @param {number} total */
    reportUpload(share, total) {
      const loaded = Math.floor(share * total);
      if (!this.ended) this.xhr.upload.dispatchEvent(new ProgressEvent("progress", { lengthComputable: true, loaded, total }));
    }

    /** @template T @param {Promise<T>} work @param {number} total */
    whileHostWorks(work, total) {
      const ticks = setInterval(() => this.reportUpload(0, total), UPLOAD_TICK_MS);
      return work.finally(() => clearInterval(ticks));
    }

    /** @param {Verdict} verdict */
    answer({ status = 200, body = "" }) {
      this.localStatus = status;
      this.addedHeaders.set("content-type", "application/json; charset=utf-8");
      this.watch = "whole";
      this.advance(HEADERS_RECEIVED);
      this.text = body;
      this.advance(LOADING);
      this.finish("load");
    }

    /** Runs a task once all that the server sent before has reached the editor. @param {() => Promise<void> | void} task */
    later(task) {
      const unlessEnded = () => (this.ended ? undefined : task());
      if (this.watch) void hook.inOrder(unlessEnded);
      else void unlessEnded();
    }

    /** @param {XMLHttpRequest} wire */
    onWireChange(wire) {
      if (wire.readyState === HEADERS_RECEIVED) {
        // An error page has no frames.
        if (wire.status !== 200 && this.watch === "stream") this.watch = undefined;
        this.advance(HEADERS_RECEIVED);
      } else if (wire.readyState === LOADING && !this.watch) {
        this.advance(LOADING);
      } else if (this.watch === "stream" && wire.responseText.length > this.arrived.length) {
        // Kept, because a failure empties responseText while whole frames may still be queued.
        this.arrived = wire.responseText;
        // The editor gives up on a silent stream, and a long frame can take a while to be whole.
        if (this.text && this.arrived.length - this.consumed < this.need) this.advance(LOADING);
        if (this.pumpQueued) return;
        this.pumpQueued = true;
        this.later(() => this.pump());
      }
    }

    /** Gives the editor the whole frames among what has arrived. */
    async pump() {
      this.pumpQueued = false;
      if (this.arrived.length - this.consumed < this.need) return;
      const body = this.arrived.slice(this.consumed);
      const verdict = await this.receive(body);
      if (!verdict) return;
      const passed = verdict.action === "pass";
      this.consumed += passed ? body.length : (verdict.consumed ?? 0);
      this.need = verdict.need ?? 1;
      const text = passed ? body : verdict.body;
      if (text) {
        this.text += text;
        this.advance(LOADING);
      }
    }

    async complete() {
      if (this.watch === "whole") {
        const body = this.wire?.responseText ?? "";
        const verdict = await this.receive(body);
        if (!verdict) return;
        for (const [name, value] of verdict.headers ?? []) this.addedHeaders.set(name, value);
        this.text = verdict.action === "pass" ? body : (verdict.body ?? "");
        this.advance(LOADING);
      }
      this.finish("load");
    }

    /** A refused response ends the request as a network error would. @param {string} body */
    async receive(body) {
      const { method, url } = this;
      const stream = this.watch === "stream";
      const verdict = await hook.exchange({ kind: "response", method, url, body, stream, status: stream ? 200 : this.wire?.status });
      if (verdict.action !== "pass" && verdict.action !== "rewritten") this.finish("error");
      return this.ended ? undefined : verdict;
    }

    /** @param {number} readyState */
    advance(readyState) {
      if (this.ended) return;
      this.readyState = readyState;
      this.xhr.dispatchEvent(new Event("readystatechange"));
      if (readyState === LOADING && !this.ended) {
        this.xhr.dispatchEvent(new ProgressEvent("progress", { loaded: this.text.length }));
      }
    }

    /** @param {"load" | "error" | "timeout" | "abort"} outcome */
    finish(outcome) {
      if (this.ended) return;
      this.cancel();
      this.failed = outcome !== "load";
      this.readyState = DONE;
      this.xhr.dispatchEvent(new Event("readystatechange"));
      this.xhr.dispatchEvent(new ProgressEvent(outcome));
      this.xhr.dispatchEvent(new ProgressEvent("loadend"));
    }

    cancel() {
      this.ended = true;
      if (this.wire && this.wire.readyState !== DONE) abort.call(this.wire);
    }

    response() {
      const type = this.xhr.responseType;
      const isText = type === "" || type === "text";
      if (this.failed || (!this.wire && !this.localStatus)) return isText ? "" : null;
      if (!this.watch && this.wire?.responseType === type) return this.wire.response;
      const text = this.watch ? this.text : (this.wire?.responseText ?? "");
      if (isText) return text;
      if (this.readyState !== DONE) return null;
      if (type === "blob") return new Blob([text]);
      if (type === "arraybuffer") return new TextEncoder().encode(text).buffer;
      try {
        return JSON.parse(text);
      } catch {
        return null;
      }
    }

    /** @param {XMLHttpRequest | undefined} wire */
    responseHeaders(wire) {
      const lines = (wire?.getAllResponseHeaders() ?? "").split(/(?<=\n)/);
      const kept = lines.filter((line) => !this.addedHeaders.has(line.split(":")[0]));
      return [...kept, ...Array.from(this.addedHeaders, ([name, value]) => `${name}: ${value}\r\n`)].join("");
    }

    /** Makes the editor's object answer for this call. */
    shadow() {
      const wire = () => (this.failed || this.readyState < HEADERS_RECEIVED ? undefined : this.wire);
      /** @param {() => unknown} get */
      const getter = (get) => ({ get, configurable: true });
      /** @param {Function} value */
      const method = (value) => ({ value, configurable: true, writable: true });
      Object.defineProperties(this.xhr, {
        readyState: getter(() => this.readyState),
        status: getter(() => wire()?.status ?? (this.failed ? 0 : this.localStatus)),
        statusText: getter(() => wire()?.statusText ?? ""),
        responseURL: getter(() => wire()?.responseURL ?? ""),
        responseText: getter(() => (this.watch && !this.failed ? this.text : (wire()?.responseText ?? ""))),
        response: getter(() => this.response()),
        getResponseHeader: method(
          (/** @type {string} */ name) => this.addedHeaders.get(name.toLowerCase()) ?? wire()?.getResponseHeader(name) ?? null,
        ),
        getAllResponseHeaders: method(() => this.responseHeaders(wire())),
      });
    }
  }

  /** @param {XMLHttpRequest} xhr */
  function unshadow(xhr) {
    for (const name of [...SHADOWED, "getResponseHeader", "getAllResponseHeaders"]) Reflect.deleteProperty(xhr, name);
  }

  /** @type {WeakMap<XMLHttpRequest, Call>} */
  const calls = new WeakMap();

  /** @param {[method: string, url: string | URL, isAsync?: boolean, ...unknown[]]} args */
  Native.prototype.open = function (...args) {
    if (calls.has(this)) {
      calls.get(this)?.cancel();
      unshadow(this);
    }
    Reflect.apply(open, this, args);
    const url = new URL(args[1], document.baseURI).href;
    calls.set(this, new Call(this, String(args[0]).toUpperCase(), url, args.length < 3 || Boolean(args[2])));
  };

  Native.prototype.setRequestHeader = function (name, value) {
    setRequestHeader.call(this, name, value);
    calls.get(this)?.headers.push([String(name), String(value)]);
  };

  Native.prototype.send = function (body) {
    const call = calls.get(this);
    // Until protection is known the page holds no plaintext, and a synchronous request cannot wait.
    if (!call || hook.protection === "off" || hook.isLocal(call.url) || (!call.isAsync && hook.protection !== "on")) {
      return send.call(this, body);
    }
    if (call.sent) throw new DOMException("The request has been sent already.", "InvalidStateError");
    if (!call.isAsync) {
      // Etherpad loads some of its scripts this way.
      if (hook.isOpen(call.method, call.url, "xmlhttprequest") && call.headers.length === 0) return send.call(this, body);
      void hook.report(call.url);
      throw new DOMException("Inkveil blocked a synchronous request.", "NetworkError");
    }
    call.sent = true;
    hook.whenKnown(() => {
      if (call.ended) return;
      if (hook.protection === "on") return void call.relay(body);
      calls.delete(this);
      send.call(this, body);
    });
  };

  Native.prototype.abort = function () {
    const call = calls.get(this);
    if (!call?.sent) return abort.call(this);
    call.shadow();
    call.finish("abort");
    call.failed = true;
    call.readyState = 0;
  };
})();
