package host

import (
	"regexp"
	"strings"
	"testing"

	"inkveil/keystore"
	"inkveil/keystore/keyringtest"
)

func TestAPassphraseWithAnInviteThatHoldsItsKeyIsRefused(t *testing.T) {
	invite := newMachine(t).run("", "key", "new", firstDoc)
	host := (&machine{t: t, home: t.TempDir(), keychain: keyringtest.Start(t)}).startHost()
	for _, address := range []string{"", firstDoc, secondDoc} {
		refusal := host.expect("invite", "join", address, members{"invite": invite, "passphrase": strongPassphrase})
		if !strings.Contains(refusal.String(), "swapped") {
			t.Errorf("no reason is given: %s", refusal)
		}
	}
	for _, present := range []string{"false", "true"} {
		if got := host.expect("done", "join", "", members{"invite": invite, "passphrase": ""}); got.Get("present").String() != present {
			t.Errorf("want present %s: %s", present, got)
		}
	}
}

func TestAPassphraseAloneFindsItsSchemeAndLanguage(t *testing.T) {
	owner := newMachine(t)
	owner.run(strongPassphrase+"\n", "key", "new", firstDoc, "--passphrase", "--scheme", "sealed")
	host := (&machine{t: t, home: t.TempDir(), keychain: keyringtest.Start(t)}).startHost()
	// The first release of the popup always sent its defaults.
	host.expect("done", "join", firstDoc, members{
		"passphrase": strongPassphrase, "scheme": "fresh", "lang": "en", "fetched": true, "body": owner.run(sentence, "encrypt", firstDoc),
	})
	if key := host.keyOf(firstDoc); !strings.Contains(owner.run("", "key", "show", firstDoc), key.Get("fingerprint").Text()) {
		t.Errorf("it joined another key: %s", key)
	}
}

func TestBrowsersInTwoLanguagesMakeOneKeyOfAPassphrase(t *testing.T) {
	owner := newMachine(t).startHost()
	owner.expect("done", "protect", firstDoc, members{"fetched": true, "passphrase": strongPassphrase, "locale": "de-DE"})
	guest := (&machine{t: t, home: t.TempDir(), keychain: keyringtest.Start(t)}).startHost()
	guest.expect("done", "join", firstDoc, members{"fetched": true, "passphrase": strongPassphrase, "locale": "fr", "accept": []string{"unchecked-passphrase"}})
	if own, joined := owner.keyOf(firstDoc).Get("fingerprint").Text(), guest.keyOf(firstDoc).Get("fingerprint").Text(); own != joined {
		t.Errorf("fingerprints %s and %s", own, joined)
	}
}

func TestAFirstTimeUserMeetsNoJargon(t *testing.T) {
	jargon := regexp.MustCompile(`(?i)\b(fresh|wear\w*|worn|in clear)\b`)
	host := newMachine(t).startHost()
	host.expect("done", "protect", secondDoc, members{"fetched": true, "locale": "ru"})
	shared := host.expect("done", "invite", secondDoc, nil)
	message := shared.Get("message").Text()
	if _, err := keystore.ParseInvite(message); err != nil || !strings.HasSuffix(message, "\n"+shared.Get("invite").Text()) {
		t.Errorf("the message %q: %v", message, err)
	}
	words := []string{message, host.keyOf(secondDoc).Get("strength").Text(), host.manage("list", "", nil).String()}
	if words[1] != "Standard, Russian" {
		t.Errorf("the strength is %q", words[1])
	}
	for _, s := range strengths() {
		words = append(words, s.Label, s.Text)
	}
	for _, c := range []struct {
		want, op string
		members
	}{
		{"not-fetched", "protect", members{}},
		{"has-text", "protect", members{"fetched": true, "body": "x"}},
		{"mistakable", "protect", members{"fetched": true, "body": "茶"}},
		{"weak-passphrase", "protect", members{"fetched": true, "passphrase": "letmein"}},
		{"other-document", "join", members{"invite": message}},
		{"invite", "join", members{"invite": message, "passphrase": "x"}},
		{"unchecked-passphrase", "join", members{"passphrase": strongPassphrase}},
	} {
		words = append(words, host.expect(c.want, c.op, firstDoc, c.members).String())
	}
	for _, text := range append(words, wrongKeyConcern.Text) {
		if jargon.MatchString(text) {
			t.Errorf("%q in %s", jargon.FindString(text), text)
		}
	}
}

func TestRoomIsGivenOnlyWhenItIsRunningOut(t *testing.T) {
	m := newMachine(t)
	m.run("", "key", "new", firstDoc, "--scheme", "sealed")
	cell := m.run("e", "encrypt", firstDoc)
	host := m.startHost()
	host.open(firstDoc, strings.Repeat(cell, 1000))
	if room := host.keyOf(firstDoc).Get("room"); room != nil {
		t.Errorf("a short document has the room %s", room)
	}
	host.open(firstDoc, strings.Repeat(cell, 250_000))
	before, _ := host.keyOf(firstDoc).Get("room").Int()
	if before < 4990 || before > 5000 {
		t.Errorf("%d characters fit into the last 20,000 units", before)
	}
}
