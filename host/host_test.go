package host

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"inkveil/internal/effort"
	"inkveil/keystore/keyringtest"
)

const sentence = "Příliš žluťoučký: the whistleblower will meet us at the usual place on Tuesday morning."

func TestWithEachBrowsersArgumentsTheOutputIsFrames(t *testing.T) {
	m := newMachine(t)
	for _, args := range [][]string{
		{"chrome-extension://abcdefghijklmnopabcdefghijklmnop/"},
		{"chrome-extension://abcdefghijklmnopabcdefghijklmnop/", "--parent-window=1234"},
		{"/some folder/" + Name + ".json", "inkveil@inkveil.invalid"},
	} {
		host := m.startHost(args...)
		if hello := host.call("hello", nil); hello.Get("protocol").String() != fmt.Sprint(Protocol) {
			t.Errorf("%v: %s", args, hello)
		}
		host.stop()
	}
}

func TestBadRequestsAreAnsweredAndTheHostGoesOn(t *testing.T) {
	host := newMachine(t).startHost()
	for _, c := range []struct {
		op      string
		members members
		code    string
	}{
		{"hello", members{"v": Protocol + 1}, codeOldHost},
		{"hello", members{"v": 0}, codeOldExtension},
		{"invent", nil, codeBadRequest},
		{"traffic", members{"body": 5}, codeBadRequest},
		{"traffic", nil, codeNoSession},
		{"hello", members{"url": strings.Repeat("x", maxHeaderBytes)}, codeTooLarge},
		{"hello", nil, ""},
	} {
		if got := errorCode(host.call(c.op, c.members)); got != c.code {
			t.Errorf("%s: %q, want %q", c.op, got, c.code)
		}
	}
}

func TestAHostWithNoFolderAndNoKeychainAnswers(t *testing.T) {
	m := newMachine(t)
	m.keychain, m.home = keyringtest.None(t), filepath.Join(os.DevNull, "data")
	host := m.startHost()
	if check := host.call("check", nil); check.Get("keychain").Text() == "" {
		t.Errorf("check: %s", check)
	}
	// It cannot know that nothing is protected, so the extension goes by its own list.
	for _, op := range []string{"open", "documents"} {
		if got := host.call(op, members{"address": firstDoc}); errorCode(got) != "no-keychain" {
			t.Errorf("%s: %s", op, got)
		}
	}
	host.stop()
}

func TestTheHostAndTheCommandLineShareKeysAndCounts(t *testing.T) {
	m := newMachine(t)
	invite := strings.TrimSpace(m.run("", "key", "new", firstDoc))
	// Only narrow cells are counted, so the test keeps to letters that have some.
	const sentence = plainSentence
	vowels := strings.Repeat("e", 300)
	fromFile, used := m.run(sentence, "encrypt", firstDoc), m.run(vowels, "encrypt", firstDoc)

	// Both hosts hold the document open while the command line works.
	first, second := m.startHost(), m.startHost()
	if loaded := first.open(firstDoc, fromFile); !strings.Contains(loaded.Get("body").Text(), sentence) || noticeCodes(loaded) != nil {
		t.Fatalf("loaded %s", loaded)
	}
	second.open(firstDoc, "")
	stored := first.save(firstDoc, sentence)
	if got := m.run(stored, "decrypt", firstDoc); got != sentence {
		t.Errorf("decrypted %q", got)
	}

	third := m.startHost()
	third.open(firstDoc, "")
	typed := third.save(firstDoc, vowels)
	if strings.ContainsAny(typed, used) || narrowCells(t, typed) != typed {
		t.Fatal("a host picked a symbol that the command line had used, or wrote a wide cell")
	}
	m.waitUntilCounted(typed)
	if narrowCells(t, m.run(vowels, "encrypt", firstDoc)) != "" {
		t.Error("the command line picked symbols, although it cannot see what is typed in the document")
	}
	first.stop()
	second.stop()
	third.stop()

	err := filepath.WalkDir(m.home, func(path string, _ fs.DirEntry, err error) error {
		data, _ := os.ReadFile(path)
		if strings.Contains(string(data), "whistleblower") || strings.Contains(string(data), invite[len(invite)-30:]) {
			t.Errorf("%s holds text or a secret", path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestASessionHasOnlyItsOwnDocumentsKey(t *testing.T) {
	m := newMachine(t)
	m.run("", "key", "new", firstDoc, "--scheme", "sealed")
	stored := m.run(sentence, "encrypt", firstDoc)
	host := m.startHost()

	host.call("open", members{"address": secondDoc})
	asFirst := loadOf(firstDoc, stored)
	asFirst["address"] = firstDoc
	if got := host.call("traffic", asFirst); errorCode(got) != codeNoSession {
		t.Errorf("with no key: %s", got)
	}
	if got := noticeCodes(host.call("inspect", members{"address": secondDoc, "body": stored})); !slices.Equal(got, []string{"needs-invite"}) {
		t.Errorf("inspecting a copy: %v", got)
	}

	m.run("", "key", "new", secondDoc, "--scheme", "sealed")
	host.call("open", members{"address": secondDoc})
	got := host.call("traffic", asFirst)
	if strings.Contains(got.String(), "whistleblower") || !slices.Contains(noticeCodes(got), "wrong-key") {
		t.Errorf("with another key: %s", got)
	}
	if got := host.call("traffic", saveOf(firstDoc, sentence)); got.Get("action").Text() != "refused" {
		t.Errorf("saving to another document: %s", got)
	}
}

func TestAReplacedKeyIsNotMixedIntoAnOpenPage(t *testing.T) {
	m := newMachine(t)
	m.run("", "key", "new", firstDoc)
	fingerprint := m.startHost().open(firstDoc, "").Get("fingerprint").Text()
	m.run("", "key", "remove", "--force", firstDoc)
	m.run("", "key", "new", firstDoc)

	host := m.startHost()
	host.call("open", members{"address": firstDoc, "fingerprint": fingerprint})
	if got := host.call("traffic", loadOf(firstDoc, "")); errorCode(got) != codeKeyChanged {
		t.Errorf("%s", got)
	}
}

func TestALockedKeychainRefusesUntilItIsUnlocked(t *testing.T) {
	m := newMachine(t)
	m.run("", "key", "new", firstDoc)
	stored := m.run(sentence, "encrypt", firstDoc)
	m.keychain.Lock()
	host := m.startHost()
	if got := host.open(firstDoc, stored); errorCode(got) != "locked" {
		t.Fatalf("%s", got)
	}
	m.keychain.Restart()
	if got := host.call("traffic", loadOf(firstDoc, stored)); !strings.Contains(got.Get("body").Text(), sentence) {
		t.Errorf("%s", got)
	}
}

func TestAKeychainThatHangsHoldsUpNothingElse(t *testing.T) {
	m := newMachine(t)
	m.run("", "key", "new", firstDoc)
	m.keychain.Hang()
	host := m.startHost()
	host.call("open", members{"address": firstDoc})
	if got := host.call("open", members{"session": 2, "address": secondDoc}); got.Get("protected").String() != "false" {
		t.Errorf("another document: %s", got)
	}
	if got := host.call("check", members{"deadline": 200}); got.Get("keychainCode").Text() != "locked" {
		t.Errorf("check: %s", got)
	}
	// The first session is still waiting for its key, and would be for 20 s.
	host.stop()
}

func TestDamagedOrLostFilesLoseNeitherTextNorProtection(t *testing.T) {
	effort.Slow(t)
	m := newMachine(t)
	m.run("", "key", "new", firstDoc)
	stored := m.run(sentence, "encrypt", firstDoc)
	database := filepath.Join(m.home, "state.db")
	for _, damage := range []func() error{
		func() error { return os.Truncate(database, 9000) },
		func() error { return os.WriteFile(database, make([]byte, 1<<16), 0o600) },
		func() error { return os.Remove(database) },
		func() error { return os.RemoveAll(m.home) },
	} {
		if err := damage(); err != nil {
			t.Fatal(err)
		}
		host := m.startHost()
		if got := host.open(firstDoc, stored); !strings.Contains(got.Get("body").Text(), sentence) {
			t.Fatalf("%s", got)
		}
		if got := m.run(host.save(firstDoc, sentence), "decrypt", firstDoc); got != sentence {
			t.Errorf("saved %q", got)
		}
		host.stop()
	}
}

func TestAnAllowanceOutlivesTheHost(t *testing.T) {
	m := newMachine(t)
	m.run("", "key", "new", firstDoc)
	lookUp := members{"kind": "request", "method": "GET", "url": firstDoc + "/define"}
	host := m.startHost()
	host.open(firstDoc, "")
	name := host.call("traffic", lookUp).Get("blocked").Text()
	host.call("mark", members{"mark": allowMark + name, "on": true})
	host.stop()

	host = m.startHost()
	host.open(firstDoc, "")
	if got := host.call("traffic", lookUp); got.Get("action").Text() != "pass" {
		t.Errorf("once allowed: %s", got)
	}
	host.call("mark", members{"session": 0, "address": firstDoc, "mark": allowMark + name})
	if got := host.call("traffic", lookUp); got.Get("action").Text() != "refused" {
		t.Errorf("once taken back: %s", got)
	}
}

func TestProbe(t *testing.T) {
	m := newMachine(t)
	if hello, err := Probe(t.Context(), m.command("chrome-extension://a/")); err != nil || hello.Protocol != Protocol || hello.Keychain != "" {
		t.Errorf("%+v, %v", hello, err)
	}
	if _, err := Probe(t.Context(), m.command("--help")); err == nil {
		t.Error("help text was taken for a frame")
	}
}
