package editor

import "slices"

// A Timeline holds a state, such as a Layout, for each of a run of consecutive
// revisions, because a command counts positions at the revision that it names.
type Timeline[State any] struct {
	first  int
	states []State
}

// NewTimeline starts a timeline at one revision.
func NewTimeline[State any](revision int, state State) *Timeline[State] {
	return &Timeline[State]{first: revision, states: []State{state}}
}

// First returns the oldest revision held.
func (t *Timeline[State]) First() int { return t.first }

// Head returns the newest revision.
func (t *Timeline[State]) Head() int { return t.first + len(t.states) - 1 }

// Latest returns the state at Head.
func (t *Timeline[State]) Latest() State { return t.states[len(t.states)-1] }

// At returns the state at a revision, if it is held.
func (t *Timeline[State]) At(revision int) (state State, ok bool) {
	if revision < t.first || revision > t.Head() {
		return state, false
	}
	return t.states[revision-t.first], true
}

// Append adds the revision after Head.
func (t *Timeline[State]) Append(state State) { t.states = append(t.states, state) }

// Forget drops the revisions before the given one, but never Head.
func (t *Timeline[State]) Forget(before int) {
	n := min(before, t.Head()) - t.first
	if n <= 0 {
		return
	}
	clear(t.states[:n])
	t.first, t.states = t.first+n, t.states[n:]
	if n > len(t.states) {
		t.states = slices.Clone(t.states)
	}
}
