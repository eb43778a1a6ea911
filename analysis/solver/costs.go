package solver

import (
	"math"

	"inkveil/analysis/language"
)

const (
	order = language.Order
	// maxWords is the length of the longest row, at eight classes to a word.
	maxWords   = 5
	maxClasses = maxWords * 8
	// A cost is a byte: how far below bestScore a run scores, in steps of 1/stepsPerNat.
	stepsPerNat = 16
	bestScore   = 6
)

// costs says how unlike the language each run of four classes is.
//
// The sampler's one hot question is "with three places fixed, what does each class
// cost in the fourth?". So the costs are stored four times, once for each open
// place, with the answers side by side: a question is then one cache line, and
// is added up eight classes at a time.
type costs struct {
	classes int
	words   int // in a row
	open    [order][]uint64
}

func newCosts(m *language.Model) *costs {
	k := m.Len()
	c := &costs{classes: k, words: (k + 7) / 8}
	for place := range c.open {
		c.open[place] = make([]uint64, k*k*k*c.words)
	}
	for i, p := range m.Next {
		// Scoring against the class's own frequency leaves frequencies to the priors.
		score := math.Log(p / m.Share[i%k])
		cost := uint64(min(max((bestScore-score)*stepsPerNat+0.5, 0), math.MaxUint8))
		stride := 1
		for place := order - 1; place >= 0; place-- {
			class := i / stride % k
			row := i/(stride*k)*stride + i%stride
			c.open[place][row*c.words+class/8] |= cost << (class % 8 * 8)
			stride *= k
		}
	}
	return c
}

// of returns the cost of one run.
func (c *costs) of(run [order]uint8) int {
	row := (int(run[0])*c.classes+int(run[1]))*c.classes + int(run[2])
	return int(uint8(c.open[order-1][row*c.words+int(run[3])/8] >> (run[3] % 8 * 8)))
}

// addPlaces adds to sum what each class would cost at the given places of a
// reading. No two of the places may share a run.
func (c *costs) addPlaces(sum *[maxClasses]int32, reading []uint8, places []int32) {
	// Alternate bytes widen into 16-bit lanes, which hold this many places.
	const bytes, batch = 0x00FF00FF00FF00FF, 64
	k, words := c.classes, c.words
	for len(places) > 0 {
		var even, odd [maxWords]uint64
		n := min(len(places), batch)
		for _, t := range places[:n] {
			r := reading[t-3 : t+4]
			l3, l2, l1, r1, r2, r3 := int(r[0]), int(r[1]), int(r[2]), int(r[4]), int(r[5]), int(r[6])
			first := c.open[0][((r1*k+r2)*k+r3)*words:][:words]
			second := c.open[1][((l1*k+r1)*k+r2)*words:][:words]
			third := c.open[2][((l2*k+l1)*k+r1)*words:][:words]
			last := c.open[3][((l3*k+l2)*k+l1)*words:][:words]
			for w := range first {
				even[w] += first[w]&bytes + second[w]&bytes + third[w]&bytes + last[w]&bytes
				odd[w] += first[w]>>8&bytes + second[w]>>8&bytes + third[w]>>8&bytes + last[w]>>8&bytes
			}
		}
		for w := range words {
			s, e, o := sum[w*8:w*8+8], even[w], odd[w]
			for lane := 0; lane < 8; lane += 2 {
				s[lane] += int32(uint16(e))
				s[lane+1] += int32(uint16(o))
				e, o = e>>16, o>>16
			}
		}
		places = places[n:]
	}
}
