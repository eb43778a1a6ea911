// The one connection to the host. It is made on demand, never from a timer.

const HOST_NAME = "org.inkveil.host";
const PROTOCOL = 1;
const DEFAULT_DEADLINE_MS = 20_000;
/** The host answers at its deadline itself. One that is this much later is stuck, and not just on a busy machine. */
const GRACE_MS = 25_000;
const GRACE_MS_PER_UNIT = 0.002;
const IDLE_MS = 30_000;

/**
 * @typedef {object} Waiter
 * @property {(reply: any) => void} resolve
 * @property {(failure: Failure) => void} reject
 * @property {ReturnType<typeof setTimeout>} timer
 * @property {Record<string, string>} [parts]
 */

/** @type {chrome.runtime.Port | undefined} */
let port;
/** @type {Map<number, Waiter>} */
const waiting = new Map();
let lastId = 0;
let holders = 0;
/** @type {ReturnType<typeof setTimeout> | undefined} */
let idleTimer;

/** Turns a browser's complaint into a failure that names the next step. @param {string} complaint @returns {Failure} */
function explain(complaint) {
  if (/not found|no such native application/i.test(complaint)) {
    const message =
      "the Inkveil program is not installed for this browser; run: inkveil install " +
      "(a browser from Snap or Flatpak cannot start it)";
    return { code: "host-missing", message };
  }
  if (/forbidden|permission/i.test(complaint)) {
    const message = "the browser may not start the Inkveil program; run: inkveil install, and then: inkveil doctor";
    return { code: "host-forbidden", message };
  }
  return { code: "host-exited", message: "the Inkveil program stopped or did not start; run: inkveil doctor" };
}

/** @param {Failure} failure */
function drop(failure) {
  port?.disconnect();
  port = undefined;
  for (const { reject, timer } of waiting.values()) {
    clearTimeout(timer);
    reject(failure);
  }
  waiting.clear();
}

/** @param {{id: number, part?: string, text?: string, error?: Failure}} reply */
function receive(reply) {
  const waiter = waiting.get(reply.id);
  if (!waiter) return;
  if (reply.part) {
    waiter.parts ??= {};
    waiter.parts[reply.part] = (waiter.parts[reply.part] ?? "") + reply.text;
    return;
  }
  waiting.delete(reply.id);
  clearTimeout(waiter.timer);
  if (reply.error) waiter.reject(reply.error);
  else waiter.resolve(Object.assign(reply, waiter.parts));
  if (holders === 0) endWhenIdle();
}

function endWhenIdle() {
  clearTimeout(idleTimer);
  idleTimer = setTimeout(() => {
    if (holders === 0 && waiting.size === 0) drop(explain(""));
  }, IDLE_MS);
}

function connect() {
  const opened = chrome.runtime.connectNative(HOST_NAME);
  opened.onMessage.addListener(receive);
  opened.onDisconnect.addListener(() => {
    // Firefox puts the reason on the port.
    const error = chrome.runtime.lastError ?? Reflect.get(opened, "error");
    if (port === opened) drop(explain(error?.message ?? ""));
  });
  return opened;
}

/**
 * Sends a request and resolves to its reply, or rejects with a Failure.
 * @param {{op: string, body?: string, deadline?: number, [member: string]: unknown}} request
 * @returns {Promise<any>}
 */
export function callHost(request) {
  return new Promise((resolve, reject) => {
    const id = ++lastId;
    const deadline = request.deadline ?? DEFAULT_DEADLINE_MS;
    try {
      (port ??= connect()).postMessage({ ...request, v: PROTOCOL, id, deadline });
    } catch {
      drop(explain(""));
      return reject(explain(""));
    }
    // Browsers drop a malformed reply without a word, so every request is timed.
    const timer = setTimeout(
      () => drop({ code: "timeout", message: "the Inkveil program does not answer; run: inkveil doctor" }),
      deadline + GRACE_MS + (request.body?.length ?? 0) * GRACE_MS_PER_UNIT,
    );
    waiting.set(id, { resolve, reject, timer });
  });
}

/** Sends a request only if a host is running, and ignores the outcome. @param {Parameters<typeof callHost>[0]} request */
export function tellHost(request) {
  if (port) callHost(request).catch(() => {});
}

/** Keeps the host running, with its derived keys, until the result is called. */
export function holdHost() {
  holders++;
  return () => {
    if (--holders === 0) endWhenIdle();
  };
}
