package cipher

import (
	"crypto/sha256"
	"fmt"
)

// Peer returns another writer of the same document: it has the model's key and counts
// so far, and picks by itself from then on. Each peer needs a seed of its own.
func (m *Model) Peer(seed uint64) *Model {
	random := seededGenerator(sha256.Sum256(fmt.Appendf(nil, "inkveil peer %d", seed)))
	peer := *m
	peer.writer.counts = m.Counts()
	peer.writer.picker = designs[m.scheme].picker(m.writer.book, peer.writer.counts, random)
	return &peer
}

// Learn takes in a cell that another writer made, as [Model.Pick] returned it.
func (m *Model) Learn(symbol int, narrow bool) {
	if narrow {
		m.writer.raise(symbol, m.writer.counts[symbol]+1)
	} else {
		m.writer.closed = m.writer.oneWay
	}
}
