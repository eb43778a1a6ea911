package learn

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"inkveil/internal/recipe"
	"inkveil/internal/screen"
)

const (
	// maxEffort bounds a search at about a minute. It counts packets and values gone through. The steps take under 10 million.
	maxEffort = 400_000_000
	// maxHeld is far more theories than settings that a recording can leave open.
	maxHeld = 200
)

// A search tries every theory that the traffic suggests.
type search struct {
	*traffic
	received []*packet
	// isTooLong means that some theory had more text than it may keep.
	isTooLong bool
	// held are the theories that the recording bears out, and unconfirmed those that it only does not contradict.
	held, unconfirmed []*theory
}

func (t *traffic) explain() (*theory, error) {
	s := &search{traffic: t, received: t.going(false)}
	for _, source := range t.sources() {
		// Lists come first. A list of one step can also be read as a step, but not when it has two.
		if s.held == nil || s.held[0].isInline == source.isInline {
			s.try(source)
		}
	}
	if s.isSpent() || s.held == nil && s.isTooLong {
		return nil, fail(TooLarge, "it is too long, or can be read in too many ways; record only the steps of `inkveil recipe steps`, in an empty document")
	}
	if s.held == nil {
		return nil, s.diagnose()
	}
	return choose(s.held)
}

func (s *search) isSpent() bool { return s.effort > maxEffort || len(s.held) > maxHeld }

func (s *search) try(source *source) {
	if s.effort += s.size; s.isSpent() {
		return
	}
	otherKinds := map[string]bool{}
	for _, p := range s.going(true) {
		otherKinds[p.kind] = true
	}
	for _, p := range source.packets {
		delete(otherKinds, p.kind)
	}
	// Forms that find edits in the same places have the same orders.
	orders, finder := map[string][]*order{}, newLoadFinder(source, s.received)
	for _, f := range source.forms() {
		if s.effort += 4 * s.size; s.isSpent() {
			return
		}
		sent, heard := f.sent(), f.heard(s.received, otherKinds)
		for _, l := range finder.loadings(f, heard) {
			for _, heard := range readings(f, l, heard) {
				script := newScript(s.traffic, l, sent, heard)
				key := script.key() + f.insertions()
				if _, isKnown := orders[key]; !isKnown {
					orders[key] = script.orders()
				}
				for _, o := range orders[key] {
					if s.test(theory{form: f, script: script, order: o}) {
						break
					}
				}
			}
		}
	}
}

// readings returns the received edits with and without each site that only ever inserts, as any list of strings seems to.
func readings(f *form, l *loading, heard []*edit) [][]*edit {
	const maxReadings = 16
	all := [][]*edit{heard}
	for site, edits := range groupBy(heard, func(e *edit) string { return e.site }).all {
		_, isLoad := l.texts[edits[0].packet()]
		if !f.isRuns || isLoad || !every(edits, func(e *edit) bool { return every(e.parts, func(p part) bool { return p.item.isText() }) }) {
			continue
		}
		for i := range all {
			without := filter(all[i], func(e *edit) bool { return e.site != site })
			if len(all) < maxReadings {
				all = append(all, without)
			} else {
				all[i] = without
			}
		}
	}
	return all
}

// insertions spells the rules that read text, by which an edit that comes back is known.
func (f *form) insertions() (spelt string) {
	for _, r := range f.rules {
		if at, _ := r.find(recipe.AtHole); r.has(recipe.TextHole) {
			text, _ := r.find(recipe.TextHole)
			spelt += fmt.Sprint(r.does, at, text)
		}
	}
	return spelt
}

func (s *script) key() string {
	key := fmt.Sprint(s.at, len(s.texts))
	for site, edits := range groupBy(s.edits, func(e *edit) string { return e.site }).all {
		key += fmt.Sprint(site, len(edits))
	}
	return key
}

// test tries a theory with each unit, origin and rule for ties, and reports whether any holds.
func (s *search) test(guess theory) (holds bool) {
	for _, guess.unit = range []string{"utf16", "codepoint", "utf8"} {
		for guess.origin = 0; guess.origin <= 1 && (guess.origin == 0 || !guess.isRuns); guess.origin++ {
			for _, guess.ties = range []string{"earlier", "later"} {
				t := guess
				isRight := t.holds()
				if s.effort, s.isTooLong = s.effort+4*len(t.edits)+t.kept/64, s.isTooLong || t.kept > maxKept; !isRight {
					if !t.hasMerged {
						break
					}
					continue
				}
				if t.isBorneOut() {
					s.held, holds = append(s.held, &t), true
				} else if len(t.versions) > minTexts && len(s.unconfirmed) < maxHeld {
					t.versions, t.changes = nil, nil
					s.unconfirmed = append(s.unconfirmed, &t)
				}
			}
		}
	}
	return holds
}

// isBorneOut reports whether something could have shown the theory wrong: a load,
// or where there is none, runs that must add up, or the words of the steps.
func (t *theory) isBorneOut() bool {
	if t.texts != nil {
		return t.confirmed > 1
	}
	return len(t.versions) > 8 && t.startsAgain() && (t.isRuns && !t.fallsShort && t.keepsLast || strings.Contains(t.final(), afterStep5))
}

// startsAgain reports whether a page that came later was given the edits from the first on.
func (t *theory) startsAgain() bool {
	first := t.editsGoing(true)[0].packet()
	for i, e := range t.edits {
		if t.bases[i] == 0 && !e.packet().isSent && e.packet().page != first.page {
			return true
		}
	}
	return false
}

var (
	isLineName   = screen.Whole(`(?i)(start|end)?_?(line|row)_?(number|no)?`)
	isColumnName = screen.Whole(`(?i)(start|end)?_?(ch|char|character|col|column)`)
)

// diagnose says, as best it can, why no theory holds.
func (s *search) diagnose() *Failure {
	sent := s.going(true)
	for _, c := range s.channels {
		if count(c.events, isBinary) >= minTexts {
			return fail(Binary, "it sends binary messages, which a recipe cannot describe"+needsAdapter)
		}
	}
	var lines, columns, texts []*node
	for _, p := range sent {
		for at, leaf := range p.leaves(nil) {
			switch {
			case leaf.isText() && !slices.Contains(p.tags, at):
				texts = append(texts, leaf)
			case isLineName(at.name()):
				lines = append(lines, leaf)
			case isColumnName(at.name()):
				columns = append(columns, leaf)
			}
		}
	}
	hasText := func(n *node) bool {
		return slices.ContainsFunc(texts, func(text *node) bool { return text.packet == n.packet })
	}
	switch {
	case slices.ContainsFunc(s.unconfirmed, func(t *theory) bool {
		return len(t.texts) == 1 || t.confirmed > 0 || t.texts == nil && !t.startsAgain() && t.isRuns && !t.fallsShort
	}):
		return leftOut(10, "the text never came again after it was typed, so nothing shows that the edits were read right")
	case len(columns) > minTexts && distinct(filter(texts, func(n *node) bool { return len(n.Text()) < 8 })) >= minTexts && count(lines[:min(len(lines), 200)], hasText) > minTexts:
		return fail(ByLine, "its edits give positions by line and column, which a recipe cannot describe"+needsAdapter)
	case distinct(texts) < minTexts || len(s.sources()) == 0:
		return leftOut(2, "no typed text was found in what the page sent")
	case slices.ContainsFunc(s.unconfirmed, func(t *theory) bool { return t.texts == nil && t.bases[0] > 1 }) || s.startsLate():
		return leftOut(1, "the recording starts after the page had loaded the text")
	}
	return fail(Unreadable, "no way to read its messages as edits of one text gives the text that was loaded at the end. "+
		"If steps 1, 7 and 10 of `inkveil recipe steps` were followed, it may be a CRDT, have more than one text, or put the text in the page itself"+needsAdapter)
}

// startsLate reports whether the page had received nothing by its first message with text.
func (s *search) startsLate() bool {
	first := slices.MinFunc(s.sources(), func(a, b *source) int { return cmp.Compare(a.packets[0].index, b.packets[0].index) }).packets[0]
	return len(s.received) == 0 || s.received[0].index > first.index
}
