package host

import (
	"cmp"
	"context"
	"strings"

	"inkveil/editor"
	"inkveil/editor/editors"
	"inkveil/editor/rawjson"
	"inkveil/internal/cookbook"
)

// recipePages lists the patterns of all recipes. The extension runs there even before a document has a key.
func (s *server) recipePages() (patterns []cookbook.Pattern) {
	for _, e := range cookbook.Open(s.Home).Entries() {
		patterns = append(patterns, e.Pages...)
	}
	return patterns
}

// locatePage finds the document of a page that is loading. If its recipe was lost with the
// data folder, only the list of protected documents tells, so that is rebuilt first.
func (s *server) locatePage(ctx context.Context, address string) (editor.Document, error) {
	if s.Keys.HasList() || !strings.HasPrefix(address, "http") {
		return editors.Locate(address)
	}
	_, listErr := s.Keys.List(ctx)
	doc, err := editors.Locate(address)
	if err != nil && !s.Keys.HasList() {
		err = cmp.Or(listErr, errNoList)
	}
	return doc, err
}

// stored gives the server's text as a page last saw it, for a server that has no export.
func (p *session) stored(*request) (reply, error) {
	if session, ok := p.adapter.(*cookbook.Session); ok && p.protected {
		if units, ok := session.Stored(); ok {
			return reply{texts: []text{{"body", rawjson.FromUnits(units)}}}, nil
		}
	}
	return reply{}, fault(codeNoSession, "this page does not have its document; reload it")
}
