package e2e

import (
	"bytes"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"inkveil/e2e/browser"
	"inkveil/e2e/rig"
	"inkveil/standin"
)

// A scene is a protected document that is open, with some text saved.
type scene struct {
	*testing.T
	docs   provider
	doc    *standin.Document
	person *rig.Person
	page   *rig.Page
	extra  string
}

// Each fault returns what was added to the text meanwhile.
var faults = map[string]func(scene) string{
	"the host is killed while typing":   func(s scene) string { return s.typeThrough(s.person.KillHost) },
	"the worker is killed while typing": func(s scene) string { return s.typeThrough(s.person.KillWorker) },
	"the host cannot start":             func(s scene) string { return s.staysUnsaved(breakHost(s.T, s.person)) },
	"the keychain is locked":            scene.lockKeychain,
	"the database is damaged":           func(s scene) string { return s.loseDatabase(damageDatabase) },
	"the database is deleted":           func(s scene) string { return s.loseDatabase(deleteDatabase) },
	"the stream breaks inside a frame":  scene.breakStream,
	"a save is resent":                  scene.resend,
}

func TestFaults(t *testing.T) {
	t.Parallel()
	docs := newProvider(t)
	person := docs.person(t, browser.Chromium)
	eachSetting(t, everyCell, "one page", func(t *testing.T, s setting) {
		doc := docs.protected(t, s, person)
		page := edit(t, person, doc)
		want := "porcupine " + s.extra
		write(page, want)
		for _, name := range slices.Sorted(maps.Keys(faults)) {
			survived := t.Run(name, func(t *testing.T) {
				page := page.In(t)
				want += faults[name](scene{t, docs, doc, page.Person, page, s.extra})
				settle(doc, page)
				same(t, "the text", text(page), want)
				noNotices(t, page)
			})
			if !survived {
				return
			}
		}
		reload(page)
		same(t, "the reloaded text", text(page), want)
	})
	docs.neverSaw(t, append(mixed.words(), "porcupine", "marmalade")...)
}

// typeThrough kills something between keys: while a save is at the server, and when none is.
func (s scene) typeThrough(kill func() bool) string {
	s.page.Do("standin.focus(); standin.setCaret(standin.text().length + 1)")
	for _, hold := range []func() func(){s.doc.HoldSaves, func() func() { return func() {} }} {
		release := hold()
		s.page.Type("marma")
		if !kill() {
			s.Error("there was nothing to kill")
		}
		s.page.Type("lade 密")
		release()
		saved(s.page)
	}
	return strings.Repeat("marmalade 密", 2)
}

// staysUnsaved checks that an edit waits, visibly, until mend is called.
func (s scene) staysUnsaved(mend func()) string {
	typed, revision := "marmalade "+s.extra, s.doc.Revision()
	s.page.Do("standin.append($1)", typed)
	rig.Eventually(s, "the notice offers the unsaved text", func() bool { return s.page.Notice("host").Unsaved == typed })
	contains(s.T, "the notice", s.page.Notice("host").Text, "not saved")
	s.page.Snapshot("host-down")
	if s.doc.Revision() != revision {
		s.Error("something was saved")
	}
	mend()
	return typed
}

func (s scene) lockKeychain() string {
	invite := s.person.Run("key", "show", s.doc.URL(), "--invite")
	s.person.Keyring.Lock()
	// A host that has the key goes on; a new one has to wait.
	write(s.page, "still ")
	s.person.KillHost()
	typed := s.staysUnsaved(s.person.Keyring.Restart)
	same(s.T, "the key", s.person.Run("key", "show", s.doc.URL(), "--invite"), invite)
	return "still " + typed
}

func databaseOf(person *rig.Person) string { return filepath.Join(person.Home, "state.db") }

func deleteDatabase(person *rig.Person) error { return os.RemoveAll(databaseOf(person)) }

func damageDatabase(person *rig.Person) error {
	return os.WriteFile(databaseOf(person), bytes.Repeat([]byte{0xa5}, 10_000), 0o600)
}

// loseDatabase does so under a running host, and then before a new one starts.
func (s scene) loseDatabase(lose func(*rig.Person) error) string {
	rig.Check(s, lose(s.person))
	write(s.page, "marmalade "+s.extra)
	s.person.KillHost()
	rig.Check(s, lose(s.person))
	write(s.page, "again")
	return "marmalade " + s.extra + "again"
}

func (s scene) breakStream() string {
	other := edit(s.T, s.person, s.doc)
	s.doc.SetFaults(standin.Faults{PieceBytes: 7, DuplicateRows: true})
	defer s.doc.SetFaults(standin.Faults{})
	for range 2 {
		rig.Eventually(s, "both streams are open", func() bool { return s.doc.Streams() >= 2 })
		release := s.doc.HoldBind()
		write(other, "marmalade "+s.extra)
		s.doc.DropStreamsMidFrame()
		release()
		settle(s.doc, s.page)
	}
	return strings.Repeat("marmalade "+s.extra, 2)
}

// resend has one save refused, sent again through a new host, and its reply lost.
func (s scene) resend() string {
	earlier := len(s.docs.Requests())
	saves := func() (bodies []string) {
		for _, r := range s.docs.Requests()[earlier:] {
			if r.Path() == "/document/d/"+s.doc.ID()+"/save" {
				bodies = append(bodies, string(r.Body))
			}
		}
		return bodies
	}
	defer s.doc.HoldBind()()
	s.doc.FailSaves(1000, http.StatusServiceUnavailable)
	s.page.Do("standin.append($1)", "marmalade "+s.extra)
	rig.Eventually(s, "the save has been sent twice", func() bool { return len(saves()) >= 2 })
	s.person.KillHost()
	s.doc.DropSaveReplies(1)
	s.doc.FailSaves(0, 0)
	saved(s.page)

	sent := saves()
	if len(sent) < 4 {
		s.Errorf("the save was sent only %d times", len(sent))
	}
	for _, body := range sent {
		same(s.T, "a resent save", body, sent[0])
	}
	return "marmalade " + s.extra
}
