package google

import (
	"errors"
	"slices"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
	"inkveil/internal/screen"
)

// ErrUnmappable stops a save whose positions cannot be placed in the stored text.
var ErrUnmappable = errors.New("a position cannot be mapped")

// Texts holds each stored text that has been written in. A Model deletes and renames them as its commands do.
type Texts struct {
	*engine.Texts
	blank editor.Layout
	// onRename, if set, sees each Rename.
	onRename func(names map[string]string)
}

// copyTexts returns the texts of a revision, to be changed. Nil stands for an empty document.
func (a *App) copyTexts(of *engine.Revision) Texts {
	if of == nil {
		return Texts{Texts: engine.NewTexts(), blank: a.Blank}
	}
	return Texts{Texts: of.Texts.Clone(), blank: a.Blank}
}

// Layout returns one text.
func (t Texts) Layout(name string) editor.Layout {
	if layout, written := t.Lookup(name); written {
		return layout
	}
	return t.blank
}

// Rename gives texts new names, by their old ones, all at once.
func (t Texts) Rename(names map[string]string) {
	moved := make(map[string]editor.Layout, len(names))
	for old, name := range names {
		moved[name] = t.Get(old)
		t.Delete(old)
	}
	for name, layout := range moved {
		t.Set(name, layout)
	}
	if t.onRename != nil {
		t.onRename(names)
	}
}

// maxGuessedUnits bounds the filler in Fill: Docs holds a quarter of it.
const maxGuessedUnits = 4 << 20

// Fill lengthens a text with newlines to some stored length, if there is room.
func (t Texts) Fill(name string, length int) {
	layout := t.Layout(name)
	if missing := length - layout.Len(); missing > 0 && t.Size()+missing <= maxGuessedUnits {
		t.Set(name, layout.Apply(editor.Edit{At: layout.Len(), Insert: slices.Repeat([]uint16{'\n'}, missing)}))
	}
}

// reaching returns a text, if it has at least the given stored length.
// Without wide cells positions map to themselves whatever we have missed, so a
// text that is too short is filled up instead.
func (t Texts) reaching(name string, length int) (editor.Layout, error) {
	if !t.Layout(name).HasWide() {
		t.Fill(name, length)
	}
	if layout := t.Layout(name); layout.Len() >= length {
		return layout, nil
	}
	return editor.Layout{}, ErrUnmappable
}

// An Encoder follows one save in the stored texts.
type Encoder struct {
	Texts
	key    *cipher.Key
	writer *engine.Writer
}

// Edit makes the editor's edit of a text, with offsets from 0, and returns it as the server must get it.
// Padding has units to insert first, if the edit comes behind a cell that someone cut short.
func (e *Encoder) Edit(name string, shown editor.Edit, isMarker engine.Marker) (padding, stored editor.Edit, err error) {
	layout := e.Layout(name)
	from, to := layout.ToStored(shown.At), layout.ToStored(shown.At+shown.Remove)
	if layout, err = e.reaching(name, to); err != nil {
		return padding, stored, err
	}
	if padding = (editor.Edit{At: from, Insert: layout.Padding(e.key, from)}); padding.Insert != nil {
		layout = layout.Apply(padding)
	}
	stored = editor.Edit{At: from + len(padding.Insert), Remove: to - from}
	if len(shown.Insert) > 0 {
		stored.Insert = e.writer.Encrypt(make([]uint16, 0, len(shown.Insert)), shown.Insert, isMarker)
	}
	e.Set(name, layout.Apply(stored))
	return padding, stored, nil
}

// A Decoder follows the server's commands in the stored texts.
type Decoder struct {
	Texts
	Key *cipher.Key
	// Given takes in the values that the session cannot see, such as those in a string of JSON.
	Given *screen.Given
	// IsSnapshot means that the commands build a document from nothing. The server cuts a long text there where it likes.
	IsSnapshot bool

	// InClear gathers what someone wrote without the key.
	InClear engine.Clear
	// Notices are for the user, if the commands are of the live document.
	Notices []editor.Notice
	// WrongKey means that the commands had sealed values, and that none of them opened.
	WrongKey bool
	// Lost means that some command may have had positions, and was not mapped.
	// That matters only in a document with wide cells.
	Lost bool
	// Replaced means that a command brought back an old version.
	Replaced bool

	// onEdit, if set, sees each edit of stored text.
	onEdit func(name string, stored editor.Edit, torn bool)
	// edited means that an edit went by, and wide that a wide cell did.
	edited, wide bool
}

// Edit makes the server's edit of a text, with offsets from 0, and returns it as the editor must see it.
// If it does not fit the text, the caller must go on to Unplaced.
func (d *Decoder) Edit(name string, stored editor.Edit, isMarker engine.Marker) (change editor.Change, fits bool) {
	layout, err := d.reaching(name, stored.At+stored.Remove)
	if err != nil {
		return change, false
	}
	layout, change = layout.Decode(d.Key, stored)
	d.Set(name, layout)
	d.InClear.Scan(stored.Insert, isMarker)
	d.edited, d.wide = true, d.wide || layout.HasWide()
	if d.onEdit != nil {
		d.onEdit(name, stored, change.Torn)
	}
	return change, true
}

// Unplaced decrypts the text, if there is one, of an edit that cannot be placed.
func (d *Decoder) Unplaced(text *rawjson.Value) {
	d.edited, d.Lost = true, true
	if text.Kind() == rawjson.String {
		plain, tally := d.Key.Decrypt(nil, text.Units())
		d.wide = d.wide || tally.Wide+tally.Damaged > 0
		*text = *rawjson.NewUnits(plain)
	}
}
