package etherpad

import (
	"errors"
	"net/http"

	"inkveil/editor"
)

// defaultLimit is the largest message, in bytes, of a server that does not announce its own.
const defaultLimit = 10_000

type session struct {
	editor.Env
	pad   pad
	limit int

	// timeline is nil until the pad has loaded.
	timeline *editor.Timeline[revision]
	author   string
	// confirmed is the newest revision that the editor has named.
	confirmed int
	// sent is the commit that the server has yet to accept, or nil.
	sent *commit
	// draft is the inserted ciphertext of the last attempt at a commit, until one lands.
	draft []uint16
	// lost means that the editor's text and ours may differ. No commit passes.
	lost bool

	history history
	// journalled counts the bytes that the page holds beyond a checkpoint of checkpointed bytes.
	journalled, checkpointed int
}

// Open implements editor.Editor.
func (Editor) Open(id string, env editor.Env) editor.Session {
	p, _ := parseAddress(id)
	return &session{Env: env, pad: p, limit: defaultLimit}
}

func (s *session) allowed(name string) bool { return editor.Allowable(name) && s.Allowed(name) }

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
	if result.Keep != "" {
		s.journal(t, &result)
	}
	return result, nil
}

func (s *session) request(t editor.Traffic, r route) (editor.Result, error) {
	switch r.purpose {
	case routine:
		return editor.Result{}, &editor.Refusal{Name: r.name}
	case importing:
		return editor.Result{}, &editor.Refusal{Name: r.name, Notice: &importNotice}
	case unlisted:
		if s.allowed(r.name) {
			return editor.Result{}, nil
		}
		return editor.Result{}, editor.Block(r.name)
	default:
	}
	if name := screenHeaders(t.Headers, s.allowed); name != "" {
		return editor.Result{}, editor.Block(name)
	}
	switch {
	case r.purpose == asset:
		return editor.Result{}, nil
	case t.Binary:
		return editor.Result{}, editor.Block(editor.BlockName("packet", ""))
	case t.Method == http.MethodGet && t.Body == "":
		return editor.Result{Watch: editor.WatchWhole}, nil
	}
	return s.send(t, r)
}
