// Puts the editor together, and starts it when the page has handed over the document.
import { Editor } from "./editor.js";
import { Channel } from "./net/channel.js";
import { startChatter } from "./net/chatter.js";
import { Comments } from "./net/comments.js";
import { Cursors } from "./net/cursors.js";
import { ignore, settings } from "./net/request.js";
import { Session } from "./net/session.js";
import { testAPI } from "./testing/api.js";
import { toolbarActions } from "./ui/actions.js";
import { buildChrome } from "./ui/chrome.js";
import { byId } from "./ui/dom.js";
import { listenForInput } from "./ui/input.js";
import { View } from "./ui/view.js";

const EDIT_MESSAGE = 0;
const CURSOR_MESSAGE = 10;

const session = new Session();
const editor = new Editor(session);
const cursors = new Cursors(editor);
const comments = new Comments();
const view = new View(editor, cursors);
const channel = new Channel(
  ([kind, , payload]) => {
    if (kind === EDIT_MESSAGE) session.receive(payload.c);
    if (kind === CURSOR_MESSAGE) void cursors.receive(payload);
  },
  () => session.catchUpSoon(),
);

const actions = toolbarActions(editor, comments);
buildChrome(editor, comments, actions);
listenForInput(editor, view, actions);

const ready = window.KX_loaded.then((loaded) => {
  session.start(loaded);
  view.draw();
  byId("input").focus({ preventScroll: true });
  void channel.run();
  comments.readAll().catch(ignore);
  if (!settings.quiet) startChatter(editor);
});

window.standin = testAPI({ ready, editor, view, channel, cursors, comments });
