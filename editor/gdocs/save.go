package gdocs

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"inkveil/editor"
	"inkveil/editor/rawjson"
)

const (
	// maxStoredUnits is what Docs is reported to hold.
	maxStoredUnits  = 1_020_000
	nearlyFullUnits = maxStoredUnits * 9 / 10
	// rememberedBundles is generous: the editor keeps one batch in flight.
	rememberedBundles = 16
)

// A sentBundle is a bundle as it was rewritten.
type sentBundle struct {
	sid   string
	reqID int
	// base is the revision that its positions refer to.
	base int
	// landed is the revision that the server made of it, or 0.
	landed   int
	commands *rawjson.Value
}

func (s *session) findSent(sid string, reqID int) *sentBundle {
	for _, sent := range s.sent {
		if sent.sid == sid && sent.reqID == reqID {
			return sent
		}
	}
	return nil
}

func (s *session) remember(bundle *rawjson.Value, base int) {
	sid, reqID := bundleID(bundle)
	sent := s.findSent(sid, reqID)
	if sent == nil {
		// The server may have applied any attempt, so the base stays that of the first.
		sent = &sentBundle{sid: sid, reqID: reqID, base: base}
		s.sent = append(slices.Delete(s.sent, 0, max(0, len(s.sent)+1-rememberedBundles)), sent)
	}
	sent.commands = bundle.Get("commands")
}

func bundleID(bundle *rawjson.Value) (sid string, reqID int) {
	reqID, _ = bundle.Get("reqId").Int()
	return bundle.Get("sid").Text(), reqID
}

// A batch is the body of a save.
type batch struct {
	form    form
	bundles *rawjson.Value
	// steps holds the commands of each bundle.
	steps [][]step
	base  int
}

func parseBatch(body string) (b batch, ok bool) {
	if b.form, ok = parseForm(body); !ok || b.form.find("bundles") == nil {
		return b, ok
	}
	var err error
	if b.bundles, err = rawjson.Parse(b.form.get("bundles")); err != nil || b.bundles.Kind() != rawjson.Array {
		return b, false
	}
	for _, bundle := range b.bundles.Items {
		if bundle.Get("commands").Kind() != rawjson.Array || hasDuplicateKeys(bundle) {
			return b, false
		}
		dropSpelling(bundle)
		b.steps = append(b.steps, flatten(bundle.Get("commands")))
	}
	b.base, err = strconv.Atoi(b.form.get("rev"))
	return b, err == nil
}

// text returns what the batch inserts, with a line break wherever it jumps.
func (b batch) text() string {
	var text strings.Builder
	next := 0
	for _, s := range slices.Concat(b.steps...) {
		inserted := s.Get("s").Text()
		if inserted == "" {
			continue
		}
		position, _ := s.Get("ibi").Int()
		if text.Len() > 0 && position != next {
			text.WriteByte('\n')
		}
		text.WriteString(inserted)
		next = position + rawjson.CountUnits(inserted)
	}
	return text.String()
}

// screen is form.screen for a whole batch.
func (b batch) screen(allowed func(string) bool) string {
	if name := b.form.screen("bundles", allowed); name != "" {
		return name
	}
	for i, bundle := range b.bundles.List() {
		for k, key := range bundle.Keys {
			member, name := bundle.Items[k], editor.BlockName("field", key)
			isFlag := keyword.MatchString(key) && member.Kind() != rawjson.String && len(member.Items) == 0
			isSession := key == "sid" && identifier.MatchString(member.Text())
			if key != "commands" && !isFlag && !isSession && !allowed(name) {
				return name
			}
		}
		for _, s := range b.steps[i] {
			if name := screen(s, allowed); name != "" {
				return name
			}
		}
	}
	return ""
}

func (s *session) save(t editor.Traffic, r route) (editor.Result, error) {
	b, ok := parseBatch(t.Body)
	if !ok || t.Binary {
		return editor.Result{}, editor.StopSave(editor.BlockName("save", ""), b.text())
	}
	if t.Replay {
		for _, bundle := range b.bundles.List() {
			s.remember(bundle, b.base)
		}
		return editor.Result{Keep: editor.KeepReceived}, nil
	}
	name := s.screenEnvelope(t, r)
	if name == "" {
		name = b.screen(s.allowed)
	}
	if name != "" {
		refusal := editor.StopSave(name, b.text())
		if s.wide && slices.ContainsFunc(slices.Concat(b.steps...), hasUnknownPositions) {
			refusal.Allowable = false
		}
		return editor.Result{}, refusal
	}
	if b.bundles == nil {
		return editor.Result{Watch: editor.WatchWhole}, nil
	}
	if s.timeline != nil && s.wide && b.base > s.timeline.Head() && !t.Retried {
		return s.fetch(b.base, r), nil
	}
	if notice := s.encodeBatch(b); notice != nil {
		// The batch is half encrypted by now.
		b, _ = parseBatch(t.Body)
		return editor.Result{}, &editor.Refusal{Name: "save:" + notice.Code, Notice: notice, Unsaved: b.text()}
	}
	b.form.find("bundles").value = b.bundles.String()
	return editor.Result{
		Rewritten: true, Body: b.form.encode(), Form: true,
		Saved: true, Watch: editor.WatchWhole, Keep: editor.KeepRewritten,
	}, nil
}

// encodeBatch rewrites a screened batch in place, or returns why it cannot be sent.
func (s *session) encodeBatch(b batch) *editor.Notice {
	if s.timeline == nil {
		return &loaderNotice
	}
	base, held := s.timeline.At(b.base)
	switch {
	case s.lost:
		return s.lostNotice()
	case !s.wide:
		if !held {
			base = s.timeline.Latest()
		}
	case b.base > s.timeline.Head():
		return &behindNotice
	case !held || s.buildsOnUnseen(b):
		return &editor.UnmappableNotice
	}
	s.confirmed = max(s.confirmed, b.base)

	e := encoder{key: s.key, ledger: s.ledger, tabs: maps.Clone(base.tabs)}
	for i, bundle := range b.bundles.Items {
		e.reuse(nil)
		if sent := s.findSent(bundleID(bundle)); sent != nil {
			e.reuse(sent.commands)
		}
		if e.encode(b.steps[i]) != nil {
			// The editor will try again, and each try would spend symbols.
			s.lost = true
			return &editor.UnmappableNotice
		}
		s.remember(bundle, b.base)
	}
	s.wide = s.wide || e.tabs.hasWide()
	if size := e.tabs.size(); s.wide && size > maxStoredUnits && size > base.tabs.size() {
		return &fullNotice
	}
	return nil
}

// buildsOnUnseen reports whether a batch follows one of ours that its base
// revision does not hold. Its positions may or may not count that one's text.
func (s *session) buildsOnUnseen(b batch) bool {
	sid, reqID := bundleID(b.bundles.At(0))
	return slices.ContainsFunc(s.sent, func(sent *sentBundle) bool {
		return sent.sid == sid && sent.reqID < reqID && (sent.landed == 0 || sent.landed > b.base)
	})
}

// selection maps a cursor. One that cannot be mapped is dropped: no text depends on it.
func (s *session) selection(t editor.Traffic, r route) (editor.Result, error) {
	dropped := &editor.Refusal{Name: r.name}
	if !s.wide {
		return editor.Result{}, nil
	}
	body, _ := parseForm(t.Body)
	cursors, err := rawjson.Parse(body.get("selection"))
	number, numberErr := strconv.Atoi(body.get("rev"))
	if err != nil || numberErr != nil || !s.mapCursors(cursors, number, true) {
		return editor.Result{}, dropped
	}
	s.confirmed = max(s.confirmed, number)
	body.find("selection").value = cursors.String()
	return editor.Result{Rewritten: true, Body: body.encode(), Form: true}, nil
}

func (s *session) mapCursors(cursors *rawjson.Value, number int, outward bool) bool {
	if s.timeline == nil {
		return false
	}
	at, held := s.timeline.At(number)
	return held && !slices.ContainsFunc(flatten(cursors), func(c step) bool {
		return c.role != groups && (c.ty != "mc" || ruler{at.tabs[c.textTab()], outward}.mapPositions(c.Value) != nil)
	})
}
