package cipher

import (
	"math"
	"slices"
	"testing"

	"inkveil/internal/effort"
)

// A scanPicker is the paper's rule written plainly: keep each block's histogram
// and running sums, and work out every block's gain for each character.
type scanPicker struct {
	*layout
	random  *generator
	counts  []float64 // by slot
	n, sums []float64 // by block
	gains   []float64
}

func newScanPicker(book *codebook, random *generator) *scanPicker {
	floats := func(n int) []float64 { return make([]float64, n) }
	blocks := book.size(0)
	return &scanPicker{book.layout, random, floats(len(book.owner)), floats(blocks), floats(blocks), floats(blocks)}
}

func plainXLogX(k float64) float64 {
	if k < 2 {
		return 0
	}
	return k * math.Log2(k)
}

// scan returns each block's gain in bits.
func (p *scanPicker) scan(char int) []float64 {
	for i, n := range p.n {
		k := p.counts[p.start[char]+i]
		before := (plainXLogX(n) - p.sums[i]) / max(n, 1)
		after := (plainXLogX(n+1) - p.sums[i] + plainXLogX(k) - plainXLogX(k+1)) / (n + 1)
		p.gains[i] = after - before
	}
	return p.gains
}

func (p *scanPicker) pick(char int) int {
	best, block, ties := math.Inf(-1), 0, 0
	for i, gain := range p.scan(char) {
		if gain > best {
			best, block, ties = gain, i, 1
		} else if gain == best {
			if ties++; p.random.IntN(ties) == 0 {
				block = i
			}
		}
	}
	return p.start[char] + block
}

func (p *scanPicker) raised(slot int, from, to uint32) {
	block := slot % len(p.n)
	p.counts[slot] = float64(to)
	p.n[block] += float64(to - from)
	p.sums[block] += plainXLogX(float64(to)) - plainXLogX(float64(from))
}

func TestGreedyPicksWhatAScanWould(t *testing.T) {
	effort.Slow(t)
	k, random := testKey(t, english(Greedy), 1), testRandom(1)
	w, oracle := testWriter(k, 1), newScanPicker(k.book, nil)
	for i, u := range slices.Repeat(sample(t, "technical.txt"), 3) {
		char, ok := k.book.char(u)
		if !ok {
			continue
		}
		if i > 10_000 && i%20 == 0 { // another editor's use of any symbol
			slot := random.IntN(len(k.book.owner))
			from := uint32(oracle.counts[slot])
			w.Raise(int(k.book.symbolAt[slot]), from+2)
			oracle.raised(slot, from, from+2)
		}
		if i%7000 == 0 { // a restart
			w = k.newWriter(w.Counts(), random)
		}
		gains := oracle.scan(char)
		symbol, _ := SymbolIndex(w.Encrypt(nil, []uint16{u})[0])
		slot, _ := k.book.slot(symbol)
		block := slot - k.book.start[char]
		// Each k log k is rounded to 2^-19, and a block's sum is divided by its size.
		if best := slices.Max(gains); gains[block] < best-4e-6 {
			t.Fatalf("character %d went to a block that gains %g, not %g", i, gains[block], best)
		}
		oracle.raised(slot, uint32(oracle.counts[slot]), uint32(oracle.counts[slot])+1)
	}
}

func TestGreedyRemembersExactlyTheTiedBlocks(t *testing.T) {
	w := testWriter(testKey(t, english(Greedy), 1), 1)
	p := w.narrow.picker.(*greedyPicker)
	for i, u := range sample(t, "technical.txt") {
		if char, ok := p.char(u); ok {
			p.catchUp(char)
			want := slices.Repeat([]leaders{{gain: math.Inf(-1)}}, len(p.leaders[char]))
			for block := range p.blocks {
				want[block/groupSize].enter(block, p.blocks[block].gain(p.step[p.start[char]+block]))
			}
			if !slices.Equal(p.leaders[char], want) {
				t.Fatalf("at character %d the leaders are %v, want %v", i, p.leaders[char], want)
			}
			w.narrow.write(u)
		}
	}
}
