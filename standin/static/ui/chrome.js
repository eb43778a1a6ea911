// Everything around the page: the name, the saved state, the toolbar, the tabs and the comments.
import { ignore } from "../net/connection.js";
import { rename } from "../net/files.js";
import { settings } from "../net/request.js";
import { anchorOf } from "./blocks.js";
import { attempt, byId, element } from "./dom.js";

/** @typedef {import("../editor.js").Editor} Editor */
/** @typedef {import("../net/comments.js").Comments} Comments */

const COMMENTS_EVERY_MS = 2000;

const STATE_LABELS = {
  loading: "Loading…",
  saved: "Saved",
  saving: "Saving…",
  offline: "Offline: editing is off",
  stopped: "Not saved: reload the page",
  broken: "Cannot go on: reload the page",
};

/** @param {string} title */
export async function renameDocument(title) {
  const input = /** @type {HTMLInputElement} */ (byId("title"));
  try {
    await rename(title);
    input.defaultValue = title;
    document.title = `${title} - Docs stand-in`;
  } finally {
    input.value = input.defaultValue;
  }
}

/**
 * @param {Editor} editor
 * @param {Comments} comments
 * @param {Record<string, () => unknown>} actions
 */
export function buildChrome(editor, comments, actions) {
  const { session } = editor;
  byId("person").textContent = settings.name;
  const title = /** @type {HTMLInputElement} */ (byId("title"));
  title.onchange = () => attempt(() => renameDocument(title.value));
  session.addEventListener("state", () => {
    const state = byId("state");
    if (state.dataset.state !== session.state) state.textContent = STATE_LABELS[session.state];
    state.dataset.state = session.state;
  });

  /** @param {() => unknown} action */
  const perform = (action) => attempt(action).then(() => byId("input").focus({ preventScroll: true }));
  document.addEventListener("click", ({ target }) => {
    const { action, tab } = (target instanceof Element && target.closest("button")?.dataset) || {};
    if (action) void perform(actions[action]);
    if (tab) void perform(tab === editor.tab.id ? actions.renameTab : () => editor.showTab(tab));
  });
  const insert = /** @type {HTMLSelectElement} */ (byId("insert"));
  insert.onchange = () => {
    void perform(actions[insert.value]);
    insert.value = "";
  };

  editor.addEventListener("change", () => {
    const pressed = { bold: editor.hasStyle("ts_bd"), italic: editor.hasStyle("ts_it"), suggest: editor.suggestion !== "" };
    for (const [action, isOn] of Object.entries(pressed)) {
      document.querySelector(`[data-action=${action}]`)?.setAttribute("aria-pressed", String(isOn));
    }
    drawTabs(editor);
  });
  watchComments(editor, comments);
}

let drawnTabs = "";

/** @param {Editor} editor */
function drawTabs(editor) {
  const tabs = editor.session.model.tabs.map(({ id, title }, i) => ({ id, label: title || `Tab ${i + 1}`, isShown: id === editor.tab.id }));
  if (drawnTabs === JSON.stringify(tabs)) return;
  drawnTabs = JSON.stringify(tabs);
  const buttons = tabs.map(({ id, label, isShown }) => {
    const button = element("button", { ariaCurrent: String(isShown), title: isShown ? "Rename" : "" }, label);
    button.dataset.tab = id;
    return button;
  });
  const add = element("button", { ariaLabel: "New tab", title: "New tab" }, "+");
  add.dataset.action = "addTab";
  byId("tabs").replaceChildren(...buttons, add);
}

/**
 * Nothing announces a comment, so the editor asks for them while the text has an anchor.
 * @param {Editor} editor
 * @param {Comments} comments
 */
function watchComments(editor, comments) {
  const hasAnchor = () => editor.session.model.tabs.some((tab) => [...tab.runs()].some((run) => anchorOf(run.marks)));
  setInterval(() => hasAnchor() && comments.readNew().catch(ignore), COMMENTS_EVERY_MS);

  /** @type {Map<string, HTMLElement>} kept, so that a half-typed reply survives */
  const postLists = new Map();
  comments.addEventListener("change", () => {
    for (const comment of comments.list()) {
      const posts = postLists.get(comment.id) ?? element("div");
      if (!postLists.has(comment.id)) byId("comments").append(commentCard(comments, comment, posts));
      postLists.set(comment.id, posts);
      posts.replaceChildren(...[comment, ...comment.replies].map(({ author, text }) => element("p", {}, element("b", {}, author), text)));
    }
  });
}

/**
 * @param {Comments} comments
 * @param {{id: string, quote: string}} comment
 * @param {HTMLElement} posts
 */
function commentCard(comments, { id, quote }, posts) {
  const input = element("input", { placeholder: "Reply", ariaLabel: "Reply", required: true, spellcheck: false });
  const form = element("form", {}, input);
  form.onsubmit = (event) => {
    event.preventDefault();
    void attempt(() => comments.reply(id, input.value).then(() => form.reset()));
  };
  return element("article", {}, element("blockquote", {}, quote), posts, form);
}
