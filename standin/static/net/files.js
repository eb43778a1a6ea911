// Requests about the document as a whole: its versions, its name, its export and its images.
import { flatten } from "../ot/edits.js";
import { Model } from "../ot/model.js";
import { accountPath, documentPath, request, requestText } from "./request.js";

/** @returns {Promise<{start: number, end: number, endMillis: number, users: string[]}[]>} */
export async function tiles() {
  return (await request(`${documentPath}/revisions/tiles`)).tileInfo;
}

/** @param {number} end */
export async function showRevision(end) {
  const { chunkedSnapshot } = await request(`${documentPath}/showrevision`, { query: { end } });
  return Model.from(chunkedSnapshot.flat()).tabs[0].text;
}

/**
 * The first tab's text at each revision from start-1 to end.
 * @param {number} start
 * @param {number} end
 */
export async function history(start, end) {
  const { chunkedSnapshot, changelog } = await request(`${accountPath}/revisions/load`, { query: { start, end } });
  const model = Model.from(chunkedSnapshot.flat());
  const texts = [model.tabs[0].text];
  for (const [command] of changelog) {
    model.apply(flatten([command]));
    texts.push(model.tabs[0].text);
  }
  return texts;
}

/**
 * @param {import("./session.js").Session} session
 * @param {number} rev
 */
export async function restore(session, rev) {
  await request(`${documentPath}/revisions/restore`, { form: { rev } });
  await session.catchUp();
}

export const exportText = () => requestText(`${documentPath}/export`, { query: { format: "txt" } });

/** @param {string} title */
export async function rename(title) {
  await request(`${documentPath}/rename`, { form: { title } });
}

/**
 * @param {Blob} image
 * @returns {Promise<string>} the id that an entity names it by
 */
export async function upload(image) {
  return (await request("/upload/document/resumable", { body: image })).cid;
}
