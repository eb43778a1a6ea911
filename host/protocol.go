package host

import (
	"context"
	"encoding/json"
	"strconv"
	"time"
	"unicode/utf8"

	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// Protocol is the version of the messages in docs/protocol.md.
const Protocol = 1

const (
	defaultDeadline = 20 * time.Second
	maxDeadline     = 5 * time.Minute
	// maxHeaderBytes bounds a request without its body. Browsers cap an address at 2 MiB.
	maxHeaderBytes = 4 << 20
)

type request struct {
	Version int    `json:"v"`
	ID      int64  `json:"id"`
	Op      string `json:"op"`
	// Deadline is in milliseconds from when the request is read.
	Deadline int `json:"deadline"`
	// Session names a page. The extension picks it.
	Session int64 `json:"session"`
	// Address is where the browser says that the tab is.
	Address string `json:"address"`
	// Fingerprint is that of the key that a session was using before its host died.
	Fingerprint string `json:"fingerprint"`
	// Digest is that of the list of documents that the extension already has.
	Digest string `json:"digest"`
	// Brief asks for a list that gives what a site's documents share only with the first.
	Brief bool   `json:"brief"`
	Mark  string `json:"mark"`
	On    bool   `json:"on"`
	// Packed says that the body came as pack writes it.
	Packed bool `json:"packed"`
	editor.Traffic
	management

	expires time.Time
}

func (r *request) context() (context.Context, context.CancelFunc) {
	return context.WithDeadline(context.Background(), r.expires)
}

// parseRequest returns what it could read even on an error, for the sake of the id.
func parseRequest(frame []byte) (*request, error) {
	r := &request{}
	message, err := rawjson.Parse(string(frame))
	if err != nil || message.Kind() != rawjson.Object {
		return r, fault(codeBadRequest, "a message is not a JSON object")
	}
	// The body is the one large member, and the one that may hold lone surrogates.
	body := message.Get("body")
	message.Delete("body")
	if len(frame) > maxHeaderBytes || !r.readUsual(message) {
		header := message.Append(nil)
		if len(header) > maxHeaderBytes {
			id, _ := message.Get("id").Int()
			return &request{ID: int64(id)}, fault(codeTooLarge, "a message's address or headers are too long")
		}
		*r = request{}
		err = json.Unmarshal(header, r)
	}
	switch {
	case r.Version > Protocol:
		return r, fault(codeOldHost, "the Inkveil program is older than its extension; update it and run: inkveil install")
	case r.Version < 1:
		return r, fault(codeOldExtension, "the extension is older than the Inkveil program; "+
			"run: inkveil install, and reload the extension")
	case err != nil || body != nil && body.Kind() != rawjson.String:
		return r, fault(codeBadRequest, "a message has a member of the wrong type")
	}
	if r.Body = body.Text(); r.Packed {
		if r.Body, err = unpack(r.Body); err != nil {
			return r, err
		}
	}
	deadline := defaultDeadline
	if r.Deadline > 0 {
		deadline = time.Duration(min(r.Deadline, int(maxDeadline/time.Millisecond))) * time.Millisecond
	}
	r.expires = time.Now().Add(deadline)
	return r, nil
}

// A reply's members are those of fields, a struct, and then its texts.
type reply struct {
	fields any
	texts  []text
}

// A text is a member that may be too long for one frame, or hold lone surrogates.
type text struct{ name, value string }

// partBytes leaves room for the escapes in a part of ordinary text.
const partBytes = maxReplyBytes * 3 / 4

// frames encodes a reply. Texts that do not fit go first, in parts.
func (r reply) frames(id int64) ([][]byte, error) {
	fields, err := json.Marshal(r.fields)
	if err != nil {
		return nil, err
	}
	opening := `{"id":` + strconv.FormatInt(id, 10)
	last := append(newFrame(len(fields)+64), opening...)
	if len(fields) > len("{}") && r.fields != nil {
		last = append(append(last, ','), fields[1:len(fields)-1]...)
	}
	if len(last) >= maxReplyBytes/2 {
		return nil, fault(codeTooLarge, "a reply is too long")
	}

	var frames [][]byte
	for _, t := range r.texts {
		if len(t.value) < partBytes {
			if whole := rawjson.AppendQuoted(append(last, `,"`+t.name+`":`...), t.value); len(whole) < maxReplyBytes {
				last = whole
				continue
			}
		}
		for rest, size := t.value, partBytes; rest != ""; {
			cut := min(size, len(rest))
			for cut < len(rest) && cut > size-utf8.UTFMax && !utf8.RuneStart(rest[cut]) {
				cut--
			}
			part := append(newFrame(cut+cut/4), opening+`,"part":"`+t.name+`","text":`...)
			if part = append(rawjson.AppendQuoted(part, rest[:cut]), '}'); len(part) > maxReplyBytes {
				size /= 2
				continue
			}
			frames, rest = append(frames, part), rest[cut:]
		}
	}
	return append(frames, append(last, '}')), nil
}
