// What the page's inline scripts hand the settings and the document to. This is a
// classic script because it must run before them; the editor itself is modules.
(() => {
  window._createKixApplication = (sessionId, config) => (window.KX_config = { ...config, sessionId });

  /** @type {Loaded} */
  const loaded = { revision: 0, accessToken: "", commands: [] };
  window.KX_loaded = new Promise((resolve) => {
    window.KX_loader = {
      startLoad(revision, accessToken) {
        Object.assign(loaded, { revision, accessToken });
      },
      loadModelChunk(chunk) {
        loaded.commands = loaded.commands.concat(Array.isArray(chunk) ? chunk : chunk.chunk);
      },
      endLoad() {
        resolve(loaded);
      },
    };
  });
})();
