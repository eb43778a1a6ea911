package learn

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"inkveil/editor/rawjson"
)

const (
	// minTexts is how many different strings a place must have had for typed text to be looked for there.
	minTexts = 3
	// maxForms bounds the guesses about one place, and maxShapes the shapes of its items.
	maxForms  = 3000
	maxShapes = 40
)

// The holes of runs and steps.
const (
	textHole     = "$text"
	atHole       = "$at"
	countHole    = "$count"
	negativeHole = "$negative"
	toHole       = "$to"
	quoteHole    = "$quote"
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

// A source is where in the packets that are sent the edits may be.
type source struct {
	packets []*packet
	// lists holds each packet's runs or steps. If isInline, each packet is one step.
	lists    []*node
	isInline bool
	// tag, unless it is "", leads from an item to the word that says what it does.
	tag   path
	items []*node
}

func (s *source) wordOf(item *node) string {
	switch {
	case s.isInline:
		return item.packet.kind
	case s.tag == "":
		return ""
	}
	return item.get(s.tag).word()
}

func (s slot) takes(leaf *node) bool {
	n, isNumber := leaf.number()
	switch s.hole {
	case textHole, quoteHole:
		return leaf.is(rawjson.String)
	case negativeHole:
		return leaf.is(rawjson.Number) && n < 0
	case countHole:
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
	return r.does != "keep" && slices.ContainsFunc(r.slots, func(s slot) bool { return s.hole != textHole && s.hole != atHole })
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

// sources lists the places where strings that vary are sent, those with the most first.
func (t *traffic) sources() (sources []*source) {
	type place struct {
		kind string
		at   path
	}
	var lists grouping[place, *node]
	var texts grouping[path, *node]
	sent := filter(t.going(true), func(p *packet) bool { return !p.isText() })
	for _, p := range sent {
		for n := range p.all {
			// Without tags, a member that comes and goes makes another kind.
			if kind := map[bool]string{true: p.kind}[p.tags != nil]; n.is(rawjson.Array) && n.parent != nil {
				lists.add(place{kind, n.path}, n)
			} else if n.isText() {
				texts.add(n.path, n)
			}
		}
	}
	for at, found := range lists.all {
		s := &source{lists: found}
		if at.kind != "" && isTypedLike(leavesOf(found)) {
			s.lists = withStrays(found, filter(sent, func(p *packet) bool { return p.kind == at.kind }))
		}
		for _, list := range s.lists {
			s.packets, s.items = append(s.packets, list.packet), append(s.items, list.kids...)
		}
		sources = append(sources, s.withTags()...)
	}
	for at, leaves := range texts.all {
		if isTypedLike(leaves) {
			for _, s := range inlineSources(sent, at, leaves) {
				if !slices.ContainsFunc(sources, func(other *source) bool { return other.isInline && slices.Equal(other.packets, s.packets) }) {
					sources = append(sources, s)
				}
			}
		}
	}
	return sources
}

func leavesOf(nodes []*node) (leaves []*node) {
	for _, n := range nodes {
		for _, leaf := range n.leaves(nil) {
			leaves = append(leaves, leaf)
		}
	}
	return leaves
}

// withStrays adds to some lists those that other packets of their kind have elsewhere, with members of the same names.
func withStrays(lists []*node, packets []*packet) (all []*node) {
	names := map[string]bool{}
	for _, member := range kidsOf(kidsOf(lists)) {
		names[keyOf(member.step)] = true
	}
	isAlike := func(item *node) bool {
		return item.is(rawjson.Object) && slices.ContainsFunc(item.Keys, func(key string) bool { return names[key] })
	}
	for _, p := range packets {
		usual := p.get(lists[0].path)
		for n := range p.all {
			if n.is(rawjson.Array) && (n == usual || usual == nil && len(n.kids) > 0 && every(n.kids, isAlike)) {
				all = append(all, n)
				break
			}
		}
	}
	return all
}

// places groups the items' strings and numbers by their paths.
func (s *source) places() *grouping[path, *node] {
	places := &grouping[path, *node]{}
	for _, item := range s.items {
		for at, leaf := range item.leaves(nil) {
			places.add(at, leaf)
		}
	}
	return places
}

// withTags returns the source with each tag that its items could have, and with none.
func (s *source) withTags() (sources []*source) {
	hasTexts := false
	for at, leaves := range s.places().all {
		hasTexts = hasTexts || isTypedLike(leaves)
		if words := distinct(leaves); at != "" && len(leaves) == len(s.items) && words > 1 && words <= 4 {
			tagged := *s
			tagged.tag = at
			sources = append(sources, &tagged)
		}
	}
	if !hasTexts {
		return nil
	}
	return append(sources, s)
}

// inlineSources takes the kinds that have text at a path for steps, with the kinds that use up a revision as they do.
func inlineSources(sent []*packet, text path, leaves []*node) (sources []*source) {
	commonest := slices.MaxFunc(slices.Collect(func(yield func([]*node) bool) {
		for _, group := range groupBy(leaves, func(n *node) string { return n.packet.kind }).all {
			yield(group)
		}
	}), func(a, b []*node) int { return cmp.Compare(len(a), len(b)) })
	kind := commonest[0].packet.kind
	inserts := filter(sent, func(p *packet) bool { return p.kind == kind })
	add := func(isEdit func(*packet) bool) {
		s := &source{isInline: true, packets: filter(sent, isEdit)}
		for _, p := range s.packets {
			s.items = append(s.items, p.node)
		}
		sources = append(sources, s)
	}
	for _, base := range counters(inserts, nil) {
		advances := map[string]bool{}
		for other, packets := range groupBy(sent, func(p *packet) string { return p.kind }).all {
			advances[other] = other == kind || usesRevisions(packets, inserts, base)
		}
		add(func(p *packet) bool { return advances[p.kind] })
	}
	add(func(p *packet) bool { return p.kind == kind || p.get(text).isText() })
	return sources
}

// usesRevisions reports whether packets have numbers of their own between those of the insertions around them.
func usesRevisions(packets, inserts []*packet, base path) bool {
	between := 0
	for _, p := range packets {
		next, _ := slices.BinarySearchFunc(inserts, p.index, func(q *packet, index int) int { return cmp.Compare(q.index, index) })
		own, isNumber := p.across(base).number()
		if !isNumber {
			return false
		}
		if next == 0 || inserts[next-1].page != p.page {
			continue
		}
		before, _ := inserts[next-1].get(base).number()
		after := own + 1
		if next < len(inserts) && inserts[next].page == p.page {
			after, _ = inserts[next].get(base).number()
		}
		if before < own && own < after {
			between++
		}
	}
	return 2*between > len(packets)
}

// counters returns the paths of the numbers that all the packets have, and that mostly go up by a little. It skips a list.
func counters(packets []*packet, list *node) (found []path) {
	for at := range packets[0].leaves(list) {
		var leaves []*node
		steady, last := 0, 0
		isNumber := every(packets, func(p *packet) bool {
			n, isNumber := p.across(at).number()
			if n > last && n <= last+8 {
				steady++
			}
			leaves, last = append(leaves, p.across(at)), n
			return isNumber
		})
		// A server may count from 0 again for a page that has reloaded.
		if isNumber && 2*steady >= len(packets)-1 && falls(leaves) <= 1+len(packets)/50 {
			found = append(found, at)
		}
	}
	return found
}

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
		if slices.ContainsFunc(f.rules, func(r *rule) bool { return r.has(textHole) }) {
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
			if every(items, func(item *node) bool { return s.takes(item.get(at)) }) && (hole != textHole || isTypedLike(g.places.groups[at])) {
				slots = append(slots, s)
			}
		}
	}
	return slots
}

func (g *guesser) runs(items []*node) (rules []*rule) {
	for _, s := range g.slots(items, textHole, countHole, negativeHole, quoteHole) {
		meanings := map[string][]string{textHole: {"insert"}, negativeHole: {"delete"}, countHole: {"keep", "delete"}, quoteHole: {"keep", "delete"}}
		for _, does := range meanings[s.hole] {
			rules = append(rules, &rule{does, g.wordOf(items[0]), []slot{s}})
		}
	}
	return rules
}

func (g *guesser) steps(items []*node) (rules []*rule) {
	measures, texts := g.slots(items, countHole, negativeHole, toHole, quoteHole), g.slots(items, textHole)
	for _, at := range g.slots(items, atHole) {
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
	if !known.has(textHole) {
		holes = []string{textHole}
	} else if !known.removes() {
		holes = []string{countHole, negativeHole, toHole, quoteHole}
	}
	simplest := g.shapes[slices.IndexFunc(g.shapes, func(shape []*node) bool { return f.ruleFor(shape[0]) == known })][0]
	for _, s := range g.slots(items, holes...) {
		if !s.takes(simplest.get(s.at)) {
			rules = append(rules, known.with(s))
		}
	}
	return rules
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
