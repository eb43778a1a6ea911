package installer

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"inkveil/editor"
)

// mirrorName is the file that the extension reads when it cannot reach the host.
const mirrorName = "protected.json"

type mirror struct {
	Version   int               `json:"version"`
	Documents []editor.Document `json:"documents"`
}

// Mirror writes the list of protected documents into each unpacked extension
// folder that exists, so that the extension knows which documents to keep
// closed even if the host never answers.
func Mirror(home string, docs []editor.Document) error {
	var errs []error
	for _, family := range families {
		dir := ExtensionDir(home, family)
		if _, err := os.Stat(dir); errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err := writeFile(filepath.Join(dir, mirrorName), encodeMirror(docs), 0o644); err != nil {
			errs = append(errs, fmt.Errorf("cannot tell the extension which documents are protected: %w", err))
		}
	}
	return errors.Join(errs...)
}

// encodeMirror gives the same bytes for the same set of documents.
func encodeMirror(docs []editor.Document) []byte {
	sorted := sortedSet(append([]editor.Document{}, docs...))
	data, _ := json.Marshal(mirror{Version: 1, Documents: sorted}) // strings always encode
	return append(data, '\n')
}

func sortedSet(docs []editor.Document) []editor.Document {
	slices.SortFunc(docs, func(a, b editor.Document) int { return cmp.Compare(a.String(), b.String()) })
	return slices.Compact(docs)
}

// Mirrored returns the list that Mirror last wrote, or nil if it cannot be read.
// Where the folders' lists differ, a document that is in either counts.
func Mirrored(home string) []editor.Document {
	var docs []editor.Document
	for _, family := range families {
		var m mirror
		data, err := readFile(filepath.Join(ExtensionDir(home, family), mirrorName))
		if err == nil && json.Unmarshal(data, &m) == nil {
			docs = append(docs, m.Documents...)
		}
	}
	return sortedSet(docs)
}
