// Package language is what the solver knows about a language: which letters it
// has, and how often each run of four occurs. Start with Load.
//
// The counts in counts/ come from public-domain books, and are made by the
// program in count/. They are no part of any stored format.
package language

//go:generate go run ./count ../../../shared/corpus counts

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// A Class is a set of characters that the solver does not tell apart: a letter
// in either case, or one of the five kinds of non-letter below.
type Class uint8

// The classes that every language has. Its letters follow from FirstLetter.
const (
	Space Class = iota // also line breaks and tabs
	Pause              // comma, colon, semicolon, dash
	Stop               // ends a sentence
	Mark               // quotes, and whatever fits nowhere else
	Digit
	FirstLetter
)

// nonLetters spells the classes before FirstLetter.
const nonLetters = "_,.'0"

var letters = map[string]string{
	"en": "abcdefghijklmnopqrstuvwxyz",
	"de": "abcdefghijklmnopqrstuvwxyzäöüß",
	"fr": "abcdefghijklmnopqrstuvwxyzàèé",
	"ru": "абвгдежзийклмнопрстуфхцчшщъыьэюя",
}

// An Alphabet sorts UTF-16 units into classes.
type Alphabet struct {
	spelling []rune
	classes  [1 << 16]Class
}

// NewAlphabet returns the alphabet of a language, given as "en", "de", "fr" or "ru".
func NewAlphabet(lang string) (*Alphabet, error) {
	own, ok := letters[lang]
	if !ok {
		return nil, fmt.Errorf("the solver does not know the language %q", lang)
	}
	a := &Alphabet{spelling: []rune(nonLetters + own)}
	for u := range a.classes {
		a.classes[u] = a.classify(rune(u))
	}
	return a, nil
}

func (a *Alphabet) classify(r rune) Class {
	switch {
	case r < ' ' || unicode.IsSpace(r):
		return Space
	case r >= '0' && r <= '9':
		return Digit
	case strings.ContainsRune(",;:-–—", r):
		return Pause
	case strings.ContainsRune(".!?…", r):
		return Stop
	case !unicode.In(r, unicode.Latin, unicode.Cyrillic):
		return Mark
	}
	// A letter with an accent that the language rarely uses counts as the bare letter.
	r = unicode.ToLower(r)
	for _, form := range []rune{r, []rune(norm.NFD.String(string(r)))[0]} {
		if i := slices.Index(a.spelling, form); i >= int(FirstLetter) {
			return Class(i)
		}
	}
	return Mark
}

// Len returns the number of classes.
func (a *Alphabet) Len() int { return len(a.spelling) }

// Class returns the class of a unit.
func (a *Alphabet) Class(u uint16) Class { return a.classes[u] }

// Spell returns the character that stands for a class in counts and readings.
func (a *Alphabet) Spell(c Class) rune { return a.spelling[c] }

// Unwrap turns a book with hard line breaks into what an editor would hold:
// one line a paragraph, and single spaces.
func Unwrap(book string) string {
	var paragraphs []string
	for p := range strings.SplitSeq(strings.ReplaceAll(book, "\n ", "\n\n"), "\n\n") {
		if words := strings.Fields(p); len(words) > 0 {
			paragraphs = append(paragraphs, strings.Join(words, " "))
		}
	}
	return strings.Join(paragraphs, "\n")
}
