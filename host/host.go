// Package host is the native messaging host: the process that a browser starts
// for the extension, and the only place where text meets a key.
//
// Serve speaks the protocol of docs/protocol.md. It writes nothing but frames
// and keeps no log, since nearly everything that it handles is someone's text.
package host

import (
	"bufio"
	"errors"
	"io"
	"strings"
	"sync"
	"time"

	"inkveil/editor/editors"
	"inkveil/keystore"
	"inkveil/state"
)

// Name is what browsers know the host by.
const Name = "org.inkveil.host"

// exitGrace is how long the last counts may take to write. Browsers kill the
// host about 2 s after closing its input, and nothing else may hold it up.
const exitGrace = 600 * time.Millisecond

// Config is what Serve works with.
type Config struct {
	// Home is the data folder. It may be missing, or "".
	Home    string
	Version string
	Keys    *keystore.Store
}

// StartedByBrowser reports whether a program's arguments are those that a
// browser gives a host: Chrome an origin, Firefox a manifest and an add-on id.
func StartedByBrowser(args []string) bool {
	return len(args) > 0 && strings.HasPrefix(args[0], "chrome-extension://") ||
		len(args) == 2 && strings.HasSuffix(args[0], ".json") && strings.Contains(args[1], "@")
}

type server struct {
	Config
	state *state.Store
	open  *openDocuments

	// sessions belongs to the goroutine that reads requests.
	sessions map[int64]*session

	writing sync.Mutex
	out     io.Writer
}

// Serve answers requests until in ends.
func Serve(in io.Reader, out io.Writer, cfg Config) error {
	s := &server{Config: cfg, state: state.Open(cfg.Home), sessions: map[int64]*session{}, out: out}
	s.open = newOpenDocuments(cfg.Keys, s.state)
	defer s.shutDown()
	if cfg.Keys != nil {
		editors.Consult(cfg.Home, cfg.Keys.Listed)
	}

	frames := bufio.NewReaderSize(in, 64<<10)
	for {
		frame, err := readFrame(frames)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			// Nothing after a bad length can be trusted to start a frame.
			s.send(0, errorReply(fault(codeTooLarge, err.Error())))
			return err
		}
		r, err := parseRequest(frame)
		if err == nil {
			err = s.dispatch(r)
		}
		if err != nil {
			s.send(r.ID, errorReply(err))
		}
	}
}

// dispatch never waits: one page's keychain prompt must not stall the others.
func (s *server) dispatch(r *request) error {
	switch r.Op {
	case "open":
		return s.openSession(r)
	case "close":
		s.closeSession(r.Session)
		s.send(r.ID, reply{})
		return nil
	}
	if _, ofSession := sessionOps[r.Op]; ofSession && r.Session != 0 {
		return s.sessions[r.Session].enqueue(r)
	}
	op, known := serverOps[r.Op]
	if !known {
		return fault(codeBadRequest, "the Inkveil program does not know this request; update it and run: inkveil install")
	}
	go s.answer(r, func() (reply, error) { return op(s, r) })
	return nil
}

// answer sends what handle returns, and reports whether it did not panic.
func (s *server) answer(r *request, handle func() (reply, error)) (survived bool) {
	defer func() {
		if recover() != nil {
			s.send(r.ID, errorReply(errInternal))
		}
	}()
	result, err := handle()
	if err != nil {
		result = errorReply(err)
	}
	s.send(r.ID, result)
	return true
}

func (s *server) send(id int64, r reply) {
	frames, err := r.frames(id)
	if err != nil {
		frames, _ = errorReply(err).frames(id)
	}
	for _, frame := range frames {
		s.writing.Lock()
		// A failed write means that the browser is gone, which the reader will see.
		_ = writeFrame(s.out, frame)
		s.writing.Unlock()
	}
}

func (s *server) shutDown() {
	done := make(chan struct{})
	go func() {
		defer close(done)
		for id := range s.sessions {
			s.closeSession(id)
		}
		s.open.users.Wait()
	}()
	select {
	case <-done:
	case <-time.After(exitGrace):
	}
}
