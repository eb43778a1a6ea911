package replay

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"inkveil/editor"
	"inkveil/internal/engine"
	"inkveil/internal/har"
)

// A page does for one load what the extension would.
type page struct {
	*run
	*engine.Twin
	// watches holds the requests whose answers come to the session.
	watches map[exchange]editor.Watch
	growing []*stream
	load    *load
	// head is the newest revision that has been noted, and latest its texts.
	head    int
	latest  *engine.Texts
	isReady bool
}

func (p *page) handle(e *har.Event) {
	switch key := exchangeOf(e); {
	case !isHandedOver(e):
		p.guard(e)
	case e.Missing && (e.Kind == editor.Request || p.watches[key] != ""):
		p.missing(e)
	case e.Kind == editor.Request:
		p.request(e)
	case e.Kind != editor.Response:
		p.receive(e.Traffic)
	case e.Binary:
		// The hooks hand over only text.
		if e.Method == editor.Socket {
			p.Binary++
		}
	case p.watches[key] == editor.WatchStream:
		p.drain(key)
	case p.watches[key] == editor.WatchWhole || e.Method == editor.Socket:
		p.receive(e.Traffic)
	}
}

// missing deals with an event whose body was not saved. That matters unless its request would not have gone.
func (p *page) missing(e *har.Event) {
	if e.Kind == editor.Request {
		if _, err := p.Sealed.Handle(e.Traffic); err != nil && !stops(refusalOf(err)) {
			p.refused(e.Traffic, err)
			return
		}
		p.watches[exchangeOf(e)] = editor.WatchWhole
	}
	p.drain(exchangeOf(e))
	p.Missing++
}

// receive gives the session that is in clear something that the server sent.
func (p *page) receive(t editor.Traffic) (editor.Result, bool) {
	wasLost := p.Plain.IsLost()
	result, err := p.Plain.Handle(t)
	if err != nil {
		p.refused(t, err)
		return result, false
	}
	if p.isReady = result.Ready; p.Plain.IsLost() && !wasLost {
		p.Positions.add(Lost)
	}
	for _, n := range result.Notices {
		if n.Level == editor.Fatal {
			p.Stopped.add("page:" + n.Code)
		}
	}
	// No key but the throwaway one is here, so sealed values are a protected spreadsheet's.
	p.IsProtected = p.IsProtected || result.WrongKey
	for _, run := range result.ClearRuns {
		p.typed.addPiece(run)
	}
	if result.Loaded != nil {
		p.loaded()
	}
	p.follow()
	return result, true
}

// follow notes the revisions that have come.
func (p *page) follow() {
	if p.load == nil {
		return
	}
	// An editor may go back to where it was before a load.
	for p.head = min(p.head, p.Plain.Head()); p.head < p.Plain.Head(); {
		p.head++
		if at := p.Plain.At(p.head); at != nil {
			p.typed.addRevision(p.latest, at.Texts)
			p.Received++
			p.load.hasCaughtUp = p.load.hasCaughtUp || p.load.isLatest(at.Texts)
			p.made[p.head], p.latest, p.newest = at.Texts, at.Texts, p
		}
	}
}

func (p *page) request(e *har.Event) {
	// The recorded server got the request whatever becomes of it here, so the session in clear must follow it.
	p.Mirror()
	flights := p.Plain.Board(e.Traffic)
	var plain engine.Outcome
	if len(flights) > 0 {
		p.awaitRevision(flights[0].Base)
		p.Mirror()
		plain = p.Plain.Outcome(flights)
		p.Sent++
		p.typed.addEdit(plain, p.now)
	}

	result, err := p.Sealed.Handle(e.Traffic)
	p.Reflect()
	if len(flights) > 0 {
		result.Watch = cmp.Or(result.Watch, editor.WatchWhole)
	}
	if p.watches[exchangeOf(e)] = result.Watch; result.Watch == editor.WatchStream {
		p.openStream(e)
	}
	if len(flights) > 0 && plain.After == nil && !p.Plain.IsLost() {
		p.Positions.add(Unplaced)
	}
	if err != nil {
		p.refused(e.Traffic, err)
		return
	}
	isNoticed := slices.ContainsFunc(result.Notices, func(n editor.Notice) bool { return n.Code == "left-out" || n.Level == editor.Confirm })
	for _, part := range result.LeftOut {
		p.LeftOut.addOf(e.Traffic, part.Name, isNoticed)
	}

	sent := sentRequest{Traffic: rewritten(e.Traffic, result), at: p.now}
	if result.Saved && len(flights) > 0 && plain.After != nil {
		sent.inserted = insertedText(plain)
		p.prove(sent.Traffic, plain, result)
	} else if len(flights) > 0 && plain.After != nil {
		// The edit was left out whole.
		p.Positions.add(Garbled)
	}
	p.sent = append(p.sent, sent)
}

// rewritten returns a request as it would leave.
func rewritten(t editor.Traffic, result editor.Result) editor.Traffic {
	if t.URL = cmp.Or(result.URL, t.URL); result.Rewritten {
		t.Body = result.Body
	}
	if result.Headers != nil {
		t.Headers = result.Headers
	}
	return t
}

// prove reads an encrypted edit back from its request, applies it to the ciphertext, and shows it as another page would.
func (p *page) prove(sent editor.Traffic, plain engine.Outcome, result editor.Result) {
	// An edit that goes in pieces is not in the request, and is taken as the session holds it.
	flights := p.Sealed.Pending()
	if result.Keep == editor.KeepRewritten {
		flights = p.Sealed.Board(sent)
	}
	var sealed engine.Outcome
	if len(flights) > 0 {
		sealed = p.Sealed.Outcome(flights)
	}
	if sealed.InClear > 0 {
		p.Leaks.add("field:edit")
	}
	switch {
	case !p.Agree(plain, sealed):
		p.Positions.add(Garbled)
	case plain.Values == sealed.Values:
		p.Proved++
	case len(result.LeftOut) == 0: // or else that is reported as what it is
		p.Positions.add(Garbled)
	}
}

func refusalOf(err error) *editor.Refusal {
	if refusal, ok := errors.AsType[*editor.Refusal](err); ok {
		return refusal
	}
	return &editor.Refusal{Name: editor.BlockName("traffic", ""), Notice: &editor.UnmappableNotice}
}

func stops(refusal *editor.Refusal) bool {
	return refusal.Notice != nil && (refusal.Notice.Level == editor.Stopped || refusal.Notice.Level == editor.Fatal)
}

func (p *page) refused(t editor.Traffic, err error) {
	refusal, list := refusalOf(err), &p.Blocked
	switch isRoute := strings.HasPrefix(refusal.Name, "route:"); {
	case t.Kind == editor.Response && t.Method == editor.Socket && isRoute:
		// That socket would not have opened.
		return
	case stops(refusal), t.Kind == editor.Response && !isRoute:
		list = &p.Stopped
	case refusal.Answer != nil && !isRoute:
		list = &p.LeftOut
	}
	list.addOf(t, refusal.Name, refusal.Notice != nil)
}

func (p *page) finish() {
	for len(p.growing) > 0 {
		p.drain(p.growing[0].exchange)
	}
	if !p.Plain.IsLoaded() || p.Plain.IsLost() {
		return
	}
	if pending := len(p.Plain.Pending()); pending > 0 {
		p.Positions.Add(Finding{Name: Unacknowledged, Count: pending})
	}
	if p.Plain.HasEarly() || !p.isReady && !p.Plain.IsRejoining {
		p.Positions.add(Gap)
	}
}
