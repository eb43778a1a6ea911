// The object that the page's inline scripts hand the document to. This is a
// classic script because it must run before them; the editor itself is modules.
(() => {
  /** @type {Command[]} */
  let commands = [];
  let revision = 0;
  window.KX_loaded = new Promise((resolve) => {
    window.KX_loader = {
      startLoad(startRevision) {
        revision = startRevision;
      },
      loadModelChunk(chunk) {
        commands = commands.concat(Array.isArray(chunk) ? chunk : chunk.chunk);
      },
      endLoad() {
        resolve({ revision, commands });
      },
    };
  });
})();
