package gdocs

import (
	"maps"
	"slices"
	"strconv"

	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// A row can only be mapped on the revision before it. When one overtakes another
// the editor sees the gap too, and asks /delta for what it lacks, so we ask for
// nothing ourselves. It gets the early row hollow, and the whole one with that answer.
type gap struct {
	// rows holds the early rows as they are stored, each in a change with its token.
	rows  map[int]string
	bytes int
	// askedFrom is the first revision of the editor's last catch-up.
	askedFrom int
}

func (g *gap) hold(r row) {
	if g.rows == nil {
		g.rows = map[int]string{}
	}
	change := rawjson.NewObject().Set("c", rawjson.NewArray(r.Value))
	if r.token != nil {
		change.Set("t", r.token)
	}
	g.drop(r.revision)
	g.rows[r.revision] = change.String()
	g.bytes += len(g.rows[r.revision])
}

func (g *gap) drop(revision int) {
	g.bytes -= len(g.rows[revision])
	delete(g.rows, revision)
}

func (g *gap) spell() *rawjson.Value {
	changes := rawjson.NewArray()
	for _, revision := range slices.Sorted(maps.Keys(g.rows)) {
		change, _ := rawjson.Parse(g.rows[revision])
		changes.Items = append(changes.Items, change)
	}
	return changes
}

// decodeAhead deals with a row that follows a gap. The editor ignores one in the answer to a save.
func (s *session) decodeAhead(r row, byChannel bool, result *editor.Result) {
	if s.acknowledge(r, result); byChannel {
		s.gap.hold(r)
		result.Keep = editor.KeepReceived
	}
	if s.wide = s.decodeUnplaced(r).wide || s.wide; s.wide {
		r.hollow()
	}
}

// decodeUnplaced decrypts a row whose revision before is not held. Its positions are right only without wide cells.
func (s *session) decodeUnplaced(r row) *decoder {
	d := &decoder{key: s.key, tabs: tabs{}, lost: true}
	d.decode(flatten(r.command()))
	d.inClear = 0
	return d
}

// hollow leaves the row's numbers, which acknowledge a save and show a gap.
func (r row) hollow() { r.Items[0] = newCommand("null") }

func (s *session) noteCatchUp(startRev string) {
	if from, err := strconv.Atoi(startRev); err == nil {
		s.gap.askedFrom = from
		s.note("catchUp", rawjson.NewInt(from))
	}
}

// completeCatchUp adds to the answer of /delta the early rows that follow its
// last. The editor has them queued, and would apply a hollow one next.
func (s *session) completeCatchUp(answer *rawjson.Value, result *editor.Result) {
	rows := answer.Get("mu")
	if rows.Kind() != rawjson.Array || len(s.gap.rows) == 0 {
		return
	}
	next := s.gap.askedFrom
	if last, isRow := asRow(rows.At(len(rows.Items) - 1)); isRow {
		next = last.revision + 1
	}
	for ; s.gap.rows[next] != ""; next++ {
		change, _ := rawjson.Parse(s.gap.rows[next])
		rows.Items = append(rows.Items, change.Get("c").At(0))
		if token := change.Get("t"); token != nil {
			answer.Set("a", token)
		}
	}
	for revision := range s.gap.rows {
		if revision < next {
			s.gap.drop(revision)
		}
	}
	result.Keep = editor.KeepReceived
}
