// The extension's own files, which the command line may change while it runs.

/** @param {string} path */
const read = (path) => fetch(chrome.runtime.getURL(path), { cache: "no-store" });

/** Resolves to undefined if the file is missing or damaged. @param {string} path @returns {Promise<any>} */
export const readJSON = (path) =>
  read(path)
    .then((response) => response.json())
    .catch(() => undefined);

/** @param {BufferSource} bytes */
export async function sha256(bytes) {
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** The manifest is the one thing that no browser reads again before a reload. The first release names no build. */
export const runningBuild = /build-(\w+)\.js/.exec(JSON.stringify(chrome.runtime.getManifest().background))?.[1] ?? "";

/** @typedef {{build: string, files: Record<string, string>}} Build See extension.Files. */

/** Resolves to the build that is in the extension's folder, unless that is the one that runs. */
export async function waitingBuild() {
  /** @type {Build | undefined} */
  const installed = await readJSON("build.json");
  return installed?.files && installed.build !== runningBuild ? installed : undefined;
}

/** A browser turns off an extension that it finds half written. @param {Build} build */
export async function isWhole({ files }) {
  /** @param {[string, string]} file */
  const isRight = async ([path, digest]) => (await sha256(await (await read(path)).arrayBuffer())) === digest;
  return (await Promise.all(Object.entries(files).map(isRight)).catch(() => [false])).every(Boolean);
}
