package attack

import (
	"math/rand/v2"

	"inkveil/cipher"
)

// A Rule says what fresh does as its blocks run out. The rules other than Shipped
// exist only to be measured against it.
type Rule int

const (
	// Shipped is the scheme's real picker. Under fresh, every block that is left
	// counts as spent at one moment, the end of [cipher.Model.FreshSpan].
	Shipped Rule = iota
	// OneByOne lets each block last as long as it can, then picks any of its symbols.
	OneByOne
	// LeastUsed goes through a spent block again, in a new order each round.
	LeastUsed
)

// picker returns a function that encrypts one unit, as [cipher.Model.Pick] does.
func (r Rule) picker(m *cipher.Model, seed uint64) func(u uint16) (int, bool) {
	if r == Shipped {
		return m.Pick
	}
	random := rand.New(rand.NewPCG(seed, uint64(r)))
	unused := map[uint16][]int{}
	return func(u uint16) (int, bool) {
		size := m.Homophones(u)
		if size == 0 {
			return 0, false
		}
		left, begun := unused[u]
		if len(left) == 0 {
			if begun && r == OneByOne {
				return int(u)<<16 | random.IntN(size), true
			}
			left = random.Perm(size)
		}
		unused[u] = left[1:]
		return int(u)<<16 | left[0], true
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
