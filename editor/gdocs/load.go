package gdocs

import (
	"errors"
	"slices"
	"strings"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
)

// blankRevision is that of a new document.
const blankRevision = 1

// load decrypts the page's model chunks. The body is what the page hook saw:
//
//	{"revision": N, "start": [the loader's arguments], "chunks": [...], "ended": true, "storage": [key, ...], "controlled": false}
//
// It answers with the list of chunks. They come together because the server
// may cut the text inside a cell.
func (s *session) load(t editor.Traffic) (editor.Result, error) {
	page, err := rawjson.Parse(t.Body)
	if errors.Is(err, rawjson.ErrLimit) {
		return editor.Result{}, err
	}
	if isOffline(t.URL, page) {
		return editor.Result{}, &editor.Refusal{Name: "page:offline", Notice: &offlineNotice}
	}
	commands, number, ok := readChunks(page)
	if !ok {
		return editor.Result{}, &editor.Refusal{Name: "page:loader", Notice: &loaderNotice}
	}

	s.Given.AddQuery(t.URL)
	s.Given.AddStrings(rawjson.NewArray(page.Get("start"), commands), textMember)

	d := decoder{key: s.Key, tabs: tabs{}}
	late := s.IsLoaded()
	if late {
		// A chunk that comes after the load has ended adds to the text as it now is.
		number, d.tabs = s.Head(), copyTabs(s.Latest())
	}
	d.decodeSnapshot(commands)

	result := editor.Result{Rewritten: true}
	if s.Load(number, blankRevision, &engine.Revision{Texts: d.tabs.texts()}, &result); late {
		result.Loaded = nil
	}
	if d.lost && d.wide {
		// Reloading would not help.
		s.LostNotice = readOnlyNotice
	}
	s.absorb(&d, &result)
	if !t.Replay {
		result.Body = page.Get("chunks").String()
	}
	return result, nil
}

// textMember holds the text of an insertion, which is long and never comes back as a whole value.
const textMember = "s"

// learnSettings takes in the page's address and settings, which its requests quote.
func (s *session) learnSettings(t editor.Traffic) {
	s.Given.AddQuery(t.URL)
	if _, settings, err := parseEnvelope(t.Body); err == nil {
		s.Given.AddStrings(settings, textMember)
	}
}

func isOffline(address string, page *rawjson.Value) bool {
	optedIn := slices.ContainsFunc(page.Get("storage").List(), func(key *rawjson.Value) bool {
		return key.Text() == "docs-oiouid"
	})
	// A service worker that controls the page can serve it from its store.
	return optedIn || page.Get("controlled").String() == "true" || strings.Contains(withoutQuery(address), "/offline/")
}

func readChunks(page *rawjson.Value) (commands *rawjson.Value, revision int, ok bool) {
	if page.Get("ended").String() != "true" || page.Get("chunks").Kind() != rawjson.Array {
		return nil, 0, false
	}
	revision, ok = page.Get("revision").Int()
	commands = rawjson.NewArray()
	for _, chunk := range page.Get("chunks").Items {
		if chunk.Kind() == rawjson.Object {
			if n, stated := chunk.Get("revision").Int(); stated {
				revision, ok = n, true
			}
			chunk = chunk.Get("chunk")
		}
		if chunk.Kind() != rawjson.Array {
			return nil, 0, false
		}
		commands.Items = append(commands.Items, chunk)
	}
	return commands, revision, ok
}

// absorb takes over what a decoder found in the live document.
func (s *session) absorb(d *decoder, result *editor.Result) {
	s.Wide = s.Wide || d.wide
	d.inClear.Report(result)
	if d.lost && s.Wide {
		s.Lose(result)
	}
}
