package keystore

import (
	"context"

	"inkveil/editor"
)

// Peek is Load for a caller that can do without the key. It changes nothing,
// and fails where a Secret Service would ask the user.
func (s *Store) Peek(ctx context.Context, doc editor.Document) (*Record, error) {
	l, err := s.readList()
	if err != nil {
		return nil, err
	}
	return s.fetch(withoutPrompts(ctx), l, doc)
}
