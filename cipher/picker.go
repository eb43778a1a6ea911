package cipher

import (
	cryptorand "crypto/rand"
	"math/rand/v2"
)

// A picker chooses which of a character's slots to write next. The choice is
// the writer's alone: readers need only the codebook.
type picker interface {
	// pick returns a slot of the character, or noSlot. The caller then reports its use.
	pick(char int) (slot int)
	// raised reports that the count of an assigned slot has gone up.
	raised(slot int, from, to uint32)
}

const noSlot = -1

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

// A freshPicker takes one of a character's unused slots with equal chance. Those
// are the picks that add most to the histogram's entropy, and they all tie.
type freshPicker struct {
	*layout
	random *generator
	// Each character's stretch of pool starts with its unused slots.
	pool   []uint16
	place  []uint16 // where an unused slot is in pool
	unused []int    // by char
}

func newFreshPicker(book *codebook, used Counts, random *generator) picker {
	p := &freshPicker{
		layout: book.layout,
		random: random,
		pool:   make([]uint16, len(book.owner)),
		place:  make([]uint16, len(book.owner)),
		unused: make([]int, len(book.units)),
	}
	for slot, char := range book.owner {
		if used[book.symbolAt[slot]] == 0 {
			at := p.start[char] + p.unused[char]
			p.pool[at], p.place[slot] = uint16(slot), uint16(at)
			p.unused[char]++
		}
	}
	return p
}

func (p *freshPicker) pick(char int) int {
	if n := p.unused[char]; n > 0 {
		return int(p.pool[p.start[char]+p.random.IntN(n)])
	}
	return noSlot
}

func (p *freshPicker) raised(slot int, from, _ uint32) {
	if from > 0 {
		return
	}
	char := p.owner[slot]
	p.unused[char]--
	last, at := p.pool[p.start[char]+p.unused[char]], p.place[slot]
	p.pool[at], p.place[last] = last, at
}
