package host

import (
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"inkveil/keystore"
)

// putList replaces the list of protected documents, as a sync or a restore does.
func (m *machine) putList(names ...string) {
	m.t.Helper()
	text := "inkveil list 1\n"
	for _, name := range slices.Sorted(slices.Values(names)) {
		text += name + "\t\tsealed\t\tgenerated\n"
	}
	sum := sha256.Sum256([]byte(text))
	if err := os.WriteFile(filepath.Join(m.home, "documents.list"), fmt.Appendf(nil, "%s%x\n", text, sum[:8]), 0o600); err != nil {
		m.t.Fatal(err)
	}
}

func TestAnOlderListIsReconciledBeforeTheAnswer(t *testing.T) {
	m := newMachine(t)
	m.run("", "key", "new", firstDoc)
	host := m.startHost()
	m.putList()
	if got := host.manage("documents", "", nil); !strings.Contains(got.Get("body").Text(), firstDoc) {
		t.Errorf("documents: %s", got)
	}
	m.putList()
	if got := host.call("open", members{"address": firstDoc}); got.Get("protected").String() != "true" {
		t.Errorf("open: %s", got)
	}
}

func TestPagesNeverPromptForALockedKeychain(t *testing.T) {
	m := newMachine(t)
	m.run("", "key", "new", firstDoc)
	m.keychain.Lock()
	prompts, host := m.keychain.CountPrompts(), m.startHost()
	loadAnother := func(want string) {
		t.Helper()
		host.manage("documents", "", nil)
		got := host.call("open", members{"session": 2, "address": secondDoc})
		if n := prompts(); n != 0 || got.Get("protected").String() == "true" || errorCode(got) != want {
			t.Errorf("after %d prompts: %s", n, got)
		}
	}
	m.putList()
	loadAnother("")
	if err := os.RemoveAll(m.home); err != nil {
		t.Fatal(err)
	}
	loadAnother("locked") // so the extension keeps its own list

	host.expect("locked", "list", "", nil)
	if prompts() == 0 {
		t.Error("the popup gave no way to unlock")
	}
	if got := host.call("open", members{"address": firstDoc}); got.Get("protected").String() != "true" {
		t.Errorf("the document with a key: %s", got)
	}
}

func TestTheLimitsRefuseNewKeysButNoBackup(t *testing.T) {
	if testing.Short() {
		t.Skip("a backup and a restore run scrypt")
	}
	const pad = "https://pads.example.org/p/notes"
	m := newMachine(t)
	invite := m.run("", "key", "new", pad)
	host := m.startHost()
	backup := host.expect("done", "backup", "", members{"passphrase": strongPassphrase}).Get("body").Text()
	m.run("", "key", "remove", pad, "--force")

	for _, c := range []struct {
		limit int
		name  string
	}{{keystore.MaxDocuments, "gdocs:%044d"}, {keystore.MaxSites, "etherpad:https://pads%d.example.org/p/notes"}} {
		var names []string
		for i := range c.limit {
			names = append(names, fmt.Sprintf(c.name, i))
		}
		m.putList(names...)
		host.expect("limit", "vet", pad, nil)
		host.expect("limit", "join", "", members{"invite": invite})
		refusal := host.expect("limit", "protect", pad, members{"fetched": true}).Get("error").Get("message").Text()
		out, err := m.command("key", "new", pad).CombinedOutput()
		if err == nil || !strings.Contains(string(out), refusal) || !strings.Contains(refusal, fmt.Sprint(c.limit)) {
			t.Errorf("the popup says %q, and the command line %q, %v", refusal, out, err)
		}
	}
	restored := host.expect("done", "restore", "", members{"passphrase": strongPassphrase, "body": base64.StdEncoding.EncodeToString([]byte(backup))})
	if host.keyOf(pad) == nil || !strings.Contains(restored.Get("warning").Text(), "101 sites") {
		t.Errorf("restore: %s", restored)
	}
}
