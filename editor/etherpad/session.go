package etherpad

import (
	"errors"
	"net/http"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
)

// defaultLimit is the largest message, in bytes, of a server that does not announce its own.
const defaultLimit = 10_000

type session struct {
	editor.Env
	pad   pad
	limit int
	given screen.Given

	// timeline is nil until the pad has loaded.
	timeline *editor.Timeline[*revision]
	author   string
	// confirmed is the newest revision that the editor has named, and announced the newest that the server has.
	confirmed, announced int
	link                 link
	// sent is the commit that the editor waits to have accepted, or nil.
	sent *commit
	// draft is the inserted ciphertext of the last attempt at a commit, until one lands.
	draft   []uint16
	backlog backlog
	// lost means that the editor's text and ours may differ. No commit passes.
	lost bool

	history history
	// notes holds, for the next memo, what was done to the backlog.
	notes []*rawjson.Value
	// journalled counts the bytes that the page holds beyond a checkpoint of checkpointed bytes.
	journalled, checkpointed int
}

// Open implements editor.Editor.
func (Editor) Open(id string, env editor.Env) editor.Session {
	p, _ := parseAddress(id)
	return &session{Env: env, pad: p, limit: defaultLimit}
}

// Handle implements editor.Session.
func (s *session) Handle(t editor.Traffic) (result editor.Result, err error) {
	switch t.Kind {
	case editor.Request:
		result, err = s.request(t, s.pad.classify(t))
	case editor.Response:
		// An error page is not the editor's data.
		if t.Status == 0 || t.Status == http.StatusOK {
			result, err = s.receive(t, s.pad.classify(t))
		}
	case editor.Memo:
		err = s.restore(t.Body)
	case editor.Blocked:
		err = &editor.Refusal{Name: s.pad.classify(t).name}
	default:
		err = errors.New("unknown kind of traffic")
	}
	if err != nil {
		return editor.Result{}, err
	}
	// What a request may quote came with traffic that the journal keeps.
	s.given.News()
	if s.notes != nil && result.Memo == "" {
		result.Memo, s.notes = rawjson.NewArray(s.notes...).String(), nil
	}
	if result.Keep != "" || result.Memo != "" {
		s.journal(t, &result)
	}
	result.Ready = s.timeline != nil && !s.link.isRejoining && s.timeline.Head() >= s.announced
	result.Settled = result.Acknowledged && s.sent == nil && len(s.backlog.parts) == 0
	return result, nil
}

var (
	contented    = editor.Answer{Status: http.StatusOK, Body: "{}"}
	importFailed = editor.Answer{Status: http.StatusOK, Body: `{"code":1,"message":"uploadFailed"}`}
)

func (s *session) request(t editor.Traffic, r route) (result editor.Result, err error) {
	sc := screen.New(s.Env, &s.given)
	switch allowable := r.purpose == unneeded && editor.Allowable(r.name); {
	case allowable && s.Allowed(r.name):
		return result, nil
	case r.purpose == unneeded || r.purpose == barred:
		return result, &editor.Refusal{Name: r.name, Allowable: allowable, Answer: &contented}
	case r.purpose == foreign:
		return result, &editor.Refusal{Name: r.name}
	case r.purpose == importing:
		return result, &editor.Refusal{Name: r.name, Notice: &importNotice, Answer: &importFailed}
	case r.purpose == textFree:
	case t.Method == http.MethodGet && t.Body == "" && !t.Binary:
		result.Watch = editor.WatchWhole
	default:
		if result, err = s.send(t, r, sc); err != nil {
			return result, err
		}
	}
	// A socket's address was screened when it opened.
	if t.Method != editor.Socket {
		sc.Envelope(t, &result, r.parameter, headerTable)
	}
	sc.Report(&result)
	return result, nil
}
