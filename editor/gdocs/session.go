package gdocs

import (
	"errors"
	"slices"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
)

type session struct {
	id    string
	env   editor.Env
	key   *cipher.Key
	given screen.Given

	// timeline is nil until the document has loaded.
	timeline *editor.Timeline[revision]
	// window is how many revisions the timeline keeps.
	window int
	// confirmed is the newest revision that the editor has named.
	confirmed int
	scars     map[string]*editor.Scars
	sent      []*sentBundle
	gap       gap
	// withheld holds the entities that the server was not told of.
	withheld map[string]bool

	// journalled counts the bytes that the page holds since the last checkpoint.
	journalled int
	// notes is what the next memo must hold, or nil.
	notes *rawjson.Value

	// wide means that this page has met a wide cell. Until then every position
	// maps to itself, and nothing that we fail to follow can stop a save.
	wide bool
	// lost means that the editor's text and ours may differ. No save passes.
	lost bool
	// lostAtLoad means that reloading would not help.
	lostAtLoad    bool
	warnedOfSize  bool
	mayUpload     bool
	clearComments map[string]bool
}

// Open implements editor.Editor.
func (Editor) Open(id string, env editor.Env) editor.Session {
	s := &session{
		id: id, env: env, key: env.Key.ReservingPrivateUse(), window: minWindow,
		scars: map[string]*editor.Scars{}, withheld: map[string]bool{}, clearComments: map[string]bool{},
	}
	s.given.Add(id)
	s.given.News()
	return s
}

// Handle implements editor.Session.
func (s *session) Handle(t editor.Traffic) (editor.Result, error) {
	result, err := s.dispatch(t)
	if err != nil {
		return editor.Result{}, err
	}
	s.journal(t, &result)
	result.Ready = s.timeline != nil
	result.Settled = (result.Saved || result.Acknowledged) && !slices.ContainsFunc(s.sent[max(0, len(s.sent)-1):], (*sentBundle).isPending)
	if s.timeline != nil {
		result.Fill = editor.Fill{Used: s.timeline.Latest().tabs.size(), Limit: maxStoredUnits}
	}
	if s.wide && !s.warnedOfSize && result.Fill.Used > nearlyFullUnits {
		s.warnedOfSize = true
		result.Notices = append(result.Notices, nearlyFullNotice(result.Fill.Used))
	}
	return result, nil
}

func (s *session) dispatch(t editor.Traffic) (editor.Result, error) {
	switch t.Kind {
	case editor.Load:
		return s.load(t)
	case editor.Fetched:
		s.learnSettings(t)
		return editor.Result{}, nil
	case editor.Memo:
		return editor.Result{}, s.restore(t.Body)
	case editor.Request:
		return s.request(t, classify(s.id, t))
	case editor.Response:
		return s.response(t, classify(s.id, t))
	case editor.Blocked:
		return editor.Result{}, blocked(t, classify(s.id, t))
	}
	return editor.Result{}, errors.New("unknown kind of traffic")
}
