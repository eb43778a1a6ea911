// A host may not send more than 1 MiB at once, so a long text is echoed in pieces.
const PIECE_UNITS = 300_000;

const waiting = [];
let host;

function connect() {
  host = chrome.runtime.connectNative("org.inkveil.host");
  host.onDisconnect.addListener(() => {
    void chrome.runtime.lastError;
    host = undefined;
  });
  host.onMessage.addListener(({ text }) => {
    const [first] = waiting;
    first.text += text;
    if (first.text.length === first.length) waiting.shift().page.postMessage(first.text);
  });
}

chrome.runtime.onConnect.addListener((page) => {
  if (!host) connect();
  page.onDisconnect.addListener(() => void chrome.runtime.lastError);
  page.onMessage.addListener((text) => {
    waiting.push({ page, length: text.length, text: "" });
    for (let at = 0; at < text.length; at += PIECE_UNITS) host.postMessage({ text: text.slice(at, at + PIECE_UNITS) });
  });
});
