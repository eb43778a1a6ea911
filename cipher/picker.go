package cipher

import (
	cryptorand "crypto/rand"
	"math/rand/v2"
)

// A picker chooses which of a character's slots to write next. The choice is
// the writer's alone: readers need only the codebook.
type picker interface {
	// pick returns a slot of the character. The caller then reports its use.
	pick(char int) (slot int)
	// raised reports that the count of an assigned slot has gone up.
	raised(slot int, from, to uint32)
}

// A generator is ChaCha8, a cryptographic generator with fast key erasure.
// Asking the system for each pick would cost more than the rest of the work.
type generator = rand.Rand

func newGenerator() *generator {
	var seed [32]byte
	_, _ = cryptorand.Read(seed[:]) // documented never to fail
	return seededGenerator(seed)
}

func seededGenerator(seed [32]byte) *generator { return rand.New(rand.NewChaCha8(seed)) }

// A uniformPicker takes any of a character's slots with equal chance.
type uniformPicker struct {
	*layout
	random *generator
}

func newUniformPicker(book *codebook, _ Counts, random *generator) picker {
	return &uniformPicker{book.layout, random}
}

func (p *uniformPicker) pick(char int) int {
	return p.start[char] + p.random.IntN(p.size(char))
}

func (*uniformPicker) raised(int, uint32, uint32) {}

// freshSpan is how many symbols a document writes before all its blocks count as
// spent. Were they to run out one by one, each moment would label the symbols of
// a block: first used before it, and again after it. One shared moment labels
// none, and at two thirds it comes before the common letters of prose run out.
func freshSpan(symbols int) int { return symbols * 2 / 3 }

// A freshPicker takes one of a character's unused slots with equal chance, and
// any of its slots once its block is spent.
type freshPicker struct {
	uniformPicker
	// Each character's stretch of pool starts with its unused slots.
	pool   []uint16
	place  []uint16 // where an unused slot is in pool
	unused []int    // by char
	left   int64    // of the span; negative once it is past
}

func newFreshPicker(book *codebook, used Counts, random *generator) picker {
	p := &freshPicker{
		uniformPicker: uniformPicker{book.layout, random},
		pool:          make([]uint16, len(book.owner)),
		place:         make([]uint16, len(book.owner)),
		unused:        make([]int, len(book.units)),
		left:          int64(freshSpan(len(used))),
	}
	for slot, char := range book.owner {
		n := used[book.symbolAt[slot]]
		p.left -= int64(n)
		if n == 0 {
			at := p.start[char] + p.unused[char]
			p.pool[at], p.place[slot] = uint16(slot), uint16(at)
			p.unused[char]++
		}
	}
	return p
}

func (p *freshPicker) pick(char int) int {
	if n := p.unused[char]; n > 0 && p.left > 0 {
		return int(p.pool[p.start[char]+p.random.IntN(n)])
	}
	return p.uniformPicker.pick(char)
}

func (p *freshPicker) raised(slot int, from, to uint32) {
	p.left -= int64(to - from)
	if from > 0 {
		return
	}
	char := p.owner[slot]
	p.unused[char]--
	last, at := p.pool[p.start[char]+p.unused[char]], p.place[slot]
	p.pool[at], p.place[last] = last, at
}
