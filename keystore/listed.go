package keystore

import (
	"maps"
	"slices"
	"strings"

	"inkveil/editor"
)

// Listed returns the documents of the list on disk, in order of name. Unlike List it never
// asks the keychain, and so returns none while the list is lost.
func (s *Store) Listed() []editor.Document {
	l, _ := s.readList()
	return slices.SortedFunc(maps.Keys(l), func(a, b editor.Document) int { return strings.Compare(a.String(), b.String()) })
}
