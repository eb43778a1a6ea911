package host

import (
	"encoding/base64"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"inkveil/editor/editors"
	"inkveil/editor/rawjson"
	"inkveil/internal/effort"
	"inkveil/keystore/keyringtest"
	"inkveil/state"
)

const strongPassphrase = "gravel lantern oboe thistle quorum"

// manage sends a request as the extension's own pages do: outside any session.
func (p *process) manage(op, address string, more members) *rawjson.Value {
	p.t.Helper()
	m := members{"session": 0, "address": address}
	maps.Copy(m, more)
	return p.call(op, m)
}

// outcome is the code of a reply's error or concern, or else "done".
func outcome(answer *rawjson.Value) string {
	if code := errorCode(answer) + answer.Get("concern").Get("code").Text(); code != "" {
		return code
	}
	return "done"
}

// expect sends a request, which must have the given outcome.
func (p *process) expect(want, op, address string, more members) *rawjson.Value {
	p.t.Helper()
	answer := p.manage(op, address, more)
	if outcome(answer) != want {
		p.t.Fatalf("%s: want %s, got %s", op, want, answer)
	}
	return answer
}

func (p *process) keyOf(address string) *rawjson.Value {
	p.t.Helper()
	return p.expect("done", "status", address, nil).Get("key")
}

func TestAPageCannotManageKeys(t *testing.T) {
	m := newMachine(t)
	m.run("", "key", "new", firstDoc)
	host := m.startHost()
	host.open(firstDoc, "")
	for op := range serverOps {
		if slices.Contains([]string{"hello", "check", "documents", "inspect", "mark"}, op) {
			continue
		}
		if got := host.call(op, members{"address": firstDoc, "accept": []string{"remove"}}); errorCode(got) != codeBadRequest {
			t.Errorf("%s: %s", op, got)
		}
	}
}

func TestProtectLooksAtWhatIsThere(t *testing.T) {
	effort.Slow(t)
	m := newMachine(t)
	m.run("", "key", "new", secondDoc)
	host := m.startHost()
	everything := []string{"not-fetched", "has-text", "encrypted", "mistakable"}
	for _, c := range []struct {
		want string
		members
	}{
		{"not-fetched", members{}},
		{"has-text", members{"fetched": true, "body": "x"}},
		{"has-text", members{"fetched": true, "body": "ひらがな", "accept": []string{"not-fetched"}}},
		{"mistakable", members{"fetched": true, "body": "Tea is 茶", "accept": everything}},
		{"encrypted", members{"fetched": true, "body": m.run(sentence, "encrypt", secondDoc), "accept": everything}},
		{"weak-passphrase", members{"fetched": true, "passphrase": "password1"}},
		{"need-passphrase", members{"fetched": true, "passphrase": "  "}},
		{codeBadRequest, members{"fetched": true, "passphrase": m.run("", "key", "show", secondDoc, "--invite")}},
		{codeBadRequest, members{"fetched": true, "scheme": "rot13"}},
	} {
		host.expect(c.want, "protect", firstDoc, c.members)
		if host.keyOf(firstDoc) != nil {
			t.Fatalf("a key was made despite %s", c.want)
		}
	}

	host.expect("done", "protect", firstDoc, members{"fetched": true, "body": "\ufeff \r\n", "lang": "de"})
	key := host.keyOf(firstDoc)
	if key.Get("strength").Text() != "Standard, German" || key.Get("unsaved").String() != "true" {
		t.Errorf("status: %s", key)
	}
	if shown := m.run("", "key", "show", firstDoc); !strings.Contains(shown, key.Get("fingerprint").Text()) {
		t.Errorf("the command line shows another key: %s", shown)
	}
	if refusal := host.expect("key-exists", "protect", firstDoc, members{"fetched": true}); strings.Contains(refusal.String(), "inkveil key") {
		t.Errorf("the next step needs a terminal: %s", refusal)
	}
}

func TestAPassphraseIsJudgedBeforeItIsStored(t *testing.T) {
	owner := newMachine(t)
	owner.run(strongPassphrase+"\n", "key", "new", firstDoc, "--passphrase")
	stored := owner.run(sentence, "encrypt", firstDoc)
	fingerprint := owner.startHost().keyOf(firstDoc).Get("fingerprint").Text()
	host := (&machine{t: t, home: t.TempDir(), keychain: keyringtest.Start(t)}).startHost()

	host.expect("wrong-passphrase", "join", firstDoc, members{"fetched": true, "body": stored, "passphrase": "G" + strongPassphrase[1:]})
	host.expect("need-passphrase", "join", firstDoc, members{"invite": owner.run("", "key", "show", firstDoc, "--invite")})
	if unsure := host.expect("unchecked-passphrase", "join", firstDoc, members{"passphrase": strongPassphrase}); !strings.Contains(unsure.String(), fingerprint) {
		t.Errorf("no fingerprint to compare: %s", unsure)
	}
	if host.keyOf(firstDoc) != nil {
		t.Fatal("a key was stored")
	}
	host.expect("done", "join", firstDoc, members{"fetched": true, "body": stored, "passphrase": " " + strongPassphrase})
	if got := host.keyOf(firstDoc).Get("fingerprint").Text(); got != fingerprint {
		t.Errorf("fingerprint %s, want %s", got, fingerprint)
	}
}

func TestACopyTakesTheOriginalsKeyAndWear(t *testing.T) {
	m := newMachine(t)
	invite := m.run("", "key", "new", firstDoc)
	stored := m.run(sentence, "encrypt", firstDoc)
	const otherDoc = secondDoc + "x"
	m.run("", "key", "new", otherDoc)
	host := m.startHost()

	host.expect("invite", "join", secondDoc, members{"invite": invite[:len(invite)/2]})
	host.expect("other-document", "join", secondDoc, members{"invite": invite, "fetched": true, "body": stored})
	asCopy := members{"invite": invite, "fetched": true, "body": m.run(sentence, "encrypt", otherDoc), "accept": []string{"other-document"}}
	host.expect("wrong-key", "join", secondDoc, asCopy)
	asCopy["body"] = stored
	host.expect("done", "join", secondDoc, asCopy)
	if original, copied := host.keyOf(firstDoc), host.keyOf(secondDoc); original.String() != copied.String() || copied.Get("wear").Get("written").String() == "0" {
		t.Errorf("the original has %s, and the copy %s", original, copied)
	}
}

func TestRemovingAKeyForgetsItsDocumentEvenIfThatIsOpen(t *testing.T) {
	m := newMachine(t)
	m.run("", "key", "new", firstDoc)
	stored := m.run(sentence, "encrypt", firstDoc)
	host := m.startHost()
	host.open(firstDoc, stored)
	host.call("mark", members{"mark": allowMark + "route:/define", "on": true})
	if got := host.keyOf(firstDoc).Get("allowed").String(); got != `["route:/define"]` {
		t.Errorf("allowed: %s", got)
	}
	host.expect("remove", "remove", firstDoc, nil)
	host.expect("done", "invite", firstDoc, nil)
	host.expect("done", "remove", firstDoc, members{"accept": []string{"remove"}})
	host.expect("no-key", "invite", firstDoc, nil)

	doc, _ := editors.Locate(firstDoc)
	database := state.Open(m.home)
	await := func(what string, counted bool) {
		for start := time.Now(); ; time.Sleep(20 * time.Millisecond) {
			if counts, err := database.Counts(doc.String()); err == nil && (slices.Max(counts) > 0) == counted {
				return
			} else if time.Since(start) > time.Minute {
				t.Fatalf("gave up waiting until %s", what)
			}
		}
	}
	host.save(firstDoc, sentence)
	await("the open page has written its counts back", true)
	host.call("close", nil)
	await("the counts are forgotten", false)
	if marks, err := database.Marks(doc.String()); err != nil || len(marks) > 0 {
		t.Errorf("marks: %v, %v", marks, err)
	}
}

func TestABackupOpensInAKeyFileOnAMachineWithNoKeychain(t *testing.T) {
	effort.Slow(t)
	old := newMachine(t).startHost()
	old.expect("no-key", "backup", "", members{"passphrase": strongPassphrase})
	old.expect("done", "protect", firstDoc, members{"fetched": true})
	old.expect("weak-passphrase", "backup", "", members{"passphrase": "letmein"})
	file := old.expect("done", "backup", "", members{"passphrase": strongPassphrase}).Get("body").Text()
	key := old.keyOf(firstDoc)
	if key.Get("unsaved").String() != "false" {
		t.Errorf("after a backup: %s", key)
	}

	m := &machine{t: t, home: t.TempDir(), keychain: keyringtest.None(t)}
	host := m.startHost()
	if got := host.manage("setup", "", nil); got.Get("keychainCode").Text() != "no-keychain" || strings.Contains(got.String(), "--key-file") {
		t.Errorf("setup: %s", got)
	}
	host.expect("no-keychain", "vet", "", nil)
	host.expect("done", "keyfile", "", members{"passphrase": strongPassphrase})
	for _, notBackup := range []string{"%", base64.StdEncoding.EncodeToString([]byte(file[:len(file)/2]))} {
		host.expect(codeBadRequest, "restore", "", members{"passphrase": strongPassphrase, "body": notBackup})
	}
	host.expect("done", "restore", "", members{"passphrase": strongPassphrase, "body": base64.StdEncoding.EncodeToString([]byte(file))})

	host = m.startHost()
	if got := host.manage("status", firstDoc, nil); got.Get("problem").Get("code").Text() != codeKeyFileLocked {
		t.Errorf("in a new host: %s", got)
	}
	host.expect("done", "unlock", "", members{"passphrase": strongPassphrase})
	if got := host.keyOf(firstDoc); got.String() != key.String() {
		t.Errorf("restored %s, want %s", got, key)
	}
}

func TestALostKeyIsNamedAndCanBeJoinedAgain(t *testing.T) {
	effort.Slow(t)
	m := newMachine(t)
	invite := m.run("", "key", "new", firstDoc)
	m.keychain = keyringtest.Start(t)
	m.run("", "key", "new", secondDoc)
	host := m.startHost()
	if got := host.manage("status", firstDoc, nil); got.Get("problem").Get("code").Text() != "key-lost" {
		t.Errorf("status: %s", got)
	}
	host.expect("key-lost", "protect", firstDoc, members{"fetched": true})
	if lost := host.expect("done", "backup", "", members{"passphrase": strongPassphrase}).Get("lost").String(); lost != `["`+firstDoc+`/edit"]` {
		t.Errorf("the backup lacks %s", lost)
	}
	host.expect("done", "join", "", members{"invite": invite})
	if host.keyOf(firstDoc) == nil {
		t.Error("the key is not back")
	}
}

func TestSurvey(t *testing.T) {
	for _, c := range []struct {
		stored         string
		encrypted      bool
		symbols, clear int
		runs           [][2]int
	}{
		{"\ufeff\r\n  * \t\ue907#", true, 0, 0, nil},
		{"㐀㐁ab c㐂\n😀", true, 3, 5, [][2]int{{2, 6}, {8, 10}}},
		{"-㐀㐁\n- 㐂\n㐃#*", true, 4, 3, [][2]int{{0, 1}, {9, 11}}},
		{"㐀 㐁", true, 2, 0, nil},
		{"中文 x", false, 0, 4, [][2]int{{0, 4}}},
	} {
		got := surveyText(rawjson.ToUnits(c.stored), c.encrypted)
		if got.Symbols != c.symbols || got.Clear != c.clear || !slices.Equal(got.Runs, c.runs) {
			t.Errorf("%q: %+v", c.stored, got)
		}
	}
	if got := surveyText(rawjson.ToUnits(strings.Repeat("a\n", 2*maxClearRuns)), true); got.Clear != 2*maxClearRuns || len(got.Runs) != maxClearRuns {
		t.Errorf("a long text has %d in clear and %d runs", got.Clear, len(got.Runs))
	}
}

func TestProviders(t *testing.T) {
	const id = "1FirstDocumentFirstDocument"
	for _, c := range []struct{ address, export, create string }{
		{"https://docs.google.com/document/d/" + id + "/edit#/u/3/", "https://docs.google.com/document/d/" + id + "/export?format=txt", "https://docs.google.com/document/create"},
		{"https://docs.google.com/document/u/2/d/" + id, "https://docs.google.com/document/u/2/d/" + id + "/export?format=txt", "https://docs.google.com/document/u/2/create"},
		{"https://pads.example:9001/team/p/notes?lang=de", "https://pads.example:9001/team/p/notes/export/txt", "https://pads.example:9001/team/p/"},
	} {
		doc, err := editors.Locate(c.address)
		if err != nil {
			t.Fatal(err)
		}
		_, p, _ := locateForManaging(&request{Address: c.address})
		created, err := editors.Locate(p.Create)
		if p.Export != c.export || !strings.HasPrefix(p.Create, c.create) || p.Assigns != (err != nil) || created == doc {
			t.Errorf("%s: %+v", c.address, p)
		}
	}
}
