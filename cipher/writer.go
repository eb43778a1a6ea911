package cipher

import (
	"math"
	"slices"
)

// Counts says how often a document has used each narrow symbol, by
// [SymbolIndex]. Anyone who sees the ciphertext can work it out, so it is no
// secret. The symbols inside wide cells are not counted.
type Counts []uint32

// NewCounts returns the counts of an empty document.
func NewCounts() Counts { return make(Counts, narrowSymbols) }

// A narrowWriter keeps a picker and the counts in step.
type narrowWriter struct {
	book   *codebook
	counts Counts
	picker picker
	// oneWay is the scheme's. With it, closed is set by the first wide cell.
	oneWay, closed bool
}

func newNarrowWriter(s Scheme, book *codebook, c Counts, random *generator) narrowWriter {
	return narrowWriter{book: book, counts: c, picker: designs[s].picker(book, c, random), oneWay: designs[s].oneWay}
}

// write picks a symbol for a unit, and counts it. It reports false if the unit must have a wide cell.
func (w *narrowWriter) write(u uint16) (int, bool) {
	slot := noSlot
	if char, ok := w.book.char(u); ok && !w.closed {
		slot = w.picker.pick(char)
	}
	if slot == noSlot {
		w.closed = w.oneWay
		return 0, false
	}
	symbol := w.book.symbolAt[slot]
	if n := w.counts[symbol]; n < math.MaxUint32 {
		w.counts[symbol] = n + 1
		w.picker.raised(slot, n, n+1)
	}
	return int(symbol), true
}

func (w *narrowWriter) raise(symbol int, count uint32) {
	old := w.counts[symbol]
	if count <= old {
		return
	}
	w.counts[symbol] = count
	if slot, ok := w.book.slot(symbol); ok {
		w.picker.raised(slot, old, count)
	}
}

// A Writer encrypts text for one document. It is not safe for concurrent use.
type Writer struct {
	key    *Key
	narrow narrowWriter
	nonces nonces
	queue  cellQueue
}

// NewWriter returns a Writer that goes on from the counts c, and takes them
// over. Nil stands for an empty document.
func (k *Key) NewWriter(c Counts) *Writer { return k.newWriter(c, newGenerator()) }

func (k *Key) newWriter(c Counts, random *generator) *Writer {
	if len(c) != narrowSymbols {
		whole := NewCounts()
		copy(whole, c)
		c = whole
	}
	return &Writer{key: k, narrow: newNarrowWriter(k.params.Scheme, k.book, c, random), nonces: newNonces(random)}
}

// Encrypt appends to dst one cell for each unit of plain: the unit itself if it
// is structure, a narrow cell if the scheme has one, and otherwise a wide cell.
// Under [Fresh] no narrow cell follows a wide one. The two slices must not overlap.
func (w *Writer) Encrypt(dst, plain []uint16) []uint16 {
	if w.IsWide() {
		dst = slices.Grow(dst, len(plain)*CellUnits)
	} else {
		dst = slices.Grow(dst, len(plain))
	}
	for _, u := range plain {
		if w.key.passes(u) {
			dst = append(dst, u)
		} else if symbol, ok := w.narrow.write(u); ok {
			dst = append(dst, symbolUnit(symbol))
		} else {
			dst = w.queueWide(dst, u)
		}
	}
	w.queue.encryptInto(dst, w.key)
	return dst
}

// EncryptWide appends a wide cell for u, even if the scheme has a narrow one.
// No cell may hold structure, so structure is appended as it is.
func (w *Writer) EncryptWide(dst []uint16, u uint16) []uint16 {
	if w.key.passes(u) {
		return append(dst, u)
	}
	w.Widen()
	dst = w.queueWide(dst, u)
	w.queue.encryptInto(dst, w.key)
	return dst
}

// Widen has [Fresh] write only wide cells from now on. Call it if the document
// has had one, or if the counts may be incomplete. Other schemes are not affected.
func (w *Writer) Widen() { w.narrow.closed = w.narrow.oneWay }

// IsWide reports whether every cell from now on will be wide.
func (w *Writer) IsWide() bool { return w.narrow.closed || w.key.params.Scheme == Sealed }

// queueWide keeps room in dst for a cell that the queue fills in later.
func (w *Writer) queueWide(dst []uint16, u uint16) []uint16 {
	w.queue.add(packCell(u, w.nonces.take()), len(dst))
	dst = append(dst, make([]uint16, CellUnits)...)
	if w.queue.full() {
		w.queue.encryptInto(dst, w.key)
	}
	return dst
}

// Raise records that the document has used a symbol at least count times. The
// symbol is a result of [SymbolIndex].
func (w *Writer) Raise(symbol int, count uint32) { w.narrow.raise(symbol, count) }

// Counts returns a copy of the counts.
func (w *Writer) Counts() Counts { return slices.Clone(w.narrow.counts) }
