package etherpad

import (
	"strings"
	"testing"

	"inkveil/e2e/rig"
)

// trySocket waits until a WebSocket opens or fails. Firefox may refuse it at once.
const trySocket = `((frame, url) => new Promise((resolve) =>
	Object.assign(new frame.WebSocket(url), { onopen: resolve, onerror: resolve })).catch(() => {}))`

func testGuards(t *testing.T, s *server, person *rig.Person) {
	pad := "guards-" + string(person.Browser.Kind())
	l := s.newLine(t)
	address := l.URL + "/p/" + pad
	person.Protect(address)
	page := open(person, address)
	add(page, "cardamom")
	s.saved(t, address, page)

	t.Log("the error report")
	page.Do(`const reported = new Promise((resolve) => $(document).one("ajaxComplete", resolve));
		dispatchEvent(new ErrorEvent("error", { message: ` + ace + `.exportText() }));
		await reported`)

	t.Log("an import")
	page.Do(`const files = new DataTransfer();
		files.items.add(new File(["tamarind"], "notes.txt"));
		document.querySelector("#importfileinput").files = files.files;
		window.confirm = () => true;
		$("#importform").submit()`)
	page.Notice("import")

	t.Log("the reconnect form, a plugin's message, and ways round the hooks")
	page.Do(`document.querySelector("#reconnectform .missedChanges").value = "cardamom";
		document.querySelector("#reconnectform").submit();
		pad.collabClient.sendMessage({ type: "cursor", line: "cardamom" });
		const unhooked = frames.ace_outer;
		await unhooked.fetch("/jserror", { method: "POST", body: "cardamom" }).catch(() => {});
		await unhooked.fetch("/static/js/pad.js?v=1&text=cardamom").catch(() => {});
		await ` + trySocket + `(unhooked, "ws://" + location.host + "/socket.io/?EIO=3&transport=websocket&t=cardamom")`)

	t.Log("an edit whose link alone is over the server's limit, and its undoing")
	withAce(page, `ace.ace_replaceRange([0, 0], [0, 0], "pomegranate ");
		ace.ace_performDocumentApplyAttributesToRange([0, 0], [0, 11], [["url", "tamarind".repeat(1200)]])`)
	if notice := page.Notice("too-large"); notice.Unsaved != "pomegranate " {
		t.Errorf("the notice offers %q for copying", notice.Unsaved)
	}
	shows(page, "pomegranate "+welcome)
	page.Click(".buttonicon-undo")
	page.NoticeGone("too-large")
	add(page, " and pomegranate")
	page.Wait(wholeText+" === $1", welcome+"\ncardamom and pomegranate\n")
	s.saved(t, address, page)

	words := []string{"cardamom", "tamarind", "pomegranate"}
	holdsNone(t, "a request", strings.Join(l.Sent(""), "\n"), append(words, "cursor", "/jserror", pad+"/import", "/reconnect")...)
	holdsNone(t, "the database", s.database(t, pad), words...)
	if n := len(l.Sent("transport=websocket")); n != 1 {
		t.Errorf("the page opened %d sockets; one should have lasted", n)
	}
}

func testUnprotected(t *testing.T, w world) {
	const pad = "unprotected"
	l := w.newLine(t)
	address := l.URL + "/p/" + pad
	one, two := open(w.chromium, address), open(w.firefox, address)
	add(one, "in the open")
	shows(two, "in the open")
	add(two, ", as ever")
	shows(one, "in the open, as ever")
	holdsAll(t, "the database", w.database(t, pad), "in the open")
	if notices := append(one.Notices(), two.Notices()...); len(notices) > 0 || len(l.Sent("ticket")) > 0 {
		t.Errorf("the pad was touched: %v %v", notices, l.Sent("ticket"))
	}

	t.Log("a key is made while the pad is open")
	w.chromium.Protect(address)
	w.chromium.Open(l.URL + "/api")
	one.Notice("reload")
	add(one, " vermilion")
	one.Wait(`pad.socket.io.engine.readyState === "closed"`)
	holdsNone(t, "the database", w.database(t, pad), "vermilion")
}
