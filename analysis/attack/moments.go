package attack

import (
	"math"
	"slices"
)

// A moment is one guess at when a block was spent, under a rule that repeats.
// Before it, none of the block's symbols repeats. So a symbol first used at one
// place and again at another belongs to a block that was spent in between, and
// the earliest repeats are labelled outright.
type moment struct {
	block
	at     float64 // the last place at which the block avoided repeats; it may be past the end
	rate   float64 // uses of each symbol for each character of text
	weight float64 // the chance that this guess is the right one for its block
}

// lasting returns the moment of a block whose symbols would last until the place
// at, in a document where every block counts as spent after the place shared.
func lasting(b block, at, shared, weight float64) moment {
	return moment{b, min(at, shared), 1 / (at + 1), weight}
}

// sharedMoment returns the place of the last cell for which FirstRelease avoids
// repeats, or infinity if the text ends first. Anyone can count it off.
func sharedMoment(c *Ciphertext, rule Rule) float64 {
	left := c.Model.FreshSpan()
	for i, symbol := range c.Cells {
		if rule == FirstRelease && symbol != Structure && !c.Wide[symbol] {
			if left--; left == 0 {
				return float64(i)
			}
		}
	}
	return math.Inf(1)
}

// toldMoments returns the true moments, and how much of every other block was used
// before the shared one. That is more than the provider can know.
func toldMoments(c *Ciphertext, t Trial, blocks []block) []moment {
	ends, shared := roundEnds(c.Model, t.Text), sharedMoment(c, t.Rule)
	avoiding := t.Text[:int(min(shared+1, float64(len(t.Text))))]
	written := map[uint16]float64{}
	for _, u := range avoiding {
		written[u]++
	}
	var moments []moment
	for _, b := range blocks {
		at := float64(len(avoiding)) * b.size / (written[b.unit] + 0.5)
		if written[b.unit] >= b.size {
			at = float64(ends[b.unit][0])
		}
		moments = append(moments, lasting(b, at, shared, 1))
	}
	return moments
}

// A timeline weighs one moment against the places at which a symbol was used.
type timeline struct {
	moment
	// early and late are the logarithms of how many of the block's symbols were
	// first used at any one place before the moment, and were still unused at it.
	early, late float64
	span        float64   // of text after the moment
	after       []float64 // logUses in that span, by count, as far as it was needed
}

func (t *timeline) logAfter(n int) float64 {
	for len(t.after) <= n {
		t.after = append(t.after, logUses(len(t.after), t.rate, t.span, t.spread))
	}
	return t.after[n]
}

// logLikelihood is minus infinity if the symbol cannot be from this block.
func (t *timeline) logLikelihood(uses []int32) float64 {
	switch {
	case float64(uses[0]) > t.at:
		return t.late + t.logAfter(len(uses))
	case len(uses) == 1 || float64(uses[1]) > t.at:
		return t.early + t.logAfter(len(uses)-1)
	}
	return math.Inf(-1)
}

// weighByTiming gives each symbol its odds from when it was used.
func (a *Attacker) weighByTiming(c *Ciphertext, moments []moment) [][]float64 {
	length := float64(len(c.Cells))
	timelines := make([]timeline, len(moments))
	for i, m := range moments {
		timelines[i] = timeline{
			moment: m, span: max(length-1-m.at, 0),
			early: math.Log(m.weight * m.size * m.rate),
			late:  math.Log(m.weight * m.size * max(1-m.rate*(m.at+1), 0)),
		}
	}
	// Symbols with equal counts, whose first two uses fall between the same moments, are alike.
	var places []float64
	for _, m := range moments {
		places = append(places, m.at)
	}
	slices.Sort(places)
	alike := map[[3]int][]float64{}
	all := make([][]float64, len(c.Uses))
	logs := make([]float64, len(timelines))
	for symbol, uses := range c.Uses {
		first, _ := slices.BinarySearch(places, float64(uses[0]))
		second, _ := slices.BinarySearch(places, float64(uses[min(1, len(uses)-1)]))
		kind := [3]int{len(uses), first, second}
		if alike[kind] == nil {
			for i := range timelines {
				logs[i] = timelines[i].logLikelihood(uses)
			}
			alike[kind] = a.newOdds()
			for i, weight := range exponentiate(logs) {
				a.add(alike[kind], timelines[i].unit, weight)
			}
		}
		all[symbol] = alike[kind]
	}
	return all
}
