package recipe

import (
	"errors"
	"net/http"
	"slices"
	"strings"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
)

var (
	loaderNotice = editor.Notice{
		Code: "loader", Level: editor.Fatal,
		Title: "Inkveil's recipe does not fit this document",
		Text:  "The document was not opened and nothing will be saved. Reload, and if this stays, check the recipe with: inkveil recipe list",
	}
	codeNotice = editor.Notice{
		Code: "code-blocked", Level: editor.Stopped,
		Title: "Part of the editor did not load, so what you type may not be saved",
		Text:  "Check your connection and reload. Inkveil lets a page load code only from its own site, and without a query.",
	}
	rejectedNotice = editor.Notice{
		Code: "rejected", Level: editor.Confirm,
		Title: "The server refused your last edit",
		Text:  "It is not saved, and the editor may take it back. Copy its text first.",
	}
)

// A receiver goes through the messages of one response.
type receiver struct {
	*session
	traffic editor.Traffic
	// canHold means that a message can be kept back now and added to a later response.
	canHold bool
	inClear engine.Clear
	result  editor.Result
}

func (s *session) response(t editor.Traffic, c *channel) (editor.Result, error) {
	if t.Body == "" || t.Status >= http.StatusMultipleChoices {
		// An error page is not the editor's data.
		return editor.Result{}, nil
	}
	in := &receiver{session: s, traffic: t, canHold: c.holdsSeveral()}
	bodies, err := framed(c.receive, false, in.receive)(t.Body)
	if errors.Is(err, errFraming) {
		// It holds no edit that can be read, and is most likely the "ok" that answers a post.
		return in.result, nil
	}
	if err != nil {
		return editor.Result{}, err
	}
	in.inClear.Report(&in.result)
	// An empty body stands for no message.
	in.result.Body, in.result.Whole = strings.Join(bodies, editor.MessageSeparator), len(bodies) == 1
	in.result.Rewritten = in.result.Body != t.Body
	return in.result, nil
}

// receive returns what the editor gets in place of one packet, and then the early edits whose turn has come.
func (in *receiver) receive(packet string) ([]string, error) {
	packets, err := in.receiveOne(packet)
	for err == nil && in.canHold && in.HasEarly() {
		held := in.TakeEarly(in.Head() + 1)
		if len(held) == 0 {
			break
		}
		for _, early := range held {
			more, _ := in.receiveOne(early.Text()) // It was read before.
			packets = append(packets, more...)
		}
	}
	return packets, err
}

func (in *receiver) receiveOne(packet string) ([]string, error) {
	v, err := readPacket(packet)
	if err != nil {
		return nil, err
	}
	does, m := find(in.recipe.receives, v)
	in.Given.AddStrings(v, "")
	if m == nil {
		if in.unseal(v) {
			packet = spellPacket(v)
		}
		return []string{packet}, nil
	}
	if in.isAboutAnother(m) {
		return []string{packet}, nil
	}
	in.noteSelf(m)
	passes := true
	switch does {
	case loads:
		passes = in.load(m)
	case edits:
		passes = in.edits(m, packet)
	case accepts:
		passes = in.accept(m)
	case rejects:
		if in.InFlight() != nil {
			in.result.Notices, in.result.Unsaved = append(in.result.Notices, rejectedNotice), in.Reject(&in.result)
		}
	default:
		in.place(m)
	}
	if !passes {
		return nil, nil
	}
	return []string{spellPacket(m.close())}, nil
}

// unseal opens the sealed strings of a value, wherever they are, and reports whether it had any.
func (in *receiver) unseal(v *rawjson.Value) (opened bool) {
	if text, isSealed := in.Key.Unseal(v.Text()); isSealed {
		*v = *rawjson.NewText(text)
		return true
	}
	if _, _, holdsSealed := cipher.FindSealed(v.Text()); holdsSealed {
		if inner, err := rawjson.Parse(v.Text()); err == nil && inner.Kind() >= rawjson.Array && in.unseal(inner) {
			*v = *rawjson.NewText(inner.String())
			return true
		}
	}
	for _, item := range v.Items {
		opened = in.unseal(item) || opened
	}
	return opened
}

// open unseals all of a message, or of a run, but its text. A field that should have been sealed is taken in as clear.
func (in *receiver) open(m *match) {
	texts := map[*rawjson.Value]rawjson.Value{}
	for _, b := range m.bindings {
		switch b.hole.text {
		case sealedHole, sealedURLHole:
			if _, isSealed := in.Key.Unseal(b.Text()); !isSealed {
				in.inClear.Add(b.Text())
			}
		case editHole, TextHole, QuoteHole, documentHole:
			// A token there is so many stored units, and must be shown as it is.
			texts[b.Value], *b.Value = *b.Value, *null()
		}
	}
	in.unseal(m.value)
	for place, text := range texts {
		*place = text
	}
}

func (in *receiver) load(m *match) bool {
	stored, err := engine.Delta{Bank: m.get(documentHole).Units()}, error(nil)
	if runs := m.get(editHole); runs != nil {
		stored, err = in.speller(nil, nil).readRuns(runs.Items, text{units: func() []uint16 { return nil }})
	} else if len(stored.Bank) > 0 {
		stored.Ops = []engine.Op{{Kind: engine.Insert, Units: len(stored.Bank)}}
	}
	if err != nil {
		in.result.Notices = append(in.result.Notices, loaderNotice)
		return false
	}
	if in.open(m); in.IsLoaded() && !m.has(editHole) && !m.has(documentHole) {
		// It only says that the text starts empty.
		return true
	}
	number, isNamed := named(m, false)
	if !isNamed && in.IsLoaded() {
		if number = in.Head(); !slices.Equal(stored.Bank, in.Stored()) {
			number++
		}
	}
	isFirst := !in.IsLoaded()
	shown, isLoaded := in.Load(in.traffic, number, in.recipe.blank, stored, &in.result)
	if !isLoaded {
		return false
	}
	in.doc = docOf(m)
	in.Save(in.Note())
	if isFirst {
		engine.ReportClear(engine.Change{stored}, &in.result)
	}
	if runs := m.get(editHole); runs != nil {
		runs.Items = in.speller(nil, in.open).writeRuns(shown, text{})
	}
	in.show(m, in.Latest().View, in.Latest().View)
	return true
}

// show rewrites what a message says of the text before it and after it.
func (in *receiver) show(m *match, before, after editor.Layout) {
	shown := in.shownText(after)
	in.recipe.unit.describe(m, in.shownText(before), shown)
	in.recipe.unit.moveCursors(m, in.recipe.edits.origin, storedText(after), shown, after.ToShown)
}

// edits decrypts the one edit of a message, or its list of them.
func (in *receiver) edits(m *match, packet string) bool {
	if !in.IsLoaded() {
		return false
	}
	list, isList := []*match{m}, m.repeats(func(t *template) bool { return t.text == editHole || t.text == AtHole })
	if isList {
		list = m.listed
	}
	// Around a list, $base is that of the first edit and $revision that of the last.
	next := in.Head() + 1
	if base, isNamed := intOf(m.get(baseHole)); isNamed {
		next = base + 1
	} else if last, isNamed := intOf(m.get(revisionHole)); isNamed {
		next = last - len(list) + 1
	}
	for i, edit := range list {
		if base, isNamed := named(edit, true); isNamed {
			next = base + 1
		}
		isExpected := in.Expects(next)
		switch {
		case next > in.Head()+1 && i == 0 && in.canHold && !in.IsLost() && !in.DropsEarly():
			in.HoldEarly(next, rawjson.NewText(packet))
			in.result.Keep = editor.KeepReceived
			return false
		case !isExpected && isList && in.IsConfirmed(next) && edit.get(editHole) != nil:
			// The editor passes over the edits that it has.
			edit.get(editHole).Items = nil
		case !isExpected || !in.edit(edit, next):
			return false
		}
		next++
	}
	return true
}

func (in *receiver) edit(m *match, number int) bool {
	before := in.At(number - 1)
	if before == nil {
		in.Lose(&in.result)
		return false
	}
	if number <= in.Head() {
		// What it holds in clear has been told of.
		defer func(told engine.Clear) { in.inClear = told }(in.inClear)
	}
	in.open(m)
	spell := in.speller(nil, in.open)
	stored, err := spell.read(m, storedText(before.View))
	if err != nil {
		in.Lose(&in.result)
		return false
	}
	author, _ := scalarText(m.get(authorHole))
	shown := in.Receive(number, stored, in.InFlight() != nil && slices.Contains(in.selves, author), &in.result)
	if shown == nil {
		return false
	}
	if spell.write(m, shown, in.shownText(before.View)) != nil {
		in.Lose(&in.result)
		return false
	}
	in.show(m, before.View, in.At(number).View)
	return true
}

func (in *receiver) accept(m *match) bool {
	if !in.IsLoaded() {
		return true
	}
	base, isNamed := named(m, true)
	if !isNamed {
		base = in.Head()
	}
	// An edit that has come back may be acknowledged as well, after the next has gone.
	if in.InFlight() != nil && base >= in.Head() && !in.Accept(base+1, &in.result) {
		return false
	}
	in.open(m)
	if before, after := in.At(base), in.At(base+1); before != nil && after != nil {
		in.show(m, before.View, after.View)
	}
	return true
}

// place rewrites what a message that is no edit says of the text.
func (in *receiver) place(m *match) {
	if in.open(m); !in.IsLoaded() {
		return
	}
	layout := in.Latest().View
	if number, isNamed := named(m, false); isNamed && in.At(number) != nil {
		layout = in.At(number).View
	}
	if whole := m.get(documentHole); whole != nil {
		layout = editor.Layout{}.Apply(editor.Edit{Insert: whole.Units()})
	}
	in.show(m, layout, layout)
}
