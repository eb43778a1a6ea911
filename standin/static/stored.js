// The read-only page that shows what the server holds.
import { byId, element } from "./ui/dom.js";

const RETRY_MS = 1000;

/**
 * @typedef {{Text: string, Quote: string, Replies: {Text: string}[] | null}} StoredComment
 * @param {{title: string, revision: number, newest: string, comments: StoredComment[] | null,
 *   tabs: {title: string, text: string, units: number}[]}} state
 */
function show({ title, revision, tabs, comments, newest }) {
  const units = tabs.reduce((sum, tab) => sum + tab.units, 0);
  byId("summary").textContent = `${title} · revision ${revision} · ${units.toLocaleString("en")} units`;
  byId("page").replaceChildren(...tabs.flatMap((tab) => [element("h2", {}, tab.title), element("p", {}, tab.text)]));
  byId("comments").replaceChildren(
    ...(comments ?? []).map((comment) => {
      const posts = [comment, ...(comment.Replies ?? [])].map((post) => element("p", {}, post.Text));
      return element("article", {}, element("blockquote", {}, comment.Quote), ...posts);
    }),
  );
  byId("newest").textContent = newest;
}

async function watch() {
  for (let version = 0; ; ) {
    try {
      const response = await fetch(`/stored/${document.body.dataset.id}/state?after=${version}`);
      const state = JSON.parse((await response.text()).slice(")]}'\n".length));
      version = state.version;
      show(state);
    } catch {
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
}

void watch();
