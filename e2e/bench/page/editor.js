// An editor that only talks: it loads, saves and listens as Docs does, and draws
// nothing. Each call resolves to a sample, with a digest of the text that it was given.
{
  const { wire, floorEcho } = globalThis;
  const id = location.pathname.split("/")[3];
  const SID = "0123456789abcdef";
  /** Lets the call from the driver die down before the clock starts. */
  const SETTLE_MS = 1;
  const TOKEN = "AC4w5Vh0:1700000000000";
  // Only a token that the page was given is passed on.
  globalThis._docs_flag_initialData = { info_params: { token: TOKEN, includes_info_params: true } };

  let revision = 1;
  let requests = 0;

  function digest(text) {
    let hash = 0;
    for (let i = 0; i < text.length; i++) hash = (Math.imul(hash, 31) + text.charCodeAt(i)) >>> 0;
    return hash;
  }

  function open(method, path, query) {
    const xhr = new XMLHttpRequest();
    xhr.open(method, `/document/d/${id}/${path}?id=${id}&sid=${SID}&token=${TOKEN}&${query}`);
    xhr.setRequestHeader("X-Same-Domain", "1");
    return xhr;
  }

  const opened = Promise.withResolvers();
  let loadBegan = 0;
  let loaded;
  globalThis.DOCS_warmStartDocumentLoader = {
    startLoad() {},
    loadModelChunk: (chunk) => (loaded = chunk),
    async endLoad() {
      if (floorEcho) loaded = JSON.parse(await floorEcho(JSON.stringify(loaded)));
      const now = performance.now();
      const text = loaded.chunk.map((command) => (command.nmc ?? command).s ?? "").join("");
      opened.resolve({ held: now - loadBegan, whole: now, digest: digest(text) });
    },
  };

  function load(chunk) {
    if (!crossOriginIsolated) opened.reject(new Error("the page is not isolated, so its clock is coarse"));
    const loader = globalThis.DOCS_warmStartDocumentLoader;
    loadBegan = performance.now();
    globalThis.DOCS_modelChunk = chunk;
    loader.startLoad(revision);
    loader.loadModelChunk(globalThis.DOCS_modelChunk);
    loader.endLoad();
  }

  async function save(position, text) {
    const bundles = JSON.stringify([{ commands: [{ ty: "is", ibi: position, s: text }], sid: SID, reqId: requests++ }]);
    // The floors that carry ciphertext leave it unescaped, as Inkveil does on its way from the host.
    const body = `rev=${revision}&bundles=${bundles.replace(/[ -~]+/g, (ascii) => new URLSearchParams({ "": ascii }).toString().slice(1))}`;
    const xhr = open("POST", "save", "vc=1&c=1&w=1&flr=0&includes_info_params=true&tab=t.0");
    xhr.setRequestHeader("Content-Type", "application/x-www-form-urlencoded;charset=utf-8");
    const answered = new Promise((resolve, reject) => {
      xhr.onload = resolve;
      xhr.onerror = () => reject(new Error("the save was refused"));
    });
    await new Promise((resolve) => setTimeout(resolve, SETTLE_MS));

    const began = performance.now();
    xhr.send(floorEcho ? await floorEcho(body) : body);
    await answered;
    const reply = floorEcho ? await floorEcho(xhr.responseText) : xhr.responseText;

    const [row] = JSON.parse(reply.slice(reply.indexOf("\n"))).ackMessages[0].c;
    revision = row[3];
    return { held: wire.sent - began, digest: digest(row[0].s) };
  }

  let stream;
  let received;
  let onReceived = () => {};

  function take(frames) {
    const held = performance.now() - wire.arrived;
    for (const line of frames.split("\n").slice(1)) {
      // Each line is a payload and then the length of the next frame.
      const [[, [, , { c: rows } = {}]]] = JSON.parse(line.replace(/\d+$/, ""));
      if (!rows) continue;
      revision = rows[0][3];
      received = { held, digest: digest(rows[0][0].s ?? "") };
    }
    onReceived();
  }

  /** Starts a new bind stream, and resolves once its first frame has come. */
  function listen() {
    stream?.abort();
    const xhr = (stream = open("GET", "bind", "VER=8&RID=rpc&SID=5F2A9C0E7B1D4368&CI=0&AID=1&TYPE=xmlhttp&zx=k3j9x0q2m7v1&t=1"));
    let read = 0;
    return new Promise((resolve, reject) => {
      onReceived = resolve;
      xhr.onerror = () => reject(new Error("the stream was refused"));
      xhr.onreadystatechange = async () => {
        if (xhr.readyState !== XMLHttpRequest.LOADING) return;
        const text = xhr.responseText;
        const from = read;
        for (let newline; (newline = text.indexOf("\n", read)) >= 0; ) {
          const end = newline + 1 + Number(text.slice(read, newline));
          if (end > text.length) break;
          read = end;
        }
        if (read > from) take(floorEcho ? await floorEcho(text.slice(from, read)) : text.slice(from, read));
      };
      xhr.send();
    });
  }

  /** Resolves once a revision has come down the stream. */
  async function receive(wanted) {
    while (revision < wanted) await new Promise((resolve) => (onReceived = resolve));
    return received;
  }

  globalThis.editor = { load, opened: opened.promise, save, listen, receive };
}
