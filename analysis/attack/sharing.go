package attack

import (
	"math"

	"inkveil/cipher"
)

// Sharing has several people write at once. In each round they take Burst characters
// of the text each, in turn, and see each other's cells only when the round is over.
// The zero value is one writer.
type Sharing struct {
	// From is how many characters are written, and seen by all, before the first round.
	From           int
	Writers, Burst int
}

func (s Sharing) isSet() bool { return s.Writers > 1 && s.Burst > 0 }

// turn returns who writes the character at a place, and where its round began.
func (s Sharing) turn(place int) (writer, round int) {
	if !s.isSet() || place < s.From {
		return 0, place
	}
	within := (place - s.From) % (s.Writers * s.Burst)
	return within / s.Burst, place - within
}

// write returns a cell for each unit of the text. The first writer ends up with the counts of all.
func (s Sharing) write(writers []writer, text []uint16) []cell {
	cells, seen := make([]cell, len(text)), 0
	exchange := func(end int) {
		for ; seen < end; seen++ {
			author, _ := s.turn(seen)
			for i, w := range writers {
				if i != author && !cells[seen].structure {
					w.Learn(cells[seen].symbol, cells[seen].narrow)
				}
			}
		}
	}
	for place, u := range text {
		author, round := s.turn(place)
		exchange(round)
		if cells[place].structure = cipher.IsStructure(u); !cells[place].structure {
			cells[place].symbol, cells[place].narrow = writers[author].Pick(u)
		}
	}
	exchange(len(text))
	return cells
}

// weighPicks returns the odds of a symbol that several writers, who each took only
// symbols that were unused when the round began, picked that many times in it.
func (a *Attacker) weighPicks(s Sharing, blocks []block, round, uses int) []float64 {
	odds := a.newOdds()
	for _, b := range blocks {
		unused := max(b.size-b.share*float64(round), 1)
		taken := min(b.share*float64(s.Burst)/unused, 0.99) // by any one writer
		a.add(odds, b.unit, unused*math.Pow(taken, float64(uses))*math.Pow(1-taken, float64(s.Writers-uses)))
	}
	return odds
}
