package engine

import (
	"maps"
	"slices"

	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// A revision can only be mapped on the one before it. When one overtakes another
// the editor sees the gap too, and asks for what it lacks, so we ask for nothing ourselves.
type gap struct {
	// early holds, by revision, the JSON of those that wait.
	early map[int]string
	bytes int
	// accepted is the revision that a Chain's edit was said to have become, too early to place it.
	accepted int
}

// HoldEarly keeps a revision that follows a gap, for TakeEarly.
func (e *Engine) HoldEarly(number int, source *rawjson.Value) {
	if e.gap.early == nil {
		e.gap.early = map[int]string{}
	}
	e.gap.bytes -= len(e.gap.early[number])
	e.gap.early[number] = source.String()
	e.gap.bytes += len(e.gap.early[number])
}

// HasEarly reports whether any revision is held.
func (e *Engine) HasEarly() bool { return len(e.gap.early) > 0 }

// DropsEarly lets go of the held revisions if they have grown too large, and reports whether it did.
func (e *Engine) DropsEarly() bool {
	isFull := e.gap.bytes > MaxWindowBytes
	if isFull {
		e.gap = gap{}
	}
	return isFull
}

// TakeEarly returns the held revisions that run on from a number, and forgets those and all before them.
func (e *Engine) TakeEarly(next int) (sources []*rawjson.Value) {
	for ; e.gap.early[next] != ""; next++ {
		source, _ := rawjson.Parse(e.gap.early[next])
		sources = append(sources, source)
	}
	for number, source := range e.gap.early {
		if number < next {
			e.gap.bytes -= len(source)
			delete(e.gap.early, number)
		}
	}
	return sources
}

func (g *gap) spell() *rawjson.Value {
	held := rawjson.NewArray()
	for _, number := range slices.Sorted(maps.Keys(g.early)) {
		source, _ := rawjson.Parse(g.early[number])
		held.Items = append(held.Items, rawjson.NewArray(rawjson.NewInt(number), source))
	}
	return held
}

// SkipTo passes over revisions that the editor has and we never saw, as if they had no wide cell.
func (e *Engine) SkipTo(number int) {
	skipped := &Revision{Texts: e.Latest().Texts, sourceBytes: e.Latest().sourceBytes}
	if number-e.Head() > minWindow {
		e.timeline = editor.NewTimeline(number, skipped)
	}
	for e.Head() < number {
		e.timeline.Append(skipped)
	}
	e.Ledger.LearnSnapshot(int64(number), nil)
}
