package learn

import (
	"slices"

	"inkveil/editor/rawjson"
	"inkveil/internal/recipe"
)

// A slot is a hole, and its place in an item.
type slot struct {
	hole string
	at   path
}

// A rule is a guess at what one shape of item does.
type rule struct {
	// does is keep, insert or delete for a run, and "" for a step.
	does string
	// word is what the form's tag holds, or the kind of a packet that is itself a step.
	word  string
	slots []slot
}

// A form is a guess at how the edits that are sent are spelt.
type form struct {
	*source
	isRuns bool
	// rules with more slots come first.
	rules []*rule
	// shift is how many more items a step that is a list has in front when it is received.
	shift int
}

func (s slot) takes(leaf *node) bool {
	n, isNumber := leaf.number()
	switch s.hole {
	case recipe.TextHole, recipe.QuoteHole:
		return leaf.is(rawjson.String)
	case recipe.NegativeHole:
		return leaf.is(rawjson.Number) && n < 0
	case recipe.CountHole:
		return leaf.is(rawjson.Number) && isNumber && n >= 0
	}
	return isNumber && n >= 0
}

func (r *rule) fits(item *node) bool {
	return every(r.slots, func(s slot) bool { return s.takes(item.get(s.at)) })
}

func (r *rule) find(hole string) (path, bool) {
	if i := slices.IndexFunc(r.slots, func(s slot) bool { return s.hole == hole }); i >= 0 {
		return r.slots[i].at, true
	}
	return "", false
}

func (r *rule) has(hole string) bool {
	_, has := r.find(hole)
	return has
}

func (r *rule) uses(at path) bool {
	return slices.ContainsFunc(r.slots, func(s slot) bool { return s.at == at })
}

func (r *rule) removes() bool {
	return r.does != "keep" && slices.ContainsFunc(r.slots, func(s slot) bool { return s.hole != recipe.TextHole && s.hole != recipe.AtHole })
}

func (r *rule) with(s slot) *rule { return &rule{r.does, r.word, append(slices.Clone(r.slots), s)} }

func (f *form) ruleFor(item *node) *rule {
	word := f.wordOf(item)
	for _, r := range f.rules {
		if r.word == word && r.fits(item) {
			return r
		}
	}
	return nil
}

// oddities counts the places that one rule reads, and that another's items have and it does not read.
// A caret stands where a deletion was, so only this tells it from the deletion's position.
func (f *form) oddities() (n int) {
	for _, items := range groupBy(f.items, f.ruleFor).all {
		own := f.ruleFor(items[0])
		for at := range items[0].leaves(nil) {
			if !own.uses(at) && slices.ContainsFunc(f.rules, func(r *rule) bool {
				return slices.ContainsFunc(r.slots, func(s slot) bool { return s.at.tail() == at.tail() })
			}) {
				n++
			}
		}
	}
	return n
}
