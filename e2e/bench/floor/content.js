const port = chrome.runtime.connect();
document.addEventListener("floor-call", (event) => port.postMessage(event.detail));
port.onMessage.addListener((text) => document.dispatchEvent(new CustomEvent("floor-answer", { detail: text })));
