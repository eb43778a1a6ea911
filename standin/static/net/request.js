// Every request of the editor goes through here, by XMLHttpRequest.

/**
 * @type {{id: string, token: string, user: string, name: string,
 *   formData: boolean, blobBytes: number, quiet: boolean}}
 */
export const settings = JSON.parse(document.body.dataset.settings ?? "{}");

/**
 * @param {number} length
 * @param {string} [alphabet]
 */
export function randomId(length, alphabet = "abcdefghijklmnopqrstuvwxyz0123456789") {
  return Array.from(crypto.getRandomValues(new Uint8Array(length)), (n) => alphabet[n % alphabet.length]).join("");
}

export const newSessionId = () => randomId(16, "0123456789abcdef");
export const sessionId = newSessionId();

/** As on the real page, some requests name an account although the page's address does not. */
export const documentPath = `/document/d/${settings.id}`;
export const accountPath = `/document/u/0/d/${settings.id}`;

/** @typedef {Record<string, string | number>} Fields */

/** @param {Fields} fields */
export function encode(fields) {
  return new URLSearchParams(Object.entries(fields).map(([name, value]) => [name, String(value)])).toString();
}

/**
 * @param {string} path
 * @param {Fields} [query]
 */
export function address(path, query) {
  return `${path}?${encode({ id: settings.id, sid: sessionId, token: settings.token, ...query })}`;
}

/**
 * @typedef {object} Options
 * @property {Fields} [query]
 * @property {Fields} [form] sent urlencoded
 * @property {XMLHttpRequestBodyInit} [body] sent as it is
 * @property {Record<string, string>} [headers]
 */

/**
 * Opens a request, as a POST if it has a form or a body, and returns the function that sends it.
 * @param {XMLHttpRequest} xhr
 * @param {string} path
 * @param {Options} options
 */
export function prepare(xhr, path, { query, form, body, headers }, isAsync = true) {
  xhr.open(form || body ? "POST" : "GET", address(path, query), isAsync);
  xhr.setRequestHeader("X-Same-Domain", "1");
  if (form) xhr.setRequestHeader("Content-Type", "application/x-www-form-urlencoded;charset=utf-8");
  for (const [name, value] of Object.entries(headers ?? {})) xhr.setRequestHeader(name, value);
  return () => xhr.send(form ? encode(form) : (body ?? null));
}

const TIMEOUT_MS = 120_000;

/**
 * @param {string} path
 * @param {Options} [options]
 * @returns {Promise<string>}
 */
export function requestText(path, options = {}, xhr = new XMLHttpRequest()) {
  return new Promise((resolve, reject) => {
    const send = prepare(xhr, path, options);
    xhr.timeout = TIMEOUT_MS;
    xhr.onload = () => (xhr.status === 200 ? resolve(xhr.response) : reject(new Error(`${path}: HTTP ${xhr.status}`)));
    xhr.onerror = xhr.onabort = xhr.ontimeout = () => reject(new Error(`${path}: no answer`));
    send();
  });
}

/**
 * @param {string} path
 * @param {Options} [options]
 * @returns {Promise<any>}
 */
export async function request(path, options) {
  return JSON.parse((await requestText(path, options)).replace(/^\)\]\}'\n/, ""));
}

/** @param {number} ms */
export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** @param {number} failures in a row, from 1 */
export const backOff = (failures) => sleep(Math.min(50 * 2 ** failures, 1000));

/** For requests whose failure changes nothing. */
export const ignore = () => {};
