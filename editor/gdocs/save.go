package gdocs

import (
	"cmp"
	"net/http"
	"strconv"
	"strings"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
	"inkveil/internal/screen"
)

const (
	// maxStoredUnits is what Docs is reported to hold.
	maxStoredUnits  = 1_020_000
	nearlyFullUnits = maxStoredUnits * 9 / 10
)

// flightOf returns a bundle's name and commands.
func flightOf(bundle *rawjson.Value, base int) engine.Flight {
	reqID, _ := bundle.Get("reqId").Int()
	return engine.Flight{Client: bundle.Get("sid").Text(), Number: reqID, Base: base, Commands: bundle.Get("commands")}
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
			s.Depart(flightOf(bundle, b.base))
			s.Reserve(insertedUnits(flatten(bundle.Get("commands"))))
		}
		return editor.Result{Keep: editor.KeepReceived}, nil
	}
	if b.bundles != nil && s.IsLoaded() {
		if !s.Wide && b.base > s.Head() {
			s.SkipTo(b.base)
		}
		if first, last, isWorthFetching := s.Uncounted(t); isWorthFetching {
			return editor.Result{Fetch: s.historyAddress(t, first, last)}, nil
		}
	}
	// The batch is rewritten in place, so a refusal reads the text again.
	unsaved := func() string {
		original, _ := parseBatch(t.Body)
		return original.text()
	}

	if name := s.screenBundles(b, sc); name != "" {
		refusal := editor.StopSave(name, unsaved())
		// Passing it would not say where it moves the text.
		refusal.Allowable = refusal.Allowable && (!s.Wide || !strings.HasPrefix(name, "command:"))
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
		name := flightOf(bundle, b.base)
		sc.Resume(name.Client + "/" + strconv.Itoa(name.Number))
		// A bundle that had commands must still become a revision, which acknowledges it.
		if list := bundle.Get("commands"); len(list.Items) > 0 {
			if c.list(list); len(list.Items) == 0 {
				list.Items = append(list.Items, newCommand("null"))
			}
		}
	}
	if len(s.withheld) > before {
		s.Save(s.Note())
	}
	return c.stop
}

// encodeBatch rewrites a screened batch in place and returns the text after it, or why it cannot be sent.
func (s *session) encodeBatch(b batch) (tabs, *editor.Notice) {
	if !s.IsLoaded() {
		return nil, &loaderNotice
	}
	base := s.At(b.base)
	switch {
	case s.IsLost():
		return nil, &s.LostNotice
	case !s.Wide:
		base = cmp.Or(base, s.Latest())
	case b.base > s.Head():
		return nil, &behindNotice
	case base == nil || s.BuildsOnUnseen(flightOf(b.bundles.At(0), b.base)):
		return nil, &editor.UnmappableNotice
	}
	s.Confirm(b.base)

	e := encoder{key: s.Key, tabs: copyTabs(base)}
	for _, bundle := range b.bundles.Items {
		flight := flightOf(bundle, b.base)
		steps := flatten(flight.Commands)
		e.writer = s.NewWriter(nil, nil)
		if earlier := s.Attempt(flight); earlier != nil {
			e.writer = s.NewWriter(insertedUnits(flatten(earlier.Commands)), insertedUnits(steps))
		}
		if e.encode(steps) != nil {
			// The editor will try again, and each try would spend symbols.
			s.Lose(&editor.Result{})
			return nil, &editor.UnmappableNotice
		}
		s.Depart(flight)
	}
	s.Wide = s.Wide || e.tabs.texts().HasWide()
	if size := e.tabs.texts().Size(); s.Wide && size > maxStoredUnits && size > base.Texts.Size() {
		return nil, &fullNotice
	}
	return e.tabs, nil
}

// rejections are the statuses after which the editor gives up saving.
var rejections = []int{
	http.StatusBadRequest, http.StatusNotFound, http.StatusPreconditionFailed, http.StatusRequestEntityTooLarge, 433, 435, 512, 550,
}

// rejected offers the text of the saves that the server has not taken.
func (s *session) rejected() editor.Result {
	var steps []step
	for _, sent := range s.Pending() {
		steps = append(steps, flatten(sent.Commands)...)
	}
	text := insertedText(steps, func(stored []uint16) []uint16 {
		plain, _ := s.Key.Decrypt(nil, stored)
		return plain
	})
	return editor.Result{Notices: []editor.Notice{rejectedNotice}, Unsaved: text}
}
