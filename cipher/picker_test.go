package cipher

import (
	"math"
	"slices"
	"testing"
)

func repeatedShare(c Counts) float64 {
	var written, distinct float64
	for _, n := range c {
		written, distinct = written+float64(n), distinct+float64(min(n, 1))
	}
	return 1 - distinct/written
}

func TestFreshUsesEverySymbolOfABlockBeforeRepeating(t *testing.T) {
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
	if got, _ := k.Decrypt(nil, w.Encrypt(nil, units("kkk"))); text(got) != "kkk" {
		t.Errorf("a spent block writes %q", text(got))
	}
}

func TestFreshSpendsAllBlocksAtOneMoment(t *testing.T) {
	const picks = 1000 // far fewer than the block of e holds
	k := testKey(t, Default, 1)
	space, span := int(k.book.symbolAt[0]), uint32(freshSpan(narrowSymbols))
	repeats := func(w *Writer) int {
		stored := w.Encrypt(nil, slices.Repeat([]uint16{'e'}, picks))
		slices.Sort(stored)
		return picks - len(slices.Compact(stored))
	}
	w := testWriter(k, 1)
	w.Raise(space, span-picks)
	if n := repeats(w); n != 0 {
		t.Errorf("%d repeats within the span", n)
	}
	restarted := k.newWriter(w.Counts(), testRandom(2))
	if repeats(w) == 0 || repeats(restarted) == 0 {
		t.Error("used symbols are still avoided past the span")
	}
	if got := newTestModel(t, Study{Params: Default}).FreshSpan(); got != 23_883 {
		t.Errorf("the span is %d", got)
	}
}

func TestFreshSeldomRepeats(t *testing.T) {
	check := func(t *testing.T, plain []uint16, limit float64) {
		w := testKey(t, Default, 1).NewWriter(nil)
		w.Encrypt(nil, plain)
		share := repeatedShare(w.Counts())
		t.Logf("%.2f%% of symbols repeat in %d characters", 100*share, len(plain))
		if share > limit {
			t.Fail()
		}
	}
	t.Run("technical", func(t *testing.T) { check(t, sample(t, "technical.txt")[:10_000], 0.05) })
	t.Run("novel", func(t *testing.T) { check(t, book(t, "tom-sawyer.txt")[:20_000], 0.02) })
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
