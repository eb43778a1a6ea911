package learn

import (
	"cmp"
	"slices"
	"strings"

	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
)

// maxTagDepth is how far into a packet the word that names it is looked for.
const maxTagDepth = 3

var (
	isTagWord   = screen.Whole(`[A-Za-z_$+=-][\w$:./ -]{0,39}`)
	isTagName   = screen.Whole(`(?i)a|t|e|type|_type|event|action|cmd|command|kind|method|verb|(msg|message|event)_?type`)
	isOwnerName = screen.Whole(`(?i).*(user|author|owner|client|nick|login|mail|token|secret|session|room|doc|title|key|id)(_?name)?|who|by|from|src`)
)

// findKinds sorts the packets by the words that go with their shapes, or failing any, by their members' names.
func (t *traffic) findKinds() {
	known := map[path]bool{}
	for range 2 { // What one direction shows to be a tag is one in the other too.
		for _, isSent := range []bool{false, true} {
			packets := t.going(isSent)
			for _, p := range packets {
				p.kind, p.tags = "", nil
			}
			t.sortByTags(filter(packets, func(p *packet) bool { return !p.isText() }), known, 0)
		}
	}
	for _, p := range t.packets {
		if p.tags == nil {
			p.kind = outline(p.node, 1)
		}
	}
}

// outline spells the shape of a value, down to a depth, without what its lists hold.
func outline(n *node, depth int) string {
	switch {
	case n.is(rawjson.String) && n.kids != nil:
		return outline(n.kids[0], depth)
	case n.isScalar():
		return either(n.isText(), "s", "n")
	case n.is(rawjson.Array) && n.parent != nil && n.step != inJSON:
		return "[]"
	case depth == 0:
		return either(n.kids != nil, "{}", "-")
	}
	var parts []string
	for _, kid := range n.kids {
		if depth == 1 && n.is(rawjson.Object) {
			parts = append(parts, kid.step)
		} else {
			parts = append(parts, kid.step+outline(kid, depth-1))
		}
	}
	slices.Sort(parts)
	return "(" + strings.Join(parts, " ") + ")"
}

func (t *traffic) sortByTags(packets []*packet, known map[path]bool, level int) {
	shapes := map[*packet]string{}
	for _, p := range packets {
		shapes[p] = outline(p.node, 2*maxTagDepth)
	}
	for len(packets) > 0 && level < maxTagDepth {
		tag, isFound := t.bestTag(packets, shapes, known, level)
		if !isFound {
			return
		}
		known[tag] = true
		has := func(p *packet) bool { return p.get(tag).isScalar() }
		for word, group := range groupBy(filter(packets, has), func(p *packet) string { return p.get(tag).word() }).all {
			for _, p := range group {
				p.kind, p.tags = p.kind+string(tag)+"="+word, append(p.tags, tag)
			}
			t.sortByTags(group, known, level+1)
		}
		packets = filter(packets, func(p *packet) bool { return !has(p) })
	}
}

func (t *traffic) bestTag(packets []*packet, shapes map[*packet]string, known map[path]bool, level int) (best path, isFound bool) {
	var places grouping[path, *node]
	for _, p := range packets {
		for at, leaf := range p.leaves(nil) {
			if canBeTag(leaf) && !slices.Contains(p.tags, at) {
				places.add(at, leaf)
			}
		}
	}
	bestScore := 0
	for at, leaves := range places.all {
		words := groupBy(leaves, (*node).word)
		seen := groupBy(leaves, func(n *node) string { return shapes[n.packet] })
		isNamed := known[at] || isTagName(at.name()) || at == "/0" || strings.HasSuffix(string(at), inJSON+"/0")
		areCodes := !slices.ContainsFunc(leaves, (*node).isText)
		// Each word has few shapes, and there is a shape that some word never has.
		splits := len(words.keys) > 1 && len(words.keys) <= 2*len(seen.keys) && slices.ContainsFunc(seen.keys, func(shape string) bool {
			return distinct(seen.groups[shape]) < len(words.keys)
		})
		switch {
		case level > 0 && (len(leaves) < len(packets) || areCodes && !isNamed):
		case isOwnerName(at.name()) || !t.areWords(words.keys, areCodes):
		case areCodes && !areCodesOfShapes(words, shapes, isNamed, len(packets)):
		case splits || isNamed && len(words.keys) <= 4*len(seen.keys):
			score := 2*len(seen.keys) + len(words.keys)
			if isNamed {
				score *= 2
			}
			if score > bestScore {
				best, bestScore = at, score
			}
		}
	}
	return best, bestScore > 0
}

// canBeTag leaves out what lies deep, or in a list that is not the packet itself.
func canBeTag(leaf *node) bool {
	depth := 0
	for n := leaf.parent; n != nil; n = n.parent {
		if n.is(rawjson.Array) && n.parent != nil && n.step != inJSON {
			return false
		}
		if n.Kind() != rawjson.String {
			depth++
		}
	}
	return depth <= maxTagDepth
}

// areCodesOfShapes tells a number that names a message from a revision or a count, which run through many values in one shape.
func areCodesOfShapes(words *grouping[string, *node], shapes map[*packet]string, isNamed bool, packets int) bool {
	total, commonest := 0, 0
	for _, leaves := range words.all {
		total, commonest = total+len(leaves), max(commonest, len(leaves))
	}
	if isNamed {
		return commonest > 2
	}
	shapesOf := func(word string) int {
		return len(groupBy(words.groups[word], func(n *node) string { return shapes[n.packet] }).keys)
	}
	return 10*total >= 9*packets && commonest > 4 && shapesOf(slices.MaxFunc(words.keys, func(a, b string) int { return cmp.Compare(shapesOf(a), shapesOf(b)) })) <= 4
}

// areWords reports whether a programmer could have chosen all of some values.
func (t *traffic) areWords(words []string, areCodes bool) bool {
	return every(words, func(word string) bool {
		if areCodes {
			return len(word) <= 3 && strings.Trim(word, "0123456789") == ""
		}
		// A page at /notes/1/edit may well send messages called edit.
		return isTagWord(word) && !isAddress(word) && (t.secrets.allows(word) || len(words) > 2 && t.secrets.isOnlyInAddress(word))
	})
}
