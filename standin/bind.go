package standin

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strconv"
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
)

// The first element of a message.
const (
	editMessage   = 0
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
	for _, c := range d.channels {
		c.messages = append(c.messages, []any{kind, time.Now().UnixMilli(), payload})
	}
	d.wake()
}

func (d *Document) broadcastRow(row Row) {
	d.broadcast(editMessage, map[string]any{"c": []Row{row}})
	if d.faults.DuplicateRows {
		d.broadcast(editMessage, map[string]any{"c": []Row{row}})
	}
}

func (d *Document) serveSelection(w http.ResponseWriter, r *http.Request) error {
	revision, err := number(r, "rev")
	if err != nil {
		return err
	}
	selection, err := ot.ParseCommands([]byte(r.PostFormValue("selection")))
	if err != nil {
		return err
	}
	d.mu.Lock()
	d.broadcast(cursorMessage, map[string]any{"selection": selection, "rev": revision, "sid": r.URL.Query().Get("sid")})
	d.mu.Unlock()
	return reply(w, struct{}{})
}

// frame writes a value behind its length, which counts UTF-16 units.
func frame(value any) ([]byte, error) {
	body, err := json.Marshal(value)
	return fmt.Appendf(nil, "%d\n%s", len(ot.Units(string(body))), body), err
}

func (*Document) serveProbe(w http.ResponseWriter, _ *http.Request) error {
	return send(w, scriptType, []byte(`["",null]`))
}

var errUnknownChannel = errors.New("unknown SID: open a new channel")

// serveForward opens a channel, or takes messages on an open one and ignores them.
func (d *Document) serveForward(w http.ResponseWriter, r *http.Request) error {
	var answer any = []int{1, 0, 0}
	id := r.URL.Query().Get("SID")
	d.mu.Lock()
	if id == "" {
		id = fmt.Sprintf("%X", rand.Text()[:8])
		d.channels[id] = &channel{lastUsed: time.Now()}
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
	size := len(body)
	if now.PieceBytes > 0 {
		size = now.PieceBytes
	}
	for piece := range slices.Chunk(body, size) {
		if _, err := w.Write(piece); err != nil {
			return err
		}
		if err := http.NewResponseController(w).Flush(); err != nil {
			return err
		}
		if now.PieceBytes > 0 {
			pause(ctx.Done(), pieceGap)
		}
	}
	if s.isTorn(now) {
		pause(ctx.Done(), tearGap)
		return errors.New("dropped in mid-frame")
	}
	return nil
}
