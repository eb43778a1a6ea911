package engine

import (
	"cmp"
	"slices"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
)

const (
	// only names a Chain's one text.
	only = ""
	// chainWindow is how far the editor may lag behind the newest revision that we have seen.
	chainWindow = 8192
)

// A Chain is the Engine of one text that has one edit of ours in flight at a time. Its server
// need not echo that edit, so the Chain merges it with the others as the server does.
type Chain struct {
	*Engine
	Dialect
	// overtaken holds the revisions from before the last load. An editor with an edit
	// pending may ignore that load, and go on from where it was.
	overtaken *editor.Timeline[*Revision]
}

// A Link is what a Chain adds to a Revision.
type Link struct {
	// View is the stored text as the editor takes it to be. It differs from the server's by any backlog.
	View editor.Layout
	// IsPiece marks a revision of ours that the editor did not ask for.
	IsPiece bool
	// change made this view of the one before.
	change Change
}

func linked(text editor.Layout, link Link) *Revision {
	texts := NewTexts()
	texts.Set(only, text)
	return &Revision{Texts: texts, Link: link}
}

// Text returns the server's text in a Chain.
func (r *Revision) Text() editor.Layout { return r.Texts.Get(only) }

var lostNotice = editor.Notice{
	Code: "unmappable", Level: editor.Stopped,
	Title: "Inkveil has lost track of this document",
	Text: "A change did not fit the text on this page, so nothing more is shown or saved. " +
		"What was saved is safe. Copy anything that you typed just now, then reload.",
}

// NewChain returns the chain of a page that has yet to load.
func NewChain(env editor.Env, adapter Adapter, dialect Dialect) *Chain {
	c := &Chain{Engine: New(env, adapter), Dialect: dialect}
	c.LostNotice = lostNotice
	return c
}

// Load starts from the delta that would insert the whole text, and returns it as the editor must see it.
func (c *Chain) Load(t editor.Traffic, number, blank int, stored Delta, result *editor.Result) (Delta, bool) {
	if c.HasBacklog() {
		c.Lose(result)
		return Delta{}, false
	}
	text, _ := stored.Apply(editor.Layout{})
	// A server may send the text again after a reconnect, and the editor then goes on where it was.
	if c.IsLoaded() && !c.lost && number == c.Head() && slices.Equal(stored.Bank, c.Stored()) {
		return c.Decode(c.Key, editor.Layout{}, text, stored), true
	}
	if !t.Replay {
		c.counter.LearnNewest(int64(number))
	}
	// The editor may send again what was in flight, so that is kept for its ciphertext.
	sent := c.lastPending()
	switch {
	case c.IsLoaded() && !c.lost && number > c.Head():
		c.overtaken = cmp.Or(c.overtaken, c.timeline)
	case sent != nil:
		c.overtaken, sent.Base = nil, -1
	default:
		c.overtaken = nil
	}
	c.lost, c.backlog, c.gap, result.Restart = false, backlog{}, gap{}, sent == nil && c.overtaken == nil
	c.Engine.Load(number, blank, linked(text, Link{View: text}), result)
	return c.Decode(c.Key, editor.Layout{}, text, stored), true
}

// Base returns the text that an edit of the editor's counts in, or nil if the edit cannot be saved.
func (c *Chain) Base(number int) *Revision {
	if c.lost {
		return nil
	}
	c.resume(number)
	return c.At(number)
}

// resume goes back to the revisions from before the last load, if the editor names one.
func (c *Chain) resume(number int) {
	if c.overtaken == nil || c.At(number) != nil {
		return
	}
	if _, held := c.overtaken.At(number); held {
		c.timeline, c.confirmed, c.overtaken = c.overtaken, number, nil
	}
}

// Encrypt translates an edit of the editor's, which must be for the plaintext of a Base.
func (c *Chain) Encrypt(base *Revision, shown Change) (stored Change) {
	w, text := c.NewWriter(nil, nil), base.View
	if sent := c.lastPending(); sent != nil {
		w = c.NewWriter(sent.change.Bank(), shown.Bank())
	}
	for i, d := range shown {
		if i > 0 {
			text, _ = stored[i-1].Apply(text)
		}
		stored = append(stored, c.encode(c.Key, w, text, d))
	}
	return stored
}

// Send puts a stored change in flight, in the place of any earlier attempt.
func (c *Chain) Send(base int, stored Change) {
	c.flights, c.overtaken = []*Flight{{Base: base, change: stored}}, nil
	c.Confirm(base)
	c.Reserve(stored.Bank())
}

// InFlight returns the stored change that the server has yet to take, or nil.
func (c *Chain) InFlight() Change {
	if sent := c.lastPending(); sent != nil {
		return sent.change
	}
	return nil
}

// Reject gives up the edit in flight, which the server has refused, and returns its text.
func (c *Chain) Reject(result *editor.Result) string {
	plain, _ := c.Key.Decrypt(nil, c.InFlight().Bank())
	c.flights, result.Keep = nil, editor.KeepReceived
	return rawjson.FromUnits(plain)
}

// Expects reports whether the editor would apply a revision of that number, or may do so again.
func (c *Chain) Expects(number int) bool {
	c.announced = max(c.announced, number)
	return c.IsLoaded() && !c.lost && !c.IsConfirmed(number) && number <= c.Head()+1
}

// Receive takes in a revision that it Expects, and returns its change as the editor must see it.
// That is nil if the editor is to have nothing.
func (c *Chain) Receive(number int, stored Change, isOurs bool, result *editor.Result) Change {
	before := c.At(number - 1)
	if before == nil || len(stored) == 0 || stored[0].OldLen != before.Text().Len() {
		c.Lose(result)
		return nil
	}
	switch {
	case number <= c.Head():
	case !isOurs:
		c.extend(stored, result)
		ReportClear(stored, result)
	case c.backlog.inFlight:
		c.landPiece(number, result)
	default:
		c.land(stored, result)
	}
	after := c.At(number)
	if after == nil {
		return nil
	}
	if c.gap.accepted == c.Head()+1 && c.lastPending() != nil && !c.HasBacklog() {
		c.land(nil, result)
	}
	return c.show(before.View, after.change, after.View)
}

// ReportClear adds to a result what a stored change inserts in clear.
func ReportClear(stored Change, result *editor.Result) {
	var found Clear
	for _, d := range stored {
		for o, inserted := range d.Runs {
			found.Scan(inserted, o.Marks)
		}
	}
	found.Report(result)
}

// show decodes the stored change that turned before into after.
func (c *Chain) show(before editor.Layout, stored Change, after editor.Layout) (shown Change) {
	for i, d := range stored {
		next := after
		if i < len(stored)-1 {
			next, _ = d.Apply(before)
		}
		shown, before = append(shown, c.Decode(c.Key, before, next, d)), next
	}
	return shown
}

// Accept follows what we sent into the revision that the server says it made of it, and reports whether
// the editor may be told. A server may make none of an edit that changes nothing, and name the newest.
func (c *Chain) Accept(number int, result *editor.Result) bool {
	c.announced = max(c.announced, number)
	sent := c.lastPending()
	if !c.IsLoaded() || c.lost {
		// An editor that took a held edit for saved would never offer it again.
		return !c.HasBacklog() && (sent == nil || !sent.isHeld)
	}
	if sent != nil {
		c.resume(sent.Base)
	}
	switch isNew, isNewest := number == c.Head()+1, number == c.Head(); {
	case (isNew || isNewest) && c.backlog.inFlight:
		return c.landPiece(number, result) || isNew && !c.lost
	case isNew:
		c.land(nil, result)
	case isNewest && sent != nil && !sent.isHeld && !c.HasBacklog():
		// Nothing was left of it, as after an undo.
		if stored, _ := c.merge(c.Dialect); stored != nil && !stored.movesText() {
			c.flights, result.Acknowledged, result.Keep = nil, true, editor.KeepReceived
		}
	case number > c.Head():
		c.gap.accepted, result.Keep = number, editor.KeepReceived
	}
	return true
}

// land adds the revision that the server made of our edit: the one that it sent, or else our own merge.
func (c *Chain) land(actual Change, result *editor.Result) {
	stored, shown := c.merge(c.Dialect)
	if c.Precedes == nil && stored != nil {
		stored, shown = c.settleTies(stored, shown, actual)
	}
	isMerged := stored != nil && !c.HasBacklog()
	if actual != nil {
		stored = actual
	}
	before := c.Latest().View
	if (isMerged || actual != nil) && c.extend(stored, result) && isMerged {
		c.flights, result.Acknowledged = nil, true
		c.checkMerge(before, stored, shown, result)
	} else {
		c.Lose(result)
	}
}

// settleTies is for a server that may put either of two insertions first. If it has not said
// which it did, a guess will do only where every cell starts at the same place both ways.
func (c *Chain) settleTies(stored, shown, actual Change) (Change, Change) {
	otherStored, otherShown := c.merge(Dialect{Late: c.Late, Precedes: LaterFirst})
	if stored.equals(otherStored) {
		return stored, shown
	}
	before := c.Stored()
	one, other := stored.ApplyTo(before), otherStored.ApplyTo(before)
	switch {
	case actual != nil && slices.Equal(actual.ApplyTo(before), other):
		return otherStored, otherShown
	case actual != nil || !c.Quotes && slices.EqualFunc(one, other, func(a, b uint16) bool { return cipher.IsLead(a) == cipher.IsLead(b) }):
		return stored, shown
	}
	return nil, nil
}

// extend adds a revision that is no piece.
func (c *Chain) extend(stored Change, result *editor.Result) bool {
	latest := c.Latest()
	text, fits := stored.Apply(latest.Text())
	if !fits {
		c.Lose(result)
		return false
	}
	link := Link{View: text, change: stored}
	if c.HasBacklog() {
		link.change, c.backlog.parts = c.Transform(stored, c.backlog.parts)
		link.View, _ = link.change.Apply(latest.View)
	}
	c.append(linked(text, link), stored.Bank(), result)
	return true
}

func (c *Chain) append(next *Revision, inserted []uint16, result *editor.Result) {
	c.Append(next, inserted, result)
	c.timeline.Forget(max(c.confirmed, c.Head()-chainWindow))
}

// merge returns our edit as it applies after the newest revision, stored and as the editor has it, or nil.
func (c *Chain) merge(dialect Dialect) (stored, shown Change) {
	sent := c.lastPending()
	if sent == nil || c.At(sent.Base) == nil {
		return nil, nil
	}
	stored, before := sent.change, c.At(sent.Base)
	after, fits := stored.Apply(before.View)
	if !fits {
		return nil, nil
	}
	shown = c.show(before.View, stored, after)
	for number := sent.Base + 1; number <= c.Head(); number++ {
		next := c.At(number)
		_, stored = dialect.Transform(next.change, stored)
		_, shown = dialect.Transform(c.show(before.View, next.change, next.View), shown)
		before = next
	}
	return stored, shown
}

// checkMerge compares what our edit did to the editor's text with what the editor made
// of it, in plaintext. The two agree unless someone tore a cell at that very place.
func (c *Chain) checkMerge(before editor.Layout, stored, shown Change, result *editor.Result) {
	actual := c.show(before, stored, c.Latest().View)
	if actual.equals(shown) {
		return
	}
	plain, _ := c.Key.Decrypt(nil, before.Units(0, before.Len()))
	if !slices.Equal(actual.ApplyTo(plain), shown.ApplyTo(plain)) {
		c.Lose(result)
	}
}
