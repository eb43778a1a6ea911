// The module that loads late: saving, the channel, and all that is sent unasked.
import { Channel } from "./net/channel.js";
import { startChatter } from "./net/chatter.js";
import { settings } from "./net/request.js";
import { keepSaving } from "./net/save.js";
import { smugglingRoutes } from "./testing/smuggling.js";

const EDIT_MESSAGE = 0;
const JOIN_MESSAGE = 5;
const CURSOR_MESSAGE = 10;

/**
 * @param {Promise<void>} ready
 * @param {import("./editor.js").Editor} editor
 * @param {import("./net/cursors.js").Cursors} cursors
 */
export function start(ready, editor, cursors) {
  const { session } = editor;
  const channel = new Channel((kind, payload) => {
    if (kind === EDIT_MESSAGE) session.receive(payload);
    if (kind === JOIN_MESSAGE && payload.isMe) void session.rejoin();
    if (kind === CURSOR_MESSAGE) cursors.receive(payload.selection);
  });
  void ready.then(() => {
    void keepSaving(session, cursors);
    void channel.run();
    if (!settings.quiet) startChatter(editor);
  });
  return { channel, routes: smugglingRoutes(session, channel) };
}
