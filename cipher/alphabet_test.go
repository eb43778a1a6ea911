package cipher

import (
	"testing"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

func TestAlphabet(t *testing.T) {
	var leads, narrow int
	for r := range rune(1 << 16) {
		u := uint16(r)
		index, isNarrow := SymbolIndex(u)
		switch {
		case !IsSymbol(u):
			continue
		case IsLead(u) == isNarrow:
			t.Fatalf("U+%04X must be either a lead or narrow", u)
		case IsLead(u):
			leads++
		case index != narrow || symbolUnit(index) != u:
			t.Fatalf("U+%04X has number %d, want %d", u, index, narrow)
		default:
			narrow++
		}
		if s := string(r); !unicode.IsLetter(r) || norm.NFC.String(s) != s || norm.NFKC.String(s) != s {
			t.Errorf("U+%04X is not a stable letter", u)
		}
	}
	if leads != 4096 || narrow != 35825 || len(NewCounts()) != narrow {
		t.Errorf("%d leads, %d narrow symbols, %d counts", leads, narrow, len(NewCounts()))
	}
}

func TestCellLen(t *testing.T) {
	const lead, trail = leadFirst, hanFirst
	for _, c := range []struct {
		stored []uint16
		want   int
	}{
		{nil, 0},
		{[]uint16{'a', trail}, 1},
		{[]uint16{trail, trail}, 1},
		{[]uint16{lead}, 1},
		{[]uint16{lead, lead, trail}, 1},
		{[]uint16{lead, trail, '\n', trail}, 2},
		{[]uint16{lead, trail, trail}, 3},
		{[]uint16{lead, trail, trail, leadFirst - 1, trail}, 4},
	} {
		if got := CellLen(c.stored); got != c.want {
			t.Errorf("CellLen(%04X) = %d, want %d", c.stored, got, c.want)
		}
	}
}
