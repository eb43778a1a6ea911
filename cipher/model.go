package cipher

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
)

// A Study describes a repeatable experiment on a narrow scheme.
type Study struct {
	Params Params
	// Symbols is the size of the ciphertext alphabet, up to 65,536. Zero stands
	// for the real one; the paper's U+0020 to U+D7FF has 55,264.
	Symbols int
	// Seed fixes the key and every pick.
	Seed uint64
	// Weights, if set, replaces the language's table under Weighted and Fresh:
	// each character gets a block in proportion to its weight.
	Weights map[uint16]int
}

// A Model runs a scheme's real layout and picker on numbered symbols, and shows
// what an attacker would have to find. Its key is not secret, so it is for
// measurement only. It is not safe for concurrent use.
type Model struct {
	writer narrowWriter
	scheme Scheme
}

// NewModel starts a study on an empty document.
func NewModel(s Study) (*Model, error) {
	if s.Symbols == 0 {
		s.Symbols = narrowSymbols
	}
	l, err := s.layout()
	if err != nil {
		return nil, err
	}
	master := sha256.Sum256(fmt.Appendf(nil, "inkveil study %d", s.Seed))
	book := newCodebook(l, s.Symbols, subkey(master, "narrow", s.Params))
	random := seededGenerator([32]byte(subkey(master, "picks", s.Params)))
	return &Model{
		writer: newNarrowWriter(s.Params.Scheme, book, make(Counts, s.Symbols), random),
		scheme: s.Params.Scheme,
	}, nil
}

func (s Study) layout() (*layout, error) {
	if err := s.Params.Validate(); err != nil {
		return nil, err
	}
	weights, least := s.Weights, asciiChars
	if s.Params.Scheme.NeedsLanguage() {
		if len(weights) == 0 {
			weights = frozenSizes(s.Params.Lang)
		}
		least = len(weights)
	} else if len(weights) > 0 {
		return nil, fmt.Errorf("the %s scheme takes no weights", s.Params.Scheme)
	}
	if s.Symbols < least || s.Symbols > 1<<16 {
		return nil, fmt.Errorf("this study needs from %d to 65536 symbols, not %d", least, s.Symbols)
	}
	if len(s.Weights) == 0 {
		return designs[s.Params.Scheme].layout(s.Params.Lang, s.Symbols), nil
	}
	for u, w := range weights {
		if w <= 0 || IsStructure(u) {
			return nil, errors.New("weights must be positive, and structure takes none")
		}
	}
	return newLayout(apportion(weights, s.Symbols)), nil
}

// Pick encrypts one unit, and returns the number of its symbol. It reports false
// if the unit is structure, or gets a wide cell.
func (m *Model) Pick(u uint16) (symbol int, ok bool) {
	if IsStructure(u) {
		return 0, false
	}
	return m.writer.write(u)
}

// CharOf returns the unit that a symbol stands for, or false if it is unassigned.
func (m *Model) CharOf(symbol int) (uint16, bool) { return m.writer.book.plain(symbol) }

// BlockOf returns the block that a symbol is in, or false if it is unassigned.
// An equal block holds each of the 95 characters once. A weighted block holds
// the symbols of one character, and has that character's place in [Model.Chars].
func (m *Model) BlockOf(symbol int) (int, bool) {
	book := m.writer.book
	slot, ok := book.slot(symbol)
	if !ok {
		return 0, false
	}
	char := int(book.owner[slot])
	if m.scheme.NeedsLanguage() {
		return char, true
	}
	return slot - book.start[char], true
}

// Blocks returns the number of blocks.
func (m *Model) Blocks() int {
	book := m.writer.book
	if m.scheme.NeedsLanguage() {
		return len(book.units)
	}
	return len(book.owner) / asciiChars
}

// Chars returns the units that have narrow cells, in ascending order.
func (m *Model) Chars() []uint16 { return slices.Clone(m.writer.book.units) }

// Homophones returns how many symbols stand for u.
func (m *Model) Homophones(u uint16) int {
	char, ok := m.writer.book.char(u)
	if !ok {
		return 0
	}
	return m.writer.book.size(char)
}

// FreshSpan returns how many symbols the first release wrote under [Fresh] before
// it stopped avoiding the used ones.
func (m *Model) FreshSpan() int { return freshSpan(len(m.writer.counts)) }

// Counts returns a copy of how often each symbol has been picked.
func (m *Model) Counts() Counts { return slices.Clone(m.writer.counts) }
