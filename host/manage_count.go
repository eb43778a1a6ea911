package host

import (
	"iter"
	"slices"
	"unicode"
	"unicode/utf16"

	"inkveil/cipher"
	"inkveil/editor/rawjson"
	"inkveil/internal/signs"
)

// maxClearRuns keeps a reply small. The count goes on past it.
const maxClearRuns = 2000

// A survey says what the server's copy of a document is made of. It needs no key.
type survey struct {
	// Symbols counts the units of ciphertext.
	Symbols int `json:"symbols"`
	// Clear counts the characters that the provider can read.
	Clear int `json:"clear"`
	// Runs locates the first of them, as [start, end) in UTF-16 units.
	Runs [][2]int `json:"runs"`
}

// A role is what one unit of a copy is.
type role byte

const (
	inClear role = iota
	ciphertext
	markup // written by the editor or its export
)

// sealedRoles marks the sealed fields of stored, and leaves the rest as in clear.
func sealedRoles(stored []uint16) []role {
	roles := make([]role, 0, len(stored))
	for rest := rawjson.FromUnits(stored); rest != ""; {
		from, to, _ := cipher.FindSealed(rest)
		roles = append(roles, make([]role, rawjson.CountUnits(rest[:from]))...)
		roles = append(roles, slices.Repeat([]role{ciphertext}, rawjson.CountUnits(rest[from:to]))...)
		rest = rest[to:]
	}
	return roles
}

const byteOrderMark = 0xFEFF

// surveyText counts stored. Unless it is encrypted, its symbols are someone's Chinese, Japanese or Korean.
func surveyText(stored []uint16, encrypted bool) survey {
	roles := sealedRoles(stored)
	for i, u := range stored {
		switch {
		case encrypted && cipher.IsSymbol(u):
			roles[i] = ciphertext
		// Breaks, placeholders for objects, and list markers.
		case cipher.IsStructure(u) || unicode.Is(unicode.Co, rune(u)) || signs.Is(u) || u == byteOrderMark:
			roles[i] = markup
		}
	}
	for from, to := range stretches(roles, func(r role) bool { return r != ciphertext }) {
		leading, trailing := signs.Typed(stored[from:to], from > 0, to < len(stored))
		clear(roles[from : from+leading])
		clear(roles[to-trailing : to])
	}
	return surveyOf(stored, roles)
}

// surveyTable counts a spreadsheet's CSV export, whose only ciphertext is sealed fields.
func surveyTable(stored []uint16) survey {
	roles, isQuoted := sealedRoles(stored), false
	for i := 0; i < len(stored); i++ {
		switch u := stored[i]; {
		case u == '"':
			if roles[i] = markup; isQuoted && i+1 < len(stored) && stored[i+1] == '"' {
				i++
			} else {
				isQuoted = !isQuoted
			}
		case u == ',' && !isQuoted, cipher.IsStructure(u), u == byteOrderMark:
			roles[i] = markup
		}
	}
	return surveyOf(stored, roles)
}

// stretches yields the start and end of each longest stretch whose roles are all wanted.
func stretches(roles []role, wanted func(role) bool) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for from := 0; from < len(roles); {
			to := from
			for to < len(roles) && wanted(roles[to]) {
				to++
			}
			if to > from && !yield(from, to) {
				return
			}
			from = to + 1
		}
	}
}

func surveyOf(stored []uint16, roles []role) survey {
	found := survey{Runs: [][2]int{}}
	for from, to := range stretches(roles, func(r role) bool { return r == ciphertext }) {
		found.Symbols += to - from
	}
	for from, to := range stretches(roles, func(r role) bool { return r == inClear }) {
		// Exports indent with spaces, so spaces alone are not text.
		if run := utf16.Decode(stored[from:to]); slices.ContainsFunc(run, func(r rune) bool { return !unicode.IsSpace(r) }) {
			found.Clear += len(run)
			if len(found.Runs) < maxClearRuns {
				found.Runs = append(found.Runs, [2]int{from, to})
			}
		}
	}
	return found
}
