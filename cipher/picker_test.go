package cipher

import (
	"math"
	"slices"
	"testing"
)

// narrowRun returns how many narrow cells stored starts with, and fails if any follows a wide one or repeats.
func narrowRun(t *testing.T, stored []uint16) int {
	t.Helper()
	used, isWide := map[uint16]bool{}, false
	for ; len(stored) > 0; stored = stored[CellLen(stored):] {
		isWide = isWide || IsLead(stored[0])
		if IsTrail(stored[0]) {
			if isWide || used[stored[0]] {
				t.Fatalf("after %d narrow cells one repeats, or follows a wide one", len(used))
			}
			used[stored[0]] = true
		}
	}
	return len(used)
}

func TestFreshUsesEverySymbolOfABlockBeforeItTurnsWide(t *testing.T) {
	k := testKey(t, Default, 1)
	char, _ := k.book.char('k')
	block := k.book.symbolAt[k.book.start[char]:k.book.start[char+1]]

	// A third is known at the start, a third learnt later and a third picked.
	counts, third := NewCounts(), len(block)/3
	for _, symbol := range block[:third] {
		counts[symbol] = 1
	}
	w := k.NewWriter(counts)
	for _, symbol := range block[:2*third] {
		w.Raise(int(symbol), 1)
		w.Raise(int(symbol), 0)
	}
	w.Encrypt(nil, slices.Repeat([]uint16{'k'}, len(block)-2*third))
	counts = w.Counts()
	for _, symbol := range block {
		if counts[symbol] != 1 {
			t.Fatalf("symbol %d was used %d times", symbol, counts[symbol])
		}
	}
	if w.IsWide() {
		t.Error("the writer is wide before a character has lacked a symbol")
	}
	if got, tally := k.Decrypt(nil, w.Encrypt(nil, units("ekek"))); text(got) != "ekek" || tally != (Tally{Narrow: 1, Wide: 3}) || !w.IsWide() {
		t.Errorf("a spent block writes %q as %+v", text(got), tally)
	}
}

func TestFreshNeverRepeats(t *testing.T) {
	check := func(t *testing.T, plain []uint16, least, most int) {
		k := testKey(t, Default, 1)
		stored := k.NewWriter(nil).Encrypt(nil, plain)
		if got, _ := k.Decrypt(nil, stored); !slices.Equal(got, plain) {
			t.Error("the text changed")
		}
		if n := narrowRun(t, stored); n < least || n > most {
			t.Errorf("%d cells are narrow, want %d to %d", n, least, most)
		}
	}
	t.Run("technical", func(t *testing.T) { check(t, slices.Repeat(sample(t, "technical.txt"), 5), 2000, 24_000) })
	t.Run("novel", func(t *testing.T) { check(t, book(t, "tom-sawyer.txt")[:100_000], 200, 24_000) })
	t.Run("figures", func(t *testing.T) { check(t, slices.Repeat(units("0123456789 "), 1000), 500, 5000) })
	t.Run("another script", func(t *testing.T) { check(t, units("a b\nдва слова, and more"), 3, 3) })
}

func TestOnlyFreshStaysWide(t *testing.T) {
	for _, s := range Schemes() {
		k := testKey(t, english(s), 1)
		for name, turn := range map[string]func(*Writer){
			"Widen":       (*Writer).Widen,
			"EncryptWide": func(w *Writer) { w.EncryptWide(nil, 'a') },
			"Encrypt":     func(w *Writer) { w.Encrypt(nil, units("字")) },
		} {
			w := k.NewWriter(nil)
			turn(w)
			want := s == Fresh || s == Sealed
			if stored := w.Encrypt(nil, units("a")); IsLead(stored[0]) != want || w.IsWide() != want {
				t.Errorf("%s after %s: a letter takes %d units", s, name, len(stored))
			}
		}
	}
	w := testKey(t, Default, 1).ReservingPrivateUse().NewWriter(nil)
	if w.EncryptWide(w.Encrypt(nil, units("\n\t\ue907")), '\n'); w.IsWide() {
		t.Error("structure makes a writer wide")
	}
}

// A bias towards some slots would show in the first pick of each new writer.
func TestFirstPicksAreUniform(t *testing.T) {
	const symbols, draws = 20 * asciiChars, 4000
	for _, s := range []Scheme{Blocks, Greedy, Weighted, Fresh} {
		book, random := newCodebook(equalLayout("", symbols), symbols, make([]byte, 32)), testRandom(1)
		p := designs[s].picker(book, make(Counts, symbols), random)
		var picked [20]float64
		for range draws {
			picked[p.pick(0)]++
		}
		var chiSquare float64
		for _, n := range picked {
			chiSquare += (n - draws/20) * (n - draws/20) / (draws / 20)
		}
		if chiSquare > 50 { // passed once in 7,000 by chance
			t.Errorf("%s: picks %v", s, picked)
		}
	}
}

func TestCountsStopAtTheirLimit(t *testing.T) {
	for _, s := range Schemes() {
		k := testKey(t, english(s), 1)
		w := k.NewWriter(slices.Repeat(Counts{math.MaxUint32 - 1}, narrowSymbols))
		plain := slices.Repeat(units("z~"), 500)
		if got, _ := k.Decrypt(nil, w.Encrypt(nil, plain)); !slices.Equal(got, plain) || slices.Min(w.Counts()) < math.MaxUint32-1 {
			t.Errorf("%s: the text changed, or a count wrapped round", s)
		}
	}
}
