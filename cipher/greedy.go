package cipher

import (
	"math"
	"math/bits"
)

// A greedyPicker follows the paper's rule: a character goes to the block whose
// entropy it raises most, and ties are broken at random.
//
// It finds that block without scanning them all. Each character remembers the
// best blocks of every group of sixteen, and looks again only at the blocks
// that have changed since it was last written.
type greedyPicker struct {
	*layout
	random *generator

	blocks []greedyBlock
	step   []uint32 // by slot: how much one more use adds to its block's sum

	clock   uint64             // counts changes
	newest  int                // the head of the blocks' list by time of change
	updated [asciiChars]uint64 // by char: the clock when its leaders were right
	leaders [asciiChars][]leaders
}

// A greedyBlock with counts k, which add up to n, has the entropy
// (n log n - Σ k log k) / n.
type greedyBlock struct {
	n   uint64
	sum uint64 // Σ k log k

	entropy   float64
	nextSpan  uint64  // (n+1) log (n+1) - sum
	nextScale float64 // 1 / (n+1)

	changed      uint64
	newer, older int
}

// leaders are the blocks of one group that tie for a character's best gain.
type leaders struct {
	gain float64
	tied uint16 // a bit for each block
}

const (
	groupSize = 16
	noBlock   = -1
)

// xlogx is k log2 k in fixed point. Sums of integers do not depend on their
// order, so blocks with equal histograms tie exactly. Nineteen bits of fraction
// leave room for 95 counts of 2^32.
func xlogx(k uint64) uint64 {
	if k < 2 {
		return 0
	}
	return uint64(float64(k) * math.Log(float64(k)) * (math.Log2E * (1 << 19)))
}

func newGreedyPicker(book *codebook, used Counts, random *generator) picker {
	p := &greedyPicker{
		layout: book.layout, random: random, clock: 1,
		blocks: make([]greedyBlock, book.size(0)),
		step:   make([]uint32, len(book.owner)),
	}
	for slot := range p.step {
		k := uint64(used[book.symbolAt[slot]])
		b := &p.blocks[slot%len(p.blocks)]
		b.n += k
		b.sum += xlogx(k)
		p.step[slot] = uint32(xlogx(k+1) - xlogx(k))
	}
	for i := range p.blocks {
		b := &p.blocks[i]
		b.measure()
		b.changed, b.newer, b.older = p.clock, i-1, i+1
	}
	p.blocks[len(p.blocks)-1].older = noBlock
	for char := range p.leaders {
		p.leaders[char] = make([]leaders, (len(p.blocks)+groupSize-1)/groupSize)
	}
	return p
}

func (b *greedyBlock) measure() {
	b.entropy = float64(xlogx(b.n)-b.sum) * (1 / float64(max(b.n, 1)))
	b.nextSpan = xlogx(b.n+1) - b.sum
	b.nextScale = 1 / float64(b.n+1)
}

// gain is the change in entropy from one more use of a symbol. The conversion
// forbids a fused multiply-add, which would round differently from measure.
func (b *greedyBlock) gain(step uint32) float64 {
	return float64(float64(int64(b.nextSpan)-int64(step))*b.nextScale) - b.entropy
}

func (p *greedyPicker) pick(char int) int {
	p.catchUp(char)
	groups := p.leaders[char]
	best, first, ties := math.Inf(-1), 0, 0
	for i, g := range groups {
		if g.gain > best {
			best, first, ties = g.gain, i, bits.OnesCount16(g.tied)
		} else if g.gain == best {
			ties += bits.OnesCount16(g.tied)
		}
	}
	skip := 0
	if ties > 1 {
		skip = p.random.IntN(ties)
	}
	for i := first; ; i++ {
		if groups[i].gain != best {
			continue
		}
		for tied := groups[i].tied; tied != 0; tied &= tied - 1 {
			if skip == 0 {
				return p.start[char] + i*groupSize + bits.TrailingZeros16(tied)
			}
			skip--
		}
	}
}

// catchUp brings a character's leaders up to date.
func (p *greedyPicker) catchUp(char int) {
	steps, groups, since := p.step[p.start[char]:], p.leaders[char], p.updated[char]
	for i := p.newest; i != noBlock && p.blocks[i].changed > since; i = p.blocks[i].older {
		g := &groups[i/groupSize]
		g.enter(i, p.blocks[i].gain(steps[i]))
		if g.tied == 0 {
			// The group's last leader fell back, or it never had one.
			first := i - i%groupSize
			g.gain = math.Inf(-1)
			for j := first; j < min(first+groupSize, len(p.blocks)); j++ {
				g.enter(j, p.blocks[j].gain(steps[j]))
			}
		}
	}
	p.updated[char] = p.clock
}

func (g *leaders) enter(block int, gain float64) {
	bit := uint16(1) << (uint(block) % groupSize)
	switch {
	case gain < g.gain:
		g.tied &^= bit
	case gain > g.gain:
		g.gain, g.tied = gain, bit
	default:
		g.tied |= bit
	}
}

func (p *greedyPicker) raised(slot int, from, to uint32) {
	i := slot - p.start[p.owner[slot]]
	b := &p.blocks[i]
	now := xlogx(uint64(to))
	b.n += uint64(to - from)
	b.sum += now - xlogx(uint64(from))
	b.measure()
	p.step[slot] = uint32(xlogx(uint64(to)+1) - now)

	p.clock++
	b.changed = p.clock
	if i == p.newest {
		return
	}
	p.blocks[b.newer].older = b.older
	if b.older != noBlock {
		p.blocks[b.older].newer = b.newer
	}
	p.blocks[p.newest].newer = i
	b.newer, b.older, p.newest = noBlock, p.newest, i
}
