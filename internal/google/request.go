package google

import (
	"net/http"
	"net/url"
	"slices"

	"inkveil/editor"
	"inkveil/internal/screen"
)

// contented is the answer with which Google's code goes on as if all were well.
// To it an empty answer is a fault, a network error means offline, and a 404 is fatal.
var contented = editor.Answer{Status: http.StatusOK, Body: scriptGuard + "\n{}"}

func answerLocally(r route, allowable bool) *editor.Refusal {
	return &editor.Refusal{Name: r.name, Allowable: allowable, Answer: &contented}
}

// titleFields are what /chrome sends in clear, once the user agrees.
var titleFields = []string{"title", "description"}

func (s *session) request(t editor.Traffic, r route) (result editor.Result, err error) {
	sc := s.Screen()
	var consented []string
	switch r.Purpose {
	case unneeded, Barred:
		return result, s.keepBack(t, r)
	case uploadingPicture:
		return s.uploadPicture(t, r)
	case saving:
		result, err = s.save(t, r, sc)
	case selecting:
		result, err = s.selection(t, r, sc)
	case commenting:
		result, err = s.comment(t, r, sc)
	case renaming:
		if !t.Consent && (t.Method != http.MethodGet || namesTitle(t.URL)) {
			return result, &editor.Refusal{Name: r.name, Notice: &renameNotice, Answer: &contented}
		}
		consented = titleFields
		fallthrough
	default:
		result, err = s.screenBody(t, r, sc, consented)
	}
	if err != nil || t.Replay || result.Fetch != "" {
		return result, err
	}

	sc.Envelope(t, &result, r.parameter, headerTable, consented...)
	// Any answer can hold a new token.
	if r.isStream() {
		result.Watch = editor.WatchStream
	} else if r.Purpose != Unwatched {
		result.Watch = editor.WatchWhole
	}
	sc.Report(&result)
	return result, nil
}

func namesTitle(address string) bool {
	u, err := url.Parse(address)
	return err != nil || slices.ContainsFunc(titleFields, u.Query().Has)
}

// screenBody deals with a body that should hold no text.
func (s *session) screenBody(t editor.Traffic, r route, sc *screen.Screen, consented []string) (editor.Result, error) {
	fields, ok := screen.ParseFields(t.Body)
	if !ok || t.Binary {
		return editor.Result{}, answerLocally(r, false)
	}
	if r.Purpose == catchingUp {
		s.noteCatchUp(fields.Get("startRev"))
	}
	switch kept := sc.Parameters(fields, r.parameter, consented...); {
	case slices.Equal(kept, fields):
		return editor.Result{}, nil
	case r.Purpose == preferring:
		// The server might refuse what is left, and any refusal is fatal to the editor.
		return editor.Result{}, answerLocally(r, false)
	default:
		return editor.Result{Rewritten: true, Body: kept.Encode(), Form: true}, nil
	}
}

// keepBack returns the refusal of a request that editing does not need, or nil if the user allowed it.
func (s *session) keepBack(t editor.Traffic, r route) error {
	if b, _ := parseBatch(t.Body); b.bundles != nil && r.name != "route:/jserror" {
		// A save that has moved holds the text itself, so it cannot be allowed.
		refusal := editor.StopSave(r.name, s.model.Typed(b.commands()))
		refusal.Allowable = false
		return refusal
	}
	allowable := r.Purpose == unneeded && editor.Allowable(r.name)
	switch {
	case allowable && s.Allowed(r.name):
		return nil
	case t.Method == http.MethodGet && isEditorCode(t.URL) && r.name != "route:/jserror":
		return &editor.Refusal{Name: r.name, Allowable: allowable, Notice: &codeNotice}
	}
	return answerLocally(r, allowable)
}

// blocked names what the browser has stopped.
func blocked(t editor.Traffic, r route) error {
	refusal := &editor.Refusal{Name: r.name}
	if (t.Element == "script" || t.Element == "link") && isEditorCode(t.URL) || isRestart(t.URL) {
		refusal.Notice = &codeNotice
	}
	return refusal
}

func (s *session) uploadPicture(t editor.Traffic, r route) (editor.Result, error) {
	// A resumable upload goes on in further requests, under the id that its first was given.
	u, _ := url.Parse(t.URL)
	if !t.Consent && (!s.mayUpload || u.Query().Get("upload_id") == "") {
		return editor.Result{}, &editor.Refusal{Name: r.name, Notice: &uploadNotice, Answer: &contented}
	}
	s.mayUpload = true
	return editor.Result{Watch: editor.WatchWhole}, nil
}
