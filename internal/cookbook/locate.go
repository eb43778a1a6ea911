package cookbook

import (
	"errors"
	"fmt"
	"strings"

	"inkveil/editor"
	"inkveil/internal/recipe"
)

// ErrNoRecipe means that a document's recipe has not been added for its page, or cannot be read.
var ErrNoRecipe = errors.New("this document needs a recipe")

// IsDocument reports whether doc has the form of a recipe's document.
func IsDocument(doc editor.Document) bool {
	if !IsName(doc.Editor) {
		return false
	}
	_, ok := parseID(doc.ID)
	return ok
}

// Among finds the recipe's document that an address shows, if it is one of docs. It needs no recipe.
func Among(docs []editor.Document, address string) (found editor.Document, ok bool) {
	at, isPage := parsePage(address)
	for _, doc := range docs {
		if !isPage || !strings.HasPrefix(doc.ID, at.site) || !IsName(doc.Editor) || len(doc.ID) <= len(found.ID) {
			continue
		}
		if p, isID := parseID(doc.ID); isID && p.covers(at) {
			found, ok = doc, true
		}
	}
	return found, ok
}

// Locate finds the document at an address by the recipes' patterns.
func (b Book) Locate(address string) (editor.Document, bool) {
	at, isPage := parsePage(address)
	if !isPage {
		return editor.Document{}, false
	}
	for _, e := range b.Entries() {
		if doc, _, ok := e.match(at); ok {
			return editor.Document{Editor: e.Name, ID: doc.String()}, true
		}
	}
	return editor.Document{}, false
}

// match goes by the pattern that takes most of the address for the document's name.
func (e Entry) match(at page) (doc page, by Pattern, ok bool) {
	for _, p := range e.Pages {
		if found, matches := p.match(at); matches && (!ok || len(found.String()) > len(doc.String())) {
			doc, by, ok = found, p, true
		}
	}
	return doc, by, ok
}

// Check fails with ErrNoRecipe, and the command that mends that, unless doc can be opened.
func (b Book) Check(doc editor.Document) error {
	_, _, err := b.recipeFor(doc)
	return err
}

func (b Book) recipeFor(doc editor.Document) (*recipe.Recipe, Pattern, error) {
	at, _ := parseID(doc.ID)
	e, isAdded := b.Entry(doc.Editor)
	problem, from := errors.New("has not been added for its page"), ""
	if isAdded {
		r, err := e.Recipe()
		if found, by, ok := e.match(at); err == nil && ok && found.String() == doc.ID {
			return r, by, nil
		}
		if isAdded = err == nil; !isAdded {
			problem = err
		}
	}
	if errors.Is(problem, errNewer) {
		return nil, Pattern{}, fmt.Errorf("%w, %s, which %w; update Inkveil", ErrNoRecipe, doc.Editor, problem)
	}
	argument := doc.Editor
	if _, isBuiltin := recipe.Builtin(doc.Editor); !isBuiltin && !isAdded {
		from, argument = "get its file from someone who has it, and ", "FILE"
	}
	return nil, Pattern{}, fmt.Errorf("%w, %s, which %w; %srun `inkveil recipe add %s --pages %s`",
		ErrNoRecipe, doc.Editor, problem, from, argument, Pattern{at.renamed("*")}.quoted())
}
