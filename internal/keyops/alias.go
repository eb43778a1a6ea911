package keyops

import (
	"context"
	"strings"

	"inkveil/editor"
	"inkveil/editor/editors"
)

// aliasMark prefixes, among the marks of an alias, the name of the document that it is
// another address of. The key is not copied, so removing it leaves none behind.
const aliasMark = "alias of "

// NoteAlias records that alias is another address of doc. Without the record it only asks for an invite.
func (k Keys) NoteAlias(alias, doc editor.Document) {
	k.warnOf(k.State.SetMark(alias.String(), aliasMark+doc.String(), true), "the document's other address was not noted")
}

// Holder returns the document whose key opens doc. That is doc, unless it is an alias without a key of its own.
func (k Keys) Holder(ctx context.Context, doc editor.Document) editor.Document {
	adapter, _ := editors.For(doc)
	if aliased, ok := adapter.(editor.Aliased); !ok || !aliased.MayBeAlias(doc.ID) {
		return doc
	}
	if hasOwn, err := k.Store.Protected(ctx, doc); hasOwn || err != nil {
		return doc
	}
	marks, _ := k.State.Marks(doc.String())
	for _, mark := range marks {
		name, isAlias := strings.CutPrefix(mark, aliasMark)
		if holder, err := editor.ParseDocument(name); isAlias && err == nil {
			if hasKey, _ := k.Store.Protected(ctx, holder); hasKey {
				return holder
			}
		}
	}
	return doc
}
