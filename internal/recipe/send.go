package recipe

import (
	"errors"
	"slices"
	"strings"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
	"inkveil/internal/screen"
)

// maxLookBack is how many revisions are tried against a hash, or a text, that names none.
const maxLookBack = 32

// A sender goes through the messages of one request.
type sender struct {
	*session
	screen *screen.Screen
	result editor.Result
}

func (s *session) request(t editor.Traffic, c *channel) (editor.Result, error) {
	out := &sender{session: s, screen: s.Screen()}
	if t.Binary {
		return editor.Result{}, editor.Block(editor.BlockName("message", ""))
	}
	if t.Replay {
		_, _ = framed(c.send, true, out.replay)(t.Body) // It was framed here.
		return editor.Result{Keep: editor.KeepReceived}, nil
	}
	if t.Body != "" {
		bodies, err := framed(c.send, true, out.send)(t.Body)
		if errors.Is(err, errFraming) {
			// Nothing says whether it was an edit.
			return editor.Result{}, editor.StopSave(editor.BlockName("message", ""), "")
		}
		if err != nil {
			return editor.Result{}, err
		}
		if len(bodies) == 0 {
			return editor.Result{}, out.leftOutWhole()
		}
		out.result.Body, out.result.Rewritten = bodies[0], bodies[0] != t.Body || out.result.Keep != ""
		out.result.Whole = t.Method == editor.Socket
		out.result.Form = len(c.send) > 0 && c.send[0].name == formLayer
	}
	if t.Method != editor.Socket {
		// A socket's address was screened when it opened.
		out.screen.Envelope(t, &out.result, c.parameter(s.page), c.headerTable())
	}
	if c.via != viaSocket {
		out.result.Watch = editor.WatchWhole
	}
	out.screen.Report(&out.result)
	return out.result, nil
}

// leftOutWhole answers a request of which nothing is left to send.
func (out *sender) leftOutWhole() *editor.Refusal {
	out.screen.Report(&out.result)
	refusal := &editor.Refusal{Name: out.screen.LastLeftOut(), Unsaved: out.result.Unsaved, Answer: &contented}
	if len(out.result.Notices) > 0 {
		refusal.Notice = &out.result.Notices[0]
	}
	return refusal
}

// send returns what goes in place of one packet.
func (out *sender) send(packet string) ([]string, error) {
	v, err := readPacket(packet)
	if err != nil {
		return nil, err
	}
	does, m := find(out.recipe.sends, v)
	name := screen.Name{Kind: "message", Key: messageName(v)}
	switch {
	case m == nil && out.resemblesEdit(packet):
		return nil, stopSave(name, packet)
	case m == nil:
		// It may be an edit in another form, so the user cannot allow it.
		out.screen.LeaveOut(name, v)
		return nil, nil
	case does == edits && out.isAboutAnother(m):
		return nil, stopSave(screen.Name{Kind: "message", Key: "another-document"}, packet)
	}
	if out.noteSelf(m); !m.rule(out.screen, name, v) {
		if does == edits {
			return nil, stopSave(name, packet)
		}
		out.screen.LeaveOut(name, nil)
		return nil, nil
	}
	if does == edits {
		err = out.edit(m, packet)
	} else if !out.place(m) {
		out.screen.LeaveOut(name, nil)
		return nil, nil
	}
	return []string{spellPacket(m.close())}, err
}

// jsonIn returns a packet's JSON, behind any prefix.
func jsonIn(packet string) *rawjson.Value {
	v, _ := readPacket(packet[max(0, strings.IndexAny(packet, "[{")):])
	return v
}

func (out *sender) resemblesEdit(packet string) bool {
	v := jsonIn(packet)
	return slices.ContainsFunc(out.recipe.sends, func(m message) bool { return m.role == edits && m.resembles(v) })
}

// resembles reports whether a value that does not match has the template's literals, or failing any, the member that holds its edit.
func (t *template) resembles(v *rawjson.Value) bool {
	if !t.matches(v, true) {
		return false
	}
	return t.hasLiteral() || slices.ContainsFunc(t.items, func(item *template) bool {
		return (item.has(editHole) || item.has(TextHole)) && t.part(v, slices.Index(t.items, item)) != nil
	})
}

// messageName guesses what the editor calls a message. Its first word is usually that.
func messageName(v *rawjson.Value) string {
	if v.Kind() == rawjson.Array {
		return v.At(0).Text()
	}
	for _, key := range []string{"a", "type", "event", "action", "name"} {
		if name := v.Get(key).Text(); name != "" {
			return name
		}
	}
	return ""
}

// stopSave offers all the strings of a message whose edit cannot be read.
func stopSave(name screen.Name, packet string) *editor.Refusal {
	refusal := editor.StopSave(name.String(), strings.Join(screen.Strings(jsonIn(packet)), "\n"))
	refusal.Allowable = false
	return refusal
}

func (out *sender) edit(m *match, packet string) error {
	unmappable := func(unsaved string) error {
		return &editor.Refusal{Name: "message:unmappable", Notice: &editor.UnmappableNotice, Unsaved: unsaved}
	}
	number, base := out.baseOf(m, out.shownText)
	if base == nil {
		return unmappable(stopSave(screen.Name{}, packet).Unsaved)
	}
	spell := out.speller(func(part *match) bool { return part.rule(out.screen, screen.Field("edit"), part.value) }, nil)
	shownBefore, before := out.shownText(base.View), storedText(base.View)
	shown, err := spell.read(m, shownBefore)
	if err != nil {
		return stopSave(screen.Field("edit"), packet)
	}
	stored := out.Encrypt(base, shown)
	if spell.write(m, stored, before) != nil {
		return unmappable(shown.Text())
	}
	out.Send(number, stored)
	out.result.Saved, out.result.Keep = true, editor.KeepRewritten

	after := before.after(stored...)
	out.recipe.unit.describe(m, before, after)
	if m.get(positionHole) != nil {
		layout, _ := stored.Apply(base.View)
		out.recipe.unit.moveCursors(m, out.recipe.edits.origin, shownBefore.after(shown...), after, layout.ToStored)
	}
	return nil
}

// baseOf finds the revision that an edit is for, or nil. One that is known by its hash is hashed as side has it.
func (s *session) baseOf(m *match, side func(editor.Layout) text) (int, *engine.Revision) {
	if number, isNamed := named(m, true); isNamed || !s.IsLoaded() {
		return number, s.Base(number)
	}
	hole := m.hashBefore()
	for number := s.Head(); number > s.Head()-maxLookBack && s.Base(number) != nil; number-- {
		if strings.EqualFold(side(s.At(number).View).hash(hole), m.get(hole).Text()) {
			return number, s.At(number)
		}
	}
	return 0, nil
}

// place rewrites what a message that is no edit says of the text, and reports whether it could.
func (out *sender) place(m *match) bool {
	isWhole := m.has(documentHole) || m.hasDigest()
	if !isWhole && m.get(positionHole) == nil {
		return true
	}
	if !out.IsLoaded() || out.isAboutAnother(m) {
		return !isWhole
	}
	for _, layout := range out.candidates(m) {
		shown := out.shownText(layout)
		if whole := m.get(documentHole); whole == nil || slices.Equal(whole.Units(), shown.units()) {
			stored := storedText(layout)
			out.recipe.unit.describe(m, stored, stored)
			out.recipe.unit.moveCursors(m, out.recipe.edits.origin, shown, stored, layout.ToStored)
			return true
		}
	}
	return false
}

// candidates lists the stored texts that a message may be about, the likeliest first.
func (out *sender) candidates(m *match) (layouts []editor.Layout) {
	if number, isNamed := named(m, false); isNamed && out.At(number) != nil {
		layouts = append(layouts, out.At(number).View)
	}
	if pending, fits := out.InFlight().Apply(out.Latest().View); fits {
		layouts = append(layouts, pending)
	}
	for number := out.Head(); number > out.Head()-maxLookBack && out.At(number) != nil; number-- {
		layouts = append(layouts, out.At(number).View)
	}
	return layouts
}

// replay takes in a packet from the journal, which is already encrypted.
func (out *sender) replay(packet string) ([]string, error) {
	v, err := readPacket(packet)
	if does, m := find(out.recipe.sends, v); does == edits {
		if number, base := out.baseOf(m, storedText); base != nil {
			if stored, err := out.speller(nil, nil).read(m, storedText(base.View)); err == nil {
				out.Send(number, stored)
			}
		}
	}
	return nil, err
}
