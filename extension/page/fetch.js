// Sends a protected page's fetch() calls through the host.
"use strict";

(() => {
  const hook = inkveilHook;
  const nativeFetch = fetch;
  const blocked = () => new TypeError("Inkveil blocked this request.");
  const BODILESS = [204, 205, 304];

  /** @param {Request} request */
  async function relay(request) {
    const { method, url, credentials, signal } = request;
    const isMultipart = request.headers.get("content-type")?.startsWith("multipart/form-data");
    const hasBody = method !== "GET" && method !== "HEAD";
    const original = hasBody ? await (isMultipart ? request.formData() : request.blob()) : null;
    // A new form gets a new boundary.
    const headers = [...request.headers].filter(([name]) => !isMultipart || name !== "content-type");

    const { verdict, body } = await hook.send({ kind: "request", method, url, headers }, original);
    // No known editor streams through fetch, so its frames are not guessed at.
    if (verdict.watch === "stream") void hook.report(url);
    if (verdict.action === "refused" || verdict.watch === "stream") throw blocked();
    if (verdict.action === "answered") {
      return new Response(verdict.body, { status: verdict.status, headers: { "content-type": "application/json; charset=utf-8" } });
    }
    const options = { method, headers: verdict.headers ?? headers, body: hasBody ? body : null, credentials, signal };
    const response = await nativeFetch(hook.mark(verdict.url ?? url), options);
    const { status } = response;
    if (!verdict.watch || !response.body || BODILESS.includes(status)) return response;

    const text = await response.text();
    /** @type {Verdict} */
    const answer = await new Promise((resolve) => {
      void hook.inOrder(async () => resolve(await hook.exchange({ kind: "response", method, url, status, body: text })));
    });
    if (answer.action !== "pass" && answer.action !== "rewritten") throw blocked();
    const rewritten = new Response(answer.action === "pass" ? text : answer.body, response);
    for (const [name, value] of answer.headers ?? []) rewritten.headers.set(name, value);
    return rewritten;
  }

  globalThis.fetch = function fetch(input, init) {
    if (hook.protection === "off") return nativeFetch(input, init);
    return new Promise((resolve) => {
      const request = new Request(input, init);
      hook.whenKnown(() => {
        resolve(hook.protection === "off" || hook.isLocal(request.url) ? nativeFetch(request) : relay(request));
      });
    });
  };
})();
