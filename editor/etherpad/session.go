package etherpad

import (
	"cmp"
	"errors"
	"net/http"
	"strconv"
	"strings"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
)

// defaultLimit is the largest message, in bytes, of a server that does not announce its own.
const defaultLimit = 10_000

type session struct {
	*engine.Chain
	pad    pad
	limit  int
	author string
	link   link
	// acceptedAgain is a revision of ours that a legacy server sent in a reconnection and will accept again, or 0.
	acceptedAgain int
	history       history
}

// Open implements editor.Editor.
func (Editor) Open(id string, env editor.Env) editor.Session {
	s := &session{limit: defaultLimit}
	s.pad, _ = parseAddress(id)
	s.Chain = engine.NewChain(env, s, dialect)
	return s
}

// Read implements engine.Adapter.
func (s *session) Read(t editor.Traffic) (editor.Result, error) {
	switch t.Kind {
	case editor.Request:
		return s.request(t, s.pad.classify(t))
	case editor.Response:
		if t.Status != 0 && t.Status != http.StatusOK {
			// An error page is not the editor's data.
			return editor.Result{}, nil
		}
		return s.receive(t, s.pad.classify(t))
	case editor.Fetched:
		s.countExport(t.Body)
		return editor.Result{}, nil
	case editor.Blocked:
		return editor.Result{}, &editor.Refusal{Name: s.pad.classify(t).name}
	}
	return editor.Result{}, errors.New("unknown kind of traffic")
}

// Save implements engine.Adapter. It leaves out the timeslider's replies, so none may be needed.
func (s *session) Save(memo *rawjson.Value) bool {
	memo.Set("limit", rawjson.NewInt(s.limit)).Set("author", rawjson.NewText(s.author))
	return s.history.starts == nil && s.history.waiting == nil && !s.link.isMiscounted
}

// Restore implements engine.Adapter.
func (s *session) Restore(memo *rawjson.Value) error {
	if limit, noted := memo.Get("limit").Int(); noted {
		s.limit = limit
	}
	s.author = cmp.Or(memo.Get("author").Text(), s.author)
	return s.redo(memo.Get("pieces").List())
}

// countExport counts the revisions of an exported pad.
func (s *session) countExport(body string) {
	records, err := rawjson.Parse(body)
	if err != nil {
		return
	}
	inserted := map[int][]uint16{}
	for i, key := range records.Keys {
		_, digits, _ := strings.Cut(key, ":revs:")
		number, notRevision := strconv.Atoi(digits)
		if stored, err := parseChangeset(records.Items[i].Get("changeset").Text()); err == nil && notRevision == nil {
			inserted[number] = stored.Bank
		}
	}
	s.Count(inserted)
}

var (
	contented    = editor.Answer{Status: http.StatusOK, Body: "{}"}
	importFailed = editor.Answer{Status: http.StatusOK, Body: `{"code":1,"message":"uploadFailed"}`}
)

func (s *session) request(t editor.Traffic, r route) (result editor.Result, err error) {
	sc := s.Screen()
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
		if result, err = s.send(t, r, sc); err != nil || result.Fetch != "" {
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
