package installer

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"inkveil/editor"
	"inkveil/extension"
)

// unpack brings a family's extension folder up to date, file by file: a browser
// that finds the folder missing, even briefly, drops the extension.
func (in *installation) unpack(family string, protected []editor.Document) (upgraded bool, err error) {
	files, err := extension.Files(family)
	if err != nil {
		return false, err
	}
	dir := ExtensionDir(in.home, family)
	upgraded = exists(filepath.Join(dir, "manifest.json")) && differing(dir, files) != ""
	if err := writeFile(filepath.Join(dir, mirrorName), encodeMirror(protected), 0o644); err != nil {
		return false, err
	}
	// Stale files go first: one of them may have the name of a new folder.
	if err := removeStale(dir, files); err != nil {
		return false, err
	}
	for name, data := range files {
		if err := writeFile(filepath.Join(dir, name), data, 0o644); err != nil {
			return false, err
		}
	}
	return upgraded, nil
}

// differing names one of files that dir lacks or holds changed, or returns "".
func differing(dir string, files map[string][]byte) string {
	for name, data := range files {
		if !holds(filepath.Join(dir, name), data) {
			return name
		}
	}
	return ""
}

// removeStale deletes what an earlier version left in dir.
func removeStale(dir string, files map[string][]byte) error {
	return fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		_, current := files[name]
		switch {
		case err != nil:
			return err
		case name == "_metadata" && entry.IsDir(): // Chrome's index of the blocking rules
			return fs.SkipDir
		case entry.IsDir(), current, strings.HasPrefix(name, mirrorName): // a running host may be replacing the mirror
			return nil
		}
		path := filepath.Join(dir, name)
		if err := os.Remove(path); err != nil {
			return err
		}
		removeEmpty(filepath.Dir(path), dir)
		return nil
	})
}
