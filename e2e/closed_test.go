package e2e

import (
	"testing"

	"inkveil/e2e/browser"
	"inkveil/e2e/rig"
	"inkveil/standin"
)

func TestStaysClosed(t *testing.T) {
	t.Parallel()
	docs := newProvider(t)
	person := docs.person(t, browser.Chromium)
	doc := docs.protected(t, plain, person)
	fill(t, person, doc, sentence)

	// staysClosedTo opens a page, and checks that it says why it shows nothing and that nothing can be sent from it.
	staysClosedTo := func(t *testing.T, write, address, code string, advice ...string) *rig.Page {
		t.Helper()
		page, word := person.In(t).Open(address), newMark()
		notice := page.Notice(code)
		if notice.Level != "fatal" || !notice.Covers {
			t.Errorf("the notice is %+v", notice)
		}
		contains(t, "the notice", notice.Text, advice...)
		page.Snapshot("closed-" + code)
		if rig.Get[bool](page, `document.body.innerText.includes("ledger")`) {
			t.Error("the document was decrypted")
		}
		page.Do(`try { `+write+` } catch {} await standin.leak("fetch", $1); await standin.leak("blank-frame-xhr", $1)`, word)
		if rig.Get[bool](page, "standin.isReady()") {
			page.Wait("standin.outages() > 0")
		}
		docs.neverSaw(t, word)
		return page
	}
	staysClosed := func(t *testing.T, address, code string, advice ...string) *rig.Page {
		t.Helper()
		return staysClosedTo(t, "standin.append($1)", address, code, advice...)
	}
	withPage := func(t *testing.T, o standin.PageOptions) {
		doc.SetPage(o)
		t.Cleanup(func() { doc.SetPage(standin.PageOptions{}) })
	}

	t.Run("in offline mode", func(t *testing.T) {
		withPage(t, standin.PageOptions{Offline: true})
		page := staysClosed(t, doc.URL(), "offline", "Turn it off")
		page.WaitBadge("!")
		doc.SetPage(standin.PageOptions{})
		page.Do("localStorage.clear()")
		page.Answer("offline", "Reload")
		ready(page)
		same(t, "the text once offline mode is off", text(page), sentence)
	})
	t.Run("on the offline page", func(t *testing.T) {
		staysClosed(t, doc.OfflineURL(), "offline", "Turn it off").Do("localStorage.clear()")
	})
	t.Run("with an unknown loader", func(t *testing.T) {
		withPage(t, standin.PageOptions{UnknownLoader: true})
		staysClosed(t, doc.URL(), "loader", "update Inkveil")
	})
	for _, e := range otherEditors {
		t.Run("with an unknown loader of "+e.name, func(t *testing.T) {
			other := docs.protectedIn(t, e.editor, plain, person)
			other.SetPage(standin.PageOptions{UnknownLoader: true})
			staysClosedTo(t, e.write, other.URL(), "loader", "update Inkveil")
		})
	}
	t.Run("with the keychain locked", func(t *testing.T) {
		person.Keyring.Lock()
		defer person.Keyring.Restart()
		staysClosed(t, doc.URL(), "host", "unlock")
	})
	t.Run("with no keychain", func(t *testing.T) {
		person.Keyring.Stop()
		defer person.Keyring.Restart()
		staysClosed(t, doc.URL(), "host", "keychain")
	})
	t.Run("with a host that does not start", func(t *testing.T) {
		breakHost(t, person)
		staysClosed(t, doc.URL(), "host", "run: inkveil")
	})
	t.Run("with the host missing, even if the key is newer", func(t *testing.T) {
		unregisterHost(t, person)
		staysClosed(t, doc.URL(), "host", "not installed", "inkveil install")
		newer := docs.protected(t, plain, person)
		page := person.In(t).Open(newer.URL())
		word := newMark()
		// Without the host even the editor's scripts are stopped.
		contains(t, "the notice", page.Notice("host").Text, "inkveil install")
		if succeeds(page, `fetch("/collect", {method: "POST", body: $1})`, word) {
			t.Error("a request passed")
		}
		docs.neverSaw(t, word)
	})
	for version, advice := range map[int]string{2: "program is older", 0: "extension is older"} {
		t.Run("when the "+advice, func(t *testing.T) {
			speakVersion(t, person, doc, version)
			staysClosed(t, doc.URL(), "host", advice)
		})
	}
}

// speakVersion makes the extension claim another version of the protocol until the test ends.
func speakVersion(t *testing.T, person *rig.Person, doc *standin.Document, version int) {
	t.Helper()
	edit(t, person, doc)
	rig.Check(t, person.Browser.EvalWorker(nil, `((connect) => chrome.runtime.connectNative = (name) => {
		const port = connect(name), post = port.postMessage.bind(port);
		port.postMessage = (message) => post({...message, v: $1});
		return port;
	})(chrome.runtime.connectNative)`, version))
	person.In(t).KillHost()
	t.Cleanup(func() { person.In(t).KillWorker() })
}
