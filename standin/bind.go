package standin

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"inkveil/standin/ot"
)

const (
	// A stream ends now and then, so that the client's responseText stays small.
	streamLife  = time.Minute
	streamBytes = 4 << 20
	// keepAlive is the longest silence on a stream.
	keepAlive = 20 * time.Second
	// channelLife is how long a channel with no stream keeps collecting messages.
	channelLife = 2 * streamLife
	// pieceGap keeps the network from joining the pieces of a frame again.
	pieceGap = 200 * time.Microsecond
	// tearGap lets half a frame reach the page before the stream breaks.
	tearGap = 100 * time.Millisecond
	testGap = 2 * time.Second
	// frontEnd ends every message, and the editor then names it in every request.
	frontEnd     = "ab_123"
	modelVersion = 20
)

// The first element of a message.
const (
	editMessage   = 0
	joinMessage   = 5
	cursorMessage = 10
)

var noop = []string{"noop"}

// A channel is one editor's BrowserChannel session. It outlives its streams,
// and keeps each message until a later stream acknowledges it.
type channel struct {
	acknowledged int   // the array id before messages[0]
	messages     []any // not yet acknowledged
	stream       int   // counts streams: only the newest may send
	lastUsed     time.Time
}

// Streams returns the number of open bind streams.
func (d *Document) Streams() int {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.streams
}

// broadcast queues a message on every channel. The caller holds the lock.
func (d *Document) broadcast(kind int, payload any) {
	maps.DeleteFunc(d.channels, func(_ string, c *channel) bool { return time.Since(c.lastUsed) > channelLife })
	message := d.message(kind, payload)
	for _, c := range d.channels {
		c.messages = append(c.messages, message)
	}
	d.wake()
}

// message numbers a payload: an editor drops whatever is not newer than its last. The caller holds the lock.
func (d *Document) message(kind int, payload any) []any {
	d.sequence = max(d.sequence+1, time.Now().UnixMilli())
	return []any{kind, d.sequence, payload, frontEnd}
}

// change is how rows travel, on the channel and in the reply to a save.
func (d *Document) change(row Row) map[string]any {
	return map[string]any{"c": []Row{row}, "mv": modelVersion, "fv": 0, "mfb": nil, "t": d.accessToken(row.Revision)}
}

func (d *Document) broadcastRow(row Row) {
	d.broadcast(editMessage, d.change(row))
	if d.faults.DuplicateRows {
		d.broadcast(editMessage, d.change(row))
	}
}

// frame writes a value behind its length, which counts UTF-16 units.
func frame(value any) ([]byte, error) {
	body, err := json.Marshal(value)
	return fmt.Appendf(nil, "%d\n%s", len(ot.Units(string(body))), body), err
}

// serveTest answers the channel's two trials. The second pauses, to show whether anything on the way holds a stream back.
func (*Document) serveTest(w http.ResponseWriter, r *http.Request) error {
	if r.FormValue("MODE") == "init" {
		return send(w, scriptType, []byte(`[null,null]`))
	}
	if err := errors.Join(send(w, scriptType, []byte("11111")), http.NewResponseController(w).Flush()); err != nil {
		return err
	}
	pause(r.Context().Done(), testGap)
	return send(w, scriptType, []byte("2"))
}

var errUnknownChannel = errors.New("error 400, Unknown SID: open a new channel")

// serveForward opens a channel, or takes messages on an open one and ignores them.
func (d *Document) serveForward(w http.ResponseWriter, r *http.Request) error {
	var answer any = []int{1, 0, 0}
	id := r.URL.Query().Get("SID")
	d.mu.Lock()
	if id == "" {
		id = strings.ToUpper(newSessionID())
		joined := d.message(joinMessage, map[string]any{"isMe": true, "sid": r.URL.Query().Get("sid")})
		d.channels[id] = &channel{messages: []any{joined}, lastUsed: time.Now()}
		answer = []any{[]any{0, []any{"c", id, "", 8}}}
	}
	isKnown := d.channels[id] != nil
	d.mu.Unlock()
	if !isKnown {
		return errUnknownChannel
	}
	body, err := frame(answer)
	if err != nil {
		return err
	}
	return send(w, scriptType, body)
}

// A stream is one long GET of a channel.
type stream struct {
	document *Document
	channel  *channel
	number   int
	sent     int    // how many of the channel's messages
	atOpen   faults // to notice drops ordered since
}

func (d *Document) openStream(id string, acknowledged int) (*stream, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	c := d.channels[id]
	if c == nil {
		return nil, errUnknownChannel
	}
	received := min(max(acknowledged-c.acknowledged, 0), len(c.messages))
	c.messages = append(slices.Clone(c.messages[received:]), noop)
	c.acknowledged, c.lastUsed = c.acknowledged+received, time.Now()
	c.stream++
	d.streams++
	d.wake()
	return &stream{document: d, channel: c, number: c.stream, atOpen: d.faults}, nil
}

func (d *Document) serveStream(w http.ResponseWriter, r *http.Request) error {
	if r.FormValue("TYPE") == "terminate" {
		d.mu.Lock()
		defer d.mu.Unlock()
		delete(d.channels, r.FormValue("SID"))
		return nil
	}
	acknowledged, _ := strconv.Atoi(r.FormValue("AID")) // None means nothing was received.
	s, err := d.openStream(r.FormValue("SID"), acknowledged)
	if err != nil {
		return err
	}
	defer func() {
		d.mu.Lock()
		defer d.mu.Unlock()
		d.streams--
	}()
	w.Header().Set("Content-Type", scriptType)
	if err := http.NewResponseController(w).Flush(); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(r.Context(), streamLife)
	defer cancel()
	for total := 0; total < streamBytes; {
		arrays, now := s.next(ctx)
		if arrays == nil {
			break
		}
		body, err := frame(arrays)
		if err != nil || s.write(r.Context(), w, body, now) != nil {
			breakConnection()
		}
		// With CI=1 the editor sees nothing of a stream until it ends. The first frame may be a lone noop.
		if r.FormValue("CI") == "1" && (total > 0 || len(arrays) > 1) {
			break
		}
		total += len(body)
	}
	return nil
}

// next waits for the [arrayId, message] pairs of a frame, and returns them with
// the faults now in force. It returns none when the stream should end.
func (s *stream) next(ctx context.Context) (arrays []any, now faults) {
	d, c := s.document, s.channel
	for arrays == nil && ctx.Err() == nil {
		silence, cancel := context.WithTimeout(ctx, keepAlive)
		d.await(silence.Done(), func() bool {
			return s.isDropped() || s.isTorn(d.faults) || d.faults.bindHolds == 0 && s.sent < len(c.messages)
		})
		cancel()

		d.mu.Lock()
		now = d.faults
		isDropped := s.isDropped()
		if !isDropped && (now.bindHolds == 0 || s.isTorn(now)) {
			if s.sent == len(c.messages) {
				c.messages = append(c.messages, noop)
			}
			for ; s.sent < len(c.messages); s.sent++ {
				arrays = append(arrays, []any{c.acknowledged + 1 + s.sent, c.messages[s.sent]})
			}
		}
		d.mu.Unlock()
		if isDropped {
			breakConnection()
		}
	}
	return arrays, now
}

// isDropped needs the document's lock.
func (s *stream) isDropped() bool {
	return s.channel.stream != s.number || s.document.faults.drops != s.atOpen.drops
}

func (s *stream) isTorn(now faults) bool { return now.midFrameDrops != s.atOpen.midFrameDrops }

func (s *stream) write(ctx context.Context, w http.ResponseWriter, body []byte, now faults) error {
	pause(ctx.Done(), now.BindDelay)
	if s.isTorn(now) {
		body = body[:len(body)/2]
	}
	if err := writeInPieces(ctx, w, body, now.PieceBytes); err != nil {
		return err
	}
	if s.isTorn(now) {
		pause(ctx.Done(), tearGap)
		return errors.New("dropped in mid-frame")
	}
	return nil
}

// writeInPieces sends a body so many bytes at a time, or for 0 all at once.
func writeInPieces(ctx context.Context, w http.ResponseWriter, body []byte, size int) error {
	for piece := range slices.Chunk(body, cmp.Or(max(size, 0), len(body))) {
		if _, err := w.Write(piece); err != nil {
			return err
		}
		if err := http.NewResponseController(w).Flush(); err != nil {
			return err
		}
		if size > 0 {
			pause(ctx.Done(), pieceGap)
		}
	}
	return nil
}
