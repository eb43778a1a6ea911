package engine

import (
	"slices"

	"inkveil/cipher"
	"inkveil/editor"
)

const (
	// anchorUnits is long enough for a match to be no accident.
	anchorUnits = 8
	// maxSearches bounds the work. Each place where the attempts differ takes a few.
	maxSearches = 256
)

// A Writer encrypts the insertions of one edit, in their order.
//
// An editor that gets no answer sends its edit again, perhaps merged with all that was
// typed since. Encrypting that text twice would show the server which symbols mean the
// same, so the two attempts are lined up and the old cells are used again.
type Writer struct {
	ledger editor.Ledger
	// repeated holds the old cell, or nil, of each unit that is still to come.
	repeated [][]uint16
}

// NewWriter returns the Writer for an edit. If it was sent before, earlier is all that
// it inserted then, as stored, and plain all that it inserts now.
func (e *Engine) NewWriter(earlier, plain []uint16) *Writer {
	w := &Writer{ledger: e.Ledger}
	if len(earlier) == 0 {
		return w
	}
	old, _ := e.Key.Decrypt(nil, earlier)
	cells := make([][]uint16, len(old))
	for i := range cells {
		n := cipher.CellLen(earlier)
		cells[i], earlier = earlier[:n], earlier[n:]
	}
	w.repeated = make([][]uint16, len(plain))
	align(old, plain, func(i, j int) {
		// A marker is in clear, and must not stand in for a typed asterisk.
		if cipher.IsSymbol(cells[i][0]) {
			w.repeated[j] = cells[i]
		}
	})
	return w
}

// Encrypt appends the ciphertext of the next insertion.
func (w *Writer) Encrypt(dst, plain []uint16, isMarker Marker) []uint16 {
	done := 0
	for at, unit := range plain {
		var cell []uint16
		if isMarker != nil && isMarker(at, unit) {
			cell = plain[at : at+1]
		} else if at < len(w.repeated) {
			cell = w.repeated[at]
		}
		if cell == nil {
			continue
		}
		if at > done {
			dst = w.ledger.Encrypt(dst, plain[done:at])
		}
		dst, done = append(dst, cell...), at+1
	}
	w.repeated = w.repeated[min(len(plain), len(w.repeated)):]
	return w.ledger.Encrypt(dst, plain[done:])
}

// align calls pair for equal units old[i] and plain[j], using each at most once.
func align(old, plain []uint16, pair func(i, j int)) {
	i, j, oldEnd, end := 0, 0, len(old), len(plain)
	pairRun := func() {
		for ; i < oldEnd && j < end && old[i] == plain[j]; i, j = i+1, j+1 {
			pair(i, j)
		}
	}
	for pairRun(); oldEnd > i && end > j && old[oldEnd-1] == plain[end-1]; oldEnd, end = oldEnd-1, end-1 {
		pair(oldEnd-1, end-1)
	}
	for searches, from := 0, 0; searches < maxSearches; searches++ {
		if from = max(from, i); from >= oldEnd {
			return
		}
		found := index(plain[j:end], old[from:min(from+anchorUnits, oldEnd)])
		if found < 0 {
			from += anchorUnits
			continue
		}
		for found += j; from > i && found > j && old[from-1] == plain[found-1]; {
			from, found = from-1, found-1
		}
		i, j = from, found
		pairRun()
	}
}

func index(text, part []uint16) int {
	for at := 0; at+len(part) <= len(text); at++ {
		if slices.Equal(text[at:at+len(part)], part) {
			return at
		}
	}
	return -1
}
