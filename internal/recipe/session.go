package recipe

import (
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
	"inkveil/internal/screen"
)

// maxSelves is how many of its names a page remembers. A server may give it one for each connection.
const maxSelves = 16

type session struct {
	*engine.Chain
	recipe *Recipe
	page   *url.URL
	// doc is what the messages call the document that was loaded first. A socket may carry others.
	doc string
	// selves are the names under which this page's edits come back.
	selves []string
}

// Open starts the session of the page at an address.
func (r *Recipe) Open(id string, env editor.Env) editor.Session {
	s := &session{recipe: r, page: &url.URL{}}
	if page, err := url.Parse(id); err == nil {
		s.page = page
	}
	s.Chain = engine.NewChain(env, s, r.dialect)
	for _, part := range append(addressParts(s.page), id) {
		s.Given.Add(part)
	}
	s.Given.News()
	return s
}

// Read implements engine.Adapter.
func (s *session) Read(t editor.Traffic) (editor.Result, error) {
	u, err := url.Parse(t.URL)
	if err != nil || u.User != nil {
		u = &url.URL{}
	}
	var c *channel
	if i := slices.IndexFunc(s.recipe.channels, func(c *channel) bool { return c.carries(t.Method, u, s.page) }); i >= 0 {
		c = s.recipe.channels[i]
	}
	switch {
	case t.Kind == editor.Request && c != nil:
		return s.request(t, c)
	case t.Kind == editor.Request:
		return s.requestElsewhere(t, u)
	case t.Kind == editor.Response && c != nil:
		return s.response(t, c)
	case t.Kind == editor.Blocked && t.Element == "script" && !s.IsLoaded():
		return editor.Result{}, &editor.Refusal{Name: s.routeName(u), Notice: &codeNotice}
	case t.Kind == editor.Response || t.Kind == editor.Blocked:
		return editor.Result{}, &editor.Refusal{Name: s.routeName(u)}
	}
	return editor.Result{}, errors.New("unknown kind of traffic")
}

// contented is the answer to a request that is not sent.
var contented = editor.Answer{Status: http.StatusOK, Body: "{}"}

var isStaticFile = screen.Whole(`[\w./~@-]*\.(m?js|css|json|wasm|woff2?|svg|png|map)`)

// requestElsewhere deals with a request that is on no channel.
func (s *session) requestElsewhere(t editor.Traffic, u *url.URL) (result editor.Result, err error) {
	name, isOwn := s.routeName(u), sameHost(u, s.page)
	if isOwn && t.Method == http.MethodGet && t.Body == "" && !t.Binary && isStaticFile(u.EscapedPath()) && !isSocket(u) {
		sc := s.Screen()
		sc.Envelope(t, &result, screen.Table{"v": screen.Form(`[0-9a-f.]{1,40}`)}.Rule, usualHeaders)
		sc.Report(&result)
		return result, nil
	}
	// A socket or a request with a body could be the editor's other way to save.
	allowable := isOwn && editor.Allowable(name) && t.Method == http.MethodGet && !isSocket(u)
	if allowable && s.Allowed(name) {
		return result, nil
	}
	return result, &editor.Refusal{Name: name, Allowable: allowable, Answer: &contented}
}

func (s *session) routeName(u *url.URL) string {
	if !sameHost(u, s.page) {
		return "route:another site"
	}
	first, _, _ := strings.Cut(strings.TrimPrefix(u.Path, "/"), "/")
	return editor.BlockName("route", "/"+strings.ReplaceAll(first, ".", "-"))
}

// Save implements engine.Adapter.
func (s *session) Save(memo *rawjson.Value) bool {
	memo.Set("doc", rawjson.NewText(s.doc)).Set("selves", rawjson.NewText(strings.Join(s.selves, "\n")))
	return true
}

// Restore implements engine.Adapter.
func (s *session) Restore(memo *rawjson.Value) error {
	if memo.Get("doc") != nil {
		s.doc, s.selves = memo.Get("doc").Text(), strings.FieldsFunc(memo.Get("selves").Text(), func(r rune) bool { return r == '\n' })
	}
	return nil
}

// find binds a packet to the first of some messages that it matches, or returns nil.
func find(messages []message, v *rawjson.Value) (role, *match) {
	for _, m := range messages {
		if m.matches(v, false) && (m.fits == nil || v.Kind() == rawjson.String && m.fits(v.Text())) {
			return m.role, m.bind(v)
		}
	}
	return "", nil
}

func docOf(m *match) (doc string) {
	for v := range m.all(docHole) {
		doc += v.String()
	}
	return doc
}

func (s *session) isAboutAnother(m *match) bool {
	doc := docOf(m)
	return doc != "" && s.doc != "" && doc != s.doc
}

func (s *session) noteSelf(m *match) {
	if self, isNamed := scalarText(m.get(selfHole)); isNamed && !slices.Contains(s.selves, self) {
		s.selves = append(s.selves[max(0, len(s.selves)+1-maxSelves):], self)
		s.Save(s.Note())
	}
}

// named returns the revision that a message is for, which for an edit is the one before its own.
func named(m *match, advances bool) (int, bool) {
	if base, isNamed := intOf(m.get(baseHole)); isNamed {
		return base, true
	}
	number, isNamed := intOf(m.get(revisionHole))
	if advances {
		number--
	}
	return number, isNamed
}

func (s *session) shownText(layout editor.Layout) text {
	return text{layout.Cells(), sync.OnceValue(func() []uint16 {
		plain, _ := s.Key.Decrypt(nil, layout.Units(0, layout.Len()))
		return plain
	})}
}

func (s *session) speller(admit func(*match) bool, reveal func(*match)) speller {
	return speller{&s.recipe.edits, s.recipe.unit, s.Late, admit, reveal}
}
