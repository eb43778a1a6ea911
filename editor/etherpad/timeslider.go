package etherpad

import (
	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
)

const (
	// ownRequest is the id of our requests. The timeslider's are not negative.
	ownRequest = -1
	// The timeslider asks for runs that start at multiples of runLength.
	runLength = 100
	maxStarts = 1024
)

// A history serves the timeslider, which asks for runs of old changesets in any
// order. They can only be mapped on the text that the run starts from.
type history struct {
	// starts holds the stored text before some revisions.
	starts map[int]editor.Layout
	// waiting is a reply that overtook ours. The timeslider asks for one run at a time.
	waiting *rawjson.Value
}

func (h *history) before(number int) (editor.Layout, bool) {
	if number == 0 {
		return editor.Layout{}.Apply(editor.Edit{Insert: []uint16{'\n'}}), true
	}
	text, ok := h.starts[number]
	return text, ok
}

// prepare returns any packet that must go ahead of a message. For a run whose
// start is unknown, that is a request for all earlier revisions as one changeset.
func (h *history) prepare(message *rawjson.Value) []string {
	start, _ := message.Get("data").Get("start").Int()
	if _, known := h.before(start); known || messageType(message) != "CHANGESET_REQ" {
		return nil
	}
	message.Set("data", rawjson.NewObject().
		Set("start", rawjson.NewInt(0)).Set("granularity", rawjson.NewInt(start)).Set("requestID", rawjson.NewInt(ownRequest)))
	return []string{formatMessage(message)}
}

// receive decrypts a reply in place, and reports whether the timeslider is to have it.
func (h *history) receive(key *cipher.Key, message *rawjson.Value, result *editor.Result) bool {
	result.Keep = editor.KeepReceived
	data := message.Get("data")
	if id, _ := data.Get("requestID").Int(); id == ownRequest {
		if len(h.starts) > maxStarts {
			clear(h.starts)
		}
		h.decodeRun(key, data)
		if h.waiting == nil {
			return false
		}
		data, h.waiting = h.waiting, nil
		message.Set("data", data)
	} else if start, _ := data.Get("start").Int(); len(data.Get("forwardsChangesets").List()) > 0 {
		if _, known := h.before(start); !known {
			h.waiting = data
			return false
		}
	}
	if !h.decodeRun(key, data) {
		result.Notices = append(result.Notices, historyNotice)
		data.Set("forwardsChangesets", rawjson.NewArray()).Set("backwardsChangesets", rawjson.NewArray())
	}
	return true
}

func (h *history) decodeRun(key *cipher.Key, data *rawjson.Value) bool {
	next, _ := data.Get("start").Int()
	granularity, _ := data.Get("granularity").Int()
	text, _ := h.before(next)
	for i, forwards := range data.Get("forwardsChangesets").List() {
		var ok bool
		if text, ok = decodeStep(key, text, forwards); !ok {
			return false
		}
		if _, ok = decodeStep(key, text, data.Get("backwardsChangesets").At(i)); !ok {
			return false
		}
		if next += granularity; next%runLength == 0 || i == 0 {
			if h.starts == nil {
				h.starts = map[int]editor.Layout{}
			}
			h.starts[next] = text
		}
	}
	return true
}

// decodeStep decrypts a changeset in place, and returns the stored text after it.
func decodeStep(key *cipher.Key, before editor.Layout, v *rawjson.Value) (editor.Layout, bool) {
	stored, err := parseChangeset(v.Text())
	after, fits := stored.Apply(before)
	if err != nil || !fits {
		return before, false
	}
	*v = *rawjson.NewText(formatChangeset(dialect.Decode(key, before, after, stored)))
	return after, true
}
