package google

import (
	"errors"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
)

type session struct {
	*engine.Engine
	app   *App
	model Model
	id    string
	// catchUpFrom is the first revision of the editor's last catch-up.
	catchUpFrom int

	// classified holds the routes of the last few addresses, since saves and the frames of a stream repeat theirs.
	classified map[[2]string]route

	warnedOfSize  bool
	mayUpload     bool
	clearComments map[string]bool
}

// Open implements editor.Editor.
func (a *App) Open(id string, env editor.Env) editor.Session {
	s := &session{app: a, model: a.NewModel(), id: id, classified: map[[2]string]route{}, clearComments: map[string]bool{}}
	env.Key = env.Key.ReservingPrivateUse()
	s.Engine = engine.New(env, s)
	s.Given.Add(id)
	s.Given.News()
	return s
}

// Read implements engine.Adapter.
func (s *session) Read(t editor.Traffic) (editor.Result, error) {
	result, err := s.dispatch(t)
	if s.IsLoaded() && s.app.MaxUnits > 0 {
		result.Fill = editor.Fill{Used: s.Latest().Texts.Size(), Limit: s.app.MaxUnits}
	}
	if s.Wide && !s.warnedOfSize && result.Fill.Used > result.Fill.Limit*9/10 && err == nil {
		s.warnedOfSize = true
		result.Notices = append(result.Notices, s.app.nearlyFullNotice(result.Fill.Used))
	}
	return result, err
}

func (s *session) dispatch(t editor.Traffic) (editor.Result, error) {
	switch t.Kind {
	case editor.Load:
		return s.load(t)
	case editor.Fetched:
		if s.classify(t).Purpose == browsingHistory {
			s.countHistory(t.Body)
		} else {
			s.learnSettings(t)
		}
		return editor.Result{}, nil
	case editor.Request:
		return s.request(t, s.classify(t))
	case editor.Response:
		return s.response(t, s.classify(t))
	case editor.Blocked:
		return editor.Result{}, blocked(t, s.classify(t))
	}
	return editor.Result{}, errors.New("unknown kind of traffic")
}

// Save implements engine.Adapter.
func (s *session) Save(memo *rawjson.Value) bool {
	if keeper, ok := s.model.(Keeper); ok {
		keeper.Save(memo)
	}
	memo.Set("catchUp", rawjson.NewInt(s.catchUpFrom))
	return true
}

// Restore implements engine.Adapter.
func (s *session) Restore(memo *rawjson.Value) error {
	if keeper, ok := s.model.(Keeper); ok {
		keeper.Restore(memo)
	}
	if from, noted := memo.Get("catchUp").Int(); noted {
		s.catchUpFrom = from
	}
	return nil
}
