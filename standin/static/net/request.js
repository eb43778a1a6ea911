// Every request of the editor goes through here, by XMLHttpRequest.
import { RETRY_MS, TRIES, connection, sleep } from "./connection.js";

export const settings = window.KX_config;
export const flags = window._docs_flag_initialData;
export const sessionId = settings.sessionId;

/** As on the real page, some requests name an account although the page's address does not. */
export const documentPath = `/${settings.editor}/d/${settings.docid}`;
export const accountPath = `/${settings.editor}/u/0/d/${settings.docid}`;

/** @typedef {Record<string, string | number | boolean | undefined>} Fields those that are undefined are left out */

/** Reads a parameter of the page's address, and takes it out of the address bar. @param {string} name */
function takeFromAddress(name) {
  const page = new URL(location.href);
  const value = page.searchParams.get(name) ?? undefined;
  page.searchParams.delete(name);
  if (value) history.replaceState(null, "", page);
  return value;
}

/** In every request. Replies and the channel change `token` and `tfe`. @type {Fields} */
export const infoParams = {
  ...flags.info_params, resourcekey: flags.info_params.resourcekey?.[1], usp: takeFromAddress("usp"), cros_files: false, nded: false,
};

/** In every request of the editing session. @type {Fields} */
export const sessionParams = {
  id: settings.docid, sid: sessionId, vc: 1, c: 1, w: 1, flr: 0, smv: flags["docs-smv"], smb: `[${flags["docs-smfb"].join(", ")}]`,
  tab: settings.editor === "document" ? "t.0" : undefined,
};

export const BUILD_HEADERS = { "X-Same-Domain": "1", "X-Rel-Id": "2f7.78c69f9.s", "X-Build": flags.buildLabel };

/** @type {(fields: Fields) => [string, string][]} */
export const entriesOf = (fields) => Object.entries(fields).flatMap(([name, value]) => (value === undefined ? [] : [[name, String(value)]]));

/** @param {Fields} fields */
export const encode = (fields) => new URLSearchParams(entriesOf(fields)).toString().replaceAll("+", "%20");

/**
 * @param {string} path
 * @param {Fields} [query]
 */
export const address = (path, query) => `${path}?${encode({ ...sessionParams, ...infoParams, ...query })}`;

/**
 * @typedef {object} Message
 * @property {string} [method] POST if there is a form or a body, and otherwise GET
 * @property {Fields} [form] sent urlencoded
 * @property {XMLHttpRequestBodyInit} [body] sent as it is
 * @property {Fields} [headers]
 * @typedef {Message & {query?: Fields}} Options
 */

/**
 * Opens a request, and returns the function that sends it.
 * @param {XMLHttpRequest} xhr
 * @param {string} url
 * @param {Message} message
 */
export function prepare(xhr, url, { method, form, body, headers }, isAsync = true) {
  xhr.open(method ?? (form || body ? "POST" : "GET"), url, isAsync);
  if (form) xhr.setRequestHeader("Content-Type", "application/x-www-form-urlencoded;charset=utf-8");
  for (const [name, value] of entriesOf(headers ?? {})) xhr.setRequestHeader(name, value);
  return () => xhr.send(form ? encode(form) : (body ?? null));
}

/** Far longer than Google's, so that a test can hold a request on a slow machine. */
const TIMEOUT_MS = 120_000;

/**
 * Sends exactly what it is given, once.
 * @param {string} url
 * @param {Message} [message]
 * @returns {Promise<XMLHttpRequest>} with status 0 after a network error
 */
export function exchange(url, message = {}, xhr = new XMLHttpRequest()) {
  return new Promise((resolve) => {
    const send = prepare(xhr, url, message);
    xhr.timeout = TIMEOUT_MS;
    xhr.onloadend = () => resolve(xhr);
    send();
  });
}

/**
 * Sends a request once, with the usual query and headers.
 * @param {string} path
 * @param {Options} [options]
 */
export function attempt(path, { query, headers, ...message } = {}) {
  return exchange(address(path, query), { ...message, headers: { ...BUILD_HEADERS, "X-Client-Deadline-Ms": 20_000, ...headers } });
}

/**
 * Sorts a reply as Google's editor does, and takes a new token from it.
 * @param {XMLHttpRequest} xhr
 * @returns {{outcome: "success" | "network" | "server" | "fatal", value?: any}}
 */
function read(xhr) {
  const { status, responseText } = xhr;
  if ([0, 405, 503].includes(status)) return { outcome: "network" };
  let value;
  try {
    value = JSON.parse(responseText.replace(/^\)\]\}'\n/, ""));
  } catch {
    // The status decides.
  }
  if (value?.[0]?.[0] === "er") {
    infoParams.token = value[0][10]?.[0]?.[48448350]?.[1] ?? infoParams.token;
    return { outcome: "server" };
  }
  if (status === 200) {
    const isData = value && !(xhr.getResponseHeader("Content-Type") ?? "text/html").startsWith("text/html");
    return { outcome: isData ? "success" : "server", value };
  }
  if (status === 409) delete infoParams.tfe;
  return { outcome: [401, 403, 409, 429].includes(status) || (status >= 500 && status !== 512 && status !== 550) ? "server" : "fatal" };
}

/**
 * For requests whose failure is the caller's business alone. It tries once.
 * @param {string} path
 * @param {Options} [options]
 * @returns {Promise<any>}
 */
export async function ask(path, options) {
  const xhr = await attempt(path, options);
  const { outcome, value } = read(xhr);
  if (outcome !== "success") throw new Error(`${path}: ${xhr.status ? `HTTP ${xhr.status}` : "no answer"}`);
  return value;
}

/**
 * Tries until it succeeds. Failures take the editor offline, and a fatal status stops it for good.
 * @param {() => Promise<XMLHttpRequest>} send
 * @param {{isMinor?: boolean, onFailure?: () => void}} [policy] a minor request is dropped once the editor is offline
 * @returns {Promise<any>}
 */
export async function persist(send, { isMinor, onFailure } = {}) {
  for (let tries = 1; !connection.stoppedBy; tries++) {
    const xhr = await send();
    const { outcome, value } = read(xhr);
    if (outcome === "success") {
      connection.succeed("request");
      return value;
    }
    onFailure?.();
    if (outcome === "fatal") connection.stop(`HTTP ${xhr.status}`);
    if (tries >= TRIES) connection.fail("request");
    if (tries === TRIES && outcome === "network") connection.dispatchEvent(new Event("reopen"));
    if (tries === TRIES && isMinor) throw new Error("the editor is offline");
    // Only the server's failures are retried by the clock.
    await (tries >= TRIES && outcome === "network" ? connection.nextSuccess() : sleep(RETRY_MS));
  }
  throw new Error(`the editor has stopped: ${connection.stoppedBy}`);
}

/** @type {(path: string, options?: Options) => Promise<any>} */
export const request = (path, options) => persist(() => attempt(path, options));

/** @type {(path: string, options?: Options) => Promise<any>} */
export const minorRequest = (path, options) => persist(() => attempt(path, options), { isMinor: true });
