package google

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
	if s.app.isForAnother(t.URL) {
		return editor.Result{}, &editor.Refusal{Name: "page:kind", Notice: s.app.otherKindNotice()}
	}
	commands, number, ok := s.app.Snapshot(page)
	if !ok {
		return editor.Result{}, &editor.Refusal{Name: "page:loader", Notice: s.app.loaderNotice()}
	}

	s.Given.AddQuery(t.URL)
	s.Given.AddStrings(rawjson.NewArray(page.Get("start"), commands), s.app.TextMember)

	d := s.decoderAt(nil)
	late := s.IsLoaded()
	if late {
		// A chunk that comes after the load has ended adds to the text as it now is.
		number, d = s.Head(), s.decoderAt(s.Latest())
	}
	s.decodeSnapshot(d, commands)

	result := editor.Result{Rewritten: true}
	if s.Load(number, blankRevision, &engine.Revision{Texts: d.Texts.Texts}, &result); late {
		result.Loaded = nil
	}
	if d.Lost && d.wide {
		// Reloading would not help.
		s.LostNotice = readOnlyNotice
	}
	s.absorb(d, &result)
	if !t.Replay {
		result.Body = page.Get("chunks").String()
	}
	return result, nil
}

// learnSettings takes in the page's address and settings, which its requests quote.
func (s *session) learnSettings(t editor.Traffic) {
	s.Given.AddQuery(t.URL)
	if _, settings, err := parseEnvelope(t.Body); err == nil {
		s.Given.AddStrings(settings, s.app.TextMember)
	}
}

func isOffline(address string, page *rawjson.Value) bool {
	optedIn := slices.ContainsFunc(page.Get("storage").List(), func(key *rawjson.Value) bool {
		return key.Text() == "docs-oiouid"
	})
	// A service worker that controls the page can serve it from its store.
	return optedIn || page.Get("controlled").String() == "true" || strings.Contains(withoutQuery(address), "/offline/")
}

// ReadChunks is App.Snapshot for a page that hands its commands to a loader, in lists or as {"chunk": list}.
func ReadChunks(page *rawjson.Value) (commands *rawjson.Value, revision int, ok bool) {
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
func (s *session) absorb(d *Decoder, result *editor.Result) {
	s.Wide = s.Wide || d.wide
	d.InClear.Report(result)
	for _, notice := range d.Notices {
		if !slices.Contains(result.Notices, notice) {
			result.Notices = append(result.Notices, notice)
		}
	}
	result.WrongKey = result.WrongKey || d.WrongKey
	if d.Lost && s.Wide {
		s.Lose(result)
	}
}
