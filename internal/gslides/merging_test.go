package gslides

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"inkveil/editor/rawjson"
)

// This file has a server of its own, which knows nothing of cells of ciphertext.

const (
	styleType, addType, dropType = 17, 22, 0
	// Lines are inserted and deleted by the types 23 to 26.
	firstLineType = 23
)

// An op is a command of the test's. Every shape is a table, and line is a row's or a column's number.
type op struct {
	ty       int
	id       string
	cell     place
	from, to int
	text     []uint16
	line     int
}

func (o op) isLine() bool { return o.ty >= firstLineType && o.ty < firstLineType+4 }
func (o op) axis() axis   { return axis((o.ty - firstLineType) / 2) }
func (o op) adds() bool   { return (o.ty-firstLineType)%2 == 0 }

func (o op) String() string {
	start := fmt.Sprintf(`[%d,%q,[%s]`, o.ty, o.id, o.cell)
	switch o.ty {
	case insertType:
		return fmt.Sprintf(`%s,%d,%s]`, start, o.from, rawjson.NewUnits(o.text))
	case deleteType:
		return fmt.Sprintf(`%s,%d,%d]`, start, o.from, o.to)
	case styleType:
		return fmt.Sprintf(`%s,%d,%d,[],[0,1]]`, start, o.from, o.to)
	case addType:
		return fmt.Sprintf(`[22,%q,[1,1],[1,1],[1,0,0,1,0,0],[],"p"]`, o.id)
	case dropType:
		return fmt.Sprintf(`[0,[%q]]`, o.id)
	}
	return fmt.Sprintf(`[%d,%q,%d]`, o.ty, o.id, o.line)
}

func spellOps(ops []op) string {
	var spelt []string
	for _, o := range ops {
		spelt = append(spelt, o.String())
	}
	return strings.Join(spelt, ",")
}

func readOps(commands *rawjson.Value) (ops []op) {
	number := func(v *rawjson.Value) int { n, _ := v.Int(); return n }
	for _, v := range commands.Items {
		cell, _ := readCell(v.At(2))
		o := op{number(v.At(0)), v.At(1).Text(), cell, number(v.At(3)), number(v.At(4)), v.At(4).Units(), number(v.At(2))}
		if o.ty == dropType {
			o.id = v.At(1).At(0).Text()
		}
		ops = append(ops, o)
	}
	return ops
}

// after returns o as it applies after another. Of two insertions at one place, the one that isLater goes second.
func (o op) after(other op, isLater bool) []op {
	switch {
	case o.id != other.id:
	case other.ty == dropType:
		return nil
	case other.isLine() && (o.isLine() && o.axis() == other.axis() || o.ty >= insertType && o.ty <= styleType):
		line := &o.cell[other.axis()]
		if o.isLine() {
			line = &o.line
		}
		isNew := o.isLine() && o.adds()
		switch {
		case other.adds() && (*line > other.line || *line == other.line && (isLater || !isNew)):
			*line++
		case !other.adds() && *line > other.line:
			*line--
		case !other.adds() && *line == other.line && !isNew:
			return nil
		}
	case o.cell == other.cell && o.ty >= insertType && o.ty <= styleType:
		return o.afterText(other, isLater)
	}
	return []op{o}
}

func (o op) afterText(other op, isLater bool) []op {
	switch n := len(other.text); {
	case other.ty == deleteType:
		shrink := func(at int) int { return at - max(0, min(at, other.to)-other.from) }
		if o.from, o.to = shrink(o.from), shrink(o.to); o.ty != insertType && o.from == o.to {
			return nil
		}
	case other.ty != insertType:
	case other.from < o.from || other.from == o.from && (isLater || o.ty != insertType):
		o.from, o.to = o.from+n, o.to+n
	case o.ty != insertType && other.from < o.to:
		tail := o
		tail.from, tail.to, o.to = other.from+n, o.to+n, other.from
		return []op{tail, o}
	}
	return []op{o}
}

// transform returns each list as it applies after the other.
func transform(earlier, later []op) (earlierAfter, laterAfter []op) {
	switch {
	case len(earlier) == 0 || len(later) == 0:
		return earlier, later
	case len(earlier) > 1:
		head, later := transform(earlier[:1], later)
		tail, later := transform(earlier[1:], later)
		return slices.Concat(head, tail), later
	case len(later) > 1:
		earlier, head := transform(earlier, later[:1])
		earlier, tail := transform(earlier, later[1:])
		return earlier, slices.Concat(head, tail)
	}
	return earlier[0].after(later[0], false), later[0].after(earlier[0], true)
}

// A grid has the text of each cell. A presentation is grids by their ids.
type (
	grid struct {
		size  place
		texts map[place][]uint16
	}
	presentation map[string]grid
)

func (p presentation) with(ops ...op) presentation {
	p = maps.Clone(p)
	for _, o := range ops {
		g := grid{p[o.id].size, maps.Clone(p[o.id].texts)}
		switch text := g.texts[o.cell]; {
		case o.ty == addType:
			g = grid{place{2, 2}, map[place][]uint16{}}
		case o.ty == insertType:
			g.texts[o.cell] = slices.Concat(text[:o.from], o.text, text[o.from:])
		case o.ty == deleteType:
			g.texts[o.cell] = slices.Concat(text[:o.from], text[o.to:])
		case o.isLine():
			clear(g.texts)
			for at, text := range p[o.id].texts {
				for _, moved := range (op{ty: insertType, id: o.id, cell: at}).after(o, true) {
					g.texts[moved.cell] = text
				}
			}
			if g.size[o.axis()]--; o.adds() {
				g.size[o.axis()] += 2
			}
		}
		if p[o.id] = g; o.ty == dropType {
			delete(p, o.id)
		}
	}
	return p
}

func (p presentation) texts(read func([]uint16) []uint16) map[string]string {
	texts := map[string]string{}
	for id, g := range p {
		for at, text := range g.texts {
			if len(text) > 0 {
				texts[at.nameIn(id)] = rawjson.FromUnits(read(text))
			}
		}
	}
	return texts
}

// randomOp returns something that an editor could do.
func (p presentation) randomOp(random *rand.Rand) op {
	ids := slices.Sorted(maps.Keys(p))
	if len(ids) == 0 || len(ids) < 2 && random.IntN(20) == 0 {
		return op{ty: addType, id: fmt.Sprintf("g%08x_0_0", random.Uint32())}
	}
	o := op{id: ids[random.IntN(len(ids))]}
	g := p[o.id]
	o.cell = place{random.IntN(max(1, g.size[rows])), random.IntN(max(1, g.size[columns]))}
	length := len(g.texts[o.cell])
	o.from = random.IntN(length + 1)
	switch roll := random.IntN(100); {
	case roll == 0:
		o.ty = dropType
	case roll < 15 || g.size[rows]*g.size[columns] == 0:
		o.ty = firstLineType + 2*random.IntN(2)
		if o.line = o.cell[o.axis()]; g.size[o.axis()] > 1+random.IntN(2) {
			o.ty++
		}
	case roll < 45 && o.from < length:
		o.ty, o.to = deleteType+roll%2, o.from+1+random.IntN(min(4, length-o.from))
	default:
		o.ty, o.text = insertType, rawjson.ToUnits([]string{"a", "the ", "é\n", "世界", "😀", "\ue904b"}[random.IntN(6)])
	}
	return o
}

// A server merges saves.
type server struct {
	// rows and states are by revision.
	rows   [][]op
	states []presentation
}

func newServer() *server { return &server{make([][]op, 2), []presentation{{}, {}}} }

func (s *server) take(base int, ops []op) {
	for _, row := range s.rows[base+1:] {
		_, ops = transform(row, ops)
	}
	s.rows, s.states = append(s.rows, ops), append(s.states, s.states[len(s.states)-1].with(ops...))
}

type person struct {
	*page
	sid string
	// plain and stored are the save on its way, which counts in base. It is waiting until its revision has come back.
	plain, stored []op
	base, saves   int
	isWaiting     bool
}

// Three editors save on stale revisions, while the cells turn wide and their hosts die. Each
// must be shown exactly the revisions that a second server makes of the same saves in clear.
func TestConcurrentEditorsSeeWhatTheyWouldInClear(t *testing.T) {
	for seed := range uint64(25) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { editTogether(t, rand.New(rand.NewPCG(seed, 1))) })
	}
}

func editTogether(t *testing.T, random *rand.Rand) {
	env, inClear, sealed := newEnv(t, random.IntN(60)), newServer(), newServer()
	var people []*person
	for _, sid := range []string{"a", "b", "c"} {
		p, _ := openPage(t, env, `[12,"p",0,0,[]]`)
		people = append(people, &person{page: p, sid: sid})
	}
	authors := make([]person, 2)
	for range 300 {
		switch p, roll := people[random.IntN(len(people))], random.IntN(40); {
		case roll < 2:
			p.killHost(roll == 0)
		case roll < 16 && p.plain != nil:
			inClear.take(p.base, p.plain)
			sealed.take(p.base, p.stored)
			authors, p.plain = append(authors, *p), nil
		case roll < 16 && !p.isWaiting:
			for range 1 + random.IntN(3) {
				p.plain = append(p.plain, inClear.states[p.head].with(p.plain...).randomOp(random))
			}
			p.base, p.saves, p.isWaiting = p.head, p.saves+1, true
			p.stored = readOps(p.save(p.base, p.sid, p.saves, spellOps(p.plain)))
		case p.head+1 < len(sealed.rows):
			p.head++
			author := authors[p.head]
			p.isWaiting = p.isWaiting && author.sid != p.sid
			shown := p.receive(parse(t, "["+spellOps(sealed.rows[p.head])+"]"), p.head, author.sid, author.saves)
			expect(t, spellOps(readOps(shown)), spellOps(inClear.rows[p.head]))

			want := fmt.Sprint(inClear.states[p.head].texts(slices.Clone))
			expect(t, p.texts(), want)
			expect(t, sealed.states[p.head].texts(func(stored []uint16) []uint16 {
				plain, _ := env.Key.ReservingPrivateUse().Decrypt(nil, stored)
				return plain
			}), want)
			if t.Failed() || p.last.Clear > 0 {
				t.Fatalf("at revision %d, with %q in clear", p.head, p.last.ClearRuns)
			}
		}
	}
	if len(sealed.rows) < 15 {
		t.Errorf("only %d revisions were made", len(sealed.rows))
	}
}
