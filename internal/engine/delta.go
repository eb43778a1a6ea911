package engine

import (
	"slices"

	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// The kinds of Op.
const (
	Keep   = '='
	Remove = '-'
	Insert = '+'
)

// An Op keeps, removes or inserts a run of units.
type Op struct {
	Kind  byte
	Units int
	// Lines is for an editor that counts the newlines of a run. Such a run ends in one.
	Lines int
	// Attribs is the run's formatting, in the adapter's spelling.
	Attribs string
	// WinsTies and IsMarker follow from Attribs. The asterisks of a marker are the editor's own.
	WinsTies, IsMarker bool
}

func (o Op) sized(units, lines int) Op {
	o.Units, o.Lines = units, lines
	return o
}

// Marks is the op's Marker.
func (o Op) Marks(_ int, unit uint16) bool { return o.IsMarker && unit == '*' }

// A Delta turns one text into another. What its ops do not reach is kept.
type Delta struct {
	OldLen int
	Ops    []Op
	// Bank is all the inserted text.
	Bank []uint16
	// Pool is what the ops' Attribs refer to, if they refer to anything.
	Pool *rawjson.Value
}

// IsWhole reports whether the lengths agree.
func (d Delta) IsWhole() bool {
	inserted, passed := 0, 0
	for _, o := range d.Ops {
		switch {
		case o.Units <= 0 || o.Units > max(d.OldLen, len(d.Bank)):
			return false
		case o.Kind == Insert:
			inserted += o.Units
		case o.Kind == Keep || o.Kind == Remove:
			passed += o.Units
		default:
			return false
		}
	}
	return inserted == len(d.Bank) && passed <= d.OldLen
}

// NewLen returns the length of the text that it makes.
func (d Delta) NewLen() int {
	n := d.OldLen + len(d.Bank)
	for _, o := range d.Ops {
		if o.Kind == Remove {
			n -= o.Units
		}
	}
	return n
}

// Runs yields each op with the text that it inserts, if any.
func (d Delta) Runs(yield func(Op, []uint16) bool) {
	bank := d.Bank
	for _, o := range d.Ops {
		var text []uint16
		if o.Kind == Insert {
			text, bank = bank[:o.Units], bank[o.Units:]
		}
		if !yield(o, text) {
			return
		}
	}
}

// Apply returns the stored text after the delta, if the delta is for that text.
func (d Delta) Apply(text editor.Layout) (editor.Layout, bool) {
	if d.OldLen != text.Len() {
		return text, false
	}
	var edit editor.Edit
	finish := func() {
		if edit.Remove+len(edit.Insert) > 0 {
			text = text.Apply(edit)
		}
	}
	for o, inserted := range d.Runs {
		switch o.Kind {
		case Insert:
			edit.Insert = append(edit.Insert, inserted...)
		case Remove:
			edit.Remove += o.Units
		default:
			finish()
			edit = editor.Edit{At: edit.At + len(edit.Insert) + o.Units}
		}
	}
	finish()
	return text, true
}

// ApplyTo is Apply for any units, which must be as many as OldLen.
func (d Delta) ApplyTo(text []uint16) []uint16 {
	after := make([]uint16, 0, d.NewLen())
	for o, inserted := range d.Runs {
		switch o.Kind {
		case Insert:
			after = append(after, inserted...)
		case Keep:
			after, text = append(after, text[:o.Units]...), text[o.Units:]
		default:
			text = text[o.Units:]
		}
	}
	return append(after, text...)
}

// An Assembler puts ops in their usual form: like ones are merged, and no plain keep comes last.
type Assembler struct {
	// Late is the kind, if any, that comes second where text is replaced.
	Late       byte
	done, late []Op
}

// Add appends an op.
func (a *Assembler) Add(o Op) {
	switch {
	case o.Units == 0:
	case o.Kind == a.Late:
		a.late = merge(a.late, o)
	case o.Kind == Keep:
		a.done, a.late = merge(append(a.done, a.late...), o), a.late[:0]
	default:
		a.done = merge(a.done, o)
	}
}

// Finish returns the ops.
func (a *Assembler) Finish() []Op {
	ops := slices.Concat(a.done, a.late)
	for len(ops) > 0 && ops[len(ops)-1].Kind == Keep && ops[len(ops)-1].Attribs == "" {
		ops = ops[:len(ops)-1]
	}
	return ops
}

// merge appends an op. A run of like ops becomes at most two: its whole lines, and the rest.
func merge(ops []Op, o Op) []Op {
	for len(ops) > 0 {
		last := ops[len(ops)-1]
		if last.Kind != o.Kind || last.Attribs != o.Attribs || last.Lines > 0 && o.Lines == 0 {
			break
		}
		o.Units, o.Lines, ops = o.Units+last.Units, o.Lines+last.Lines, ops[:len(ops)-1]
	}
	return append(ops, o)
}
