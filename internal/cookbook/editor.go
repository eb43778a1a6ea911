package cookbook

import (
	"crypto/rand"
	"net/url"
	"strings"

	"inkveil/editor"
)

// An Editor implements editor.Editor with the recipe of one name, whether or not the Book has it.
type Editor struct {
	book Book
	name string
}

// Editor returns the Editor for a recipe's name.
func (b Book) Editor(name string) Editor { return Editor{b, name} }

// Name implements editor.Editor.
func (e Editor) Name() string { return e.name }

// Locate implements editor.Editor.
func (e Editor) Locate(address string) (string, bool) {
	doc, ok := e.book.Locate(address)
	return doc.ID, ok && doc.Editor == e.name
}

// Address implements editor.Editor.
func (Editor) Address(id string) string { return id }

// Provider implements editor.Editor. Export is "" if the server gives no copy, and Create if there is no other document.
func (e Editor) Provider(id, _ string) editor.Provider {
	doc, _ := parseID(id)
	provider := editor.Provider{Name: "the server", Site: doc.site}
	if r, pattern, err := e.book.recipeFor(editor.Document{Editor: e.name, ID: id}); err == nil {
		provider.Create = pattern.sibling(doc, strings.ToLower(rand.Text()))
		// A suffix must not lead to another site, or be lost in a fragment.
		if export, ok := parsePage(id + r.Export); r.Export != "" && ok && export.site == doc.site && doc.fragment == "" {
			provider.Export = id + r.Export
		}
	}
	return provider
}

// No query holds more than a version.
const (
	version = `(\?(v=[\w.]*|[0-9a-f]*))?(#.*)?$`
	anyFile = `^[^?]*` + version
	// A preview asks for whatever is typed as a picture's address, so the path must look like one.
	picture = `^[^?%]*\.(png|gif|jpe?g|svg|webp|ico)` + version
)

// Guard implements editor.Editor. A recipe does not say which requests name a
// document, so what is stopped in every tab is the page itself, as a frame or a form's target.
func (Editor) Guard(id string) editor.Guard {
	doc, ok := parseID(id)
	if !ok {
		return editor.Guard{Names: []string{id}}
	}
	site, _ := url.Parse(doc.site) // it was made of one
	host := strings.TrimSuffix(site.Host, ":"+site.Port())
	return editor.Guard{
		Site: doc.site, Names: doc.filters(), Pages: doc.filters(),
		Open: []editor.Route{
			{Pattern: anyFile, Host: host, Types: []string{"script", "stylesheet", "font"}, Method: "get"},
			{Pattern: picture, Host: host, Types: []string{"image"}, Method: "get"},
		},
	}
}

// filters are the browser's URL filters for the pages that p covers.
func (p page) filters() (filters []string) {
	start, ends := "|"+p.upToPath(), []string{"|", "?", "#", "/"}
	switch {
	case p.fragment != "":
		start, ends = start+strings.NewReplacer("?", "*?*", "#", "*#").Replace(p.afterPath()), []string{"|", "?", "&", "/"}
	case len(p.query) > 0:
		start, ends = start+"*?*"+p.afterPath()[1:], []string{"|", "&", "#"}
	case len(p.path) == 0:
		ends = ends[:3]
	}
	for _, end := range ends {
		filters = append(filters, start+end)
	}
	return filters
}
