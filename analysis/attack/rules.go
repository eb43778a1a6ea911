package attack

import (
	"math/rand/v2"
	"slices"

	"inkveil/cipher"
)

// A Rule says what fresh does as its blocks run out. The rules other than Shipped
// repeat symbols, and write wide cells only outside the alphabet.
type Rule int

const (
	// Shipped is the scheme's real picker. Under fresh it never repeats a symbol:
	// from the first character that has none left, every cell is wide.
	Shipped Rule = iota
	// OneByOne lets each block last as long as it can, then picks any of its symbols.
	OneByOne
	// LeastUsed goes through a spent block again, in a new order each round.
	LeastUsed
	// FirstRelease is what older versions write. It is OneByOne, but every block that
	// is left counts as spent at one moment, the end of [cipher.Model.FreshSpan].
	FirstRelease
)

// A writer picks cells, and takes in those of others, as a [cipher.Model] does.
type writer interface {
	Pick(u uint16) (symbol int, narrow bool)
	Learn(symbol int, narrow bool)
}

func (r Rule) writer(m *cipher.Model, seed uint64) writer {
	if r == Shipped {
		return m
	}
	w := &repeater{
		Model: m, rule: r, random: rand.New(rand.NewPCG(seed, uint64(r))),
		blocks: map[uint16][]int{}, unused: map[uint16][]int{},
	}
	for symbol := range m.Counts() {
		if u, ok := m.CharOf(symbol); ok {
			w.blocks[u] = append(w.blocks[u], symbol)
		}
	}
	return w
}

// A repeater picks by one of the rules that repeat. Its model only keeps the counts.
type repeater struct {
	*cipher.Model
	rule    Rule
	random  *rand.Rand
	blocks  map[uint16][]int
	unused  map[uint16][]int // in the order of their picks to come
	written int
}

// left returns a character's unused symbols.
func (w *repeater) left(u uint16) []int {
	left, begun := w.unused[u]
	if !begun || len(left) == 0 && w.rule == LeastUsed {
		left = slices.Clone(w.blocks[u])
		w.random.Shuffle(len(left), func(i, j int) { left[i], left[j] = left[j], left[i] })
		w.unused[u] = left
	}
	return left
}

func (w *repeater) Pick(u uint16) (symbol int, narrow bool) {
	block, left := w.blocks[u], w.left(u)
	switch {
	case len(block) == 0:
		return 0, false
	case len(left) == 0 || w.rule == FirstRelease && w.written >= w.FreshSpan():
		symbol = block[w.random.IntN(len(block))]
	default:
		symbol = left[0]
	}
	w.Learn(symbol, true)
	return symbol, true
}

func (w *repeater) Learn(symbol int, narrow bool) {
	if !narrow {
		return
	}
	w.Model.Learn(symbol, true)
	w.written++
	u, _ := w.CharOf(symbol)
	if left := w.left(u); slices.Contains(left, symbol) {
		at := slices.Index(left, symbol)
		w.unused[u] = slices.Delete(left, at, at+1)
	}
}

// weighRounds is the attack on LeastUsed. A symbol's nth use must fall in its
// block's nth round, and the provider is told where each round ends.
func (a *Attacker) weighRounds(c *Ciphertext, text []uint16, blocks []block) [][]float64 {
	ends := roundEnds(c.Model, text)
	all := make([][]float64, len(c.Uses))
	for symbol, uses := range c.Uses {
		all[symbol] = a.newOdds()
		for _, b := range blocks {
			a.add(all[symbol], b.unit, b.size*roundsLikelihood(b, ends[b.unit], uses, len(text)))
		}
	}
	return all
}

func roundsLikelihood(b block, ends, uses []int32, length int) float64 {
	if len(uses) < len(ends) || len(uses) > len(ends)+1 {
		return 0
	}
	rate, start, likelihood := b.share/b.size, int32(-1), 1.0
	for round, end := range ends {
		if uses[round] <= start || uses[round] > end {
			return 0
		}
		rate, start = 1/float64(end-start), end
		// Every candidate shares the factor length, which keeps the product in range.
		likelihood *= rate * float64(length)
	}
	if len(uses) == len(ends) {
		return likelihood * max(1-rate*float64(int32(length)-start), 0.02)
	}
	if uses[len(ends)] <= start {
		return 0
	}
	return likelihood * rate * float64(length)
}

// roundEnds returns, for each character, the places at which it has been written
// once, twice, ... for every symbol of its block. The first is when it is spent.
func roundEnds(m *cipher.Model, text []uint16) map[uint16][]int32 {
	written, ends := map[uint16]int{}, map[uint16][]int32{}
	for i, u := range text {
		written[u]++
		if size := m.Homophones(u); size > 0 && written[u]%size == 0 {
			ends[u] = append(ends[u], int32(i))
		}
	}
	return ends
}
