package e2e

import (
	"os"
	"path/filepath"
	"testing"

	"inkveil/e2e/browser"
	"inkveil/e2e/rig"
	"inkveil/standin"
)

// A sync or a restore puts back a list from before a key. The document is still
// empty, so nothing but the keychain says that it is protected.
func TestAnOlderListUnprotectsNothing(t *testing.T) {
	t.Parallel()
	docs := newProvider(t)
	person := docs.person(t, browser.Chromium)
	docs.protected(t, plain, person)
	protectAndForget := func(t *testing.T) *standin.Document {
		older := map[string][]byte{}
		for _, path := range []string{filepath.Join(person.Home, "documents.list"), filepath.Join(person.ExtensionDir(), "protected.json")} {
			content, err := os.ReadFile(path)
			rig.Check(t, err)
			older[path] = content
		}
		doc := docs.protected(t, plain, person)
		for path, content := range older {
			rig.Check(t, os.WriteFile(path, content, 0o600))
		}
		return doc
	}

	t.Run("unlocked", func(t *testing.T) {
		doc := protectAndForget(t)
		page, word := edit(t, person, doc), newMark()
		page.WaitBadge("ON")
		write(page, word+sentence)
		docs.neverSaw(t, word)
		contains(t, "the stored text", person.In(t).Pipe(doc.Text(""), "decrypt", doc.URL()), word)
	})

	t.Run("locked", func(t *testing.T) {
		doc := protectAndForget(t)
		person.Keyring.Lock()
		prompts := person.Keyring.CountPrompts()
		other, word := edit(t, person, docs.document(t, standin.Options{})), newMark()
		write(other, word)
		docs.saw(t, word)
		noNotices(t, other)
		if n := prompts(); n != 0 {
			t.Errorf("an unprotected document showed %d prompts", n)
		}

		page := person.In(t).Open(doc.URL())
		page.WaitBadge("!")
		person.Keyring.Restart()
		reload(page)
		word = newMark()
		write(page, word+sentence)
		docs.neverSaw(t, word)
	})
}
