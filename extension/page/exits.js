// The ways out of a protected page that the tab's network rules do not reach: other
// tabs, peer connections, and whatever is sent as the page and its rules go away.
"use strict";

(() => {
  const hook = inkveilHook;

  /** How many elements have failed to load, of which the host has yet to say whether they matter. */
  let unreported = 0;

  /** @param {string | URL} url */
  const absolute = (url) => URL.parse(url, document.baseURI)?.href ?? "";

  /** @param {string[] | undefined} patterns @param {string} url */
  const matches = (patterns, url) => patterns?.some((pattern) => new RegExp(pattern).test(url));

  /** What came out of the redirector is a link that someone chose, even if it is a search. @type {Set<string>} */
  const linked = new Set();

  /**
   * Returns where a link leads without the provider's redirector. A look-up of the document's words leads nowhere.
   * @param {string} url @returns {string}
   */
  function direct(url) {
    if (matches(hook.guard.redirectors, url)) {
      const query = new URL(url).searchParams;
      const target = URL.parse(query.get("q") ?? query.get("url") ?? "")?.href ?? "";
      linked.add(target);
      return /^(https?|mailto):/.test(target) ? direct(target) : "about:blank";
    }
    return matches(hook.guard.lookups, url) && !linked.has(url) ? "about:blank" : url;
  }

  /** A link can be of another window, or in a drawing. @param {EventTarget} target */
  function straighten(target) {
    const link = /** @type {Partial<HTMLAnchorElement | SVGAElement>} */ (target);
    if (link.localName !== "a" || !link.href) return;
    const address = absolute(typeof link.href === "string" ? link.href : link.href.baseVal);
    if (direct(address) === address) return;
    if (typeof link.href === "string") Object.assign(link, { href: direct(address) });
    else link.href.baseVal = direct(address);
    link.relList?.add("noreferrer");
  }

  /** @param {Event} event */
  const straightenTarget = (event) => event.composedPath().forEach(straighten);

  /** @param {Event} event */
  function stopForm(event) {
    if (/** @type {HTMLFormElement} */ (event.target).method !== "dialog") event.preventDefault();
  }

  /** @param {View} view */
  function guardEvents(view) {
    for (const type of ["pointerdown", "focusin", "click", "auxclick", "contextmenu"]) view.addEventListener(type, straightenTarget, true);
    view.addEventListener("submit", stopForm, true);
  }

  /** @param {View} view */
  function guardLinks(view) {
    // An anchor outside the document sends no event to the window.
    const anchor = view.HTMLAnchorElement.prototype;
    const { click, dispatchEvent } = anchor;
    anchor.click = function () {
      straighten(this);
      click.call(this);
    };
    anchor.dispatchEvent = function (event) {
      straighten(this);
      return dispatchEvent.call(this, event);
    };

    const nativeOpen = view.open.bind(view);
    view.open = (url, target, features) => {
      const asked = url ? absolute(url) : "about:blank";
      if (/^(https?|mailto):/i.test(direct(asked))) return nativeOpen(direct(asked), target, features);
      // A blank window would be this page's to script, in a tab that has no rules.
      const guarded = asked === "about:blank" && hook.openBlank?.(String(target), () => /** @type {View} */ (nativeOpen("", target, features)));
      if (!guarded) void hook.report(url ? asked : location.origin);
      return guarded || null;
    };
    view.navigation?.addEventListener("navigate", (event) => {
      const { url, sameDocument } = event.destination;
      // Without its code the editor would reload for ever, and take the notice with it.
      const isHeld = hook.isHeld || unreported > 0;
      if (isHeld && !sameDocument && !event.userInitiated && !navigator.userActivation.isActive) event.preventDefault();
      if (direct(url) === url) return;
      event.preventDefault();
      if (direct(url) !== "about:blank") view.location.assign(direct(url));
    });
  }

  /** @param {View} view */
  function guardBeacons({ Navigator }) {
    const { sendBeacon } = Navigator.prototype;
    Navigator.prototype.sendBeacon = function (url) {
      const address = absolute(url);
      const isOpen = hook.guard.open?.some((route) => route.types.includes("ping") && new RegExp(route.pattern).test(address));
      // A closing page cannot wait for the host, so a beacon says only what has been passed before.
      if (isOpen) return sendBeacon.call(this, hook.withPassedQuery(address));
      void hook.report(address);
      // False would send the editor looking for another way.
      return true;
    };
  }

  /** @param {View} view */
  function guardExits(view) {
    guardEvents(view);
    guardLinks(view);
    guardBeacons(view);
    view.HTMLFormElement.prototype.submit = function () {
      void hook.report(absolute(this.getAttribute("action") ?? ""));
    };
    for (const name of ["RTCPeerConnection", "webkitRTCPeerConnection"]) Reflect.deleteProperty(view, name);
  }

  // The browser does not say what it blocked, but an element that fails to load does.
  addEventListener(
    "error",
    ({ target }) => {
      if (!(target instanceof Element) || hook.protection === "off") return;
      const url = target.getAttribute("src") ?? target.getAttribute("href");
      if (!url || hook.isLocal(url)) return;
      unreported++;
      hook.whenKnown(() => void hook.report(absolute(url), target.localName).then(() => unreported--));
    },
    true,
  );

  Object.assign(hook, { guardExits, guardEvents });
  hook.whenKnown(() => hook.protection === "on" && guardExits(window));
})();
