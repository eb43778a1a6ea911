package learn

import (
	"maps"
	"slices"
)

// maxSelves is how many names a page may have had. A server may give it one for each connection.
const maxSelves = 8

// A naming says how a page knows its own edits when they come back.
type naming struct {
	// authors holds, by site, the place of the author in a record.
	authors map[string]path
	// selves are the leaves that tell a page its name, and own the names by page.
	selves map[*node]bool
	own    map[pageName]bool
}

type pageName struct {
	page int
	name string
}

func (n *naming) isOwn(e *edit) bool {
	if n == nil {
		return false
	}
	at, isNamed := n.authors[e.site]
	return isNamed && n.own[pageName{e.packet().page, e.record.get(at).word()}]
}

// naming looks for a value that the page was told or chose, and that its edits have when they come back
// or are acknowledged, and that the others' have not. It returns nil if there is none.
func (s *script) naming(acks *acknowledgement) *naming {
	var echoes, others []*edit
	last := map[int]*edit{}
	for _, p := range s.packets {
		for _, i := range s.in[p] {
			switch e := s.edits[i]; {
			case p.isSent:
				last[p.page] = e
			case !e.inserts():
			case last[p.page] != nil && last[p.page].equals(e):
				echoes = append(echoes, e)
			default:
				others = append(others, e)
			}
		}
	}
	if others == nil {
		return nil
	}
	sample := slices.Concat(echoes, others)[0]
	for at, leaf := range sample.record.leaves(sample.list) {
		// A few equal numbers are chance.
		isChance := !leaf.isText() && 2*len(echoes) < len(s.editsGoing(true)) && !isOwnerName(at.name())
		if isChance || slices.Contains(leaf.packet.tags, leaf.path) {
			continue
		}
		mine := map[pageName]bool{}
		for _, e := range echoes {
			if leaf := e.record.get(at); e.site == sample.site && leaf.isScalar() {
				mine[pageName{e.packet().page, leaf.word()}] = true
			}
		}
		for _, p := range s.packets {
			if acks != nil && acks.packets[p] && p.get(at).isScalar() {
				mine[pageName{p.page, p.get(at).word()}] = true
			}
		}
		theirs := map[pageName]bool{}
		for _, e := range others {
			if name := (pageName{e.packet().page, e.record.get(at).word()}); e.record.get(at).isScalar() && !mine[name] {
				theirs[name] = true
			}
		}
		hasBoth := slices.ContainsFunc(slices.Collect(maps.Keys(mine)), func(own pageName) bool {
			return slices.ContainsFunc(slices.Collect(maps.Keys(theirs)), func(other pageName) bool { return other.page == own.page })
		})
		if len(mine) == 0 || len(theirs) == 0 || !hasBoth && !leaf.isText() || len(mine) > maxSelves {
			continue
		}
		if n := s.selves(mine, theirs, hasBoth, acks); n != nil {
			s.findAuthors(n, theirs, at)
			return n
		}
	}
	return nil
}

// selves finds the messages that say which names are the page's: those that the server starts with, or else its own.
func (s *script) selves(mine, theirs map[pageName]bool, hasBoth bool, acks *acknowledgement) *naming {
	type place struct {
		isSent bool
		kind   string
		at     path
	}
	var places grouping[place, *node]
	start := slices.IndexFunc(s.packets, func(p *packet) bool { return p.isSent && s.in[p] != nil })
	if s.first != nil {
		start = s.first.index
	}
	for _, p := range s.packets {
		if p.isSent || s.in[p] == nil && (acks == nil || !acks.packets[p]) {
			for at, leaf := range p.leaves(nil) {
				if canBeTag(leaf) && !slices.Contains(p.tags, at) {
					places.add(place{p.isSent, p.kind, at}, leaf)
				}
			}
		}
	}
	n := &naming{authors: map[string]path{}, selves: map[*node]bool{}, own: map[pageName]bool{}}
	for _, isWanted := range []func(first *packet) bool{
		func(first *packet) bool { return !first.isSent && first.index <= start },
		func(first *packet) bool { return first.isSent },
		func(*packet) bool { return true },
	} {
		var numbers []*node
		for _, leaves := range places.all {
			names, pages := map[pageName]bool{}, map[int]bool{}
			for _, leaf := range leaves {
				names[pageName{leaf.packet.page, leaf.word()}], pages[leaf.packet.page] = true, true
			}
			fits := isWanted(leaves[0].packet) && len(names) <= 2*maxSelves
			for name := range mine {
				fits = fits && names[name]
			}
			for name := range theirs {
				// That the page has another name shows only where it has one at all.
				fits = fits && !names[name] && (pages[name.page] || hasBoth)
			}
			if fits && leaves[0].isText() {
				n.add(leaves)
			} else if fits && (numbers == nil || isOwnerName(leaves[0].path.name()) || distinct(numbers) == 1 && distinct(leaves) > 1) {
				// A small number can be equal by chance, so only the likeliest place is taken.
				numbers = leaves
			}
		}
		if n.add(numbers); len(n.selves) > 0 {
			return n
		}
	}
	return nil
}

func (n *naming) add(leaves []*node) {
	for _, leaf := range leaves {
		n.selves[leaf], n.own[pageName{leaf.packet.page, leaf.word()}] = true, true
	}
}

func (s *script) findAuthors(n *naming, theirs map[pageName]bool, usual path) {
	for site, edits := range groupBy(s.editsGoing(false), func(e *edit) string { return e.site }).all {
		for at, leaf := range edits[0].record.leaves(edits[0].list) {
			name := pageName{leaf.packet.page, leaf.word()}
			isAuthor := at.tail() == usual.tail() && (at == usual || at.name() != "") || leaf.isText() && (n.own[name] || theirs[name])
			if isAuthor && !slices.Contains(leaf.packet.tags, leaf.path) && every(edits, func(e *edit) bool { return e.record.get(at).isScalar() }) {
				n.authors[site] = at
				break
			}
		}
	}
}
