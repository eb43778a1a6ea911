package engine

import (
	"slices"

	"inkveil/cipher"
	"inkveil/editor"
)

// cellsBefore counts the cells that start before a stored offset.
func cellsBefore(text editor.Layout, offset int) int {
	if offset == 0 {
		return 0
	}
	return text.ToShown(offset-1) + 1
}

func startsCell(text editor.Layout, offset int) bool {
	return text.ToShown(offset) == cellsBefore(text, offset)
}

// A decoder builds the delta that the editor must see. A cell belongs to
// the op that holds its first unit.
type decoder struct {
	key           *cipher.Key
	before, after editor.Layout
	out           Assembler
	bank          []uint16
}

// Decode translates the stored delta that turned before into after. Someone
// without the key can cut into a cell; cells that then read differently are replaced.
func (dialect Dialect) Decode(key *cipher.Key, before, after editor.Layout, stored Delta) Delta {
	d := decoder{key: key, before: before, after: after, out: Assembler{Late: dialect.Late}}
	from, to := 0, 0
	for _, o := range stored.Ops {
		switch o.Kind {
		case Insert:
			d.insert(to, o)
			to += o.Units
		case Remove:
			d.remove(from, o)
			from += o.Units
		default:
			d.keep(from, to, o)
			from, to = from+o.Units, to+o.Units
		}
	}
	d.keep(from, to, Op{Kind: Keep, Units: before.Len() - from})
	return Delta{before.Cells(), d.out.Finish(), d.bank, stored.Pool}
}

// read decrypts the cells that start in [from, to).
func (d *decoder) read(text editor.Layout, from, to int) []uint16 {
	plain, _ := d.key.Decrypt(nil, text.Units(text.ToStored(cellsBefore(text, from)), text.ToStored(cellsBefore(text, to))))
	return plain
}

func (d *decoder) insert(at int, o Op) {
	plain := d.read(d.after, at, at+o.Units)
	d.bank = append(d.bank, plain...)
	d.out.Add(o.sized(len(plain), o.Lines))
}

func (d *decoder) remove(at int, o Op) {
	d.out.Add(o.sized(cellsBefore(d.before, at+o.Units)-cellsBefore(d.before, at), o.Lines))
}

// keep keeps the cells that read as they did. Only those at either end of the
// run can differ, and none of those is a newline.
func (d *decoder) keep(from, to int, o Op) {
	head := 0
	for head < o.Units && (!startsCell(d.before, from+head) || !startsCell(d.after, to+head)) {
		head++
	}
	d.replace(from, to, head)
	if head == o.Units {
		return
	}
	end := d.before.ToStored(d.before.ToShown(from+o.Units-1)) - from
	if slices.Equal(d.read(d.before, from+end, from+o.Units), d.read(d.after, to+end, to+o.Units)) {
		end = o.Units
	}
	d.out.Add(o.sized(cellsBefore(d.before, from+end)-cellsBefore(d.before, from+head), o.Lines))
	d.replace(from+end, to+end, o.Units-end)
}

func (d *decoder) replace(from, to, units int) {
	if units > 0 {
		d.remove(from, Op{Kind: Remove, Units: units})
		d.insert(to, Op{Kind: Insert, Units: units})
	}
}

// encode translates the editor's delta, which must be for the plaintext of text.
func (dialect Dialect) encode(key *cipher.Key, w *Writer, text editor.Layout, shown Delta) Delta {
	out := Assembler{Late: dialect.Late}
	var bank []uint16
	cell, editing := 0, false
	for o, inserted := range shown.Runs {
		if o.Kind != Keep && !editing {
			padding := text.Padding(key, text.ToStored(cell))
			bank = append(bank, padding...)
			out.Add(Op{Kind: Insert, Units: len(padding)})
		}
		editing = o.Kind != Keep

		if o.Kind != Insert {
			out.Add(o.sized(text.ToStored(cell+o.Units)-text.ToStored(cell), o.Lines))
			cell += o.Units
			continue
		}
		start := len(bank)
		bank = w.Encrypt(bank, inserted, o.Marks)
		out.Add(o.sized(len(bank)-start, o.Lines))
	}
	return Delta{text.Len(), out.Finish(), bank, shown.Pool}
}
