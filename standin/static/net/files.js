// Requests about the document as a whole: its versions, its name, its export and its images.
import { flatten } from "../ot/edits.js";
import { Model } from "../ot/model.js";
import { accountPath, ask, documentPath, encode, exchange, infoParams, minorRequest, request, sessionParams, settings } from "./request.js";
import { GAP } from "./session.js";

/** @returns {Promise<{start: number, end: number, endMillis: number, users: string[]}[]>} */
export async function tiles() {
  return (await ask(`${documentPath}/revisions/tiles`)).tileInfo;
}

/** @param {number} end */
export async function showRevision(end) {
  const { chunkedSnapshot } = await ask(`${documentPath}/showrevision`, { query: { end } });
  return Model.from(chunkedSnapshot.flat()).tab("").text;
}

/**
 * The first tab's text at each revision from start-1 to end.
 * @param {number} start
 * @param {number} end
 */
export async function history(start, end) {
  const { chunkedSnapshot, changelog } = await ask(`${accountPath}/revisions/load`, { query: { start, end } });
  const model = Model.from(chunkedSnapshot.flat());
  const texts = [model.tab("").text];
  for (const [command] of changelog) {
    model.apply(flatten([command]));
    texts.push(model.tab("").text);
  }
  return texts;
}

/**
 * @param {import("./session.js").Session} session
 * @param {number} rev
 */
export async function restore(session, rev) {
  await ask(`${documentPath}/revisions/restore`, { form: { rev } });
  await session.catchUp(GAP);
}

export const exportAddress = () => `${documentPath}/export?${encode({ format: settings.exportFormat, id: settings.docid, ...infoParams, tab: sessionParams.tab && "t.0" })}`;

export async function exportText() {
  const { status, responseText } = await exchange(exportAddress());
  if (status !== 200) throw new Error("the export failed");
  return responseText;
}

/** @param {string} title */
export async function rename(title) {
  await request(`${accountPath}/chrome`, { form: { title } });
}

/**
 * @param {import("./session.js").Session} session
 * @param {Blob} image
 * @returns {Promise<string>} the id that an entity names it by
 */
export async function upload(session, image) {
  const { cid } = await ask("/upload/document/resumable", { body: image });
  if (!cid) throw new Error("the image was not stored");
  session.blobIds[`PLACEHOLDER_${Object.keys(session.blobIds).length + 1}`] = cid;
  return cid;
}

/**
 * @param {string} id
 * @param {string} token
 */
export const drawingAddress = (id, token) =>
  `${location.origin}/drawings/d/${id}/image?${encode({ w: 180, h: 120, rev: 1, drawingRevisionAccessToken: token, ac: 1, parent: settings.docid })}`;

/**
 * Asks where the picture of an image or a drawing is.
 * @param {{i_cid?: string, d_id?: string}} object
 */
export async function pictureAddress({ i_cid: cosmoId, d_id: drawingId }) {
  const r0 = drawingId ? ["drawingRevisionAccessToken", { drawingId, revision: 1 }] : ["image", { cosmoId }];
  const answers = await minorRequest(`${accountPath}/renderdata`, { form: { renderOps: JSON.stringify({ r0 }) } });
  return drawingId ? drawingAddress(drawingId, answers.r0) : `${answers.r0}=s2048`;
}
