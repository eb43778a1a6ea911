package etherpad

import (
	"slices"

	"inkveil/cipher"
)

// After a reconnect the editor sends its last commit again, merged with all that
// was typed since. Encrypting that text twice would show the server which
// symbols mean the same, so the two attempts are lined up.

const (
	// anchorUnits is long enough for a match to be no accident.
	anchorUnits = 8
	// maxSearches bounds the work. Each place where the attempts differ takes a few.
	maxSearches = 256
)

// repeatedCells returns the cell that draft used for each unit of plain that it held too.
func repeatedCells(key *cipher.Key, draft, plain []uint16) map[int][]uint16 {
	old, _ := key.Decrypt(nil, draft)
	cells := make([][]uint16, len(old))
	for i := range cells {
		n := cipher.CellLen(draft)
		cells[i], draft = draft[:n], draft[n:]
	}
	repeated := map[int][]uint16{}
	align(old, plain, func(i, j int) {
		// A list marker is in clear, and must not stand in for a typed asterisk.
		if cipher.IsSymbol(cells[i][0]) {
			repeated[j] = cells[i]
		}
	})
	return repeated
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
