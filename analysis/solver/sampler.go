package solver

import (
	"context"
	"math"
	"math/rand/v2"
)

const (
	// margin pads a reading with spaces, so that every place is in four runs.
	margin = order - 1
	// The sampler goes over every symbol sweeps times, and averages the last few.
	sweeps, averaged = 40, 12
)

// A sampler holds one whole key, and redraws the class of one symbol at a time
// according to how well each class would read at all of the symbol's places.
type sampler struct {
	*costs
	random   *rand.Rand
	logPrior [][]float32
	// A symbol's places are crowded if it occurs again within a run, and else apart.
	apart, crowded [][]int32

	key     []uint8 // by symbol
	reading []uint8 // the text under key

	// As in the network, each class's total is held near what the priors expect.
	total       [maxClasses]int
	logExpected [maxClasses]float64
	nLogN       []float64
}

// newSampler starts from a key drawn from the network's beliefs.
func newSampler(c *costs, p Puzzle, net *network, random *rand.Rand) *sampler {
	symbols, length := len(p.Prior), len(p.Text)
	s := &sampler{
		costs: c, random: random, logPrior: net.logPrior,
		apart: make([][]int32, symbols), crowded: make([][]int32, symbols),
		key: make([]uint8, symbols), reading: make([]uint8, length+2*margin), nLogN: make([]float64, length+1),
	}
	for place, symbol := range p.Text {
		places := s.apart
		for other := max(place-margin, 0); other <= min(place+margin, length-1); other++ {
			if other != place && p.Text[other] == symbol {
				places = s.crowded
			}
		}
		places[symbol] = append(places[symbol], int32(place+margin))
		s.nLogN[place+1] = float64(place+1) * math.Log(float64(place+1))
	}
	for class, expected := range net.expected {
		s.logExpected[class] = math.Log(float64(expected) + 1)
	}
	s.total[0] = length
	for symbol, belief := range net.belief {
		s.assign(symbol, s.draw(belief))
	}
	return s
}

// run returns the probability of each class for each symbol.
func (s *sampler) run(ctx context.Context) ([][]float32, error) {
	beliefs := newTable(len(s.key), s.classes)
	w := make([]float32, s.classes)
	for sweep := range sweeps {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		// Common symbols would never move if all their places counted from the start.
		maxUses := float32(4 + sweep)
		for symbol, belief := range beliefs {
			s.weigh(w, symbol, maxUses)
			s.assign(symbol, s.draw(w))
			if sweep >= sweeps-averaged {
				for class, p := range w {
					belief[class] += p / averaged
				}
			}
		}
	}
	return beliefs, nil
}

// weigh sets w to the probability of each class for a symbol, given the rest of the key.
func (s *sampler) weigh(w []float32, symbol int, maxUses float32) {
	var cost [maxClasses]int32
	s.addPlaces(&cost, s.reading, s.apart[symbol])
	s.addCrowded(&cost, symbol)
	uses := s.uses(symbol)
	trust := min(1, maxUses/float32(uses))
	for class, prior := range s.logPrior[symbol] {
		others := s.total[class]
		if class == int(s.key[symbol]) {
			others -= uses
		}
		surplus := s.nLogN[others+uses] - s.nLogN[others] - float64(uses)*s.logExpected[class]
		w[class] = prior - trust*(float32(cost[class])/stepsPerNat+float32(surplus))
	}
	softmax(w)
}

// addCrowded is the slow way to cost a class: write it in, and read every run.
func (s *sampler) addCrowded(cost *[maxClasses]int32, symbol int) {
	places := s.crowded[symbol]
	if len(places) == 0 {
		return
	}
	for class := range s.classes {
		s.write(places, uint8(class))
		var unread int32
		for _, place := range places {
			for start := max(place-margin, unread); start <= place; start++ {
				cost[class] += int32(s.of([order]uint8(s.reading[start:])))
			}
			unread = place + 1
		}
	}
	s.write(places, s.key[symbol])
}

func (s *sampler) draw(chances []float32) uint8 {
	x := s.random.Float32()
	for class, p := range chances {
		if x -= p; x < 0 {
			return uint8(class)
		}
	}
	return 0
}

func (s *sampler) uses(symbol int) int { return len(s.apart[symbol]) + len(s.crowded[symbol]) }

func (s *sampler) assign(symbol int, class uint8) {
	s.total[s.key[symbol]] -= s.uses(symbol)
	s.total[class] += s.uses(symbol)
	s.key[symbol] = class
	s.write(s.apart[symbol], class)
	s.write(s.crowded[symbol], class)
}

func (s *sampler) write(places []int32, class uint8) {
	for _, place := range places {
		s.reading[place] = class
	}
}
