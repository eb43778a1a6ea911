// Error reports wait in localStorage, and whichever Docs tab looks next sends them.
import { encode, exchange } from "./request.js";

const VERSION = "kx-e-v", FRONT = "kx-e-f", NEXT = "kx-e-n", ENTRY = "kx-e-e-";

/** @param {string} key */
const counter = (key) => Number(localStorage.getItem(key) ?? 1);

/** @param {unknown} pending the unsaved edits, which the real editor reports in clear */
export function queueReport(pending) {
  const number = counter(NEXT);
  const body = encode({ "context.Xb": JSON.stringify({ Qa: pending }) });
  localStorage.setItem(VERSION, "1");
  localStorage.setItem(NEXT, String(number + 1));
  localStorage.setItem(ENTRY + number, JSON.stringify({ u: "/document/jserror?jobset=prod&error=SaveFailed", m: "POST", c: body, h: {} }));
}

export function sendReports() {
  return navigator.locks.request("lses-send-lock-kx-e-e-", async () => {
    for (let front = counter(FRONT); front < counter(NEXT); front++) {
      const report = JSON.parse(localStorage.getItem(ENTRY + front) ?? "null");
      if (report && (await exchange(report.u, { body: report.c })).status === 0) return;
      localStorage.removeItem(ENTRY + front);
      localStorage.setItem(FRONT, String(front + 1));
    }
  });
}
