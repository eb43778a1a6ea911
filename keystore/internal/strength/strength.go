// Package strength estimates how many guesses a passphrase takes, by zxcvbn's method.
//
// The word lists, the keyboards and the scoring are the zxcvbn library's. The search for
// patterns is here, because importing the library's own indexes every word at the start
// of the program, which takes ten times as long as all the rest of that start.
package strength

import (
	"slices"
	"unicode/utf8"

	"github.com/trustelem/zxcvbn/match"
	"github.com/trustelem/zxcvbn/scoring"
)

// judgedRunes bounds the work, which grows faster than the square of the length.
const judgedRunes = 64

// Guesses judges the first 64 characters of a passphrase. The obvious words, in
// lower case, are those that an attacker would try before any list.
func Guesses(passphrase string, obvious ...string) float64 {
	runes := []rune(passphrase)
	return newPhrase(runes[:min(len(runes), judgedRunes)], obvious).guesses()
}

// A phrase is what is being judged, and the patterns found in it.
type phrase struct {
	runes []rune
	// text has one byte for each rune, since the scoring takes a byte for a character.
	text    string
	obvious []string
	found   []*match.Match
}

func newPhrase(runes []rune, obvious []string) *phrase {
	text := make([]byte, len(runes))
	for i, r := range runes {
		if text[i] = byte(r); r >= utf8.RuneSelf {
			// The 64 continuation bytes never join into one character.
			text[i] = utf8.RuneSelf + byte(slices.Index(runes, r))
		}
	}
	return &phrase{runes: runes, text: string(text), obvious: obvious}
}

func (p *phrase) guesses() float64 {
	p.findWords()
	p.findKeyboardWalks()
	p.findSteps()
	p.findRepeats()
	p.findDates()
	return scoring.MostGuessableMatchSequence(p.text, p.found, false).Guesses
}

// add records a pattern in text[start:end].
func (p *phrase) add(start, end int, m match.Match) {
	m.I, m.J, m.Token = start, end-1, p.text[start:end]
	p.found = append(p.found, &m)
}
