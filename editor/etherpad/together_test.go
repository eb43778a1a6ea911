package etherpad

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"inkveil/cipher"
)

// A modelServer merges as Etherpad does. TestAgainstEtherpadsLibrary vouches for follow.
type modelServer struct {
	// texts holds each revision; changes and authors, each one after revision 0.
	texts   [][]uint16
	changes []changeset
	authors []string
}

func (s *modelServer) head() int { return len(s.changes) }

func (s *modelServer) commit(author string, base int, c changeset) {
	for _, earlier := range s.changes[base:] {
		c = follow(earlier, c)
	}
	s.texts, s.changes, s.authors = append(s.texts, c.applyTo(s.texts[s.head()])), append(s.changes, c), append(s.authors, author)
}

// A modelEditor holds plaintext, and at most one change that is not accepted.
type modelEditor struct {
	*page
	server    *modelServer
	author    string
	revision  int
	text      []uint16
	submitted *changeset
	inFlight  *commit
}

func (e *modelEditor) submit(c changeset) {
	e.submitted = &c
	e.inFlight = &commit{changeIn(e.t, e.send(userChanges(e.revision, c.String()))), e.revision}
}

func (e *modelEditor) packet(kind string, number int) string {
	if kind == "NEW_CHANGES" && e.server.authors[number-1] == e.author {
		return acceptCommit(number)
	}
	return newChanges(kind, number, e.server.authors[number-1], e.server.changes[number-1].String())
}

func (e *modelEditor) takeNext(kind string) {
	e.revision++
	data := e.receive(e.packet(kind, e.revision))
	if e.server.authors[e.revision-1] == e.author {
		e.text, e.submitted = e.submitted.applyTo(e.text), nil
	} else {
		theirs := changeIn(e.t, data)
		if e.text = theirs.applyTo(e.text); e.submitted != nil {
			*e.submitted = follow(theirs, *e.submitted)
		}
	}
	// Either the editor is right, or it has been told.
	if !e.session.lost {
		sameText(e.t, fmt.Sprint("revision ", e.revision), e.text, e.decrypt(e.server.texts[e.revision]))
	}
}

func (e *modelEditor) step(random *rand.Rand) {
	isBehind := e.revision < e.server.head()
	switch kind := random.IntN(40); {
	case kind < 10 && e.submitted == nil:
		e.submit(randomChange(random, e.text))
	case kind < 18 && e.inFlight != nil:
		e.server.commit(e.author, e.inFlight.base, e.inFlight.changeset)
		e.inFlight = nil
	case kind < 37 && isBehind:
		e.takeNext("NEW_CHANGES")
	case kind == 37:
		// The connection drops, with a revision that the host has seen and the editor has not.
		if e.inFlight = nil; isBehind {
			e.receive(e.packet("NEW_CHANGES", e.revision+1))
		}
		for e.revision < e.server.head() && !e.session.lost {
			e.takeNext("CLIENT_RECONNECT")
		}
		if e.submitted != nil && !e.session.lost {
			e.submit(*e.submitted)
		}
	case kind == 38:
		e.restartHost()
	case kind == 39:
		// The next entry of the journal becomes a checkpoint.
		e.session.journalled = 2 * journalSlack
	}
}

// collaborate reports whether an editor lost track.
func collaborate(t *testing.T, scheme cipher.Scheme, seed uint64, withOutsider bool) bool {
	random, server := rand.New(rand.NewPCG(seed, 4)), &modelServer{texts: [][]uint16{units("Welcome\n")}}
	var editors []*modelEditor
	for i, way := range transports {
		e := &modelEditor{page: newPage(t, scheme, way), server: server, author: fmt.Sprint("a.", i)}
		e.text = e.load(server.texts[0], e.author)
		editors = append(editors, e)
	}
	for range 500 {
		if withOutsider && random.IntN(25) == 0 {
			server.commit("a.outsider", server.head(), randomChange(random, server.texts[server.head()]))
		}
		e := editors[random.IntN(len(editors))]
		if e.step(random); e.session.lost {
			e.restartHost()
			if refusal := e.refusal(userChanges(e.revision, randomChange(random, e.text).String())); refusal.Notice.Code != "unmappable" {
				t.Errorf("refused as %q", refusal.Name)
			}
			return true
		}
	}
	if server.head() < 20 {
		t.Fatalf("only %d revisions were made", server.head())
	}
	return false
}

func TestEditorsConvergeThroughReconnectsAndDeadHosts(t *testing.T) {
	for _, scheme := range []cipher.Scheme{cipher.Fresh, cipher.Sealed} {
		for seed := range uint64(10) {
			if collaborate(t, scheme, seed, false) {
				t.Errorf("%s, seed %d: an editor lost track", scheme, seed)
			}
		}
	}
}

func TestTornCellsNeverMisleadAnEditor(t *testing.T) {
	const runs = 40
	lost := 0
	for seed := range uint64(runs) {
		if collaborate(t, cipher.Sealed, seed, true) {
			lost++
		}
	}
	if lost == 0 || lost == runs {
		t.Errorf("%d of %d runs lost track; both outcomes should be tested", lost, runs)
	}
}
