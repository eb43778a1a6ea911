package learn

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"inkveil/internal/recipe"
)

// maxForms bounds the guesses about one place, and maxShapes the shapes of its items.
const maxForms, maxShapes = 3000, 40

// A guesser lists the forms of one source.
type guesser struct {
	*source
	places *grouping[path, *node]
	// isIdle marks the places that are no part of an edit's meaning: those that never change, and those that only count up.
	isIdle map[path]bool
	// shapes holds the items of each shape, the simplest first.
	shapes [][]*node
	forms  []*form
}

func (s *source) forms() []*form {
	g := &guesser{source: s, places: s.places(), isIdle: map[path]bool{}}
	hasFall := false
	for _, leaves := range g.places.all {
		hasFall = hasFall || !leaves[0].isText() && falls(leaves) > 0
	}
	for at, leaves := range g.places.all {
		isCounter := s.isInline && hasFall && len(leaves) == len(s.items) && !isTypedLike(leaves) && falls(leaves) == 0
		g.isIdle[at] = len(leaves) > 8 && (distinct(leaves) == 1 || isCounter)
	}
	for _, items := range groupBy(s.items, s.shapeOf).all {
		g.shapes = append(g.shapes, items)
	}
	if len(g.shapes) > maxShapes {
		return nil
	}
	slices.SortStableFunc(g.shapes, func(a, b []*node) int {
		return cmp.Compare(strings.Count(s.shapeOf(a[0]), "\n"), strings.Count(s.shapeOf(b[0]), "\n"))
	})
	if !s.isInline {
		g.extend(&form{source: s, isRuns: true}, 0)
	}
	g.extend(&form{source: s}, 0)
	return g.forms
}

func (s *source) shapeOf(item *node) string {
	var leaves []string
	for at, leaf := range item.leaves(nil) {
		n, _ := leaf.Int()
		leaves = append(leaves, fmt.Sprintln(at, leaf.Kind(), n < 0))
	}
	slices.Sort(leaves)
	return s.wordOf(item) + strings.Join(leaves, "")
}

// extend adds the forms that give a meaning to the shapes from the ith on.
func (g *guesser) extend(f *form, i int) {
	if len(g.forms) >= maxForms {
		return
	}
	if i == len(g.shapes) {
		if slices.ContainsFunc(f.rules, func(r *rule) bool { return r.has(recipe.TextHole) }) {
			g.forms = append(g.forms, f)
		}
		return
	}
	items := g.shapes[i]
	var guesses []*rule
	if known := f.ruleFor(items[0]); known != nil {
		// What it has beyond a simpler shape is formatting, or else makes an insertion a replacement.
		if g.extend(f, i+1); !f.isRuns {
			guesses = g.replacements(f, known, items)
		}
	} else if f.isRuns {
		guesses = filter(g.runs(items), func(r *rule) bool {
			return !slices.ContainsFunc(f.rules, func(other *rule) bool { return other.does == r.does })
		})
	} else {
		guesses = g.steps(items)
	}
	for _, r := range guesses {
		rules := append(slices.Clone(f.rules), r)
		slices.SortStableFunc(rules, func(a, b *rule) int { return cmp.Compare(len(b.slots), len(a.slots)) })
		g.extend(&form{source: g.source, isRuns: f.isRuns, rules: rules}, i+1)
	}
}

// slots returns the places in a shape that could be one of some holes.
func (g *guesser) slots(items []*node, holes ...string) (slots []slot) {
	for at := range items[0].leaves(nil) {
		if g.tag != "" && at == g.tag || g.isInline && slices.Contains(items[0].packet.tags, at) || g.isIdle[at] {
			continue
		}
		for _, hole := range holes {
			s := slot{hole, at}
			if every(items, func(item *node) bool { return s.takes(item.get(at)) }) && (hole != recipe.TextHole || isTypedLike(g.places.groups[at])) {
				slots = append(slots, s)
			}
		}
	}
	return slots
}

func (g *guesser) runs(items []*node) (rules []*rule) {
	for _, s := range g.slots(items, recipe.TextHole, recipe.CountHole, recipe.NegativeHole, recipe.QuoteHole) {
		meanings := map[string][]string{recipe.TextHole: {"insert"}, recipe.NegativeHole: {"delete"}, recipe.CountHole: {"keep", "delete"}, recipe.QuoteHole: {"keep", "delete"}}
		for _, does := range meanings[s.hole] {
			rules = append(rules, &rule{does, g.wordOf(items[0]), []slot{s}})
		}
	}
	return rules
}

func (g *guesser) steps(items []*node) (rules []*rule) {
	measures, texts := g.slots(items, recipe.CountHole, recipe.NegativeHole, recipe.ToHole, recipe.QuoteHole), g.slots(items, recipe.TextHole)
	for _, at := range g.slots(items, recipe.AtHole) {
		placed := &rule{word: g.wordOf(items[0]), slots: []slot{at}}
		for _, text := range texts {
			if !placed.uses(text.at) {
				rules = append(rules, placed.with(text))
			}
		}
		for _, measure := range measures {
			removing := placed.with(measure)
			removals := count(items, func(item *node) bool { return removing.read(item).removed > 0 })
			if placed.uses(measure.at) || removals == 0 || slices.ContainsFunc(items, func(item *node) bool { return removing.read(item).removed < 0 }) {
				continue
			}
			if removals == len(items) {
				rules = append(rules, removing)
			}
			for _, text := range texts {
				// Most keys that are typed replace nothing.
				if !removing.uses(text.at) && (len(items) < 16 || 2*removals < len(items)) {
					rules = append(rules, removing.with(text))
				}
			}
		}
	}
	return rules
}

func (g *guesser) replacements(f *form, known *rule, items []*node) (rules []*rule) {
	var holes []string
	if !known.has(recipe.TextHole) {
		holes = []string{recipe.TextHole}
	} else if !known.removes() {
		holes = []string{recipe.CountHole, recipe.NegativeHole, recipe.ToHole, recipe.QuoteHole}
	}
	simplest := g.shapes[slices.IndexFunc(g.shapes, func(shape []*node) bool { return f.ruleFor(shape[0]) == known })][0]
	for _, s := range g.slots(items, holes...) {
		if !s.takes(simplest.get(s.at)) {
			rules = append(rules, known.with(s))
		}
	}
	return rules
}
