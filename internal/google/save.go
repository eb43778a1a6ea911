package google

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
		return editor.Result{}, editor.StopSave(editor.BlockName("save", ""), s.model.Typed(b.commands()))
	}
	if t.Replay {
		for _, bundle := range b.bundles.List() {
			s.Depart(flightOf(bundle, b.base))
			s.Reserve(s.model.Inserted(bundle.Get("commands")))
		}
		return editor.Result{Keep: editor.KeepReceived}, nil
	}
	if b.bundles != nil && s.IsLoaded() && !s.app.SealsWhole {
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
		return s.model.Typed(original.commands())
	}

	if name := s.screenBundles(b, sc); name != "" {
		refusal := editor.StopSave(name, unsaved())
		// Passing it would not say where it moves the text.
		refusal.Allowable = refusal.Allowable && (!s.Wide || !strings.HasPrefix(name, "command:"))
		return editor.Result{}, refusal
	}
	after := s.textsAt(b.base)
	if b.bundles != nil {
		var notice *editor.Notice
		if after, notice = s.encodeBatch(b); notice != nil {
			return editor.Result{}, &editor.Refusal{Name: "save:" + notice.Code, Notice: notice, Unsaved: unsaved()}
		}
	}
	// The cursor counts the text of the bundles that it travels with.
	b.fields = s.sendSelection(sc.Parameters(b.fields, r.parameter, "bundles", "selection"), sc, after)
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
func (s *session) screenBundles(b batch, sc *screen.Screen) (stop string) {
	for _, bundle := range b.bundles.List() {
		if !sc.Members(bundle, bundleMembers.Rule, func(key string) bool { return bundleMembers[key] != nil }) {
			return sc.LastLeftOut()
		}
		name := flightOf(bundle, b.base)
		sc.Resume(name.Client + "/" + strconv.Itoa(name.Number))
		// A bundle that had commands must still become a revision, which acknowledges it.
		if list := bundle.Get("commands"); len(list.Items) > 0 {
			if stop = cmp.Or(stop, s.model.Screen(sc, list)); len(list.Items) == 0 {
				list.Items = append(list.Items, s.model.Nothing())
			}
		}
	}
	if keeper, ok := s.model.(Keeper); ok && keeper.HasNews() {
		s.Save(s.Note())
	}
	return stop
}

// encodeBatch rewrites a screened batch in place and returns the text after it, or why it cannot be sent.
func (s *session) encodeBatch(b batch) (Texts, *editor.Notice) {
	if !s.IsLoaded() {
		return Texts{}, s.app.loaderNotice()
	}
	base := s.At(b.base)
	switch {
	case s.IsLost():
		return Texts{}, &s.LostNotice
	case !s.Wide:
		base = cmp.Or(base, s.Latest())
	case b.base > s.Head():
		return Texts{}, &behindNotice
	case base == nil || s.BuildsOnUnseen(flightOf(b.bundles.At(0), b.base)):
		return Texts{}, &editor.UnmappableNotice
	}
	s.Confirm(b.base)

	e := Encoder{key: s.Key, Texts: s.app.copyTexts(base)}
	for _, bundle := range b.bundles.Items {
		flight := flightOf(bundle, b.base)
		e.writer = s.NewWriter(nil, nil)
		if earlier := s.Attempt(flight); earlier != nil {
			e.writer = s.NewWriter(s.model.Inserted(earlier.Commands), s.model.Inserted(flight.Commands))
		}
		if s.model.Encode(&e, flight.Commands) != nil {
			// The editor will try again, and each try would spend symbols.
			s.Lose(&editor.Result{})
			return Texts{}, &editor.UnmappableNotice
		}
		s.Depart(flight)
	}
	s.Wide = s.Wide || e.HasWide()
	if size := e.Size(); s.Wide && s.app.MaxUnits > 0 && size > s.app.MaxUnits && size > base.Texts.Size() {
		return Texts{}, s.app.fullNotice()
	}
	return e.Texts, nil
}

// rejections are the statuses after which the editor gives up saving.
var rejections = []int{
	http.StatusBadRequest, http.StatusNotFound, http.StatusPreconditionFailed, http.StatusRequestEntityTooLarge, 433, 435, 512, 550,
}

// rejected offers the text of the saves that the server has not taken.
func (s *session) rejected() editor.Result {
	unsaved := rawjson.NewArray()
	var d *Decoder
	for _, sent := range s.Pending() {
		if d == nil {
			d = s.decoderAt(s.At(sent.Base))
		}
		unsaved.Items = append(unsaved.Items, s.decodeCopy(d, sent.Commands))
	}
	return editor.Result{Notices: []editor.Notice{rejectedNotice}, Unsaved: s.model.Typed(unsaved)}
}
