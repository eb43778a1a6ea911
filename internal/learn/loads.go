package learn

import (
	"slices"
	"strings"
)

// A loading is a guess at where the whole text arrives.
type loading struct {
	// texts holds the text in each packet that has it. With none, the text starts empty.
	texts map[*packet]string
	at    path
	first *packet
	// isNew means that first has no text, because the page went on to make the document.
	isNew bool
	// grows means that the text came again, with more in it. One that did not is kept only to say that the reload is missing.
	grows bool
}

// A loadFinder knows the characters that may have been typed into a source.
type loadFinder struct {
	typed map[rune]bool
	// before holds what was received before the first edit.
	before []*packet
	// strings are the loads that are one string.
	strings []*loading
}

type loadPlace struct {
	kind string
	at   path
}

func newLoadFinder(s *source, received []*packet) *loadFinder {
	f := &loadFinder{typed: map[rune]bool{}, before: filter(received, func(p *packet) bool { return p.index < s.packets[0].index })}
	for _, leaves := range s.places().all {
		if isTypedLike(leaves) {
			for _, leaf := range leaves {
				for _, r := range leaf.Text() {
					f.typed[r] = true
				}
			}
		}
	}
	var places grouping[loadPlace, *node]
	for _, p := range received {
		for at, leaf := range p.leaves(nil) {
			if at != "" && leaf.isText() && !slices.Contains(p.tags, at) {
				places.add(loadPlace{siteKind(p), at}, leaf)
			}
		}
	}
	for _, nodes := range places.all {
		f.strings = f.add(f.strings, nodes, (*node).Text)
	}
	return f
}

// isTypedLike reports whether some strings vary as typed text does, and not as ids or hashes.
func isTypedLike(leaves []*node) bool {
	texts := filter(leaves, (*node).isText)
	return distinct(texts) >= minTexts && 2*count(texts, func(n *node) bool { return len(n.Text()) >= 16 && !strings.Contains(n.Text(), " ") }) < len(texts)
}

// add takes a place for a load if the page had a text there before it typed, and that later came with what was typed.
func (f *loadFinder) add(found []*loading, nodes []*node, textOf func(*node) string) []*loading {
	l, start := &loading{texts: map[*packet]string{}, at: nodes[0].path, first: nodes[0].packet}, textOf(nodes[0])
	if !slices.Contains(f.before, l.first) {
		// A document that is yet to be made comes in the same kind of packet, with nothing in the place of its text.
		i := slices.IndexFunc(f.before, func(p *packet) bool { return p.tags != nil && p.kind == l.first.kind && p.get(l.at) == nil })
		if i < 0 {
			return found
		}
		l.first, l.isNew, start = f.before[i], true, ""
		l.texts[l.first] = ""
	}
	for _, n := range nodes {
		text := []rune(textOf(n))
		// The second page may have typed other characters.
		isTyped := 2*count(text, func(r rune) bool { return f.typed[r] || strings.ContainsRune(start, r) }) >= len(text)
		l.texts[n.packet], l.grows = textOf(n), l.grows || isTyped && len(textOf(n)) > len(start)
	}
	if l.grows || !l.isNew && strings.TrimSpace(start) == "" {
		return append(found, l)
	}
	return found
}

// creation returns the edit that gave a new document its first text, which has the name that it has in a load.
func (s *script) creation(first *edit) *edit {
	for _, p := range s.packets[s.first.index:first.packet().index] {
		for at, leaf := range p.leaves(nil) {
			if p.isSent && p.kind == first.packet().kind && leaf.isText() && at.tail() == s.at.tail() {
				r := &rule{does: "insert", slots: []slot{{"$document", at}}}
				return &edit{record: p.node, parts: []part{{rule: r, item: p.node, text: leaf.Text()}}, creates: true}
			}
		}
	}
	return nil
}

// loadings adds the loads that are lists of insertions, and the guess that there is none.
func (f *loadFinder) loadings(form *form, heard []*edit) []*loading {
	found := slices.Clone(f.strings)
	for _, edits := range groupBy(heard, func(e *edit) string { return e.site }).all {
		texts, nodes := map[*node]string{}, []*node(nil)
		for _, e := range edits {
			if form.isRuns && !e.isListed() && every(e.parts, func(p part) bool { return p.does == "insert" }) {
				for _, p := range e.parts {
					texts[e.list] += p.text
				}
				nodes = append(nodes, e.list)
			}
		}
		if len(nodes) == len(edits) {
			found = f.add(found, nodes, func(n *node) string { return texts[n] })
		}
	}
	// Without a load, a page that is opened late gets the edits from the first on.
	if len(heard) >= len(form.packets) {
		found = append(found, &loading{})
	}
	return found
}
