package attack

import (
	"math"

	"inkveil/analysis/language"
	"inkveil/analysis/solver"
)

// A view is a trial as the solver gets it: pasted copies are dropped, and the
// symbols that they prove equal are made one.
type view struct {
	puzzle solver.Puzzle
	digit  []int    // by the puzzle's symbol: the likeliest, if it is a digit at all
	plain  []uint16 // the truth behind puzzle.Text, for marking
}

func (a *Attacker) link(c *Ciphertext, t Trial, odds [][]float64) *view {
	// Structure is in clear, and reads as a space.
	odds = append(odds, a.certainOdds(' '))
	cells := make([]int32, len(c.Cells))
	for i, symbol := range c.Cells {
		if cells[i] = symbol; symbol == Structure {
			cells[i] = int32(len(odds) - 1)
		}
	}
	equal, pasted := newPartition(len(odds)), make([]bool, len(cells))
	for _, m := range t.Moves {
		for i := range m.Length {
			pasted[m.To+i] = true
			equal.join(cells[m.From+i], cells[m.To+i])
		}
	}
	members := make([][][]float64, len(odds))
	for symbol := range odds {
		odds[symbol] = a.chances(odds[symbol])
		root := equal.root(int32(symbol))
		members[root] = append(members[root], odds[symbol])
	}
	average, places, length := a.newOdds(), make([]float64, len(odds)), 0.0
	for place, symbol := range cells {
		if !pasted[place] {
			places[equal.root(symbol)]++
			length++
		}
		for i, chance := range odds[symbol] {
			average[i] += chance / float64(len(cells))
		}
	}

	v, numbers := &view{}, map[int32]int32{}
	for i, symbol := range cells {
		if pasted[i] {
			continue
		}
		root := equal.root(symbol)
		if _, ok := numbers[root]; !ok {
			numbers[root] = int32(len(v.digit))
			v.addSymbol(a.combine(members[root], average, places[root], length), a.language.Len())
		}
		v.puzzle.Text, v.plain = append(v.puzzle.Text, numbers[root]), append(v.plain, t.Text[i])
	}
	return v
}

func (v *view) addSymbol(chances []float64, classes int) {
	prior := make([]float32, classes)
	for class := range prior {
		prior[class] = float32(chances[class])
	}
	v.puzzle.Prior, v.digit = append(v.puzzle.Prior, prior), append(v.digit, likeliest(chances[classes:]))
}

// combine returns the chances of symbols that all stand for one character. Each
// already allows for how common a class is on average, which must count only once.
func (a *Attacker) combine(symbols [][]float64, average []float64, places, length float64) []float64 {
	if len(symbols) == 1 {
		return symbols[0]
	}
	// Small errors in the odds would add up over a large group, so it counts as a few.
	trust := min(1, 8/float64(len(symbols)))
	logs := a.newOdds()
	for i := range logs {
		ratio := 0.0
		for _, chances := range symbols {
			ratio += math.Log(chances[i] / average[i])
		}
		logs[i] = math.Log(average[i]) + trust*ratio
	}
	// A group that fills many places has swallowed most of its character, and can be counted.
	if places >= 10 {
		for class, share := range a.language.Share {
			logs[class] += logUses(int(places), 0.8*share, length, 0.4) - math.Log(share)
		}
	}
	exponentiate(logs[:a.language.Len()])
	exponentiate(logs[a.language.Len():]) // the digits compete only with each other
	return a.chances(logs)
}

// chances turns odds into probabilities. They rest on estimates, so a little is
// held back for everything, and a symbol that nothing explains gets only that.
func (a *Attacker) chances(odds []float64) []float64 {
	doubt, total := 1e-3, 0.0
	for _, weight := range odds[:a.language.Len()] {
		total += weight
	}
	if total < 1e-300 {
		doubt, total = 1, 1
	}
	chances := a.newOdds()
	for i, weight := range odds {
		usual := a.language.Share[language.Digit] / 10
		if i < a.language.Len() {
			usual = a.language.Share[i]
		}
		chances[i] = (1-doubt)*weight/total + doubt*usual
	}
	return chances
}

// A partition holds, for each symbol, another that is known to equal it.
type partition []int32

func newPartition(symbols int) partition {
	p := make(partition, symbols)
	for symbol := range p {
		p[symbol] = int32(symbol)
	}
	return p
}

func (p partition) root(symbol int32) int32 {
	for p[symbol] != symbol {
		p[symbol] = p[p[symbol]]
		symbol = p[symbol]
	}
	return symbol
}

func (p partition) join(a, b int32) { p[p.root(b)] = p.root(a) }
