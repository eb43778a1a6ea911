package ot

import (
	"maps"
	"slices"
	"strings"
)

// A markSet is everything attached to one unit, as a value for each layer.
// A layer is named by the command that writes it, less positions and value, so
// a snapshot can write any layer back. Sets are shared, and never changed.
type markSet map[string]string

// The values of these layers are a "sugid", as JSON, or "" for none.
const (
	suggestedInsertion = `{"ty":"iss"}`
	suggestedDeletion  = `{"ty":"msfd"}`
)

func styleLayer(ty, styleType, suggestion string) string {
	fields := typed(ty).with("st", quote(styleType))
	if suggestion != "" {
		fields = fields.with("sugid", quote(suggestion))
	}
	return string(fields.marshal())
}

func tetherLayer(id string) string { return string(typed("te").with("id", quote(id)).marshal()) }

// A palette numbers the distinct sets of a document, so that a unit costs four
// bytes however it is styled. Number 0 is the empty set.
type palette struct {
	sets    []markSet
	numbers map[string]uint32
	kinds   map[string]kind // of each layer
}

func newPalette() palette {
	return palette{sets: []markSet{{}}, numbers: map[string]uint32{"": 0}, kinds: map[string]kind{}}
}

func (p *palette) clone() palette {
	return palette{slices.Clone(p.sets), maps.Clone(p.numbers), maps.Clone(p.kinds)}
}

func (p *palette) number(set markSet) uint32 {
	var key strings.Builder
	for _, layer := range slices.Sorted(maps.Keys(set)) {
		key.WriteString(layer + "\x00" + set[layer] + "\x00")
	}
	n, known := p.numbers[key.String()]
	if !known {
		n = uint32(len(p.sets))
		p.sets, p.numbers[key.String()] = append(p.sets, set), n
	}
	return n
}

// paint applies a marking edit to the units that it covers.
func (p *palette) paint(units []uint32, e edit) {
	p.kinds[e.target] = e.kind
	painted := map[uint32]uint32{}
	for i := 0; i < len(units); {
		old := units[i]
		n, known := painted[old]
		if !known {
			n = p.number(p.sets[old].after(e))
			painted[old] = n
		}
		for ; i < len(units) && units[i] == old; i++ {
			units[i] = n
		}
	}
}

func (s markSet) after(e edit) markSet {
	next := maps.Clone(s)
	switch {
	case e.kind == styles:
		old := objectOrEmpty([]byte(s[e.target]))
		next[e.target] = string(append(old, objectOrEmpty(e.fields.get("sm"))...).sorted().marshal())
	case e.fields.text("ty") == "usfd":
		delete(next, e.target)
	case e.kind == marksDeletion:
		next[e.target] = string(e.fields.get("sugid"))
	default:
		next[e.target] = ""
	}
	return next
}

func objectOrEmpty(data []byte) object {
	o, err := parseObject(data)
	if err != nil {
		return nil
	}
	return o
}

// A run is a longest range over which one layer has one value.
type run struct {
	start, end int
	value      string
}

// runs lists the runs of every layer, given the set number of each position.
func (p *palette) runs(units []uint32) map[string][]run {
	layers := map[string][]run{}
	for start := 0; start < len(units); {
		end := start
		for end+1 < len(units) && units[end+1] == units[start] {
			end++
		}
		for layer, value := range p.sets[units[start]] {
			runs := layers[layer]
			if last := len(runs) - 1; last >= 0 && runs[last].end == start-1 && runs[last].value == value {
				runs[last].end = end
			} else {
				layers[layer] = append(runs, run{start, end, value})
			}
		}
		start = end + 1
	}
	return layers
}
