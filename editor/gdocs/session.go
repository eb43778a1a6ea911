package gdocs

import (
	"errors"
	"net/http"

	"inkveil/cipher"
	"inkveil/editor"
)

type session struct {
	id     string
	key    *cipher.Key
	ledger editor.Ledger
	allows func(string) bool

	// timeline is nil until the document has loaded.
	timeline *editor.Timeline[revision]
	// window is how many revisions the timeline keeps.
	window int
	// confirmed is the newest revision that the editor has named.
	confirmed int
	scars     map[string]*editor.Scars
	sent      []*sentBundle
	// journalled counts the bytes that the page holds since the last checkpoint.
	journalled int

	// wide means that this page has met a wide cell. Until then every position
	// maps to itself, and nothing that we fail to follow can stop a save.
	wide bool
	// lost means that the editor's text and ours may differ. No save passes.
	lost bool
	// lostAtLoad means that reloading would not help.
	lostAtLoad bool
	// skipsGaps means that fetching did not fill a gap in the revisions.
	skipsGaps bool
	// failedFetches counts the fetches in a row that the server did not answer.
	failedFetches int
	warnedOfSize  bool
	mayUpload     bool
	clearComments map[string]bool
}

// Open implements editor.Editor.
func (Editor) Open(id string, env editor.Env) editor.Session {
	return &session{
		id: id, key: env.Key.ReservingPrivateUse(), ledger: env.Ledger, allows: env.Allowed,
		window: minWindow, scars: map[string]*editor.Scars{}, clearComments: map[string]bool{},
	}
}

func (s *session) allowed(name string) bool { return editor.Allowable(name) && s.allows(name) }

// Handle implements editor.Session.
func (s *session) Handle(t editor.Traffic) (editor.Result, error) {
	result, err := s.dispatch(t)
	if err != nil {
		return editor.Result{}, err
	}
	if result.Keep != "" {
		s.journal(t, &result)
	}
	if s.wide && !s.warnedOfSize && s.timeline != nil {
		if size := s.timeline.Latest().tabs.size(); size > nearlyFullUnits {
			s.warnedOfSize = true
			result.Notices = append(result.Notices, nearlyFullNotice(size))
		}
	}
	return result, nil
}

func (s *session) dispatch(t editor.Traffic) (editor.Result, error) {
	switch t.Kind {
	case editor.Load:
		return s.load(t)
	case editor.Memo:
		return editor.Result{}, s.restore(t.Body)
	case editor.Request:
		return s.request(t, classify(s.id, t.URL))
	case editor.Response, editor.Fetched:
		return s.response(t, classify(s.id, t.URL))
	case editor.Blocked:
		return editor.Result{}, &editor.Refusal{Name: classify(s.id, t.URL).name}
	}
	return editor.Result{}, errors.New("unknown kind of traffic")
}

func (s *session) request(t editor.Traffic, r route) (editor.Result, error) {
	isRead := t.Method == http.MethodGet && t.Body == "" && !t.Binary
	if r.purpose == foreign || r.purpose == unlisted {
		if b, _ := parseBatch(t.Body); b.bundles != nil {
			// A save that has moved holds the text itself, so it cannot be allowed.
			refusal := editor.StopSave(r.name, b.text())
			refusal.Allowable = false
			return editor.Result{}, refusal
		}
	}
	switch r.purpose {
	case foreign:
		return editor.Result{}, &editor.Refusal{Name: r.name}
	case unlisted, routine:
		return editor.Result{}, s.screenRoute(r)
	case renaming, uploading:
		return editor.Result{}, s.askFirst(t, r)
	case saving:
		return s.save(t, r)
	case commenting:
		return s.comment(t, r)
	case asset, reading:
		if !isRead {
			return editor.Result{}, &editor.Refusal{Name: r.name}
		}
	default:
	}

	name := s.screenEnvelope(t, r)
	if name == "" && r.purpose != textFree && r.purpose != selecting {
		name = s.screenBody(t)
	}
	if name != "" {
		return editor.Result{}, editor.Block(name)
	}
	switch r.purpose {
	case selecting:
		return s.selection(t, r)
	case binding:
		return editor.Result{Watch: editor.WatchStream}, nil
	case catchingUp, browsingHistory:
		return editor.Result{Watch: editor.WatchWhole}, nil
	default:
		return editor.Result{}, nil
	}
}

// screenEnvelope is form.screen for a request's query and headers.
func (s *session) screenEnvelope(t editor.Traffic, r route) string {
	if name := r.query.screen("", s.allowed); name != "" {
		return name
	}
	return screenHeaders(t.Headers, s.allowed)
}

// screenBody is form.screen for a body that should hold no text.
func (s *session) screenBody(t editor.Traffic) string {
	body, ok := parseForm(t.Body)
	if !ok || t.Binary {
		return editor.BlockName("parameter", "")
	}
	return body.screen("", s.allowed)
}

func (s *session) screenRoute(r route) error {
	// The error report is known to carry pending edits, and nothing needs it.
	canAllow := r.name != "route:/jserror" && editor.Allowable(r.name)
	switch {
	case canAllow && s.allowed(r.name):
		return nil
	case r.purpose == routine:
		return &editor.Refusal{Name: r.name, Allowable: canAllow}
	}
	return editor.Block(r.name)
}

func (s *session) askFirst(t editor.Traffic, r route) error {
	if r.purpose == renaming {
		if t.Consent {
			return nil
		}
		return &editor.Refusal{Name: r.name, Notice: &renameNotice}
	}
	// A resumable upload goes on in further requests, under the id that its first was given.
	if t.Consent || s.mayUpload && r.query.get("upload_id") != "" {
		s.mayUpload = true
		return nil
	}
	return &editor.Refusal{Name: r.name, Notice: &uploadNotice}
}
