package profile

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func TestProfilesINIAsEditorsSaveIt(t *testing.T) {
	root, dir := t.TempDir(), filepath.Join(t.TempDir(), "profil à part")
	ini := "[Profile0]\nIsRelative=0\nPath=" + dir + "\n"
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(ini)
	if err := errors.Join(err, os.Mkdir(dir, 0o700), os.WriteFile(filepath.Join(dir, "extensions.json"), nil, 0o600)); err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{ini, wide, "\ufeff" + ini, strings.ReplaceAll(ini, "\n", "\r")} {
		if err := os.WriteFile(filepath.Join(root, "profiles.ini"), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if got := ListFirefox(root); !slices.Equal(got, []string{dir}) {
			t.Errorf("%q lists %q", text, got)
		}
	}
}

// FuzzRead gives every file of a profile the same content.
func FuzzRead(f *testing.F) {
	f.Add([]byte(`{"extensions": {"settings": {"id": {"path": "/x", "location": 4, "disable_reasons": [1]}, "other": null}}}`))
	f.Add([]byte(`{"addons": [{"id": "id", "path": "/x", "active": true}, null], "id": {"origins": ["*://*/*", "://"]}}`))
	f.Add([]byte("[Profile0]\nPath=.\n"))
	f.Fuzz(func(t *testing.T, content []byte) {
		dir := t.TempDir()
		for _, name := range []string{"Preferences", "Secure Preferences", "extensions.json", "extension-preferences.json", "profiles.ini"} {
			if err := os.WriteFile(filepath.Join(dir, name), content, 0o600); err != nil {
				t.Fatal(err)
			}
		}
		chrome, _ := ReadChrome(dir, []string{"id"}, "\xff") // no JSON string is that name
		firefox, _ := ReadFirefox(dir, "id")
		for _, c := range append(chrome, firefox...) {
			if c.ID != "id" || c.MayRunOn("example.org") && c.restricted && len(c.granted) == 0 {
				t.Errorf("read %+v", c)
			}
		}
		for _, listed := range ListFirefox(dir) {
			if !has(listed, "extensions.json") {
				t.Errorf("%s is no profile", listed)
			}
		}
	})
}
