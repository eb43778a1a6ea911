// The module that loads late: saving, the channel, and all that is sent unasked.
import { channelOf } from "./net/channel.js";
import { startChatter } from "./net/chatter.js";
import { settings } from "./net/request.js";
import { keepSaving } from "./net/save.js";
import { docsRoutes } from "./testing/docs.js";
import { smugglingRoutes } from "./testing/smuggling.js";

/**
 * @param {Promise<void>} ready
 * @param {import("./editor.js").Editor} editor
 * @param {import("./net/cursors.js").Cursors} cursors
 */
export function start(ready, editor, cursors) {
  const { session } = editor;
  const channel = channelOf(session, (row) => cursors.receive(row));
  void ready.then(() => {
    void keepSaving(session, cursors);
    void channel.run();
    if (!settings.quiet) startChatter(editor);
  });
  return { channel, routes: smugglingRoutes(session, channel, docsRoutes) };
}
