package attack

import (
	"math"
	"slices"

	"inkveil/cipher"
)

// Switch returns the place of the first wide cell, or the text's length if it has none.
func (c *Ciphertext) Switch() int {
	if symbol := slices.Index(c.Wide, true); symbol >= 0 {
		return int(c.Uses[symbol][0])
	}
	return len(c.Cells)
}

// GuessSwitch returns the likeliest character for the first wide cell of fresh, from its
// place alone. It returns 0 for a character outside the alphabet.
func (a *Attacker) GuessSwitch(c *Ciphertext) uint16 {
	blocks := a.expectedBlocks(c.Model)
	hazards := switchHazards(blocks, c.Switch())
	if best := likeliest(hazards); hazards[best] > outsideRate {
		return blocks[best].unit
	}
	return 0
}

// outsideRate is how often a character is expected that has no block.
const outsideRate = 1e-5

// switchHazards returns, for each block, the chance that its character comes at the
// place with no symbol left, given that the block has lasted until then.
func switchHazards(blocks []block, place int) []float64 {
	span, hazards := float64(place), make([]float64, len(blocks))
	for i, b := range blocks {
		size := int(b.size)
		if size > place {
			continue
		}
		// The chances of each count so far, up to the block's size.
		logs := make([]float64, size+1)
		for n := range logs {
			orders, _ := math.Lgamma(float64(n + 1))
			logs[n] = logUses(n, b.share, span, b.spread) + float64(n)*math.Log(span) - orders
		}
		lasted := 0.0
		for _, chance := range exponentiate(logs) {
			lasted += chance
		}
		rate := math.Exp(logUses(size+1, b.share, span, b.spread) - logUses(size, b.share, span, b.spread))
		hazards[i] = rate * logs[size] / lasted
	}
	return hazards
}

// weighUnrepeated is the attack on fresh as it is shipped. A symbol says nothing unless
// it was picked twice at once. That leaves the switch: the cell there is a character
// whose block is spent, and the text before it held just that block's size of them.
func (a *Attacker) weighUnrepeated(c *Ciphertext, t Trial, blocks []block) [][]float64 {
	place := c.Switch()
	atSwitch := a.inferFromSwitch(c, t, blocks)
	narrow, wide := a.newOdds(), a.wideOdds(c.Model)
	for _, b := range blocks {
		a.add(narrow, b.unit, b.share)
		a.add(wide, b.unit, b.share) // the text goes on as it began
	}
	all, alike := make([][]float64, len(c.Uses)), map[[2]int][]float64{}
	for symbol, uses := range c.Uses {
		switch first := int(uses[0]); {
		case first == place:
			all[symbol] = atSwitch
		case c.Wide[symbol]:
			all[symbol] = wide
		case !t.Sharing.isSet() || first < t.Sharing.From:
			all[symbol] = narrow
		default:
			_, round := t.Sharing.turn(first)
			kind := [2]int{round, len(uses)}
			if alike[kind] == nil {
				alike[kind] = a.weighPicks(t.Sharing, blocks, round, len(uses))
			}
			all[symbol] = alike[kind]
		}
	}
	if t.Told && !t.Sharing.isSet() {
		for u, ends := range roundEnds(c.Model, t.Text[:place]) {
			all[c.Cells[ends[0]]] = a.certainOdds(u)
		}
	}
	return all
}

// inferFromSwitch returns the odds of the first wide cell, and sets each block's share to
// what the provider then expects of the narrow text. One that is told knows both.
func (a *Attacker) inferFromSwitch(c *Ciphertext, t Trial, blocks []block) []float64 {
	place := c.Switch()
	if t.Told {
		// A few characters say little about the wide text, so they are eked out with typical ones.
		const typical = 50
		written, narrow := map[uint16]float64{}, 0.0
		for i, symbol := range c.Cells {
			if symbol != Structure && !c.Wide[symbol] {
				written[t.Text[i]]++
				narrow++
			}
		}
		for i, b := range blocks {
			blocks[i].share = (written[b.unit] + typical*b.share) / (narrow + typical)
		}
	}
	switch {
	case place == len(c.Cells):
		return nil
	case t.Told:
		return a.certainOdds(t.Text[place])
	}
	hazards, total := switchHazards(blocks, place), outsideRate
	for _, hazard := range hazards {
		total += hazard
	}
	odds := a.outsideOdds(c.Model, outsideRate)
	for i, b := range blocks {
		a.add(odds, b.unit, hazards[i])
		most, spent := b.size/float64(max(place, 1)), hazards[i]/total
		blocks[i].share = spent*most + (1-spent)*min(b.share, most)
	}
	return odds
}

// outsideOdds shares out a weight among the characters that have no block.
func (a *Attacker) outsideOdds(m *cipher.Model, weight float64) []float64 {
	odds, total := a.wideOdds(m), 0.0
	for _, share := range odds[:a.language.Len()] {
		total += share
	}
	for i := range odds {
		odds[i] *= weight / total
	}
	return odds
}
