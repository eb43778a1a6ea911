package rig

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"inkveil/editor/editors"
)

// List adds documents to the person's list of protected ones, with no keys, and however many they are.
func (p *Person) List(addresses ...string) {
	p.t.Helper()
	path := filepath.Join(p.Home, "documents.list")
	old, err := os.ReadFile(path)
	Check(p.t, err)
	lines := slices.Collect(strings.Lines(string(old)))
	header, entries := lines[0], lines[1:len(lines)-1]
	for _, address := range addresses {
		doc, err := editors.Locate(address)
		Check(p.t, err)
		entries = append(entries, doc.String()+"\t\tfresh\ten\tgenerated\n")
	}
	slices.Sort(entries)
	text := header + strings.Join(entries, "")
	Check(p.t, os.WriteFile(path, fmt.Appendf(nil, "%s%.8x\n", text, sha256.Sum256([]byte(text))), 0o600))
}
