// Package replay runs a recording of an unprotected page through an editor's
// adapter, and reports how the page would have fared under protection.
//
// The recorded server counts positions in plaintext, so its messages cannot be given to a session
// that encrypts. Each load of the page therefore has two: see engine.Twin. One follows the recording
// as it is, which gives the true text at each revision. The other holds that text under a throwaway
// key with wide cells only, so that no position stays as it was, and judges each request.
//
// Start with Run. It uses no keychain, file or network.
//
// Typed text is what the page's own edits insert, and its sealed fields. It is sought
// in all that would leave, through JSON, percent-encoding, base 64 and hexadecimal.
// A replay cannot see compressed text, a cursor or a hash that a recipe passes as a
// plain value, a received message as it would be with wide cells, offline mode, or
// which requests come from a frame or a worker.
package replay

import (
	"crypto/rand"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
	"inkveil/internal/har"
)

// A run is one replay.
type run struct {
	*Report
	rules rules
	pages []*page
	// newest is the page whose text changed last.
	newest *page
	// made holds the texts that edits have made, by revision.
	made  map[int]*engine.Texts
	loads []*load
	// streams holds the responses of the recording, for the requests that are watched as they grow.
	streams map[exchange]*har.Event
	// now is the index of the event in hand, and opened that of the first load of the document.
	now, opened int
	sent        []sentRequest
}

// An exchange names a request and its response, or a socket.
type exchange struct {
	load, number int
	address      string
}

func exchangeOf(e *har.Event) exchange { return exchange{e.Load, e.Exchange, e.URL} }

// Run replays every load in a recording as a page of one document. Open is an editor's or a recipe's, and id what it takes.
// Events that the extension would not hand over are passed over, but for those of the kinds Load and Fetched, which a caller may add.
func Run(rec *har.Recording, open func(id string, env editor.Env) editor.Session, id string) *Report {
	return Options{}.Run(rec, open, id)
}

// Options add to a replay.
type Options struct {
	// Guard, if set, judges the requests that no hook sees, as the browser would.
	Guard *editor.Guard
	// Progress, if set, is told how many of the events have been replayed.
	Progress func(done, all int)
}

// Run is the package's Run, with the options.
func (o Options) Run(rec *har.Recording, open func(id string, env editor.Env) editor.Session, id string) *Report {
	r := &run{Report: &Report{typed: newTyped()}, rules: newRules(o.Guard), made: map[int]*engine.Texts{}, streams: map[exchange]*har.Event{}}
	for i := range rec.Events {
		if e := &rec.Events[i]; e.Kind == editor.Response {
			r.streams[exchangeOf(e)] = e
		}
	}
	env, byLoad := throwaway(), map[int]*page{}
	for i := range rec.Events {
		e := &rec.Events[i]
		if !isHandedOver(e) && (o.Guard == nil || e.Kind != editor.Request || e.Type == har.Document) {
			continue
		}
		if byLoad[e.Load] == nil {
			twin := engine.NewTwin(open(id, env), open(id, env))
			if twin == nil {
				r.Stopped.add("adapter:" + editor.Unnamed)
				return r.Report
			}
			twin.Plain.Given.Except = r.typed.isPiece
			byLoad[e.Load] = &page{run: r, Twin: twin, watches: map[exchange]editor.Watch{}}
			r.pages = append(r.pages, byLoad[e.Load])
		}
		if r.now = i; o.Progress != nil {
			o.Progress(i, len(rec.Events))
		}
		byLoad[e.Load].handle(e)
	}
	for _, p := range r.pages {
		p.finish()
	}
	r.compareLoads()
	r.findLeaks(rec.Events, env.Key)
	if r.newest != nil {
		stored := r.newest.Plain.Stored()
		r.Text, r.IsProtected = rawjson.FromUnits(stored), r.IsProtected || cipher.LooksEncrypted(stored) || cipher.LooksEncrypted(r.typed.symbols)
	}
	return r.Report
}

func isHandedOver(e *har.Event) bool {
	return e.IsHooked() || e.Type == "" || e.Kind != editor.Request && e.Kind != editor.Response
}

type ledger struct{ *cipher.Writer }

func (ledger) LearnSnapshot(int64, []uint16) {}
func (ledger) LearnEdit(int64, []uint16)     {}

func throwaway() editor.Env {
	var master [32]byte
	rand.Read(master[:])
	key, err := cipher.New(master, cipher.Params{Scheme: cipher.Sealed})
	if err != nil {
		panic(err) // only for parameters that are not valid
	}
	return editor.Env{Key: key, Ledger: ledger{key.NewWriter(nil)}, Allowed: func(string) bool { return false }}
}
