package cookbook

import (
	"errors"

	"inkveil/editor"
)

// addressMethod marks the traffic by which a page says that its address is now URL.
const addressMethod = "ADDRESS"

var errMoved = errors.New("this tab has gone on to another document without loading it; reload the page")

// A Session is a recipe's own, behind what keeps it to one document.
type Session struct {
	doc page
	// inner is nil if there is no recipe, and closed says why.
	inner  editor.Session
	closed error
	// moved means that a script has given the page another document's address.
	moved bool
	ready bool
}

// Open implements editor.Editor. Without its recipe, the session refuses everything.
func (e Editor) Open(id string, env editor.Env) editor.Session {
	doc, _ := parseID(id)
	r, _, err := e.book.recipeFor(editor.Document{Editor: e.name, ID: id})
	if err != nil {
		return &Session{closed: err}
	}
	return &Session{doc: doc, inner: r.Open(id, env)}
}

// Handle implements editor.Session.
func (s *Session) Handle(t editor.Traffic) (editor.Result, error) {
	switch {
	case s.closed != nil:
		return editor.Result{}, s.closed
	case t.Kind == editor.Fetched && t.Method == addressMethod:
		return s.noteAddress(t.URL), nil
	case s.moved && !t.Replay:
		return editor.Result{}, errMoved
	}
	result, err := s.inner.Handle(t)
	if err == nil {
		s.ready = result.Ready
	}
	return result, err
}

func (s *Session) noteAddress(address string) editor.Result {
	result := editor.Result{Ready: s.ready}
	at, ok := parsePage(address)
	if moved := !ok || !s.doc.covers(at); moved != s.moved {
		s.moved, result.Keep = moved, editor.KeepReceived
	}
	return result
}

// Stored returns the server's text as the page last saw it, if the page has it.
func (s *Session) Stored() (text []uint16, ok bool) {
	inner, ok := s.inner.(interface{ Stored() []uint16 })
	if !ok || !s.ready {
		return nil, false
	}
	return inner.Stored(), true
}
