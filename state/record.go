package state

import (
	"encoding/binary"
	"math"
	"slices"

	"inkveil/cipher"
)

// noRevision is the watermark of a document that nothing has been learnt from.
const noRevision = -1

// A record is what is known of one document's symbols. Both arrays only grow, and
// neither counts a use twice, so the larger of two counts is the better one.
type record struct {
	// seen counts ciphertext that is known to have left: in the document, in an
	// edit or in a file. It takes in no revision above the watermark.
	seen      cipher.Counts
	watermark int64
	// total also covers picks that have not come back from a server. It is never
	// below seen, and the echo of a pick only lets seen catch up with it.
	total cipher.Counts
	reach
}

func newRecord() *record {
	return &record{seen: cipher.NewCounts(), watermark: noRevision, total: cipher.NewCounts(), reach: noReach}
}

func (r *record) hasCounts() bool { return r.watermark != noRevision || slices.Max(r.total) > 0 }

func (r *record) empty() bool { return !r.hasCounts() && r.reach == noReach }

// encode lists only the symbols in use, as most documents are short.
func (r *record) encode() []byte {
	b := binary.AppendVarint(nil, r.watermark)
	next := 0
	for symbol, total := range r.total {
		if total > 0 {
			b = binary.AppendUvarint(b, uint64(symbol-next))
			b = binary.AppendUvarint(b, uint64(r.seen[symbol]))
			b = binary.AppendUvarint(b, uint64(total))
			next = symbol + 1
		}
	}
	return b
}

func decodeRecord(b []byte) (*record, error) {
	r := newRecord()
	var n int
	if r.watermark, n = binary.Varint(b); n <= 0 {
		return nil, errDamaged
	}
	b = b[n:]
	for next := uint64(0); len(b) > 0; next++ {
		var fields [3]uint64
		for i := range fields {
			if fields[i], n = binary.Uvarint(b); n <= 0 || fields[i] > math.MaxUint32 {
				return nil, errDamaged
			}
			b = b[n:]
		}
		skipped, seen, total := fields[0], fields[1], fields[2]
		if next += skipped; next >= uint64(len(r.total)) || seen > total {
			return nil, errDamaged
		}
		r.seen[next], r.total[next] = uint32(seen), uint32(total)
	}
	return r, nil
}

func encodeMarks(marks []string) []byte {
	var b []byte
	for _, mark := range marks {
		b = binary.AppendUvarint(b, uint64(len(mark)))
		b = append(b, mark...)
	}
	return b
}

func decodeMarks(b []byte) ([]string, error) {
	var marks []string
	for len(b) > 0 {
		length, n := binary.Uvarint(b)
		if n <= 0 || length > uint64(len(b)-n) {
			return nil, errDamaged
		}
		b = b[n:]
		marks, b = append(marks, string(b[:length])), b[length:]
	}
	return marks, nil
}

// raiseAll raises each count to at least its counterpart.
func raiseAll(counts, least cipher.Counts) {
	for symbol, n := range least {
		counts[symbol] = max(counts[symbol], n)
	}
}

// addAll adds more to counts. Nil stands for all zeros in either.
func addAll(counts, more cipher.Counts) cipher.Counts {
	if counts == nil {
		return slices.Clone(more)
	}
	for symbol, n := range more {
		counts[symbol] = add(counts[symbol], n)
	}
	return counts
}

// add stops at the largest count, since wrapping round would make a symbol unused.
func add(a, b uint32) uint32 { return a + min(b, math.MaxUint32-a) }
