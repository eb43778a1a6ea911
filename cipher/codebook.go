package cipher

import (
	"crypto/aes"
	"crypto/cipher"
	"encoding/binary"
)

// A codebook is a layout under a key: a secret permutation between its slots
// and the symbols' numbers.
type codebook struct {
	*layout
	symbolAt []uint16 // by slot
	slotOf   []uint16 // by symbol
}

// newCodebook shuffles by Fisher and Yates, from the last slot down.
func newCodebook(l *layout, symbols int, key []byte) *codebook {
	b := &codebook{layout: l, symbolAt: make([]uint16, symbols), slotOf: make([]uint16, symbols)}
	for slot := range b.symbolAt {
		b.symbolAt[slot] = uint16(slot)
	}
	stream := newKeystream(key)
	for i := symbols - 1; i > 0; i-- {
		j := stream.below(uint32(i + 1))
		b.symbolAt[i], b.symbolAt[j] = b.symbolAt[j], b.symbolAt[i]
	}
	for slot, symbol := range b.symbolAt {
		b.slotOf[symbol] = uint16(slot)
	}
	return b
}

// slot returns a symbol's slot, or false if the scheme leaves it unassigned.
func (b *codebook) slot(symbol int) (int, bool) {
	slot := int(b.slotOf[symbol])
	return slot, slot < len(b.owner)
}

// plain returns the character that a symbol stands for.
func (b *codebook) plain(symbol int) (uint16, bool) {
	slot, ok := b.slot(symbol)
	if !ok {
		return 0, false
	}
	return b.units[b.owner[slot]], true
}

// A keystream is AES-256-CTR from a zero counter, read as big-endian words.
type keystream struct {
	ctr    cipher.Stream
	buffer [1024]byte
	unread []byte
}

func newKeystream(key []byte) *keystream {
	return &keystream{ctr: cipher.NewCTR(newAES(key), make([]byte, aes.BlockSize))}
}

func (s *keystream) word() uint32 {
	if len(s.unread) == 0 {
		s.unread = s.buffer[:]
		clear(s.unread)
		s.ctr.XORKeyStream(s.unread, s.unread)
	}
	w := binary.BigEndian.Uint32(s.unread)
	s.unread = s.unread[4:]
	return w
}

// below returns a uniform number under n. It passes over the words at the top
// of the range, which would favour small results.
func (s *keystream) below(n uint32) uint32 {
	limit := 1<<32 - 1<<32%uint64(n)
	for {
		if w := s.word(); uint64(w) < limit {
			return w % n
		}
	}
}

func newAES(key []byte) cipher.Block {
	block, err := aes.NewCipher(key)
	if err != nil {
		panic(err) // only for a key of the wrong size
	}
	return block
}
