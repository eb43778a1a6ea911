// Sends the session's edits, one bundle at a time, as a form or as an upload.
import { TIME_SCALE, connection, randomId } from "./connection.js";
import {
  BUILD_HEADERS, attempt, documentPath, encode, entriesOf, exchange, flags, infoParams, persist, sessionId, sessionParams, settings,
} from "./request.js";
import { LATE_ACK } from "./session.js";

/** @typedef {import("./request.js").Fields} Fields */

const LATE_ACK_MS = 30_000 / TIME_SCALE;

/**
 * @param {import("./session.js").Session<any, any>} session
 * @param {import("./cursors.js").Cursors} [cursors]
 */
export async function keepSaving(session, cursors) {
  try {
    for (let reqId = 0; ; reqId++) {
      await session.until(() => session.pending.length > 0);
      await saveBundle(session, cursors, reqId);
    }
  } catch (error) {
    connection.stop(String(error));
  }
}

/**
 * @param {import("./session.js").Session<any, any>} session
 * @param {import("./cursors.js").Cursors | undefined} cursors
 * @param {number} reqId
 */
async function saveBundle(session, cursors, reqId) {
  const commands = session.rules.write(session.startBundle(reqId));
  const form = {
    rev: session.revision,
    bundles: JSON.stringify([{ commands, sid: sessionId, reqId }]),
    selection: cursors?.takeIfMoved(),
    blobIdMap: Object.keys(session.blobIds).length > 0 ? JSON.stringify(session.blobIds) : undefined,
  };
  const reply = await persist(() => postSave(form), { onFailure: () => session.dispatchEvent(new Event("savefailed")) });
  if (reply.revisionRanges[0][0] === session.revision + 1) for (const change of reply.ackMessages ?? []) session.receive(change);
  const late = setTimeout(() => session.catchUp(LATE_ACK), LATE_ACK_MS);
  await session.until(() => !session.isInFlight);
  clearTimeout(late);
}

/**
 * @param {Fields} form
 * @param {import("./request.js").Options} [extras]
 */
export function postSave(form, extras) {
  const fields = entriesOf(form);
  if (fields.flat().join("").length > settings.blobBytes) {
    const content = new Blob([JSON.stringify(form)]);
    return content.size > settings.resumableBytes ? uploadResumable(content) : uploadMultipart(content);
  }
  if (!flags["docs-net-cbfd"]) return attempt(`${documentPath}/save`, { ...extras, form });
  const body = new FormData();
  for (const [name, value] of fields) body.append(name, value);
  return attempt(`${documentPath}/save`, { ...extras, body });
}

/** @typedef {{metadata?: Fields, headers?: Fields}} Additions */

/** @param {Fields} [query] */
const uploadAddress = (query) => `/upload/blob/${settings.editor}?${encode({ authuser: 0, ...infoParams, ...query })}`;

/** @param {Fields} [more] */
const metadataOf = (more) => JSON.stringify(Object.fromEntries(entriesOf({ httpaction: "/save", ...sessionParams, ...infoParams, ...more })));

/**
 * @param {Blob} content
 * @param {Additions} [additions]
 */
export function uploadMultipart(content, { metadata, headers } = {}) {
  const boundary = `scotty-${randomId(12)}-${new Date().toISOString().slice(0, 10).replaceAll("-", "")}`;
  const body = new Blob([
    `--${boundary}\r\nContent-Disposition: form-data; name="metadata"\r\n\r\n${metadataOf(metadata)}\r\n`,
    `--${boundary}\r\nContent-Disposition: form-data; name="Filedata"\r\nContent-Transfer-Encoding: binary\r\n\r\n`,
    content,
    `\r\n--${boundary}--\r\n`,
  ]);
  const type = `multipart/form-data; boundary=${boundary}`;
  return exchange(uploadAddress({ upload_protocol: "multipart" }), { body, headers: { ...BUILD_HEADERS, "Content-Type": type, ...headers } });
}

/**
 * Sends as much as is a multiple of the server's granularity, and then the rest.
 * @param {Blob} content
 * @param {Additions} [additions]
 */
export async function uploadResumable(content, { metadata, headers } = {}) {
  const type = { "Content-Type": "application/x-www-form-urlencoded;charset=utf-8" };
  let reply = await exchange(uploadAddress(), {
    body: metadataOf(metadata),
    headers: {
      ...BUILD_HEADERS, ...type, "X-Goog-Upload-Protocol": "resumable", "X-Goog-Upload-Command": "start",
      "X-Goog-Upload-Content-Length": content.size, "X-Goog-Upload-File-Name": "", ...headers,
    },
  });
  // Google's code reads them all at once, and never one by its name.
  const header = (/** @type {string} */ name) => reply.getAllResponseHeaders().match(new RegExp(`^x-goog-upload-${name}: (.*)`, "im"))?.[1];
  const url = header("url");
  if (header("status") !== "active" || !url) return reply;
  /** @type {(command: string, offset: number, end?: number) => Promise<XMLHttpRequest>} */
  const put = (command, offset, end) => exchange(url, {
    method: "PUT", body: content.slice(offset, end), headers: { ...type, "X-Goog-Upload-Command": command, "X-Goog-Upload-Offset": offset, ...headers },
  });
  let offset = content.size - (content.size % Number(header("chunk-granularity") ?? 1));
  if (offset > 0) {
    reply = await put("upload", 0, offset);
    if (header("status") !== "active") return reply;
    offset = Number(header("size-received") ?? offset);
  }
  return put("upload, finalize", offset);
}
