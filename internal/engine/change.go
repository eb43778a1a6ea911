package engine

import (
	"slices"

	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// A Change is one edit: deltas, each of which applies after the one before. Most editors send one.
type Change []Delta

// Apply returns the stored text after the change, if the change is for that text.
func (c Change) Apply(text editor.Layout) (editor.Layout, bool) {
	for _, d := range c {
		var fits bool
		if text, fits = d.Apply(text); !fits {
			return text, false
		}
	}
	return text, len(c) > 0
}

// ApplyTo is Apply for any units, which must be those that the change is for.
func (c Change) ApplyTo(text []uint16) []uint16 {
	for _, d := range c {
		text = d.ApplyTo(text)
	}
	return text
}

// Bank returns all that it inserts.
func (c Change) Bank() (bank []uint16) {
	if len(c) == 1 {
		return c[0].Bank
	}
	for _, d := range c {
		bank = append(bank, d.Bank...)
	}
	return bank
}

// Text returns what it inserts, with a line break wherever it jumps.
func (c Change) Text() string {
	var text []uint16
	end := -1
	for _, d := range c {
		at := 0
		for o, inserted := range d.Runs {
			if o.Kind == Remove {
				end = -1
				continue
			}
			if o.Kind == Insert {
				if at != end && len(text) > 0 {
					text = append(text, '\n')
				}
				text, end = append(text, inserted...), at+o.Units
			}
			at += o.Units
		}
	}
	return rawjson.FromUnits(text)
}

func (c Change) movesText() bool {
	return slices.ContainsFunc(c, func(d Delta) bool { return len(d.Bank) > 0 || d.NewLen() != d.OldLen })
}

func (c Change) equals(other Change) bool {
	return slices.EqualFunc(c, other, func(a, b Delta) bool { return slices.Equal(a.Ops, b.Ops) && slices.Equal(a.Bank, b.Bank) })
}

// Spell returns the change as JSON, for a memo.
func (c Change) Spell() *rawjson.Value {
	spelt := rawjson.NewArray()
	for _, d := range c {
		ops := rawjson.NewArray()
		for _, o := range d.Ops {
			ops.Items = append(ops.Items, rawjson.NewArray(rawjson.NewInt(int(o.Kind)), rawjson.NewInt(o.Units),
				rawjson.NewInt(o.Lines), rawjson.NewText(o.Attribs), flag(o.WinsTies), flag(o.IsMarker)))
		}
		spelt.Items = append(spelt.Items, rawjson.NewArray(rawjson.NewInt(d.OldLen), ops, rawjson.NewUnits(d.Bank), d.Pool))
	}
	return spelt
}

// ReadChange reverses Spell. It returns nil for anything else.
func ReadChange(spelt *rawjson.Value) (c Change) {
	for _, v := range spelt.List() {
		d := Delta{OldLen: numberOf(v.At(0)), Bank: v.At(2).Units(), Pool: v.At(3)}
		for _, o := range v.At(1).List() {
			d.Ops = append(d.Ops, Op{
				byte(numberOf(o.At(0))), numberOf(o.At(1)), numberOf(o.At(2)), o.At(3).Text(), numberOf(o.At(4)) == 1, numberOf(o.At(5)) == 1,
			})
		}
		if c = append(c, d); !d.IsWhole() || v.Kind() != rawjson.Array {
			return nil
		}
	}
	return c
}
