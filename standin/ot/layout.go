package ot

import (
	"fmt"
	"slices"
)

// segmentStart begins a header, a footer or a footnote.
const segmentStart = 0x03

// A layout is as much of a tab as decides whether an edit fits.
type layout struct {
	length   int   // without the last newline
	segments []int // the position of each segmentStart, in order
}

func layoutOf(text []uint16) *layout {
	l := &layout{}
	l.insert(1, text)
	return l
}

// insert takes only a whole segment in front of a segment or behind the last newline.
func (l *layout) insert(at int, text []uint16) (fits bool) {
	i, isEdge := slices.BinarySearch(l.segments, at)
	isSegment := len(text) > 1 && text[0] == segmentStart && text[len(text)-1] == '\n'
	if at < 1 || at > l.length+2 || (isEdge || at == l.length+2) && !isSegment {
		return false
	}
	for j := i; j < len(l.segments); j++ {
		l.segments[j] += len(text)
	}
	for offset, unit := range text {
		if unit == segmentStart {
			l.segments, i = slices.Insert(l.segments, i, at+offset), i+1
		}
	}
	l.length += len(text)
	return true
}

// remove takes whole segments, or else text that leaves a segment its start and its last newline.
func (l *layout) remove(start, end int) (fits bool) {
	first, startsSegment := slices.BinarySearch(l.segments, start)
	next, endsSegment := slices.BinarySearch(l.segments, end+1)
	endsSegment = endsSegment || end == l.length+1
	if start < 1 || start > end || end > l.length+1 || startsSegment != endsSegment ||
		!startsSegment && first != next || start == 1 && end > l.length {
		return false
	}
	l.segments = slices.Delete(l.segments, first, next)
	for j := first; j < len(l.segments); j++ {
		l.segments[j] -= end - start + 1
	}
	l.length -= end - start + 1
	return true
}

// check plays the edits on the tabs' layouts alone.
func check(edits []edit, tabs map[string]*layout) error {
	for _, e := range edits {
		l, fits := tabs[e.tab]
		switch e.kind {
		case inserts:
			fits = fits && l.insert(e.start, e.text)
		case deletes:
			fits = fits && l.remove(e.start, e.end)
		case styles, marksDeletion, marksRange, marksUnit:
			fits = fits && 0 <= e.start && e.start <= e.end && e.end <= l.length+1
		case addsTab:
			fits, tabs[e.target] = tabs[e.target] == nil, &layout{}
		case namesTab:
			fits = tabs[e.target] != nil
		case deletesTab:
			fits = tabs[e.target] != nil && e.target != FirstTab
			delete(tabs, e.target)
		case movesTab:
			fits = max(e.start, e.end) < len(tabs)
		case replaces:
			clear(tabs)
			fits, tabs[FirstTab] = true, &layout{}
			if err := check(e.snapshot, tabs); err != nil {
				return err
			}
		default:
		}
		if !fits {
			return fmt.Errorf("%w: %q at %d-%d", ErrOutOfRange, e.fields.text("ty"), e.start, e.end)
		}
	}
	total := 0
	for _, l := range tabs {
		total += l.length
	}
	if total > MaxUnits {
		return ErrTooLarge
	}
	return nil
}
