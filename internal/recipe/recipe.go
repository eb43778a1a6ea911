// Package recipe runs editors that are described by data. A recipe is a YAML file that
// says how an editor's messages are framed and what each part of them means; docs/recipes.md
// has the language. It can name parts and forms, and nothing else: it runs no code.
//
// Parse reads one. Its Open is an adapter like any other: layers.go takes the framing
// off, template.go finds the parts, edits.go reads and writes edits, and packages engine
// and screen do the rest. What a recipe does not name is not sent.
package recipe

import (
	"embed"
	"slices"
	"sync"

	"inkveil/internal/engine"
)

// A Recipe describes one editor. It is immutable.
type Recipe struct {
	// Name is stored in invites. Title is for people.
	Name, Title string
	// Caveat says what is not known of the recipe, if anything.
	Caveat string
	// Export, added to a page's address, gives the stored text. It may be "".
	Export string
	Source []byte

	unit    unit
	dialect engine.Dialect
	// blank is the revision of a new document, or -1 if no revision shows that nothing came before it.
	blank           int
	channels        []*channel
	edits           editForm
	sends, receives []message
}

// A role is what a message does.
type role string

const (
	loads   role = "load"
	edits   role = "edit"
	accepts role = "ack"
	rejects role = "reject"
	passes  role = "pass"
)

// A message is one kind that an editor sends or receives.
type message struct {
	role role
	*template
}

//go:embed builtin/*.yaml
var builtinFiles embed.FS

// Builtins returns the recipes that come with Inkveil, by name. A test parses each, so a failure here means a broken build.
var Builtins = sync.OnceValue(func() (all []*Recipe) {
	files, _ := builtinFiles.ReadDir("builtin")
	for _, file := range files {
		source, _ := builtinFiles.ReadFile("builtin/" + file.Name())
		r, err := Parse(source)
		if err != nil {
			panic(file.Name() + ": " + err.Error())
		}
		all = append(all, r)
	}
	return all
})

// Builtin finds one of Builtins.
func Builtin(name string) (*Recipe, bool) {
	if i := slices.IndexFunc(Builtins(), func(r *Recipe) bool { return r.Name == name }); i >= 0 {
		return Builtins()[i], true
	}
	return nil, false
}
