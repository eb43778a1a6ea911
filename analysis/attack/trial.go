// Package attack plays the provider: it has a real scheme encrypt a text, turns
// all that the provider sees into a puzzle for the solver, and marks the answer.
//
// The provider knows the scheme, the block sizes, the language and the order in
// which every cell was written. It does not know the key. Start with New.
package attack

import (
	"context"
	"errors"
	"math/rand/v2"
	"unicode"

	"inkveil/analysis/language"
	"inkveil/analysis/solver"
	"inkveil/cipher"
)

// A Trial is one document and what the provider knows about it.
type Trial struct {
	Study cipher.Study
	// Text is all that was ever inserted, in order. Deleting hides nothing, so
	// deleted text stays in it.
	Text []uint16
	// Moves lists the parts of Text that are pasted copies of earlier parts.
	Moves []Move
	// Known is how many characters at the start the provider can read.
	Known int
	// Told gives the provider the moment at which each block of fresh was spent, whose
	// block it was, and how much of every other was used. Under Shipped it also gets the
	// character of the first wide cell. Otherwise it must estimate all that.
	Told bool
	// Rule replaces fresh's own rule for spent blocks. OneByOne and LeastUsed need Told.
	Rule Rule
	// Sharing says who could not see whose cells. The provider knows it.
	Sharing Sharing
	// Stored, if set, is Text as real writers encrypted it, and is attacked as it is.
	Stored []uint16
}

// A Move is a cut and paste. The provider sees a deletion and then an insertion
// of the same length, and so learns that two runs of symbols spell the same text.
type Move struct{ From, To, Length int }

// A Result says how much of a text was read, apart from the known passage and
// pasted copies. Shares run from 0 to 1.
type Result struct {
	// Letters is the share of letters guessed right, in either case. The solver
	// must guess at every letter, so it scores about 0.12 in English on no evidence.
	Letters float64
	// Words is the share of words of four letters or more with every letter right.
	Words float64
	// Digits is the share of digits guessed right.
	Digits float64
	// Outlines is the share of words of four letters or more whose length and place were found.
	Outlines float64
	// Reading is the solver's best guess at the text, in lower case.
	Reading string
}

// An Attacker attacks texts in one language. It is safe for concurrent use.
type Attacker struct {
	language *language.Model
	solver   *solver.Solver
}

// New returns an Attacker that expects text in the model's language.
func New(m *language.Model) *Attacker { return &Attacker{m, solver.New(m)} }

// Run encrypts the trial's text and tries to read it back without the key. The
// same trial always gives the same result.
func (a *Attacker) Run(ctx context.Context, t Trial) (Result, error) {
	if (t.Rule == OneByOne || t.Rule == LeastUsed) && !t.Told {
		return Result{}, errors.New("another rule for spent blocks can be tried only on a provider that is told the moments")
	}
	c, err := t.Encrypt()
	if err != nil {
		return Result{}, err
	}
	random := rand.New(rand.NewPCG(t.Study.Seed, uint64(len(t.Text))))
	odds, err := a.weighSymbols(c, t, random)
	if err != nil {
		return Result{}, err
	}
	view := a.link(c, t, odds)
	beliefs, err := a.solver.Solve(ctx, view.puzzle, random)
	if err != nil {
		return Result{}, err
	}
	return a.mark(view, beliefs, t.Known), nil
}

// shortestWord keeps lucky guesses of "the" and "a" out of Result.Words.
const shortestWord = 4

// mark compares the solver's beliefs with the text.
func (a *Attacker) mark(v *view, beliefs [][]float32, known int) Result {
	var letters, words, digits score
	var reading []rune
	wordLength, wordRight := 0, true
	endWord := func() {
		if wordLength >= shortestWord {
			words.add(wordRight)
		}
		wordLength, wordRight = 0, true
	}
	for i := known; i < len(v.plain); i++ {
		u, symbol := v.plain[i], v.puzzle.Text[i]
		reading = append(reading, a.language.Spell(language.Class(likeliest(beliefs[symbol]))))
		class := a.language.Class(u)
		if class >= language.FirstLetter {
			right := likeliest(beliefs[symbol][language.FirstLetter:]) == int(class-language.FirstLetter)
			letters.add(right)
			wordLength, wordRight = wordLength+1, wordRight && right
			continue
		}
		endWord()
		if class == language.Digit {
			digits.add(v.digit[symbol] == int(u-'0'))
		}
	}
	endWord()
	return Result{
		Letters: letters.share(), Words: words.share(), Digits: digits.share(),
		Outlines: a.outlines(v.plain[min(known, len(v.plain)):], reading), Reading: string(reading),
	}
}

// outlines returns the share of words where the reading has a word of the same extent.
func (a *Attacker) outlines(plain []uint16, reading []rune) float64 {
	var found score
	start, agree := 0, true
	for i, u := range plain {
		isLetter := a.language.Class(u) >= language.FirstLetter
		same := isLetter == unicode.IsLetter(reading[i])
		if agree = agree && same; !isLetter {
			if i-start >= shortestWord {
				found.add(agree)
			}
			start, agree = i+1, same
		}
	}
	return found.share()
}

func likeliest[T float32 | float64](odds []T) int {
	best := 0
	for i, p := range odds {
		if p > odds[best] {
			best = i
		}
	}
	return best
}

type score struct{ right, of int }

func (s *score) add(right bool) {
	s.of++
	if right {
		s.right++
	}
}

func (s score) share() float64 { return float64(s.right) / float64(max(s.of, 1)) }
