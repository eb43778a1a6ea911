package cipher

// A wide cell is 57 bits under FF1: a plaintext unit, a nonce and check bits
// that are zero. It is spelled as a lead and three trails.
const (
	unitBits  = 16
	nonceBits = 34
	checkBits = 7 // a damaged cell or a wrong key passes once in 128
	cellBits  = unitBits + nonceBits + checkBits

	leadBits  = 12
	trailBits = 15

	rightBits = cellBits - cellBits/2 // in FF1's second half
)

func newCellCipher(key []byte) *ff1 { return newFF1(key, nil, 2, cellBits) }

func splitCell(v uint64) halves { return halves{v >> rightBits, v & (1<<rightBits - 1)} }

func joinCell(h halves) uint64 { return h.a<<rightBits | h.b }

func packCell(u uint16, nonce uint64) uint64 {
	return uint64(u)<<(nonceBits+checkBits) | nonce<<checkBits
}

func unpackCell(v uint64) (u uint16, ok bool) {
	return uint16(v >> (nonceBits + checkBits)), v&(1<<checkBits-1) == 0
}

func spellCell(cell []uint16, v uint64) {
	for i := CellUnits - 1; i > 0; i-- {
		cell[i] = symbolUnit(int(v & (1<<trailBits - 1)))
		v >>= trailBits
	}
	cell[0] = leadFirst + uint16(v)
}

// readCell is the inverse of spellCell, for a cell as CellLen cuts it. It
// reports false if the cell is short or has a trail that no writer uses.
func readCell(cell []uint16) (uint64, bool) {
	if len(cell) != CellUnits {
		return 0, false
	}
	v := uint64(cell[0] - leadFirst)
	for _, u := range cell[1:] {
		index, _ := SymbolIndex(u)
		if index >= 1<<trailBits {
			return 0, false
		}
		v = v<<trailBits | uint64(index)
	}
	return v, true
}

// nonces walks all 2^34 values from a random start by a random odd stride. One
// walk never repeats, and any two values from two walks agree as seldom as
// random draws. FF1 hides that they are in step.
type nonces struct{ next, stride uint64 }

func newNonces(random *generator) nonces { return nonces{random.Uint64(), random.Uint64() | 1} }

func (n *nonces) take() uint64 {
	n.next += n.stride
	return n.next & (1<<nonceBits - 1)
}

// A cellQueue holds wide cells until there are enough to fill a batch, with the
// place in the output that is kept for each.
type cellQueue struct {
	ff1Batch
	at [len(ff1Batch{}.messages)]int
}

func (q *cellQueue) add(v uint64, at int) {
	q.messages[q.n], q.at[q.n] = splitCell(v), at
	q.n++
}

// encryptInto spells the waiting cells in their places.
func (q *cellQueue) encryptInto(stored []uint16, k *Key) {
	if q.n == 0 {
		return
	}
	k.cells.encrypt(&q.ff1Batch)
	for i, m := range q.messages[:q.n] {
		spellCell(stored[q.at[i]:], joinCell(m))
	}
	q.n = 0
}

// decryptInto puts the units of the waiting cells in their places.
func (q *cellQueue) decryptInto(plain []uint16, k *Key, tally *Tally) {
	k.cells.decrypt(&q.ff1Batch)
	for i, m := range q.messages[:q.n] {
		if u, ok := unpackCell(joinCell(m)); ok && !k.passes(u) {
			plain[q.at[i]] = u
			tally.Wide++
		} else {
			plain[q.at[i]] = replacement
			tally.Damaged++
		}
	}
	q.n = 0
}
