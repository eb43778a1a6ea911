// Package solver reads substitution and homophonic ciphers without their key.
//
// It knows nothing of schemes. A Puzzle is a sequence of symbols, each of which
// stands for one class of character wherever it occurs. Belief propagation over
// a small language model finds the outline of a solution, even when each symbol
// occurs only a few times. Gibbs sampling over the full model then finishes it.
//
// What it reads is a floor: a better solver may read more.
package solver

import (
	"context"
	"math/rand/v2"

	"inkveil/analysis/language"
)

// A Puzzle is a ciphertext, with what is known of each symbol on its own.
type Puzzle struct {
	// Text holds symbols, numbered from 0. Each of them occurs at least once.
	Text []int32
	// Prior holds, for each symbol, the probability of each class.
	Prior [][]float32
}

// A Solver solves puzzles in one language. It is safe for concurrent use.
type Solver struct {
	model     *language.Model
	automaton *automaton
	costs     *costs
}

// The automaton keeps states and edges at least this common: in English, about
// 800 and 4,500. Three times as many take twice the time, for about one more
// letter in a hundred.
const minState, minEdge = 5e-4, 3e-5

// New returns a Solver for the model's language.
func New(m *language.Model) *Solver { return &Solver{m, newAutomaton(m), newCosts(m)} }

// outlined is the confidence above which sampling improves on the network's
// beliefs. Below it, sampling would replace honest doubt with fluent nonsense.
const outlined = 0.6

// Solve returns, for each symbol, the probability of each class. It fails only
// if ctx ends.
func (s *Solver) Solve(ctx context.Context, p Puzzle, random *rand.Rand) ([][]float32, error) {
	if len(p.Text) == 0 {
		return nil, ctx.Err()
	}
	net := newNetwork(s, p)
	if err := net.settle(ctx); err != nil {
		return nil, err
	}
	if net.confidence < outlined {
		return net.belief, nil
	}
	return newSampler(s.costs, p, net, random).run(ctx)
}

// newTable returns rows of the given width that lie together in memory.
func newTable(rows, width int) [][]float32 {
	cells := make([]float32, rows*width)
	table := make([][]float32, rows)
	for i := range table {
		table[i] = cells[i*width:][:width:width]
	}
	return table
}
