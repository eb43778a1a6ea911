package editor

import (
	"fmt"
	"strings"
)

// A Document names one document of one editor. ID is whatever that editor's
// Locate returned, and is the same for every address of the document.
type Document struct {
	Editor string `json:"editor"`
	ID     string `json:"id"`
}

// String returns the name under which keys and state are stored.
func (d Document) String() string { return d.Editor + ":" + d.ID }

// ParseDocument reverses Document.String.
func ParseDocument(name string) (Document, error) {
	editor, id, _ := strings.Cut(name, ":")
	if editor == "" || id == "" {
		return Document{}, fmt.Errorf("%q is not of the form editor:id", name)
	}
	return Document{Editor: editor, ID: id}, nil
}
