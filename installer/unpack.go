package installer

import (
	"encoding/json"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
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
	upgraded = exists(filepath.Join(dir, "manifest.json")) && len(differing(dir, files)) > 0
	if err := in.write(filepath.Join(dir, mirrorName), encodeMirror(protected), 0o644); err != nil {
		return false, err
	}
	// The manifest comes last, so a browser that starts meanwhile finds every file that it names.
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(files)), func(name string) bool { return name == "manifest.json" })
	for _, name := range append(names, "manifest.json") {
		if err := in.write(filepath.Join(dir, name), files[name], 0o644); err != nil {
			return false, err
		}
	}
	removeStale(dir, files)
	return upgraded, nil
}

// unpackedVersion returns the version of a family's extension folder, or "" if its manifest is damaged.
func (in *installation) unpackedVersion(family string) string {
	var manifest struct{ Version string }
	data, _ := readFile(filepath.Join(ExtensionDir(in.home, family), "manifest.json"))
	_ = json.Unmarshal(data, &manifest)
	return manifest.Version
}

// differing names those of files that dir lacks or holds changed.
func differing(dir string, files map[string][]byte) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(files)), func(name string) bool {
		return holds(filepath.Join(dir, name), files[name])
	})
}

// removeStale deletes what an earlier version left in dir, as far as it may: no browser
// reads those files. What is hidden, linked or in a linked folder is somebody else's.
func removeStale(dir string, files map[string][]byte) {
	if isLink(dir) {
		return
	}
	_ = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || name == "." {
			return nil
		}
		// Chrome keeps its index of the blocking rules in _metadata, and a running host may be replacing the mirror.
		spared := name == "_metadata" || strings.HasPrefix(name, mirrorName) || strings.HasPrefix(entry.Name(), ".")
		if spared && entry.IsDir() {
			return fs.SkipDir
		}
		path := filepath.Join(dir, name)
		if _, current := files[name]; !spared && !current && entry.Type().IsRegular() && os.Remove(path) == nil {
			removeEmpty(filepath.Dir(path), dir)
		}
		return nil
	})
}
