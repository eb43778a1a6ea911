package etherpad

import (
	"slices"

	"inkveil/cipher"
	"inkveil/editor"
)

// apply returns the stored text after a changeset, if the changeset is for that text.
func apply(text editor.Layout, c changeset) (editor.Layout, bool) {
	if c.oldLen != text.Len() {
		return text, false
	}
	var edit editor.Edit
	bank := c.bank
	for _, o := range c.ops {
		switch o.code {
		case insert:
			edit.Insert, bank = append(edit.Insert, bank[:o.units]...), bank[o.units:]
		case remove:
			edit.Remove += o.units
		default:
			if edit.Remove+len(edit.Insert) > 0 {
				text = text.Apply(edit)
			}
			edit = editor.Edit{At: edit.At + len(edit.Insert) + o.units}
		}
	}
	if edit.Remove+len(edit.Insert) > 0 {
		text = text.Apply(edit)
	}
	return text, true
}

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

// A decoder builds the changeset that the editor must see. A cell belongs to
// the op that holds its first unit.
type decoder struct {
	key           *cipher.Key
	before, after editor.Layout
	out           assembler
	bank          []uint16
	tally         cipher.Tally
}

// decode translates the stored changeset that turned before into after. Someone
// without the key can cut into a cell; cells that then read differently are replaced.
func decode(key *cipher.Key, before, after editor.Layout, c changeset) (changeset, cipher.Tally) {
	d := decoder{key: key, before: before, after: after}
	from, to := 0, 0
	for _, o := range c.ops {
		switch o.code {
		case insert:
			d.insert(to, o)
			to += o.units
		case remove:
			d.remove(from, o)
			from += o.units
		default:
			d.keep(from, to, o)
			from, to = from+o.units, to+o.units
		}
	}
	d.keep(from, to, op{code: keep, units: before.Len() - from})
	return changeset{oldLen: before.Cells(), ops: d.out.finish(), bank: d.bank, first: c.first}, d.tally
}

// read decrypts the cells that start in [from, to).
func (d *decoder) read(text editor.Layout, from, to int) ([]uint16, cipher.Tally) {
	return d.key.Decrypt(nil, text.Units(text.ToStored(cellsBefore(text, from)), text.ToStored(cellsBefore(text, to))))
}

func (d *decoder) insert(at int, o op) {
	plain, tally := d.read(d.after, at, at+o.units)
	d.bank = append(d.bank, plain...)
	d.tally.Add(tally)
	d.out.add(op{insert, len(plain), o.lines, o.attribs})
}

func (d *decoder) remove(at int, o op) {
	d.out.add(op{remove, cellsBefore(d.before, at+o.units) - cellsBefore(d.before, at), o.lines, o.attribs})
}

// keep keeps the cells that read as they did. Only those at either end of the
// run can differ, and none of those is a newline.
func (d *decoder) keep(from, to int, o op) {
	head := 0
	for head < o.units && (!startsCell(d.before, from+head) || !startsCell(d.after, to+head)) {
		head++
	}
	d.replace(from, to, head)
	if head == o.units {
		return
	}
	end := d.before.ToStored(d.before.ToShown(from+o.units-1)) - from
	was, _ := d.read(d.before, from+end, from+o.units)
	if now, _ := d.read(d.after, to+end, to+o.units); slices.Equal(was, now) {
		end = o.units
	}
	d.out.add(op{keep, cellsBefore(d.before, from+end) - cellsBefore(d.before, from+head), o.lines, o.attribs})
	d.replace(from+end, to+end, o.units-end)
}

func (d *decoder) replace(from, to, units int) {
	if units > 0 {
		d.remove(from, op{units: units})
		d.insert(to, op{units: units})
	}
}

// listMarker opens the line of a list item. The server checks where it stands.
const listMarker = '*'

// encode translates the editor's changeset, which must be for the plaintext of text.
// It repeats the ciphertext of draft where it inserts the same again.
func encode(env editor.Env, text editor.Layout, c changeset, p pool, draft []uint16) changeset {
	var out assembler
	var bank []uint16
	repeated := repeatedCells(env.Key, draft, c.bank)
	marker, cell, next, editing := p.entry("lmkr", "1"), 0, 0, false
	for _, o := range c.ops {
		if o.code != keep && !editing {
			padding := text.Padding(env.Key, text.ToStored(cell))
			bank = append(bank, padding...)
			out.add(op{code: insert, units: len(padding)})
		}
		editing = o.code != keep

		if o.code != insert {
			out.add(op{o.code, text.ToStored(cell+o.units) - text.ToStored(cell), o.lines, o.attribs})
			cell += o.units
			continue
		}
		start, isMarker := len(bank), o.has(marker)
		for end := next + o.units; next < end; next++ {
			switch {
			case isMarker && c.bank[next] == listMarker:
				bank = append(bank, listMarker)
			case repeated[next] != nil:
				bank = append(bank, repeated[next]...)
			default:
				bank = env.Ledger.Encrypt(bank, c.bank[next:next+1])
			}
		}
		out.add(op{insert, len(bank) - start, o.lines, o.attribs})
	}
	return changeset{oldLen: text.Len(), ops: out.finish(), bank: bank, first: c.first}
}
