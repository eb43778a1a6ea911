// Package screen decides what becomes of each part of what an editor sends: a
// parameter, a header, a member or a property. An adapter describes its
// editor's parts as Rules, and the decision is the same for all of them:
//
//  1. Text is sealed, within the provider's cap.
//  2. Formatting or an id of the field's exact form passes.
//  3. A whole value that the provider gave this page passes, as does what the user allowed.
//  4. Anything else is left out, and the rest goes on its way.
//
// The adapter stops a save only where leaving something out would change the text.
// Start with New, once for each request.
package screen

import (
	"crypto/rand"
	"slices"
	"strconv"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// A Rule reports whether a value may go, once it has sealed the text in it and
// taken out what may not. Name is what the user is told if it may not. The nil
// Rule stands for a part that the adapter does not know.
type Rule func(s *Screen, name Name, v *rawjson.Value) bool

// A Name is a part's kind, such as "field", and what the editor calls it.
type Name struct{ Kind, Key string }

// Field names a member or a property.
func Field(key string) Name { return Name{"field", key} }

func (n Name) String() string { return editor.BlockName(n.Kind, n.Key) }

// A Screen goes through one request, and keeps account of what it did not let pass.
type Screen struct {
	key     *cipher.Key
	given   *Given
	allowed func(name string) bool

	context string
	sealed  int

	leftOut []part
	cut     []cut
	refused []refusal
}

// A part was left out.
type part struct {
	name string
	// texts are its strings, if the user will miss it.
	texts  []string
	missed bool
}

// A refusal is a part that is known, and left out on purpose.
type refusal struct {
	name   string
	notice *editor.Notice
	texts  []string
}

// New returns a Screen for one request of a page.
func New(env editor.Env, given *Given) *Screen {
	return &Screen{key: env.Key, given: given, allowed: env.Allowed}
}

// Key returns the document's key, for a Rule that hides a value in its own way.
func (s *Screen) Key() *cipher.Key { return s.key }

// Resume makes what is sealed from now on depend on the name of a save, so that
// it comes out the same when that save is sent again.
func (s *Screen) Resume(save string) { s.context, s.sealed = save, 0 }

// NextContext returns a context for cipher.Key.SealIn that no other field has.
func (s *Screen) NextContext() string {
	if s.context == "" {
		s.context = rand.Text()
	}
	s.sealed++
	return s.context + "/" + strconv.Itoa(s.sealed)
}

// Allows reports whether the user has let a part pass in clear.
func (s *Screen) Allows(name Name) bool {
	listed := name.String()
	return editor.Allowable(listed) && s.allowed(listed)
}

// Admit decides one part. If it returns false, the caller must leave the part out.
func (s *Screen) Admit(rule Rule, name Name, v *rawjson.Value) bool {
	before := len(s.leftOut)
	switch {
	case rule != nil && rule(s, name, v):
		return true
	case len(s.leftOut) > before:
		// Something that it needs is left out, and has been listed.
		return false
	case s.wasGiven(rule != nil, name, v) || s.Allows(name):
		return true
	}
	s.LeaveOut(name, v)
	return false
}

// wasGiven guards against an unknown name that is itself a word, beside a value such as "1".
func (s *Screen) wasGiven(nameIsKnown bool, name Name, v *rawjson.Value) bool {
	if v.Kind() != rawjson.String {
		return false
	}
	value := v.Text()
	if !nameIsKnown && (len(value) <= commonValueBytes || !editor.IsKeyword(name.Key)) {
		return s.given.Has(pair(name.Key, value))
	}
	return s.given.Has(value)
}

// LeaveOut lists a part that the caller leaves out. The user is told if it reads like something typed.
func (s *Screen) LeaveOut(name Name, v *rawjson.Value) {
	texts := slices.DeleteFunc(Strings(v), func(text string) bool { return !readsAsProse(text) })
	s.leftOut = append(s.leftOut, part{name.String(), texts, len(texts) > 0 && name.Kind != "parameter" && name.Kind != "header"})
}

// Refuse lists a part that the caller leaves out whatever the user allows. The notice, if
// there is one, says why and offers the texts.
func (s *Screen) Refuse(name Name, notice *editor.Notice, texts ...string) {
	s.refused = append(s.refused, refusal{name.String(), notice, texts})
}

// Missed says that the user will notice the absence of what was last left out.
func (s *Screen) Missed() { s.leftOut[len(s.leftOut)-1].missed = true }

// LastLeftOut returns the name of what was last left out, or "".
func (s *Screen) LastLeftOut() string {
	if len(s.leftOut) == 0 {
		return ""
	}
	return s.leftOut[len(s.leftOut)-1].name
}

// LosesText reports whether something that the user will miss has been left out.
func (s *Screen) LosesText() bool {
	return slices.ContainsFunc(s.leftOut, func(p part) bool { return p.missed })
}

// Strings returns all the strings in a value.
func Strings(v *rawjson.Value) []string { return stringsOf(nil, v) }

func stringsOf(found []string, v *rawjson.Value) []string {
	if v.Kind() == rawjson.String {
		return append(found, v.Text())
	}
	if v != nil {
		for _, item := range v.Items {
			found = stringsOf(found, item)
		}
	}
	return found
}
