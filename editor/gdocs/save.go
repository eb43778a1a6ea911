package gdocs

import (
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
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

// isPending leaves out a bundle of no commands, which may never become a revision.
func (b *sentBundle) isPending() bool { return b.landed == 0 && len(b.commands.List()) > 0 }

// acknowledge returns the bundle of ours that a row was made of, or nil.
func (s *session) acknowledge(r row, result *editor.Result) *sentBundle {
	reqID, _ := r.At(5).Int()
	ours := s.findSent(r.At(4).Text(), reqID)
	if ours != nil {
		ours.landed, result.Acknowledged = max(ours.landed, r.revision), true
	}
	return ours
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

func (s *session) save(t editor.Traffic, r route, sc *screen.Screen) (editor.Result, error) {
	if sent := uploadHeaders(t); sent.Has(commandHeader) {
		return s.resumable(t, r, sc, sent)
	}
	return s.saveBatch(t, r, sc)
}

func (s *session) saveBatch(t editor.Traffic, r route, sc *screen.Screen) (editor.Result, error) {
	b, ok := parseBatch(t.Body)
	if !ok || t.Binary || b.upload != nil && b.upload.metadata.Has("id") && b.upload.metadata.Get("id") != s.id {
		return editor.Result{}, editor.StopSave(editor.BlockName("save", ""), b.text())
	}
	if t.Replay {
		for _, bundle := range b.bundles.List() {
			s.remember(bundle, b.base)
		}
		return editor.Result{Keep: editor.KeepReceived}, nil
	}
	// The batch is rewritten in place, so a refusal reads the text again.
	unsaved := func() string {
		original, _ := parseBatch(t.Body)
		return original.text()
	}

	if name := s.screenBundles(b, sc); name != "" {
		refusal := editor.StopSave(name, unsaved())
		// Passing it would not say where it moves the text.
		refusal.Allowable = refusal.Allowable && (!s.wide || !strings.HasPrefix(name, "command:"))
		return editor.Result{}, refusal
	}
	after := s.tabsAt(b.base)
	if b.bundles != nil {
		var notice *editor.Notice
		if after, notice = s.encodeBatch(b); notice != nil {
			return editor.Result{}, &editor.Refusal{Name: "save:" + notice.Code, Notice: notice, Unsaved: unsaved()}
		}
	}
	// The cursor counts the text of the bundles that it travels with.
	b.fields = sendSelection(sc.Parameters(b.fields, r.parameter, "bundles", "selection"), sc, after)
	if b.upload != nil {
		b.upload.metadata = sc.Parameters(b.upload.metadata, r.parameter)
	}

	result := editor.Result{Rewritten: true, Body: b.encode(), Form: b.upload == nil}
	if b.bundles != nil {
		result.Saved, result.Keep = true, editor.KeepRewritten
	}
	return result, nil
}

var bundleMembers = screen.Table{"commands": screen.Any, "sid": sessionID, "reqId": screen.Scalar}

// screenBundles returns the name of something that stops the save, or "".
func (s *session) screenBundles(b batch, sc *screen.Screen) string {
	c := commandScreen{Screen: sc, withheld: s.withheld}
	before := len(s.withheld)
	for _, bundle := range b.bundles.List() {
		if !sc.Members(bundle, bundleMembers.Rule, func(key string) bool { return bundleMembers[key] != nil }) {
			return sc.LastLeftOut()
		}
		sid, reqID := bundleID(bundle)
		sc.Resume(sid + "/" + strconv.Itoa(reqID))
		// A bundle that had commands must still become a revision, which acknowledges it.
		if list := bundle.Get("commands"); len(list.Items) > 0 {
			if c.list(list); len(list.Items) == 0 {
				list.Items = append(list.Items, newCommand("null"))
			}
		}
	}
	if len(s.withheld) > before {
		s.note("withheld", s.withheldList())
	}
	return c.stop
}

// encodeBatch rewrites a screened batch in place and returns the text after it, or why it cannot be sent.
func (s *session) encodeBatch(b batch) (tabs, *editor.Notice) {
	if s.timeline == nil {
		return nil, &loaderNotice
	}
	if !s.wide && b.base > s.timeline.Head() {
		s.skipTo(b.base)
	}
	base, held := s.timeline.At(b.base)
	switch {
	case s.lost:
		return nil, s.lostNotice()
	case !s.wide:
		if !held {
			base = s.timeline.Latest()
		}
	case b.base > s.timeline.Head():
		return nil, &behindNotice
	case !held || s.buildsOnUnseen(b):
		return nil, &editor.UnmappableNotice
	}
	s.confirmed = max(s.confirmed, b.base)

	e := encoder{key: s.key, ledger: s.env.Ledger, tabs: maps.Clone(base.tabs)}
	for _, bundle := range b.bundles.Items {
		e.reuse(s.findSent(bundleID(bundle)))
		if e.encode(flatten(bundle.Get("commands"))) != nil {
			// The editor will try again, and each try would spend symbols.
			s.lost = true
			return nil, &editor.UnmappableNotice
		}
		s.remember(bundle, b.base)
	}
	s.wide = s.wide || e.tabs.hasWide()
	if size := e.tabs.size(); s.wide && size > maxStoredUnits && size > base.tabs.size() {
		return nil, &fullNotice
	}
	return e.tabs, nil
}

// buildsOnUnseen reports whether a batch follows an edit of ours that its base
// revision does not hold. Its positions may or may not count that one's text.
func (s *session) buildsOnUnseen(b batch) bool {
	sid, reqID := bundleID(b.bundles.At(0))
	return slices.ContainsFunc(s.sent, func(sent *sentBundle) bool {
		return sent.sid == sid && sent.reqID < reqID && (sent.isPending() || sent.landed > b.base)
	})
}

// rejections are the statuses after which the editor gives up saving.
var rejections = []int{
	http.StatusBadRequest, http.StatusNotFound, http.StatusPreconditionFailed, http.StatusRequestEntityTooLarge, 433, 435, 512, 550,
}

// rejected offers the text of the saves that the server has not taken.
func (s *session) rejected() editor.Result {
	var steps []step
	for _, sent := range s.sent {
		if sent.isPending() {
			steps = append(steps, flatten(sent.commands)...)
		}
	}
	text := insertedText(steps, func(stored []uint16) []uint16 {
		plain, _ := s.key.Decrypt(nil, stored)
		return plain
	})
	return editor.Result{Notices: []editor.Notice{rejectedNotice}, Unsaved: text}
}
