// An editor without an interface, whose commands are arrays that start with their type: Slides or Sheets.
import { channelOf } from "./net/channel.js";
import { sendMinorRequests } from "./net/chatter.js";
import { ignore } from "./net/connection.js";
import { settings } from "./net/request.js";
import { keepSaving } from "./net/save.js";
import { Session } from "./net/session.js";
import { sessionAPI } from "./testing/session.js";
import { smugglingRoutes } from "./testing/smuggling.js";

/**
 * @typedef {object} Parts
 * @property {Promise<Loaded>} loaded
 * @property {{apply(commands: any[][]): void}} model
 * @property {number} list the type of a list of commands
 * @property {Rules<unknown, any[]>["transform"]} transform
 * @property {import("./testing/smuggling.js").Dialect} dialect
 * @property {import("./testing/leaks.js").Routes} routes that only this editor has
 */

/**
 * Returns window.standin.
 * @param {Parts} parts
 */
export function startEditor({ loaded, model, list, transform, dialect, routes }) {
  /** @type {(commands: any[][]) => any[][]} */
  const flatten = (commands) => commands.flatMap((command) => (command[0] === list ? flatten(command[1]) : [command]));
  const session = new Session({ model, flatten, transform, enqueue: (queue, edit) => queue.push(edit), write: (edits) => edits });
  const channel = channelOf(session, ignore);
  const ready = loaded.then((file) => {
    session.start(file);
    void keepSaving(session);
    void channel.run();
    if (!settings.quiet) sendMinorRequests().catch(ignore);
  });
  return sessionAPI(session, ready, Promise.resolve({ channel, routes: { ...smugglingRoutes(session, channel, dialect), ...routes } }));
}
