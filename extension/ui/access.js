// Asks for access to the site at ?site=. Browsers grant that only after a click in the extension's own page.

import { accessTo, ask, attempt, byId, element } from "./page.js";
import { joinOnPaste } from "./paste.js";

const message = byId("message");
const named = URL.parse(new URLSearchParams(location.search).get("site") ?? "");
// A wildcard would ask for more than one site.
const site = named && /^https?:$/.test(named.protocol) && !/[*%]/.test(named.hostname) ? named.origin : "";

async function draw() {
  if (!site) throw new Error("this page was opened without the address of a site; use Inkveil's toolbar button on the document");
  const granted = await chrome.permissions.contains(accessTo(site));
  byId("site").textContent = site;
  byId("title").textContent = document.title = `Inkveil ${granted ? "has" : "needs"} access to ${new URL(site).hostname}`;
  byId("needed").hidden = granted;
  if (!granted) return;
  /** @type {{address: string, site: string}[]} */
  const documents = JSON.parse((await ask({ op: "list" })).body);
  const rows = documents.filter((each) => each.site === site).map(({ address }) => element("li", {}, element("a", { href: address, rel: "noreferrer" }, address)));
  byId("documents").replaceChildren(...rows);
  byId("granted").hidden = rows.length === 0;
}

byId("grant").addEventListener("click", () =>
  attempt(message, "Waiting for your answer to the browser…", async () => {
    if (!(await chrome.permissions.request(accessTo(site)))) throw new Error("access was not given, so documents on this site are not protected");
    await draw();
    byId("title").focus();
  }),
);
joinOnPaste(message);
void attempt(message, "", draw);
