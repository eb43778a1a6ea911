package learn

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"inkveil/editor/rawjson"
	"inkveil/internal/recipe"
)

// A part is a run or a step, as a rule reads it.
type part struct {
	*rule
	item *node
	// at and removed count the editor's units. A run that keeps has its length in removed.
	at, removed int
	text, quote string
}

func (r *rule) read(item *node) part {
	p := part{rule: r, item: item}
	for _, s := range r.slots {
		leaf := item.get(s.at)
		switch n, _ := leaf.number(); s.hole {
		case recipe.TextHole:
			p.text = leaf.Text()
		case recipe.QuoteHole:
			p.quote, p.removed = leaf.Text(), len(leaf.Text())
		case recipe.AtHole:
			p.at = n
		case recipe.ToHole:
			p.removed = n - p.at
		default:
			p.removed = max(n, -n)
		}
	}
	return p
}

// An edit is one that was sent or received.
type edit struct {
	// record is the packet, or the edit's item in a packet's list of them.
	record *node
	// list holds the parts, unless the edit is one step.
	list  *node
	parts []part
	// site is the same for the received edits that one template could be for.
	site string
	// creates means that its one part is the first text of a new document.
	creates bool
}

func (e *edit) packet() *packet { return e.record.packet }
func (e *edit) isListed() bool  { return e.record.parent != nil }

// equals reports whether two edits may be one. It does not ask what a step removes, so that guesses at that can share an order.
func (e *edit) equals(other *edit) bool {
	return slices.EqualFunc(e.parts, other.parts, func(a, b part) bool {
		if e.list != nil {
			return a.rule == b.rule && a.at == b.at && a.removed == b.removed && a.text == b.text
		}
		return a.text == b.text && (a.text == "" || a.at == b.at)
	})
}

func (e *edit) inserts() bool {
	return slices.ContainsFunc(e.parts, func(p part) bool { return p.text != "" })
}

// readList returns the parts in a list, if the form can read them all.
func (f *form) readList(list *node) (parts []part, isRead bool) {
	for _, item := range list.kids {
		r := f.ruleFor(item)
		if r == nil {
			return nil, false
		}
		parts = append(parts, r.read(item))
	}
	return parts, true
}

func (f *form) sent() (edits []*edit) {
	for i, p := range f.packets {
		e := &edit{record: p.node}
		if !f.isInline {
			e.list = f.lists[i]
			e.parts, _ = f.readList(e.list)
		} else if r := f.ruleFor(p.node); r != nil {
			e.parts = []part{r.read(p.node)}
		}
		edits = append(edits, e)
	}
	return edits
}

// heard finds, in what was received, all that the form can read.
func (f *form) heard(received []*packet, otherKinds map[string]bool) (edits []*edit) {
	f.findShift(received)
	for _, p := range received {
		if f.isInline && p.isNamed() && otherKinds[p.kind] {
			continue
		}
		found := map[*node]*edit{}
		var holders []*node
		for n := range p.all {
			if len(holders) > 0 && n.path.isWithin(holders[len(holders)-1].path) {
				continue
			}
			if e := f.hear(n); e != nil {
				found[n], holders = e, append(holders, n)
			}
		}
		for _, holder := range holders {
			e := found[holder]
			e.record, e.site = p.node, siteKind(p)+string(holder.path)
			for n := holder; n.parent != nil && n.parent.parent != nil && !e.isListed(); n = n.parent {
				rest := holder.path[len(n.path):]
				if n.parent.is(rawjson.Array) && every(n.parent.kids, func(kid *node) bool { return found[kid.get(rest)] != nil }) {
					e.record, e.site = n, siteKind(p)+string(n.parent.path.then(anyItem)+rest)
				}
			}
			edits = append(edits, e)
		}
	}
	// Numbers in a list can look like runs, so a site must have had text.
	hasText := map[string]bool{}
	for _, e := range edits {
		hasText[e.site] = hasText[e.site] || e.inserts() || e.list.get("/0").is(rawjson.Object) || f.isInline && (e.packet().isNamed() || hasSameNames(e, f.packets))
	}
	return filter(edits, func(e *edit) bool { return hasText[e.site] })
}

func hasSameNames(e *edit, sent []*packet) bool {
	at := e.parts[0].item.get(e.parts[0].slots[0].at).path
	return slices.ContainsFunc(sent, func(p *packet) bool { return p.kind == e.parts[0].word && p.get(at) != nil })
}

// isNamed reports whether a packet has a word for its kind.
func (p *packet) isNamed() bool { return p.tags != nil || p.isKeyed() }

// findShift finds how far the items of a step that is a list move when it is received: so far that the most texts are found.
func (f *form) findShift(received []*packet) {
	const reach = 3
	r, most := f.rules[slices.IndexFunc(f.rules, func(r *rule) bool { return r.has(recipe.TextHole) })], 0
	if _, last := r.slots[0].at.cut(); !f.isInline || keyOf(last) != "" {
		return
	}
	for shift := -reach; shift <= reach; shift++ {
		texts := map[string]bool{}
		for _, p := range received {
			for n := range p.all {
				if moved := r.movedTo(n, shift); moved != nil && !looksRandom(moved.read(n).text) {
					texts[moved.read(n).text] = true
				}
			}
		}
		if len(texts) > most {
			most, f.shift = len(texts), shift
		}
	}
}

func siteKind(p *packet) string {
	if p.tags == nil {
		return ""
	}
	return p.kind
}

// hear returns the edit that a part of a received packet is, or nil.
func (f *form) hear(n *node) *edit {
	if !f.isInline {
		if !n.is(rawjson.Array) || n.parent == nil {
			return nil
		}
		if parts, isRead := f.readList(n); isRead {
			return &edit{list: n, parts: parts}
		}
		return nil
	}
	if n.Kind() < rawjson.Array {
		return nil
	}
	var fitting []*rule
	for _, r := range f.rules {
		if moved := r.movedTo(n, f.shift); moved != nil {
			fitting = append(fitting, moved)
		}
	}
	if fitting == nil {
		return nil
	}
	return &edit{parts: []part{slices.MaxFunc(fitting, func(a, b *rule) int {
		return cmp.Or(cmp.Compare(a.likeness(n), b.likeness(n)), cmp.Compare(len(a.slots), len(b.slots)))
	}).read(n)}}
}

// movedTo returns the rule of a step that was sent, as it reads a received value with the same members or items. It may be nil.
func (r *rule) movedTo(n *node, shift int) *rule {
	if n.kids == nil {
		return nil
	}
	common, _ := r.slots[0].at.cut()
	for !every(r.slots, func(s slot) bool { return s.at.isWithin(common) }) {
		common, _ = common.cut()
	}
	var slots []slot
	for _, s := range r.slots {
		if s.at = s.at[len(common):]; shift != 0 {
			first, rest, _ := strings.Cut(string(s.at[1:]), "/")
			if index, err := strconv.Atoi(first); err == nil {
				s.at = path(strings.TrimSuffix("/"+strconv.Itoa(index+shift)+"/"+rest, "/"))
			}
		}
		if !s.takes(n.get(s.at)) {
			return nil
		}
		slots = append(slots, s)
	}
	return &rule{word: r.word, slots: slots}
}

// likeness counts the words of the rule's kind that a received value, or its packet's kind, has too.
func (r *rule) likeness(n *node) (shared int) {
	words := strings.ToLower(n.packet.kind)
	for _, kid := range n.kids {
		if kid.isText() && !r.uses(kid.path[len(n.path):]) {
			words += " " + strings.ToLower(kid.Text())
		}
	}
	for _, word := range tokens(strings.ToLower(r.word)) {
		if slices.Contains(tokens(words), word) || len(word) > 2 && strings.Contains(words, word) {
			shared++
		}
	}
	return shared
}
