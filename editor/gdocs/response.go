package gdocs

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
	if r.purpose == binding {
		return s.receiveFrames(t, r)
	}
	prefix, envelope, err := parseEnvelope(t.Body)
	if errors.Is(err, rawjson.ErrLimit) {
		return result, err
	}
	s.Given.AddStrings(envelope, textMember)

	failed := t.Status != 0 && t.Status != http.StatusOK
	if r.name == "route:"+uploadPath {
		result.Headers = inOnePiece
	}
	switch {
	case r.purpose == saving && slices.Contains(rejections, t.Status) && !hasNewToken(envelope):
		return s.rejected(), nil
	case envelope == nil || failed || slices.Contains(withoutText, r.purpose):
		return result, nil
	case r.purpose == commenting:
		var inClear engine.Clear
		s.unsealComments(envelope, &inClear)
		inClear.Report(&result)
	case r.purpose == browsingHistory:
		err = s.decodeHistory(envelope, r)
	default:
		s.completeCatchUp(envelope, &result)
		err = s.receive(r, envelope, &result)
	}
	result.Rewritten, result.Body = true, string(envelope.Append([]byte(prefix)))
	return result, err
}

// withoutText lists the purposes whose answers hold nothing of the document.
var withoutText = []purpose{minor, preferring, renaming, uploadingPicture}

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

// A row is [command, time, user, revision, sid, reqId, ...].
type row struct {
	*rawjson.Value
	revision int
	// token is the access token that came with the row, or nil.
	token *rawjson.Value
}

func asRow(v *rawjson.Value) (row, bool) {
	number, ok := v.At(3).Int()
	return row{Value: v, revision: number}, ok && isCommand(v.At(0))
}

func (r row) command() *rawjson.Value { return r.Items[0] }

func isCommand(v *rawjson.Value) bool { return v.Get("ty").Kind() == rawjson.String }

func (c *contents) collect(v *rawjson.Value) {
	if r, isRow := asRow(v); isRow {
		c.rows = append(c.rows, r)
		return
	}
	if isCommand(v) {
		c.strays = append(c.strays, v)
		return
	}
	before := len(c.rows)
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
			c.collect(item)
		}
	}
	if token := v.Get("t"); token != nil && len(c.rows) > before {
		c.rows[len(c.rows)-1].token = token
	}
}
