package google

import (
	"errors"
	"net/http"
	"slices"
	"strings"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
)

func (s *session) response(t editor.Traffic, r route) (result editor.Result, err error) {
	if r.isStream() {
		return s.receiveFrames(t, r)
	}
	prefix, envelope, err := parseEnvelope(t.Body)
	if errors.Is(err, rawjson.ErrLimit) {
		return result, err
	}
	s.Given.AddStrings(envelope, s.app.TextMember)

	failed := t.Status != 0 && t.Status != http.StatusOK
	if strings.HasPrefix(r.name, "route:"+uploadPath) {
		result.Headers = inOnePiece
	}
	switch {
	case r.Purpose == saving && slices.Contains(rejections, t.Status) && !hasNewToken(envelope):
		return s.rejected(), nil
	case envelope == nil || failed || slices.Contains(withoutText, r.Purpose):
		return result, nil
	case r.Purpose == commenting:
		var inClear engine.Clear
		s.unsealComments(envelope, &inClear)
		inClear.Report(&result)
	case r.Purpose == browsingHistory:
		err = s.decodeHistory(envelope, r)
	default:
		s.completeCatchUp(envelope, &result)
		err = s.receive(r, envelope, &result)
	}
	result.Rewritten, result.Body = true, string(envelope.Append([]byte(prefix)))
	return result, err
}

// withoutText lists the purposes whose answers hold nothing of the document.
var withoutText = []Purpose{Minor, preferring, renaming, uploadingPicture}

// hasNewToken recognises the error after which the editor sends its request again.
func hasNewToken(envelope *rawjson.Value) bool {
	return envelope.At(0).At(0).Text() == "er" && strings.Contains(envelope.String(), `"xsrf"`)
}

// scriptGuard keeps JSON from being included as a script.
const scriptGuard = ")]}'"

// parseEnvelope reads JSON behind the optional scriptGuard.
func parseEnvelope(body string) (prefix string, envelope *rawjson.Value, err error) {
	text := strings.TrimLeft(strings.TrimPrefix(body, scriptGuard), "\r\n")
	envelope, err = rawjson.Parse(text)
	return body[:len(body)-len(text)], envelope, err
}

// contents is what an envelope holds, wherever it holds it: Docs' own envelopes
// have not been captured, so their shapes are not relied on.
type contents struct {
	rows       []row
	snapshots  []*rawjson.Value
	selections []*rawjson.Value
	// strays are commands that name no revision.
	strays []*rawjson.Value
}

// placed counts all but the strays.
func (c *contents) placed() int { return len(c.rows) + len(c.snapshots) + len(c.selections) }

// A row is [command, time, user, revision, sid, reqId, ...].
type row struct {
	*rawjson.Value
	revision int
	// token is the access token that came with the row, or nil.
	token *rawjson.Value
}

func (s *session) asRow(v *rawjson.Value) (row, bool) {
	number, ok := v.At(3).Int()
	return row{Value: v, revision: number}, ok && s.model.IsCommand(v.At(0))
}

func (r row) command() *rawjson.Value { return r.Items[0] }

func (s *session) contentsOf(envelope *rawjson.Value) (c contents) {
	s.collect(&c, envelope)
	return c
}

func (s *session) collect(c *contents, v *rawjson.Value) {
	if r, isRow := s.asRow(v); isRow {
		c.rows = append(c.rows, r)
		return
	}
	before, strays, found := len(c.rows), len(c.strays), c.placed()
	for i, item := range v.Items {
		key := ""
		if v.Kind() == rawjson.Object {
			key = v.Keys[i]
		}
		switch key {
		case "chunkedSnapshot":
			c.snapshots = append(c.snapshots, item)
		case "selection":
			c.selections = append(c.selections, item)
		default:
			s.collect(c, item)
		}
	}
	if token := v.Get("t"); token != nil && len(c.rows) > before {
		c.rows[len(c.rows)-1].token = token
	}
	// The channel's numbered messages can look like commands that are lists.
	if c.placed() == found && s.model.IsCommand(v) {
		c.strays = append(c.strays[:strays], v)
	}
}
