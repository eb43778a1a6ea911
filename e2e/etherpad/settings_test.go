package etherpad

import (
	"strings"
	"testing"

	"inkveil/e2e/rig"
)

// testSettings has the page send, beside its own settings, what later releases and plugins add.
func testSettings(t *testing.T, w world) {
	const pad = "settings"
	l, address, one, two := w.share(t, pad, "fresh")
	add(one, "lighthouse")
	shows(two, "lighthouse")

	t.Log("personal settings, a name, a colour and a saved revision")
	for _, page := range []*rig.Page{one, two} {
		page.Do(`for (const id of ["stickychat", "chatandusers", "colorscheck", "linenoscheck", "rtlcheck"]) {
				$("#options-" + id)[0].click();
				$("#options-" + id)[0].click();
			}
			$("#viewfontmenu").val("Roboto").change();
			pad.notifyChangeName("Zoë");
			pad.notifyChangeColor("#ffc7f1");
			padeditbar.triggerCommand("savedRevision")`)
	}
	two.Wait(`pad.collabClient.getConnectedUsers().filter(({ name, colorId }) => name === "Zoë" && colorId === "#ffc7f1").length === 2`)

	t.Log("a pad-wide option, and the version check")
	one.Do(`pad.changePadOption("lang", "de"); await fetch("../api/version-status?padId=" + $1).catch(() => {})`, pad)
	rig.Eventually(t, "the option is sent", func() bool { return len(l.Sent(`"options":{"lang":"de"}`)) == 1 })

	t.Log("a link")
	withAce(one, `ace.ace_performDocumentApplyAttributesToRange([1, 0], [1, 5], [["url", "https://example.org/gondola"]])`)
	two.Wait(model + `.includes("url,https://example.org/gondola")`)
	before := w.agree(t, pad, one, two)
	two.Reload()
	ready(two)
	if after := w.agree(t, pad, one, two); after != before {
		t.Errorf("after a reload the pad is\n%s\nand not\n%s", after, before)
	}
	untroubled(t, one, two)

	t.Log("a reconnect whose greeting has settings, and a member that nobody knows")
	one.Do(`const { emit } = pad.socket;
		pad.socket.emit = function (event, message) {
			if (message?.type === "CLIENT_READY") Object.assign(message, { padSettingsDefaults: { view: { showLineNumbers: false } }, draft: "the lighthouse" });
			return emit.apply(this, arguments);
		}`)
	offline(l, func() { add(one, " nightingale") }, one, two)
	shows(two, "nightingale")
	w.saved(t, address, one)

	sent := strings.Join(l.Sent(""), "\n")
	holdsAll(t, "the requests", sent, `"padSettingsDefaults":{"view":{"showLineNumbers":false}}`, "SAVE_REVISION")
	holdsNone(t, "a request", sent, "lighthouse", "gondola", "nightingale")
	holdsNone(t, "the database", w.database(t, pad), "lighthouse", "gondola", "nightingale")
}
