package main

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// manual returns what ships beside the binary: the documentation and the licences.
func (r *release) manual(t target) ([]file, error) {
	notices, err := r.notices(t)
	if err != nil {
		return nil, err
	}
	files := []file{{"THIRD-PARTY-LICENSES", notices, 0o644}}
	root := os.DirFS(r.root)
	err = fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		top, _, _ := strings.Cut(name, "/")
		shipped := slices.Contains([]string{".", "LICENSE", "README.md", "docs"}, top)
		switch {
		case err != nil:
			return err
		case entry.IsDir() && !shipped:
			return fs.SkipDir
		case entry.IsDir() || !shipped:
			return nil
		}
		data, err := fs.ReadFile(root, name)
		files = append(files, file{name, data, 0o644})
		return err
	})
	return files, err
}

// notices gathers the licence of each module linked into t's binary. Those of
// the golang.org/x modules are also the standard library's.
func (r *release) notices(t target) ([]byte, error) {
	const format = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}{{end}}{{end}}"
	out, err := r.goFor(t, "list", "-deps", "-f", format, "./cmd/inkveil")
	if err != nil {
		return nil, err
	}
	var notices bytes.Buffer
	for _, line := range slices.Compact(slices.Sorted(strings.Lines(string(out)))) {
		module, dir, _ := strings.Cut(strings.TrimSpace(line), "\t")
		entries, err := os.ReadDir(dir)
		if err != nil {
			return nil, err
		}
		entries = slices.DeleteFunc(entries, func(e fs.DirEntry) bool { return e.IsDir() || !isLicence(e.Name()) })
		if len(entries) == 0 {
			return nil, fmt.Errorf("%s has no licence file, so it cannot be shipped", module)
		}
		for _, entry := range entries {
			text, err := os.ReadFile(filepath.Join(dir, entry.Name()))
			if err != nil {
				return nil, err
			}
			fmt.Fprintf(&notices, "==== %s: %s\n\n%s\n", module, entry.Name(), text)
		}
	}
	return notices.Bytes(), nil
}

func isLicence(name string) bool {
	stem := strings.ToUpper(strings.TrimSuffix(name, filepath.Ext(name)))
	return slices.Contains([]string{"LICENSE", "LICENCE", "COPYING", "NOTICE"}, stem)
}
