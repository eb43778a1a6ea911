package gdocs

import (
	"errors"
	"strings"

	"inkveil/editor"
	"inkveil/editor/rawjson"
)

func (s *session) response(t editor.Traffic, r route) (editor.Result, error) {
	if r.purpose == binding {
		return s.receiveFrames(t, r)
	}
	prefix, envelope, err := parseEnvelope(t.Body)
	if t.Kind == editor.Fetched {
		return s.receiveFetched(t, envelope)
	}
	if errors.Is(err, rawjson.ErrLimit) {
		return editor.Result{}, err
	}
	if envelope == nil {
		return editor.Result{}, nil
	}

	var result editor.Result
	switch r.purpose {
	case commenting:
		result.Clear = s.unsealComments(envelope)
	case browsingHistory:
		err = s.decodeHistory(envelope, r)
	default:
		result, err = s.receive(t, r, envelope)
	}
	if err != nil || result.Fetch != "" {
		return result, err
	}
	result.Rewritten, result.Body = true, string(envelope.Append([]byte(prefix)))
	return result, nil
}

// parseEnvelope reads JSON behind the optional guard against script inclusion.
func parseEnvelope(body string) (prefix string, envelope *rawjson.Value, err error) {
	text := strings.TrimLeft(strings.TrimPrefix(body, ")]}'"), "\r\n")
	envelope, err = rawjson.Parse(text)
	return body[:len(body)-len(text)], envelope, err
}

// contents is what an envelope holds, wherever it holds it: no current
// envelope has been captured, so none of their shapes is relied on.
type contents struct {
	rows      []row
	snapshots []*rawjson.Value
	// cursors are the objects that have a selection.
	cursors []*rawjson.Value
	// strays are commands that name no revision.
	strays []*rawjson.Value
}

// A row is [command, time, user, revision, sid, reqId, ...].
type row struct {
	*rawjson.Value
	revision int
}

func (r row) command() *rawjson.Value { return r.Items[0] }

func isCommand(v *rawjson.Value) bool { return v.Get("ty").Kind() == rawjson.String }

func (c *contents) collect(v *rawjson.Value) {
	if number, ok := v.At(3).Int(); ok && isCommand(v.At(0)) {
		c.rows = append(c.rows, row{v, number})
		return
	}
	if isCommand(v) {
		c.strays = append(c.strays, v)
		return
	}
	for i, item := range v.Items {
		key := ""
		if v.Kind() == rawjson.Object {
			key = v.Keys[i]
		}
		switch key {
		case "chunkedSnapshot":
			c.snapshots = append(c.snapshots, item)
		case "selection":
			c.cursors = append(c.cursors, v)
		default:
			c.collect(item)
		}
	}
}

// decodeHistory decodes a snapshot and the revisions after it. They stand
// apart from the live document, so nothing here can stop a save.
func (s *session) decodeHistory(envelope *rawjson.Value, r route) error {
	var c contents
	c.collect(envelope)
	d := decoder{key: s.key, tabs: tabs{}}
	for _, snapshot := range c.snapshots {
		d.decodeSnapshot(snapshot)
	}
	for _, row := range c.rows {
		d.decode(flatten(row.command()))
	}
	d.decode(flatten(rawjson.NewArray(c.strays...)))
	if d.lost && d.wide {
		return &editor.Refusal{Name: r.name, Notice: &historyNotice}
	}
	return nil
}
