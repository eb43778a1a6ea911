package e2e

import (
	"bytes"
	"encoding/json"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"inkveil/e2e/browser"
	"inkveil/e2e/rig"
	"inkveil/extension"
	"inkveil/installer"
	"inkveil/standin"
)

func TestSecrets(t *testing.T) {
	t.Parallel()
	docs := newProvider(t)
	person := docs.person(t, browser.Chromium)
	own, other := docs.document(t, standin.Options{}), docs.document(t, standin.Options{})
	invites := []string{person.Protect(own.URL()), person.Protect(other.URL())}
	fill(t, person, own, "marmalade")
	fill(t, person, other, "porcupine")

	t.Run("a page can use only its own document's key", func(t *testing.T) {
		page := edit(t, person, own)
		contains(t, "its own text", forgeLoad(page, own), "marmalade")
		answers := forgeLoad(page, other)
		for _, op := range []string{"open", "documents", "show", "invite", "backup", "mark"} {
			answers += forge(page, map[string]any{"op": op, "address": other.URL(), "traffic": map[string]any{"op": op}}, "")
		}

		page.Do(`history.pushState(null, "", $1)`, other.URL())
		answers += forgeLoad(page, other)
		// Each of these makes the page open a new session, at its new address.
		for _, kill := range []func() bool{person.In(t).KillHost, person.In(t).KillWorker} {
			kill()
			answers += forgeLoad(page, other)
		}

		unprotected := edit(t, person, docs.document(t, standin.Options{}))
		unprotected.Do(`history.pushState(null, "", $1)`, other.URL())
		person.In(t).KillWorker()
		answers += forgeLoad(unprotected, other) + forgeLoad(unprotected, other)
		lacks(t, "what the page was told", []byte(answers), "porcupine", secretOf(invites[0]), secretOf(invites[1]))
	})

	t.Run("a page cannot consent for the user", func(t *testing.T) {
		page, word := edit(t, person, own), newMark()
		rename := map[string]any{"kind": "request", "method": "POST", "url": strings.TrimSuffix(own.URL(), "edit") + "chrome", "consent": true, "replay": true}
		contains(t, "the answer", forge(page, map[string]any{"op": "traffic", "traffic": rename}, "title=x"), `"action":"ask"`)

		page.Do("standin.rename($1).catch(() => {})", word)
		page.Notice("rename")
		page.Do(`document.getElementById("inkveil-notices").shadowRoot.querySelector("button:last-child").click()`)
		write(page, " and more")
		page.Answer("rename", "Cancel")
		docs.neverSaw(t, word)
	})

	t.Run("nothing is left on the disk", func(t *testing.T) {
		page := edit(t, person, own)
		fillFields(page, fields)
		// Refusals and failures are where text would get into a log.
		page.Do(`for (const route of ["unknown-command", "unknown-field", "unknown-comment", "jserror"]) await standin.leak(route, $1)`, newMark())
		page.Answer("comment", "Continue")
		mend := breakHost(t, person)
		page.Do("standin.append($1)", newMark())
		page.Notice("host")
		mend()
		saved(page)
		rig.Eventually(t, "the counts are stored", func() bool { return counted(person, own) > len("marmalade") })

		secrets := []string{"quokka", "marmalade", "porcupine", secretOf(invites[0]), secretOf(invites[1])}
		var storage json.RawMessage
		rig.Check(t, person.Browser.EvalWorker(&storage, `Promise.all(["local", "session", "sync"].map((area) => chrome.storage[area].get()))`))
		contains(t, "the extension's storage", string(storage), own.ID())
		lacks(t, "the extension's storage", storage, secrets...)

		person.Browser.Close()
		for _, root := range []string{
			person.Home, browser.Log(person.Dir),
			filepath.Join(browser.Profile(person.Dir), "Default", "Local Extension Settings", extension.ChromeID),
		} {
			rig.Check(t, filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
				// The program itself holds a dictionary.
				if err != nil || entry.IsDir() || path == installer.HostPath(person.Home) {
					return err
				}
				content, err := os.ReadFile(path)
				lacks(t, path, content, secrets...)
				return err
			}))
		}
	})
}

// forge makes a call as the page hook would, and returns all that the page hears until its answer.
func forge(page *rig.Page, call map[string]any, body string) string {
	return rig.Get[string](page, `new Promise((resolve) => {
		const id = "forged" + Math.random();
		let heard = "";
		document.addEventListener("inkveil-answer", ({detail}) => (heard += detail).includes(id) && resolve(heard));
		document.dispatchEvent(new CustomEvent("inkveil-call", {detail: JSON.stringify({...$1, id}) + "\n" + $2}));
	})`, call, body)
}

// forgeLoad asks to have a document's stored text decrypted.
func forgeLoad(page *rig.Page, doc *standin.Document) string {
	traffic := map[string]any{"kind": "load", "url": doc.URL(), "address": doc.URL(), "session": 1}
	body := `{"revision":1,"ended":true,"chunks":[[{"ty":"is","ibi":1,"s":"` + doc.Text("") + `"}]]}`
	return forge(page, map[string]any{"op": "traffic", "address": doc.URL(), "traffic": traffic}, body)
}

// lacks looks for ASCII words, also as UTF-16.
func lacks(t *testing.T, what string, content []byte, words ...string) {
	t.Helper()
	content = bytes.ReplaceAll(content, []byte{0}, nil)
	for _, word := range words {
		if bytes.Contains(content, []byte(word)) {
			t.Errorf("%s holds %q", what, word)
		}
	}
}

// secretOf returns a stretch of an invite that spells only its secret, which comes just before the checksum.
func secretOf(invite string) string { return invite[len(invite)-50 : len(invite)-15] }
