package cipher

import (
	"fmt"
	"slices"
	"strings"
)

// A Scheme says which characters have narrow cells, and how one is picked.
type Scheme string

// The schemes, from the weakest to the strongest. Their names are part of the
// stored format.
const (
	Substitution Scheme = "substitution"
	Blocks       Scheme = "blocks"
	Greedy       Scheme = "greedy"
	Weighted     Scheme = "weighted"
	Fresh        Scheme = "fresh"
	Sealed       Scheme = "sealed"
)

// A design is all that sets one scheme apart from the others.
type design struct {
	// layout shares out the given number of symbols among characters.
	layout func(lang string, symbols int) *layout
	// picker starts from the symbols that a document has used so far.
	picker func(book *codebook, used Counts, random *generator) picker
	// byLanguage is set if the layout depends on the language.
	byLanguage bool
	// oneWay is set if no narrow cell may follow a wide one. The pattern of the two would show the words.
	oneWay   bool
	weakness string
}

var designs = map[Scheme]design{
	Substitution: {
		layout: singleLayout, picker: newUniformPicker,
		weakness: "Each character always has the same symbol, so a program can read a page of text without the key. Use it only to study the cipher.",
	},
	Blocks: {
		layout: equalLayout, picker: newUniformPicker,
		weakness: "The symbols of common letters repeat more than the others, so a program can read much of a text of a few pages without the key, and a known passage gives away more.",
	},
	Greedy: {
		layout: equalLayout, picker: newGreedyPicker,
		weakness: "Surplus spaces and vowels pile up on a few symbols, so a program can read much of a text of a few pages without the key, and a known passage gives away more.",
	},
	Weighted: {
		layout: weightedLayout, picker: newUniformPicker, byLanguage: true,
		weakness: "Symbols repeat by chance from the first pages on, so someone who knows one passage can read the same symbols wherever else they stand. A program can read most of a text of about 25 pages without the key.",
	},
	Fresh: {
		layout: weightedLayout, picker: newFreshPicker, byLanguage: true, oneWay: true,
		weakness: "No symbol is used twice, unless people who cannot yet see each other's edits pick the same one, or an older Inkveil writes. The place where the text turns to wide cells hints at one character.",
	},
	Sealed: {layout: emptyLayout, picker: newUniformPicker},
}

// Schemes lists the schemes, from the weakest to the strongest.
func Schemes() []Scheme {
	return []Scheme{Substitution, Blocks, Greedy, Weighted, Fresh, Sealed}
}

// Languages lists the languages that have a table of block sizes.
func Languages() []string { return []string{"en", "de", "fr", "ru"} }

// ParseScheme returns the scheme with the given name, in any case.
func ParseScheme(name string) (Scheme, error) {
	s := Scheme(strings.ToLower(strings.TrimSpace(name)))
	if _, ok := designs[s]; !ok {
		return "", unknownScheme(name)
	}
	return s, nil
}

func unknownScheme(name string) error {
	var names []string
	for _, s := range Schemes() {
		names = append(names, string(s))
	}
	return fmt.Errorf("unknown scheme %.40q: choose one of %s", name, strings.Join(names, ", "))
}

// Weakness says in plain words what the scheme gives away beyond structure and
// lengths. It is empty for [Sealed].
func (s Scheme) Weakness() string { return designs[s].weakness }

// NeedsLanguage reports whether the scheme's blocks depend on a language.
func (s Scheme) NeedsLanguage() bool { return designs[s].byLanguage }

// Params are the public choices that go with a key. Lang is empty unless the
// scheme needs a language.
type Params struct {
	Scheme Scheme
	Lang   string
}

// Default is what a document gets unless its owner chooses otherwise.
var Default = Params{Scheme: Fresh, Lang: "en"}

// Validate reports what is wrong with p, if anything.
func (p Params) Validate() error {
	d, ok := designs[p.Scheme]
	languages := strings.Join(Languages(), ", ")
	switch {
	case !ok:
		return unknownScheme(string(p.Scheme))
	case !d.byLanguage && p.Lang != "":
		return fmt.Errorf("the %s scheme takes no language: leave it out", p.Scheme)
	case d.byLanguage && p.Lang == "":
		return fmt.Errorf("the %s scheme needs a language: choose one of %s", p.Scheme, languages)
	case d.byLanguage && !slices.Contains(Languages(), p.Lang):
		return fmt.Errorf("no table for the language %.40q: choose one of %s, or the sealed scheme, which suits every language", p.Lang, languages)
	}
	return nil
}
