package analysis

import (
	"errors"
	"math"
)

// A Bound is the paper's estimate of how much ciphertext it takes to tell, from
// its count alone, which of two characters a symbol stands for. It assumes that
// characters are independent, so it says nothing of attacks that use context.
type Bound struct {
	// Blocks holds the number of symbols of each character.
	Blocks [2]int
	// Threshold is the paper's r: the frequency at which a symbol is as likely to
	// be the one character as the other.
	Threshold float64
	// Divergence is D(r‖q₀) in nats: the error falls as exp(-n × Divergence).
	Divergence float64
	// Plain and Expanded are the characters needed under simple substitution and
	// with the blocks. They are infinite where the symbols are equally common.
	Plain, Expanded float64
	// Ratio is Expanded over Plain, or 1 if both are infinite.
	Ratio float64
}

// SampleBound returns the bound for an alphabet of two characters, the first of
// which has the probability p, spread over the given number of symbols, for an
// attacker who wants to be right with the given confidence.
func SampleBound(p float64, symbols int, confidence float64) (Bound, error) {
	if !(p > 0 && p < 1 && confidence > 0 && confidence < 1) || symbols < 2 {
		return Bound{}, errors.New("the bound needs a probability and a confidence between 0 and 1, and at least two symbols")
	}
	// The margin keeps a product such as 0.07 × 100 from being rounded up to 8.
	first := min(max(int(math.Ceil(p*float64(symbols)*(1-1e-12))), 1), symbols-1)
	b := Bound{Blocks: [2]int{first, symbols - first}, Ratio: 1}
	b.Threshold, b.Divergence = chernoff(p/float64(first), (1-p)/float64(symbols-first))
	_, plainDivergence := chernoff(p, 1-p)
	nats := -math.Log1p(-confidence)
	b.Plain, b.Expanded = nats/plainDivergence, nats/b.Divergence
	if plainDivergence != b.Divergence {
		b.Ratio = plainDivergence / b.Divergence
	}
	return b, nil
}

// chernoff returns the probability r that is equally far from q0 and q1, and that distance.
func chernoff(q0, q1 float64) (r, divergence float64) {
	if math.Abs(q0-q1) <= 1e-12*q0 {
		return q0, 0
	}
	// The two are close in every case of interest, so the logarithms take their difference.
	misses, hits := math.Log1p((q1-q0)/(1-q1)), math.Log1p((q1-q0)/q0)
	r = misses / (misses + hits)
	return r, r*math.Log1p((r-q0)/q0) + (1-r)*math.Log1p((q0-r)/(1-q0))
}
