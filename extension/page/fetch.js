// Sends a protected page's fetch() calls through the host.
"use strict";

(() => {
  const hook = inkveilHook;
  const nativeFetch = fetch;
  const blocked = () => new TypeError("Inkveil blocked this request.");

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
    if (verdict.watch === "stream") hook.report(url);
    if (verdict.action === "refused" || verdict.watch === "stream") throw blocked();
    const response = await nativeFetch(hook.mark(url), { method, headers, body, credentials, signal });
    if (!verdict.watch || response.status !== 200) return response;

    const text = await response.text();
    /** @type {Verdict} */
    const answer = await new Promise((resolve) => {
      void hook.inOrder(async () => resolve(await hook.exchange({ kind: "response", method, url, body: text })));
    });
    if (answer.action !== "pass" && answer.action !== "rewritten") throw blocked();
    return new Response(answer.action === "pass" ? text : answer.body, response);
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
