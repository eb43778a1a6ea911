package etherpad

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/internal/effort"
)

// A modelServer merges as Etherpad does. TestAgainstEtherpadsLibrary vouches for follow.
type modelServer struct {
	// texts holds each revision; changes and authors, each one after revision 0.
	texts   [][]uint16
	changes []changeset
	authors []string
}

func (s *modelServer) head() int { return len(s.changes) }

func (s *modelServer) rebase(base int, c changeset) changeset {
	for _, earlier := range s.changes[base:] {
		c = follow(earlier, c)
	}
	return c
}

func (s *modelServer) commit(author string, base int, c changeset) {
	c = s.rebase(base, c)
	s.texts, s.changes, s.authors = append(s.texts, c.ApplyTo(s.texts[s.head()])), append(s.changes, c), append(s.authors, author)
}

type commit struct {
	changeset
	base int
}

// A modelEditor holds plaintext, and at most one change that is not accepted.
type modelEditor struct {
	*page
	server    *modelServer
	author    string
	revision  int
	text      []uint16
	submitted *changeset
	// inFlight is on its way to the server, and isNudged means that the page's timer runs.
	inFlight *commit
	isNudged bool
	pieces   int
	// isAsking means that a greeting is on its way. The server miscounts after one that it answered with revisions.
	isAsking, isMiscounted bool
}

func (e *modelEditor) transmit(packet string) {
	sent := e.exchange(editor.Request, packet)[0]
	if message := parseMessage(sent); messageType(message) == "CLIENT_READY" && packet != greeting {
		from, _ := message.Get("client_rev").Int()
		if e.isAsking = true; from != e.revision {
			e.t.Fatalf("asked again from %d, at %d", from, e.revision)
		}
	} else if data := message.Get("data"); data != nil {
		if e.inFlight != nil || len(sent) > e.session.limit || e.session.HasBacklog() && !e.session.HasPieceToSend() && e.isMiscounted && e.transport == polling4 {
			e.t.Fatalf("sent %d bytes, with %v in flight", len(sent), e.inFlight)
		}
		base, _ := data.Get("baseRev").Int()
		e.inFlight = &commit{changeset: changeIn(e.t, data), base: base}
	}
}

func (e *modelEditor) submit(c changeset) {
	e.submitted = &c
	e.transmit(userChanges(e.revision, formatChangeset(c)))
}

func (e *modelEditor) packet(kind string, number int) string {
	if kind == "NEW_CHANGES" && e.server.authors[number-1] == e.author {
		return acceptCommit(number)
	}
	packet := newChanges(kind, number, e.server.authors[number-1], formatChangeset(e.server.changes[number-1]))
	return strings.Replace(packet, `"newRev"`, fmt.Sprintf(`"headRev":%d,"newRev"`, e.server.head()), 1)
}

// take does what Etherpad's client does with a message.
func (e *modelEditor) take(packet string) {
	data := e.receive(packet)
	e.isNudged = e.isNudged || e.result.Nudge > 0
	switch {
	case e.session.IsLost():
		// Either the editor is right, or it has been told.
		return
	case data.Get("type").Text() == "ACCEPT_COMMIT" || data.Get("author").Text() == e.author:
		e.text, e.submitted = e.submitted.ApplyTo(e.text), nil
	case data.Get("changeset") != nil:
		theirs := changeIn(e.t, data)
		if e.text = theirs.ApplyTo(e.text); e.submitted != nil {
			*e.submitted = follow(theirs, *e.submitted)
		}
	}
	if e.revision == e.session.Head() {
		want := e.server.texts[e.revision]
		for _, p := range e.session.Backlog() {
			want = p.ApplyTo(want)
		}
		sameText(e.t, fmt.Sprint("revision ", e.revision), e.text, e.decrypt(want))
	}
}

func (e *modelEditor) takeNext(kind string) {
	e.revision++
	e.take(e.packet(kind, e.revision))
}

func (e *modelEditor) arrive() {
	sent := *e.inFlight
	e.inFlight = nil
	// Later releases make no revision of nothing. They have sent all that came before their answer.
	if e.transport != polling4 || len(e.server.rebase(sent.base, sent.changeset).Ops) > 0 {
		e.server.commit(e.author, sent.base, sent.changeset)
		return
	}
	for e.revision < e.server.head() && !e.session.IsLost() {
		e.takeNext("NEW_CHANGES")
	}
	e.take(acceptCommit(e.revision))
}

// reconnect drops the connection, with a revision that the host has seen and the editor has not.
func (e *modelEditor) reconnect() {
	if e.inFlight = nil; e.revision < e.server.head() {
		e.receive(e.packet("NEW_CHANGES", e.revision+1))
	}
	e.exchange(editor.Response, `0{"sid":"x"}`)
	e.transmit(nudgePacket)
	e.transmit(greeting)
	first := e.revision + 1
	e.takeMissed()
	if e.submitted != nil && !e.session.IsLost() {
		e.submit(*e.submitted)
	}
	// The server sends these again, and the editor knows them by their numbers.
	for number := first; number <= e.revision && e.transport != polling4; number++ {
		e.receive(e.packet("NEW_CHANGES", number))
	}
}

func (e *modelEditor) takeMissed() {
	if e.isAsking, e.isMiscounted = false, e.revision < e.server.head(); !e.isMiscounted {
		e.take(room(`"type":"CLIENT_RECONNECT","noChanges":true,"newRev":%d`, e.revision))
	}
	for e.revision < e.server.head() && !e.session.IsLost() {
		e.takeNext("CLIENT_RECONNECT")
	}
}

const (
	nudgePacket = `42["message",{"type":"` + nudge + `"}]`
	greeting    = `42["message",{"type":"CLIENT_READY","padId":"plans","client_rev":0,"reconnect":true}]`
)

// advance does one thing that is waiting to be done, if there is any.
func (e *modelEditor) advance(kind int) bool {
	switch {
	case e.isAsking:
		e.takeMissed()
	case kind < 18 && e.inFlight != nil:
		e.arrive()
	case kind < 24 && e.isNudged:
		e.isNudged, e.pieces = false, e.pieces+1
		e.transmit(nudgePacket)
	case e.revision < e.server.head():
		e.takeNext("NEW_CHANGES")
	default:
		return false
	}
	return true
}

func (e *modelEditor) step(random *rand.Rand) {
	switch kind := random.IntN(40); {
	case kind < 10 && e.submitted == nil:
		e.submit(randomChange(random, e.text, e.session.limit < defaultLimit))
	case kind < 37:
		e.advance(kind)
	case kind == 37:
		e.reconnect()
	case kind == 38:
		e.restartHost()
	case kind == 39:
		if memo, ok := e.session.Checkpoint(); ok {
			e.journal = []editor.Traffic{{Kind: editor.Memo, Body: memo, Replay: true}}
		}
	}
}

// collaborate reports whether an editor lost track.
func collaborate(t *testing.T, scheme cipher.Scheme, seed uint64, withOutsider bool, limit int) bool {
	random, server := rand.New(rand.NewPCG(seed, 4)), &modelServer{texts: [][]uint16{units("Welcome\n")}}
	var editors []*modelEditor
	for i, way := range transports {
		e := &modelEditor{page: newPage(t, scheme, way), server: server, author: fmt.Sprint("a.", i)}
		e.exchange(editor.Response, fmt.Sprintf(`0{"maxPayload":%d}`, limit))
		e.text = e.load(server.texts[0], e.author)
		editors = append(editors, e)
	}
	for range 500 {
		if withOutsider && random.IntN(25) == 0 {
			server.commit("a.outsider", server.head(), randomChange(random, server.texts[server.head()], false))
		}
		e := editors[random.IntN(len(editors))]
		if e.step(random); e.session.IsLost() {
			e.restartHost()
			if refusal := e.refusal(userChanges(e.revision, formatChangeset(randomChange(random, e.text, false)))); refusal.Notice.Code != "unmappable" {
				t.Errorf("refused as %q", refusal.Name)
			}
			return true
		}
	}
	for busy := true; busy; {
		busy = slices.ContainsFunc(editors, func(e *modelEditor) bool { return !e.session.IsLost() && e.advance(0) })
	}
	pieces := 0
	for _, e := range editors {
		if e.session.IsLost() {
			return true
		}
		sameText(t, "the text at the end", e.text, e.decrypt(server.texts[server.head()]))
		if pieces += e.pieces; e.submitted != nil || e.session.InFlight() != nil {
			t.Fatalf("%v is not accepted", e.submitted)
		}
	}
	if server.head() < 20 || (pieces > 0) != (limit < defaultLimit) {
		t.Fatalf("only %d revisions were made, with %d pieces", server.head(), pieces)
	}
	return false
}

func TestEditorsConvergeThroughReconnectsAndDeadHosts(t *testing.T) {
	for _, scheme := range []cipher.Scheme{cipher.Fresh, cipher.Sealed} {
		for seed := range uint64(effort.Rounds(10)) {
			if collaborate(t, scheme, seed, false, defaultLimit) || collaborate(t, scheme, seed, false, 900) {
				t.Errorf("%s, seed %d: an editor lost track", scheme, seed)
			}
		}
	}
}

func TestTornCellsNeverMisleadAnEditor(t *testing.T) {
	const runs = 40
	lost := 0
	for seed := range uint64(runs) {
		if collaborate(t, cipher.Sealed, seed, true, defaultLimit) {
			lost++
		}
	}
	if lost == 0 || lost == runs {
		t.Errorf("%d of %d runs lost track; both outcomes should be tested", lost, runs)
	}
}

// Later releases accept a commit of nothing as the newest revision, which here is a piece.
func TestAnEditAfterPiecesIsAccepted(t *testing.T) {
	server := &modelServer{texts: [][]uint16{units("\n")}}
	e := &modelEditor{page: newPage(t, cipher.Sealed, polling4), server: server, author: "a.1"}
	e.exchange(editor.Response, `0{"maxPayload":900}`)
	e.text = e.load(server.texts[0], e.author)
	for _, length := range []int{200, 200, 0} {
		paste := changeset{OldLen: len(e.text), Bank: units(strings.Repeat("x", length))}
		if length > 0 {
			paste.Ops = []op{{Kind: insert, Units: length}}
		}
		for e.submit(paste); e.advance(0); {
		}
		if e.submitted != nil || e.session.IsLost() {
			t.Fatalf("%d characters at revision %d are not accepted", length, e.revision)
		}
	}
	sameText(t, "the pad", e.decrypt(server.texts[server.head()]), units(strings.Repeat("x", 400)+"\n"))
}

// The timeslider is sent the whole pad each time that it connects.
func TestTheSameTextAgainEndsAReconnection(t *testing.T) {
	p := newPage(t, cipher.Sealed, socket)
	for range 2 {
		p.exchange(editor.Response, `0{"sid":"x"}`)
		p.load(units("\n"), "a.1")
	}
	p.restartHost()
	if p.exchange(editor.Response, "3"); !p.result.Ready {
		t.Error("a new host takes the page to be waiting")
	}
}
