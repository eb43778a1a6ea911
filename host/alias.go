package host

import (
	"context"

	"inkveil/editor"
)

// noteAlias keeps the disk off the page's path.
func (s *server) noteAlias(alias, doc editor.Document) {
	s.open.users.Go(func() { s.ops().NoteAlias(alias, doc) })
}

func (s *server) keyHolder(ctx context.Context, doc editor.Document) editor.Document {
	return s.ops().Holder(ctx, doc)
}
