package replay

import (
	"slices"

	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
)

// A load is the document as the server gave it to a page.
type load struct {
	number int
	texts  *engine.Texts
	// latest is what each page had by then, and head the newest revision among those.
	latest []*engine.Texts
	head   int
	// hasCaughtUp means that revisions after the load brought its page to one of latest.
	hasCaughtUp bool
}

func (p *page) loaded() {
	l := &load{number: p.Plain.Head(), texts: p.Plain.Latest().Texts}
	for _, other := range p.pages {
		if other.latest != nil {
			l.latest, l.head = append(l.latest, other.latest), max(l.head, other.head)
		}
	}
	if p.Loads++; p.Loads == 1 {
		p.opened = p.now
	}
	p.loads, p.load = append(p.loads, l), l
	p.head, p.latest, p.newest = l.number, l.texts, p
	p.typed.addPiece(rawjson.FromUnits(l.texts.Units()))
}

func (l *load) isLatest(texts *engine.Texts) bool {
	return slices.ContainsFunc(l.latest, func(latest *engine.Texts) bool { return same(latest, texts) })
}

// compareLoads holds each later load against what the edits made. An editor that numbers
// no revisions starts each from 0, and some start every page alike and then send it all the edits.
func (r *run) compareLoads() {
	for _, l := range r.loads[min(1, len(r.loads)):] {
		made, isMade := r.made[l.number]
		switch startsAlike := l.number == r.loads[0].number && same(l.texts, r.loads[0].texts); {
		case isMade && same(made, l.texts), !isMade && l.isLatest(l.texts), startsAlike && l.hasCaughtUp:
			r.Confirmed++
		case isMade || l.number <= l.head:
			r.Positions.add(Diverged)
		}
	}
}

func same(a, b *engine.Texts) bool { return written(a).Equal(written(b)) }

// written leaves out the texts that have only their last newline, which a load need not mention.
func written(texts *engine.Texts) *engine.Texts {
	kept := texts.Clone()
	for name, text := range texts.All() {
		if name != "" && text.Len() == 1 && text.Units(0, 1)[0] == '\n' {
			kept.Delete(name)
		}
	}
	return kept
}
