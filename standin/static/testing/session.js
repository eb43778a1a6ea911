// The part of window.standin that every editor has.
import { connection, ignore, sleep } from "../net/connection.js";
import { exportText } from "../net/files.js";
import { sideChannels } from "./leaks.js";

/** A route that neither succeeds nor fails in this time has still been tried. */
const LEAK_TIMEOUT_MS = 5000;

/**
 * @param {import("../net/session.js").Session<any, any>} session
 * @param {Promise<void>} ready
 * @param {Promise<{channel: import("../net/channel.js").Channel, routes: import("./leaks.js").Routes}>} app once the code that saves has loaded
 */
export function sessionAPI(session, ready, app) {
  const api = {
    ready,
    isReady: () => session.state !== "loading",
    model: () => session.model.describe(),
    state: () => session.state,
    saved: () => session.until(() => session.state === "saved"),
    revision: () => session.revision,
    connected: () => false,
    canEdit: () => session.canEdit,
    outages: () => connection.outages,
    apply: /** @param {unknown[]} commands */ (commands) => session.edit(commands),
    exportText,
    /**
     * @param {string} route
     * @param {string} word
     * @returns {Promise<void>}
     */
    async leak(route, word) {
      const routes = Object.hasOwn(sideChannels, route) ? sideChannels : (await app).routes;
      if (!Object.hasOwn(routes, route)) throw new Error(`there is no route ${route}: see leakRoutes`);
      await Promise.race([Promise.resolve(word).then(routes[route]).catch(ignore), sleep(LEAK_TIMEOUT_MS)]);
    },
  };
  void app.then(({ channel, routes }) =>
    Object.assign(api, { connected: () => channel.connected, lostFrames: () => channel.errors, leakRoutes: Object.keys({ ...sideChannels, ...routes }) }));
  return api;
}
