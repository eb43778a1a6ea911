// Runs as a dedicated, a shared and a service worker, and posts the words that it is given.

/** @param {MessageEvent<{url: string, word: string}> & {waitUntil?: (work: Promise<void>) => void}} event */
function forward(event) {
  const tried = () => event.ports[0].postMessage("tried");
  const work = fetch(event.data.url, { method: "POST", body: event.data.word }).then(tried, tried);
  event.waitUntil?.(work);
}

addEventListener("message", forward);
addEventListener("connect", (event) => (/** @type {MessageEvent} */ (event).ports[0].onmessage = forward));
