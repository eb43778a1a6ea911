package host

import (
	"context"
	"strings"

	"inkveil/editor"
	"inkveil/editor/editors"
)

// aliasMark prefixes, among the marks of an alias, the name of the document that it is
// another address of. The key is not copied, so removing it leaves none behind.
const aliasMark = "alias of "

func (s *server) noteAlias(alias, doc editor.Document) {
	// Without the mark the alias only asks for an invite.
	s.open.users.Go(func() { _ = s.state.SetMark(alias.String(), aliasMark+doc.String(), true) })
}

// keyHolder returns the document whose key opens doc. That is doc, unless it is an alias without a key of its own.
func (s *server) keyHolder(ctx context.Context, doc editor.Document) editor.Document {
	adapter, _ := editors.For(doc)
	if aliased, ok := adapter.(editor.Aliased); !ok || !aliased.MayBeAlias(doc.ID) {
		return doc
	}
	if hasOwn, err := s.Keys.Protected(ctx, doc); hasOwn || err != nil {
		return doc
	}
	marks, _ := s.state.Marks(doc.String())
	for _, mark := range marks {
		name, isAlias := strings.CutPrefix(mark, aliasMark)
		if holder, err := editor.ParseDocument(name); isAlias && err == nil {
			if hasKey, _ := s.Keys.Protected(ctx, holder); hasKey {
				return holder
			}
		}
	}
	return doc
}
