package engine

import (
	"maps"
	"slices"

	"inkveil/editor"
)

// maxUncounted is more revisions than any text takes to use up its narrow cells.
const maxUncounted = 20_000

// A counter is a Ledger that knows which revisions it has counted. See state.Ledger.
type counter interface {
	Missing() (first, last int64, ok bool)
	LearnHistory(first, last int64, stored []uint16)
	LearnPicks(stored []uint16)
	LearnNewest(revision int64)
	Widen()
}

type noCounter struct{}

func (noCounter) Missing() (first, last int64, ok bool) { return 0, 0, false }
func (noCounter) LearnHistory(int64, int64, []uint16)   {}
func (noCounter) LearnPicks([]uint16)                   {}
func (noCounter) LearnNewest(int64)                     {}
func (noCounter) Widen()                                {}

// Uncounted returns the revisions that the page should fetch, for Count, before an edit
// is encrypted. If they have been asked for in vain, or cannot be, the document takes wide cells.
func (e *Engine) Uncounted(t editor.Traffic) (first, last int, isWorthFetching bool) {
	from, to, isMissing := e.counter.Missing()
	if !isMissing || t.Replay {
		return 0, 0, false
	}
	if t.Retried || to-from >= maxUncounted || !slices.Contains(t.Abilities, "history") {
		e.counter.Widen()
		return 0, 0, false
	}
	return int(from), int(to), true
}

// Count takes in all the stored text that old revisions inserted, by their numbers.
func (e *Engine) Count(inserted map[int][]uint16) {
	for _, number := range slices.Sorted(maps.Keys(inserted)) {
		e.counter.LearnHistory(int64(number), int64(number), inserted[number])
	}
}

// Reserve keeps the symbols of some stored text from being picked, without counting them as written.
func (e *Engine) Reserve(stored []uint16) { e.counter.LearnPicks(stored) }
