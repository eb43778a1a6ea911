package gdocs

import (
	"errors"
	"maps"
	"slices"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
)

type session struct {
	*engine.Engine
	id string
	// catchUpFrom is the first revision of the editor's last catch-up.
	catchUpFrom int
	// withheld holds the entities that the server was not told of.
	withheld map[string]bool

	warnedOfSize  bool
	mayUpload     bool
	clearComments map[string]bool
}

// Open implements editor.Editor.
func (Editor) Open(id string, env editor.Env) editor.Session {
	s := &session{id: id, withheld: map[string]bool{}, clearComments: map[string]bool{}}
	env.Key = env.Key.ReservingPrivateUse()
	s.Engine = engine.New(env, s)
	s.Given.Add(id)
	s.Given.News()
	return s
}

// Read implements engine.Adapter.
func (s *session) Read(t editor.Traffic) (editor.Result, error) {
	result, err := s.dispatch(t)
	if s.IsLoaded() {
		result.Fill = editor.Fill{Used: s.Latest().Texts.Size(), Limit: maxStoredUnits}
	}
	if s.Wide && !s.warnedOfSize && result.Fill.Used > nearlyFullUnits && err == nil {
		s.warnedOfSize = true
		result.Notices = append(result.Notices, nearlyFullNotice(result.Fill.Used))
	}
	return result, err
}

func (s *session) dispatch(t editor.Traffic) (editor.Result, error) {
	switch t.Kind {
	case editor.Load:
		return s.load(t)
	case editor.Fetched:
		if classify(s.id, t).purpose == browsingHistory {
			s.countHistory(t.Body)
		} else {
			s.learnSettings(t)
		}
		return editor.Result{}, nil
	case editor.Request:
		return s.request(t, classify(s.id, t))
	case editor.Response:
		return s.response(t, classify(s.id, t))
	case editor.Blocked:
		return editor.Result{}, blocked(t, classify(s.id, t))
	}
	return editor.Result{}, errors.New("unknown kind of traffic")
}

// Save implements engine.Adapter.
func (s *session) Save(memo *rawjson.Value) bool {
	withheld := rawjson.NewArray()
	for _, id := range slices.Sorted(maps.Keys(s.withheld)) {
		withheld.Items = append(withheld.Items, rawjson.NewText(id))
	}
	memo.Set("withheld", withheld).Set("catchUp", rawjson.NewInt(s.catchUpFrom))
	return true
}

// Restore implements engine.Adapter.
func (s *session) Restore(memo *rawjson.Value) error {
	for _, id := range memo.Get("withheld").List() {
		s.withheld[id.Text()] = true
	}
	if from, noted := memo.Get("catchUp").Int(); noted {
		s.catchUpFrom = from
	}
	// A page can outlive an upgrade, and the first release did not hold the last newline.
	if texts := memo.Get("tabs"); texts != nil && memo.Get("given") == nil {
		for i, text := range texts.Items {
			texts.Items[i] = rawjson.NewText(text.Text() + "\n")
		}
	}
	return nil
}
