package host

import (
	"errors"
	"runtime"
	"slices"
	"time"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/editors"
)

const (
	maxSessions = 1024
	// maxQueued is generous: a page has one request outstanding each way.
	maxQueued = 256
)

// A session is one page. Its requests are answered in order, by one goroutine.
type session struct {
	server *server
	queue  chan *request

	// name is the document whose key the page uses, and id what its address calls it.
	name editor.Document
	id   string
	// fingerprint pins the key that the page has used, once it has.
	fingerprint string
	// document and adapter are nil until the key has been read.
	document *document
	adapter  editor.Session
	// protected stays false for a page that the host has nothing to do with.
	protected bool
	inClear   clearText
	// mayBeFirstRelease means that the session was opened as the first extension opened its own.
	mayBeFirstRelease bool
}

// sessionOps are all that a page can cause. None returns a key or an invite,
// and none names a document: that is fixed by the address in "open".
var sessionOps = map[string]func(*session, *request) (reply, error){
	"traffic": (*session).traffic,
	"mark":    (*session).mark,
	"stored":  (*session).stored,
}

var (
	errNoSession = fault(codeNoSession, "this page has no session with the Inkveil program; reload it")
	errNoAbility = fault(codeOldExtension, "the extension is older than the Inkveil program; "+
		"run: inkveil install, and reload the extension")
)

// firstReleaseDeadline is all that tells the first extension's "open" from another program's.
const firstReleaseDeadline = 3000

func (s *server) openSession(r *request) error {
	s.closeSession(r.Session)
	if r.Session == 0 {
		return fault(codeBadRequest, "a session needs a number")
	}
	if len(s.sessions) >= maxSessions {
		return fault(codeBusy, "too many documents are open; close some tabs")
	}
	page := &session{server: s, queue: make(chan *request, maxQueued), fingerprint: r.Fingerprint}
	page.mayBeFirstRelease = r.Deadline == firstReleaseDeadline
	s.sessions[r.Session] = page
	go page.run(r)
	return nil
}

func (s *server) closeSession(id int64) {
	if page, ok := s.sessions[id]; ok {
		close(page.queue)
		delete(s.sessions, id)
	}
}

func (p *session) enqueue(r *request) error {
	if p == nil {
		return errNoSession
	}
	select {
	case p.queue <- r:
		// The session goes on in this thread. Waking another for it takes as long as a keystroke's work.
		runtime.Gosched()
		return nil
	default:
		return fault(codeBusy, "this page has too many requests waiting; reload it")
	}
}

func (p *session) run(open *request) {
	p.server.answer(open, func() (reply, error) { return p.open(open) })
	// The page goes on loading while the key is read and stretched. The first
	// request takes the outcome, so that a locked keychain is waited for only once.
	var unlockErr error
	if p.protected {
		open.expires = time.Now().Add(defaultDeadline)
		unlockErr = p.unlock(open)
	}
	for r := range p.queue {
		survived := p.server.answer(r, func() (reply, error) {
			if err := unlockErr; err != nil {
				unlockErr = nil
				return reply{}, err
			}
			return sessionOps[r.Op](p, r)
		})
		// After a panic the adapter's state is unknown. The page will open anew and replay.
		p.protected = p.protected && survived
	}
	if p.document != nil {
		p.server.open.release(p.document)
	}
}

func (p *session) open(r *request) (reply, error) {
	var opened struct {
		Protected bool             `json:"protected"`
		Document  *guardedDocument `json:"document,omitempty"`
		// Unpacks tells the page that it may pack its bodies.
		Unpacks bool `json:"unpacks,omitempty"`
	}
	ctx, cancel := r.context()
	defer cancel()
	name, err := p.server.locatePage(ctx, r.Address)
	if err != nil && !errors.Is(err, editors.ErrAddress) {
		return reply{}, err
	}
	if err == nil {
		p.id, p.name = name.ID, p.server.keyHolder(ctx, name)
		if p.protected, err = p.server.Keys.Protected(ctx, p.name); err != nil {
			return reply{}, err
		}
		if !p.protected && !p.server.Keys.HasList() {
			return reply{}, errNoList
		}
		doc := guarded(name)
		opened.Protected, opened.Document, opened.Unpacks = p.protected, &doc, p.protected
	}
	return reply{fields: opened}, nil
}

func (p *session) unlock(r *request) error {
	if !p.protected {
		return errNoSession
	}
	if p.adapter != nil {
		return nil
	}
	ctx, cancel := r.context()
	defer cancel()
	d, err := p.server.open.acquire(ctx, p.name)
	if err != nil {
		return err
	}
	if p.fingerprint != "" && p.fingerprint != d.fingerprint {
		p.server.open.release(d)
		return fault(codeKeyChanged, "this document's key was replaced while the page was open; reload it")
	}
	adapter, _ := editors.For(p.name)
	allowed := func(name string) bool { return d.marked(allowMark + name) }
	p.document, p.adapter = d, adapter.Open(p.id, editor.Env{Key: d.key, Ledger: d.ledger, Allowed: allowed})
	return nil
}

func (p *session) mark(r *request) (reply, error) {
	if !p.protected {
		return reply{}, errNoSession
	}
	return reply{}, p.server.open.setMark(p.name, p.inClear.pin(r.Mark), r.On)
}

// A verdict answers traffic.
type verdict struct {
	Action string `json:"action"`
	editor.Result
	// Blocked and Allowable are editor.Refusal's Name and Allowable.
	Blocked   string `json:"blocked,omitempty"`
	Allowable bool   `json:"allowable,omitempty"`
	// Status is that of editor.Refusal's Answer.
	Status int `json:"status,omitempty"`
	// Fingerprint comes with the document's load.
	Fingerprint string `json:"fingerprint,omitempty"`
	Packed      bool   `json:"packed,omitempty"`
}

func (p *session) traffic(r *request) (reply, error) {
	if err := p.unlock(r); err != nil {
		return reply{}, err
	}
	p.document.busy.Store(true)
	result, err := p.adapter.Handle(r.Traffic)
	if refusal, refused := errors.AsType[*editor.Refusal](err); refused {
		return refusalReply(refusal, slices.Contains(r.Abilities, "answer")), nil
	}
	if err != nil {
		return reply{}, err
	}
	p.inClear.add(result)
	if result.Fill.Limit > 0 {
		p.document.fill.Store(new(result.Fill))
	}
	if r.Replay {
		return reply{fields: verdict{Action: "pass"}}, nil
	}
	if result.Alias != "" {
		p.server.noteAlias(editor.Document{Editor: p.name.Editor, ID: result.Alias}, p.name)
	}
	if p.mayBeFirstRelease && len(r.Abilities) == 0 && r.Kind == editor.Request && (result.URL != "" || result.Headers != nil) {
		// That extension would send what was to be left out.
		return reply{}, errNoAbility
	}

	v, texts := verdict{Action: "pass", Result: result}, []text(nil)
	switch {
	case result.Fetch != "":
		v.Action = "fetch"
	case result.Rewritten:
		body := result.Body
		if slices.Contains(r.Abilities, "packed") {
			body, v.Packed = pack(body)
		}
		v.Action, texts = "rewritten", append(texts, text{"body", body})
	}
	if result.Memo != "" {
		texts = append(texts, text{"memo", result.Memo})
	}
	if result.Unsaved != "" {
		texts = append(texts, text{"unsaved", result.Unsaved})
	}
	if result.Keep != "" {
		v.Fingerprint = p.pin()
	}
	v.Notices = slices.DeleteFunc(append(v.Notices, p.notices(result)...), func(n editor.Notice) bool {
		return n.Level == editor.Warning && result.Unsaved == "" && p.document.marked(p.inClear.pin(dismissMark+n.Code+" "+n.Title))
	})
	return reply{fields: v, texts: texts}, nil
}

// pin returns the key's fingerprint the first time that the page journals something.
func (p *session) pin() string {
	if p.fingerprint != "" {
		return ""
	}
	p.fingerprint = p.document.fingerprint
	return p.fingerprint
}

func refusalReply(refusal *editor.Refusal, canAnswer bool) reply {
	v := verdict{Action: "refused", Blocked: refusal.Name, Allowable: refusal.Allowable}
	if refusal.Notice != nil {
		v.Notices = []editor.Notice{*refusal.Notice}
	}
	texts := []text{{"unsaved", refusal.Unsaved}}
	if answer := refusal.Answer; answer != nil {
		v.Status, texts = answer.Status, append(texts, text{"body", answer.Body})
		// A question's answer is used only if the user declines.
		if canAnswer && (refusal.Notice == nil || refusal.Notice.Level != editor.Ask) {
			v.Action = "answered"
		}
	}
	return reply{fields: v, texts: texts}
}

// notices adds what is worth saying whatever the editor.
func (p *session) notices(result editor.Result) (notices []editor.Notice) {
	d := p.document
	if result.Clear > 0 {
		notices = append(notices, p.inClear.notice())
	}
	if result.WrongKey {
		notices = append(notices, wrongKeyNotice)
	} else if slices.ContainsFunc(result.Loaded, cipher.IsSymbol) {
		fit := d.key.Judge(result.Loaded)
		if fit == cipher.FitWrong {
			notices = append(notices, wrongKeyNotice)
		} else if fit == cipher.FitUnsure && d.passphrase && !d.marked(confirmMark+unsureKeyNotice.Code) {
			notices = append(notices, unsureKeyNotice)
		}
	}
	if result.Loaded != nil && !d.marked(wornMark) {
		d.checkWear()
	}
	if notice := d.wear.Swap(nil); notice != nil && !d.marked(wornMark) {
		d.marks.Store(wornMark, true)
		go func() { _ = p.server.open.setMark(p.name, wornMark, true) }()
		notices = append(notices, *notice)
	}
	return notices
}
