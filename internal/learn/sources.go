package learn

import (
	"cmp"
	"slices"

	"inkveil/editor/rawjson"
)

// minTexts is how many different strings a place must have had for typed text to be looked for there.
const minTexts = 3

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
			if n.is(rawjson.Array) && n.parent != nil {
				lists.add(place{siteKind(p), n.path}, n)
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
