// Package cookbook keeps the recipes that a user has added, each with the pages
// that it is for, and makes an editor.Editor of each.
//
// A recipe's document is named by the recipe and the page's canonical address.
// That name is enough to find and guard the page, so a document whose recipe is
// gone stays closed.
package cookbook

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gofrs/flock"
	"github.com/natefinch/atomic"

	"inkveil/internal/recipe"
)

const (
	fileVersion = 1
	// MaxPatterns bounds the sites on which the extension has to run, over all recipes.
	MaxPatterns = 100
)

var (
	// ErrDiffers means that another recipe of the same name has been added.
	ErrDiffers = errors.New("a different recipe has that name")

	// reserved are the names of the adapters.
	reserved = []string{"gdocs", "etherpad", "gslides", "gsheets"}
)

// IsName reports whether a recipe can have that name.
func IsName(name string) bool {
	return recipe.IsName(name) && !slices.Contains(reserved, name)
}

// A Book is the recipes of one data folder. It reads the folder at each call, so it sees
// what other processes change. The zero Book is empty.
type Book struct{ dir string }

// Open returns the Book of a data folder, which may be missing, or "".
func Open(home string) Book {
	if home == "" {
		return Book{}
	}
	return Book{filepath.Join(home, "recipes")}
}

// An Entry is a recipe that has been added.
type Entry struct {
	Name    string    `json:"-"`
	Version int       `json:"version"`
	Pages   []Pattern `json:"pages"`
	// Source is "" for a built-in recipe, which so follows upgrades.
	Source string `json:"source,omitempty"`

	fault error
}

// Recipe fails if the entry is damaged.
func (e Entry) Recipe() (*recipe.Recipe, error) {
	if e.fault != nil {
		return nil, e.fault
	}
	if r, ok := recipe.Builtin(e.Name); ok && e.Source == "" {
		return r, nil
	}
	r, err := recipe.Parse([]byte(e.Source))
	if err != nil || r.Name != e.Name {
		return nil, errDamaged
	}
	return r, nil
}

var (
	errDamaged = errors.New("is damaged")
	errNewer   = errors.New("was added by a newer Inkveil")
)

func (b Book) path(name string) string { return filepath.Join(b.dir, name+".json") }

// Entry returns a recipe that has been added, even if it is damaged.
func (b Book) Entry(name string) (Entry, bool) {
	if b.dir == "" || !IsName(name) {
		return Entry{}, false
	}
	var e Entry
	data, err := os.ReadFile(b.path(name))
	if errors.Is(err, fs.ErrNotExist) {
		return Entry{}, false
	}
	switch err := errors.Join(err, json.Unmarshal(data, &e)); {
	case e.Version > fileVersion:
		e = Entry{fault: errNewer}
	case err != nil || e.Version != fileVersion || slices.ContainsFunc(e.Pages, func(p Pattern) bool { return p.page.site == "" }):
		e = Entry{fault: errDamaged}
	}
	e.Name = name
	return e, true
}

// Entries lists them all, by name.
func (b Book) Entries() (entries []Entry) {
	files, _ := os.ReadDir(b.dir) // Without the folder there are none.
	for _, file := range files {
		if name, isEntry := strings.CutSuffix(file.Name(), ".json"); isEntry {
			if e, ok := b.Entry(name); ok {
				entries = append(entries, e)
			}
		}
	}
	return entries
}

// Add makes r the recipe for some pages, besides those that it has. Unless
// told to replace it, it fails with ErrDiffers if that would change the recipe of those.
func (b Book) Add(r *recipe.Recipe, pages []Pattern, replace bool) error {
	if !IsName(r.Name) {
		return fmt.Errorf("a recipe cannot be called %.40q; give it a name of at most 32 letters and digits other than %s",
			r.Name, strings.Join(reserved, ", "))
	}
	return b.change(r.Name, func(e *Entry) error {
		if old, err := e.Recipe(); len(e.Pages) > 0 && err == nil && !bytes.Equal(old.Source, r.Source) && !replace {
			return ErrDiffers
		}
		if errors.Is(e.fault, errNewer) {
			return fmt.Errorf("the recipe %s %w; update Inkveil, or remove the recipe first", e.Name, e.fault)
		}
		e.Source = string(r.Source)
		if builtin, ok := recipe.Builtin(r.Name); ok && bytes.Equal(builtin.Source, r.Source) {
			e.Source = ""
		}
		for _, p := range pages {
			if !slices.ContainsFunc(e.Pages, p.equal) {
				e.Pages = append(e.Pages, p)
			}
		}
		return b.checkRoom(*e)
	})
}

func (p Pattern) equal(other Pattern) bool { return p.String() == other.String() }

func (b Book) checkRoom(added Entry) error {
	count := len(added.Pages)
	for _, e := range b.Entries() {
		if e.Name == added.Name {
			continue
		}
		count += len(e.Pages)
		for _, p := range e.Pages {
			if slices.ContainsFunc(added.Pages, p.overlaps) {
				return fmt.Errorf("the recipe %s is already for %s; first run `inkveil recipe remove %[1]s --pages %[3]s`", e.Name, p, p.quoted())
			}
		}
	}
	if count > MaxPatterns {
		return fmt.Errorf("recipes can have at most %d patterns in all; remove one that you no longer need", MaxPatterns)
	}
	return nil
}

// quoted is safe in a shell, whoever wrote the address.
func (p Pattern) quoted() string { return "'" + strings.ReplaceAll(p.String(), "'", "%27") + "'" }

// Remove takes a recipe off some pages or, given none, off all.
func (b Book) Remove(name string, pages []Pattern) error {
	if _, ok := b.Entry(name); !ok {
		return fmt.Errorf("no recipe called %.40q has been added; see `inkveil recipe list`", name)
	}
	return b.change(name, func(e *Entry) error {
		if len(pages) == 0 {
			e.Pages = nil
		}
		for _, p := range pages {
			if !slices.ContainsFunc(e.Pages, p.equal) {
				return fmt.Errorf("the recipe %s is not for %s; see `inkveil recipe list`", name, p)
			}
			e.Pages = slices.DeleteFunc(e.Pages, p.equal)
		}
		return nil
	})
}

// change edits an entry while other writers wait. One that is left without pages is deleted.
func (b Book) change(name string, edit func(*Entry) error) error {
	cannotWrite := func(err error) error {
		if err == nil {
			return nil
		}
		return fmt.Errorf("cannot write to the data folder; fix that or set INKVEIL_HOME: %w", err)
	}
	if err := os.MkdirAll(b.dir, 0o700); err != nil {
		return cannotWrite(err)
	}
	lock := flock.New(filepath.Join(b.dir, "lock"))
	if err := lock.Lock(); err != nil {
		return cannotWrite(err)
	}
	defer lock.Close()

	e, _ := b.Entry(name)
	e.Name, e.Version = name, fileVersion
	if err := edit(&e); err != nil {
		return err
	}
	if len(e.Pages) == 0 {
		return cannotWrite(os.Remove(b.path(name)))
	}
	data, _ := json.MarshalIndent(e, "", "  ") // strings always encode
	return cannotWrite(atomic.WriteFile(b.path(name), bytes.NewReader(append(data, '\n'))))
}
