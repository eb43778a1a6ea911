// Carries the page hook's calls to the host, and the verdicts back. Nothing that the
// page says is trusted: it cannot name a document, replay, or consent for the user.
"use strict";

(() => {
  const PAGE_KINDS = ["load", "request", "response", "fetched", "blocked"];
  const ABILITIES = ["url", "headers", "answer", "history", "packed"];
  /** @type {Verdict} */
  const REFUSED = { action: "refused" };

  /** @type {Protection} */
  let protection = "pending";
  let loaded = false;
  /** The page was not protected when it loaded, and now its document is. */
  let outdated = false;
  let salvaged = "";

  const link = new HostLink(({ document: guarded, marker, ticket, failure }) => {
    // A failure that may pass says nothing yet about a document that is not listed.
    if (guarded && protection === "pending") watchdog.start();
    if (guarded) announce("on", { guard: guarded.guard, marker, ticket });
    else if (protection === "pending" && !HostLink.TRANSIENT.includes(failure?.code ?? "")) announce("off");
  });
  const status = new PageStatus(link, () => watchdog.pending);
  const watchdog = new Watchdog(status, salvage, () => askPage({ unsent: true }));

  /** @param {object} message @param {string} [body] */
  function tell(message, body = "") {
    document.dispatchEvent(new CustomEvent("inkveil-answer", { detail: `${JSON.stringify(message)}\n${body}` }));
  }

  /** @param {Protection} now @param {object} [details] */
  function announce(now, details) {
    protection = now;
    tell({ protection, ...details });
  }

  /** Has the page hook find typed text. Events are synchronous. @param {object} question @param {string} [body] */
  function askPage(question, body) {
    salvaged = "";
    tell(question, body);
    return salvaged;
  }

  /** @param {string} body that of a request */
  function salvage(body) {
    return askPage({ salvage: true }, body);
  }

  /** @param {Traffic} traffic @returns {Promise<HostVerdict>} */
  async function judge(traffic) {
    try {
      const verdict = await watchdog.watch(traffic, link.judge(traffic));
      loaded ||= verdict.keep !== undefined;
      status.record(verdict);
      return verdict;
    } catch (failure) {
      const unsaved = traffic.kind === "request" ? salvage(traffic.body ?? "") : "";
      if (traffic.kind !== "blocked") status.fail(/** @type {Failure} */ (failure), loaded, unsaved);
      return REFUSED;
    }
  }

  /** @param {PageCall} call @param {string} body @returns {Promise<HostVerdict>} */
  async function answer(call, body) {
    if (call.op === "inspect") {
      if (protection === "off") status.record(await link.post({ op: "inspect", body }).catch(() => REFUSED));
      return REFUSED;
    }
    const { kind, method, url, headers, binary, stream, retried, status: httpStatus, element } = call.traffic;
    if (protection !== "on" || outdated || !PAGE_KINDS.includes(kind)) return REFUSED;
    /** @type {Traffic} */
    const traffic = { kind, method, url, headers, binary, stream, retried, status: httpStatus, element, abilities: ABILITIES, body };
    const verdict = await judge(traffic);
    const question = verdict.notices?.find((notice) => notice.level === "ask");
    if (!question) return verdict;
    /** @type {Verdict} */
    const declined = verdict.status ? { action: "answered", status: verdict.status, body: verdict.body } : REFUSED;
    if (call.op !== "consent") return { ...declined, action: "ask" };
    return (await status.ask(question, "Send it in clear")) ? judge({ ...traffic, consent: true }) : declined;
  }

  document.addEventListener("inkveil-call", async (event) => {
    const { detail } = /** @type {CustomEvent<string>} */ (event);
    const cut = detail.indexOf("\n");
    const call = JSON.parse(detail.slice(0, cut));
    if (call.op === "salvaged") return void (salvaged = detail.slice(cut + 1));
    const verdict = await answer(call, detail.slice(cut + 1));
    const { action, body, url, headers, form, watch, consumed, need, fetch, nudge, whole } = verdict;
    const { isHeld } = status;
    tell({ id: call.id, action, status: verdict.status, url, headers, form, watch, consumed, need, fetch, nudge, whole, isHeld }, body);
  });

  chrome.runtime.onMessage.addListener((message, _sender, respond) => {
    if (message.op === "protected-now" && protection === "off") {
      outdated = true;
      announce("on");
      const text = "Nothing more is saved from this page. Copy anything that you typed just now, then reload.";
      status.show({ notice: { code: "reload", level: "fatal", title: "This document is now protected", text } });
    }
    respond(status.report(protection));
  });

  async function start() {
    try {
      await link.request();
    } catch (error) {
      const failure = /** @type {Failure} */ (error);
      // Only the worker knows which documents are protected. If it never answered, assume this one is.
      if (protection === "pending") announce(failure.code === "host-exited" ? "off" : "on");
      if (protection === "on") status.fail(failure, loaded, "");
    }
  }

  // A page that is rendered ahead of time has no tab of its own yet.
  if (Reflect.get(document, "prerendering")) document.addEventListener("prerenderingchange", start, { once: true });
  else void start();
  // The tab's rules went when the page entered the back-forward cache.
  addEventListener("pageshow", (event) => {
    if (!event.persisted || protection !== "on" || outdated) return;
    link.disconnect();
    void start();
  });
})();
