package browser

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"sync"

	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"
)

const maxMessageBytes = 256 << 20

type object = map[string]any

// A message is a reply or an event, in either protocol.
type message struct {
	ID      int             `json:"id"`
	Session string          `json:"sessionId"`
	Method  string          `json:"method"`
	Result  json.RawMessage `json:"result"`
	Error   json.RawMessage `json:"error"`
	Message string          `json:"message"`
}

// A conn matches replies to commands.
type conn struct {
	socket *websocket.Conn
	open   context.Context

	mu      sync.Mutex
	lastID  int
	waiting map[int]chan message
}

// dial connects. onEvent, which may be nil, gets each event on a goroutine of its own.
func dial(address string, onEvent func(*conn, message)) (*conn, error) {
	ctx, cancel := context.WithTimeout(context.Background(), *Timeout)
	defer cancel()
	socket, _, err := websocket.Dial(ctx, address, nil)
	if err != nil {
		return nil, err
	}
	socket.SetReadLimit(maxMessageBytes)
	open, lost := context.WithCancelCause(context.Background())
	c := &conn{socket: socket, open: open, waiting: map[int]chan message{}}
	go func() { lost(fmt.Errorf("the browser has gone: %w", c.read(onEvent))) }()
	return c, nil
}

func (c *conn) read(onEvent func(*conn, message)) error {
	for {
		var m message
		if err := wsjson.Read(context.Background(), c.socket, &m); err != nil {
			return err
		}
		c.mu.Lock()
		reply := c.waiting[m.ID]
		c.mu.Unlock()
		if reply != nil {
			reply <- m
		} else if m.Method != "" && onEvent != nil {
			go onEvent(c, m)
		}
	}
}

// call sends a command, within a DevTools session if one is named, and decodes its result.
func (c *conn) call(session, method string, params object, result any) error {
	reply := make(chan message, 1)
	c.mu.Lock()
	c.lastID++
	id := c.lastID
	c.waiting[id] = reply
	c.mu.Unlock()
	defer func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		delete(c.waiting, id)
	}()

	command := object{"id": id, "method": method, "params": params}
	if params == nil {
		command["params"] = object{}
	}
	if session != "" {
		command["sessionId"] = session
	}
	ctx, cancel := context.WithTimeout(c.open, *Timeout)
	defer cancel()
	if err := wsjson.Write(ctx, c.socket, command); err != nil {
		return fmt.Errorf("%s: %w", method, cmp.Or(context.Cause(ctx), err))
	}
	select {
	case <-ctx.Done():
		return fmt.Errorf("%s: %w", method, context.Cause(ctx))
	case m := <-reply:
		if m.Error != nil {
			return fmt.Errorf("%s: %s %s", method, m.Error, m.Message)
		}
		if result == nil {
			return nil
		}
		return json.Unmarshal(m.Result, result)
	}
}

func (c *conn) close() { _ = c.socket.CloseNow() } // It may be closed already.
