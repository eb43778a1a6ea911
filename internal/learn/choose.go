package learn

import (
	"cmp"
	"slices"
	"strings"

	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
	"inkveil/internal/recipe"
	"inkveil/internal/screen"
)

// best keeps the theories that score highest.
func best(theories []*theory, score func(*theory) int) []*theory {
	scores := map[*theory]int{}
	for _, t := range theories {
		scores[t] = score(t)
	}
	top := scores[slices.MaxFunc(theories, func(a, b *theory) int { return cmp.Compare(scores[a], scores[b]) })]
	return filter(theories, func(t *theory) bool { return scores[t] == top })
}

// choose returns the one meaning that the recording leaves, with no rule for ties if it leaves both.
func choose(held []*theory) (*theory, error) {
	held = best(held, func(t *theory) int { return t.confirmed })
	held = best(held, func(t *theory) int { return -count(t.changes, func(c engine.Change) bool { return c == nil }) })
	held = best(held, func(t *theory) int { return t.score })
	// Runs that add up to the text every time do not do so by chance.
	held = best(held, func(t *theory) int { return either(t.isRuns && !t.fallsShort, 1, 0) })
	// A text without formatting is one run, and that run's string seems to be the load.
	held = best(held, func(t *theory) int { return either(t.mayHaveLines(), 0, 1) })
	// A count that is mostly 0 can pass for a tag.
	held = best(held, func(t *theory) int { return -len(t.rules) })
	held = best(held, func(t *theory) int { return min(len(t.tag), 1) })
	held = best(held, func(t *theory) int { return -t.oddities() })
	t := held[0]
	differ := func(in func(*theory) any) bool { return len(groupBy(held, in).keys) > 1 }
	isMiddle := func(i int) bool {
		_, end, _, isKnown := t.reach(i)
		return isKnown && end-t.origin < recipe.Count(t.unit, t.versions[t.bases[i]])
	}
	var indexes []int
	for i := range t.edits {
		indexes = append(indexes, i)
	}
	switch {
	case !slices.ContainsFunc(t.rules, (*rule).removes):
		return nil, leftOut(4, "nothing was deleted")
	case !slices.ContainsFunc(indexes, isMiddle) || t.isRuns && len(t.rules) < 3:
		return nil, leftOut(4, "nothing was changed in the middle of the text")
	case differ(func(t *theory) any { return t.unit }):
		return nil, leftOut(3, "nothing shows whether positions count bytes, characters or UTF-16 units, as no edit came behind an emoji")
	case !slices.ContainsFunc(indexes, t.isAnothers):
		return nil, leftOut(7, "no edit came from a second page")
	case t.mayCountItself(indexes):
		return nil, leftOut(7, "no page made an edit after it had another's, so a revision cannot be told from a count of its own edits")
	case differ(func(t *theory) any { return t.final() }):
		return nil, leftOut(10, "the text never came again after two pages had typed at one place")
	case t.mayHaveLines() && !slices.ContainsFunc(t.edits, breaksLine):
		return nil, leftOut(9, "its text is kept in a list, perhaps of lines or paragraphs, and no line break was typed")
	case t.mayBatch():
		return nil, fail(Unreadable, "one message can hold several of its edits, which a recipe cannot describe"+needsAdapter)
	case differ(func(t *theory) any { return t.form }) || differ(func(t *theory) any { return t.origin }) || differ(func(t *theory) any { return t.at }):
		return nil, fail(Ambiguous, "its edits can be read in two ways that both give the final text; record again, with all of `inkveil recipe steps`")
	}
	if differ(func(t *theory) any { return t.ties }) {
		t.ties = ""
	}
	return t, nil
}

// mayCountItself reports whether what is taken for a revision could be the number of the page's own edit.
func (t *theory) mayCountItself(indexes []int) bool {
	follows := slices.ContainsFunc(filter(indexes, t.isAnothers), func(i int) bool {
		heard := t.edits[i].packet()
		return slices.ContainsFunc(t.editsGoing(true), func(e *edit) bool { return e.packet().page == heard.page && e.packet().index > heard.index })
	})
	return !follows && len(counters(t.source.packets, t.edits[0].list)) > 1 &&
		!every(t.numberings(), func(n numbering) bool { return n.at.name() != "" && n.at.tail() == t.load.at.tail() })
}

func breaksLine(e *edit) bool {
	return e.packet().isSent && slices.ContainsFunc(e.parts, func(p part) bool { return strings.Contains(p.text, "\n") })
}

var isArgumentsName = screen.Whole(`(?i)args|arguments|params|a`)

// isInList reports whether a value is within a list of like things, below some outer value. Such a list may grow.
func isInList(n, outer *node) bool {
	for ; n != nil && n != outer && n.parent != nil; n = n.parent {
		list := n.parent
		if list.is(rawjson.Array) && list != outer && list.parent != nil && list.step != inJSON && !isArgumentsName(keyOf(list.step)) &&
			every(list.kids, func(kid *node) bool { return kid.Kind() == n.Kind() }) {
			return true
		}
	}
	return false
}

// mayHaveLines reports whether the text, which the theory takes for one string, could be the first of several.
func (t *theory) mayHaveLines() bool {
	for p := range t.texts {
		if isInList(p.get(t.at), nil) {
			return true
		}
	}
	return slices.ContainsFunc(t.edits, func(e *edit) bool {
		return slices.ContainsFunc(e.parts, func(p part) bool {
			at, hasText := p.find(recipe.TextHole)
			return hasText && isInList(p.item.get(at), p.item)
		})
	})
}

func (t *theory) mayBatch() bool { return isInList(t.edits[0].list, nil) }

// isAnothers reports whether an edit is one that a page got from another while it was open.
func (t *theory) isAnothers(i int) bool {
	p := t.edits[i].packet()
	own, isOwn := t.own[t.bases[i]]
	return !p.isSent && t.changes[i] != nil && (!isOwn || t.edits[own].packet().page != p.page && t.edits[own].packet().index > slices.IndexFunc(t.script.packets, func(q *packet) bool { return q.page == p.page }))
}
