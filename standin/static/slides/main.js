// Slides: the loader that its page calls, and presenting.
import { startEditor } from "../bare.js";
import { randomId } from "../net/connection.js";
import { documentPath } from "../net/request.js";
import { loaders } from "../testing/leaks.js";
import { element, first, load } from "../ui/dom.js";
import { Deck, transform } from "./model.js";

const model = new Deck();
const slideshowAddress = `${documentPath}/localpresent`;

/** @type {Promise<Loaded>} */
const loaded = new Promise((resolve) => {
  /** @type {Loaded} */
  const file = { revision: 0, accessToken: "", commands: [] };
  window.KX_loader = {
    startLoad: (revision, accessToken) => Object.assign(file, { revision, accessToken }),
    loadModelChunk: (chunk) => file.commands.push(...(Array.isArray(chunk) ? chunk : chunk.chunk)),
    endLoad: () => resolve(file),
  };
});

/** Starts a slideshow, and returns its frame's window. */
async function present() {
  const frame = element("iframe", { className: "punch-present-iframe", src: slideshowAddress });
  await load(frame);
  return /** @type {Window} */ (frame.contentWindow);
}

const openPresenterView = () => open("about:blank", `punch_speaker_notes_${randomId(6)}`);

/** @type {(from: Window | null, word: string) => unknown} */
const sendFrom = (from, word) => from?.fetch(`${location.origin}/collect/presenting`, { method: "POST", body: word });

/** @type {(id: string, properties?: unknown[]) => unknown[]} */
const shape = (id, properties = []) => [3, id, 108, [1, 0, 0, 1, 0, 0], properties, "p"];

const api = startEditor({
  loaded, model, transform, list: 4,
  dialect: {
    nothing: [20],
    commands: {
      "unknown-command": (word) => [977, word],
      "unknown-member": (word) => [44, "i0", null, null, word],
      "unknown-property": (word) => [5, ["i0"], [], [977, word]],
      "unknown-style": (word) => [17, "i0", null, 0, 1, [], [977, word]],
      "property-key": (word) => [5, ["i0"], [], [word, 1]],
      "nested-command": (word) => [4, [[4, [[15, "i1", null, 0, word]]]]],
      "missing-shape": (word) => [15, "g1a2b3c4d5e_9_9", null, 0, word],
      "shape-id": (word) => shape(word),
      "page-id": (word) => [12, word, 1, 0, []],
      matrix: (word) => shape("g1a2b3c4d5e_9_8").with(3, [word]),
      colour: (word) => shape("g1a2b3c4d5e_9_7", [15, word]),
    },
    selections: { shape: (word) => [46, [8, [word]]], part: (word) => [46, [977, word]] },
  },
  routes: {
    "slideshow-query": (word) => loaders.frame(`${slideshowAddress}?q=${word}`),
    "slideshow-fetch": async (word) => sendFrom(await present(), word),
    async "presenter-fetch"(word) {
      const view = openPresenterView();
      await Promise.allSettled([sendFrom(view, word)]);
      view?.close();
    },
    async "presenter-image"(word) {
      const view = /** @type {Window} */ (openPresenterView());
      const image = view.document.body.appendChild(view.document.createElement("img"));
      image.src = `${location.origin}/collect/presenter-image?q=${word}`;
      await first(image, "load", "error");
      view.close();
    },
  },
});

Object.assign(window, {
  init_editor: () => ({ getWarmStartDocumentLoader: () => window.KX_loader }),
  SK_svgDataApi: {
    /** @type {(page: string, prefetch: boolean, onImages: unknown, onSlide: (slide: string) => void) => void} */
    requestPage3: (_page, _prefetch, _onImages, onSlide) => onSlide(model.text("i0")),
  },
  standin: Object.assign(api, {
    text: model.text.bind(model),
    present: async () => (await present()).document.body.innerText,
    /** Returns the notes as the presenter's window shows them. */
    presentNotes() {
      const view = openPresenterView();
      view?.document.body.append(model.text("i1"));
      const shown = view?.document.body.textContent;
      view?.close();
      return shown;
    },
  }),
});
