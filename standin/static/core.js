// Puts the editor together, and starts it when the page has handed over the document.
// Like Google's core, it takes typing before the module that saves has loaded.
import { Editor } from "./editor.js";
import { Comments } from "./net/comments.js";
import { RETRY_MS, TRIES, ignore, sleep, watchNetwork } from "./net/connection.js";
import { Cursors } from "./net/cursors.js";
import { settings } from "./net/request.js";
import { Session } from "./net/session.js";
import { docsRules } from "./ot/rules.js";
import { testAPI } from "./testing/api.js";
import { toolbarActions } from "./ui/actions.js";
import { buildChrome } from "./ui/chrome.js";
import { byId, element, load, scriptURL } from "./ui/dom.js";
import { listenForInput } from "./ui/input.js";
import { View } from "./ui/view.js";

const session = new Session(docsRules());
const editor = new Editor(session);
const cursors = new Cursors(editor);
const comments = new Comments();
const view = new View(editor, cursors);

const actions = toolbarActions(editor, comments);
buildChrome(editor, comments, actions);
listenForInput(editor, view, actions);

const ready = window.KX_loaded.then((loaded) => {
  session.start(loaded);
  view.draw();
  byId("input").focus({ preventScroll: true });
});

let gaveUp = false;

/**
 * Google's core gets modules both by fetch and as scripts, so this one needs both to work.
 * If they do not, it reloads the page, without end.
 * @returns {Promise<typeof import("./app.js")>}
 */
async function loadSavingModule() {
  for (let tries = 1; tries < TRIES; tries++) {
    try {
      await (await fetch(settings.savingModule)).text();
      await load(element("script", { type: "module", src: scriptURL(settings.savingModule) }));
      return await import(settings.savingModule);
    } catch {
      await sleep(RETRY_MS);
    }
  }
  gaveUp = true;
  const address = new URL(location.href);
  address.searchParams.set("usp", "fatal-error-notifier-usp");
  location.replace(address);
  return new Promise(ignore);
}

const app = loadSavingModule().then(({ start }) => start(ready, editor, cursors));
window.standin = Object.assign(testAPI({ ready, editor, view, cursors, comments, app }), { gaveUp: () => gaveUp });

comments.readAll().catch(ignore);
if (!settings.minimal) {
  document.fonts.load("16px docs-Calibri").catch(ignore);
  watchNetwork();
}
