package recipe

import (
	"regexp"
	"regexp/syntax"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"inkveil/cipher"
	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
)

// The holes whose values the adapter reads or rewrites. docs/recipes.md says what each means.
const (
	editHole     = "$edit"
	documentHole = "$document"
	embedHole    = "$embed"
	baseHole     = "$base"
	revisionHole = "$revision"
	positionHole = "$position"
	lengthHole   = "$length"
	docHole      = "$doc"
	selfHole     = "$self"
	authorHole   = "$author"
	digestHoles  = "$size-before $size-after $md5-before $md5-after $sha1-before $sha1-after $sha256-before $sha256-after"
)

// These are the holes of a run or a step.
const (
	TextHole     = "$text"
	QuoteHole    = "$quote"
	AtHole       = "$at"
	ToHole       = "$to"
	CountHole    = "$count"
	NegativeHole = "$negative"
)

// The forms say what else may be sent.
const (
	numberHole    = "$number"
	idHole        = "$id"
	givenHole     = "$given"
	sealedHole    = "$sealed"
	sealedURLHole = "$sealed-url"
	oneOfHole     = "$one-of"
	formHole      = "$form"

	forms = "$number $id $given $sealed $sealed-url"
)

// wants is what a needed hole must hold for its message to match.
type wants uint8

const (
	notNeeded wants = iota
	wantsAnything
	wantsScalar
	wantsText
	wantsCount
	wantsNegative
	wantsList
	wantsObject
)

var holeKinds = map[string]wants{
	editHole: wantsList, embedHole: wantsObject, "$some": wantsAnything,
	documentHole: wantsText, TextHole: wantsText, QuoteHole: wantsText,
	AtHole: wantsCount, ToHole: wantsCount, CountHole: wantsCount, NegativeHole: wantsNegative,
	baseHole: wantsCount, revisionHole: wantsCount,
	docHole: wantsScalar, selfHole: wantsScalar, authorHole: wantsScalar,
	"$md5-before": wantsText, "$sha1-before": wantsText, "$sha256-before": wantsText,
}

var (
	isID      = screen.Whole(`[\w.:/+=@-]{1,128}`)
	isNumeral = screen.Whole(`-?\d{1,20}(\.\d{1,20})?`)
)

func (r *reader) hole(n *yaml.Node, holes string) *template {
	allowed := strings.Fields(holes + " " + forms)
	if !slices.Contains(allowed, n.Value) || n.Value == embedHole {
		r.fail(n, "%q cannot stand here; choose from %s", n.Value, strings.Join(slices.DeleteFunc(allowed, func(h string) bool { return h == embedHole }), ", "))
	}
	return &template{kind: holeKind, text: n.Value, isNeeded: holeKinds[n.Value] != notNeeded}
}

// maxFormBytes bounds a pattern with its repeats spelt out.
const maxFormBytes = 20_000

func (r *reader) form(name string, n *yaml.Node) *template {
	t := &template{kind: holeKind, text: name}
	if name == oneOfHole {
		for _, word := range r.list(n) {
			t.keys = append(t.keys, r.scalar(word))
		}
		t.fits = func(text string) bool { return slices.Contains(t.keys, text) }
		return t
	}
	pattern := r.prose(n)
	// It is parsed alone first, so that it cannot close the group that it is put in.
	parsed, err := syntax.Parse(pattern, syntax.Perl)
	if err == nil && len(parsed.Simplify().String()) <= maxFormBytes {
		if whole, err := regexp.Compile(`^(?:` + pattern + `)$`); err == nil {
			t.fits = whole.MatchString
		}
	}
	if t.keys = []string{pattern}; t.fits == nil {
		r.fail(n, "a form is a short regular expression in the syntax of RE2")
	}
	return t
}

// intOf reads a whole number, which a form's field has as a string.
func intOf(v *rawjson.Value) (int, bool) {
	if v.Kind() != rawjson.String {
		return v.Int()
	}
	n, err := strconv.ParseInt(v.Text(), 10, 32)
	return int(n), err == nil
}

// setInt leaves a string a string.
func setInt(v *rawjson.Value, n int) {
	if v.Kind() == rawjson.String {
		*v = *rawjson.NewText(strconv.Itoa(n))
	} else {
		*v = *rawjson.NewInt(n)
	}
}

// takes reports whether a needed hole may hold a value.
func (t *template) takes(v *rawjson.Value) bool {
	// A typed "5" must not be taken for a run of five.
	n, isInt := v.Int()
	if t.text != CountHole && t.text != NegativeHole {
		n, isInt = intOf(v)
	}
	switch holeKinds[t.text] {
	case wantsScalar:
		return v.Kind() == rawjson.String || v.Kind() == rawjson.Number
	case wantsText:
		return v.Kind() == rawjson.String
	case wantsCount:
		return isInt && n >= 0
	case wantsNegative:
		return isInt && n < 0
	case wantsList:
		return v.Kind() == rawjson.Array
	case wantsObject:
		return v.Kind() == rawjson.Object
	default:
		return v != nil
	}
}

// rule is the template as a screen.Rule, for a value that has been bound to it.
func (t *template) rule(s *screen.Screen, name screen.Name, v *rawjson.Value) bool {
	if v.Kind() == rawjson.Null {
		return true
	}
	switch t.kind {
	case literalKind:
		return t.matches(v, false)
	case holeKind:
		return t.holeRule(s, name, v)
	case jsonKind:
		return t.items[0].rule(s, name, v)
	case objectKind:
		return v.Kind() == rawjson.Object && s.Members(v, t.member, func(key string) bool {
			i := slices.Index(t.keys, key)
			return i >= 0 && t.items[i].isNeeded
		})
	case eachKind:
		if v.Kind() == rawjson.Object {
			return screen.Map(isID, t.items[0].rule)(s, name, v)
		}
		return screen.Slots(screen.OrNull(t.items[0].rule))(s, name, v)
	default:
		for i, item := range v.List() {
			switch {
			case i >= len(t.items) && !s.Admit(nil, name, item):
				v.Items = v.Items[:i]
				return true
			case i >= len(t.items) || s.Admit(t.items[i].rule, name, item):
			case t.items[i].isNeeded:
				return false
			default:
				v.Items[i] = null()
			}
		}
		return v.Kind() == rawjson.Array
	}
}

// member returns the Rule for a member of an object, or nil.
func (t *template) member(key string) screen.Rule {
	if t != nil {
		if i := slices.Index(t.keys, key); i >= 0 {
			return t.items[i].rule
		}
	}
	return nil
}

func (t *template) holeRule(s *screen.Screen, name screen.Name, v *rawjson.Value) bool {
	text, isScalar := scalarText(v)
	switch t.text {
	case sealedHole, sealedURLHole:
		spelling := map[string]cipher.Spelling{sealedHole: cipher.AsText, sealedURLHole: cipher.AsURL}[t.text]
		return v.Kind() == rawjson.Bool || screen.Text{Spelling: spelling, Stable: t.isCompared}.Seal(s, name, v)
	case givenHole:
		return screen.Opaque(s, name, v)
	case numberHole:
		return screen.Scalar(s, name, v) || isScalar && (text == "" || text == "true" || text == "false" || isNumeral(text))
	case idHole, docHole, selfHole:
		return isScalar && (text == "" || isID(text))
	case oneOfHole, formHole:
		return isScalar && t.fits(text) || v.Kind() == rawjson.Bool
	case positionHole, lengthHole:
		_, isInt := intOf(v)
		return isInt
	case embedHole:
		return t.items[0].rule(s, name, v) && len(v.Items) > 0
	}
	// The adapter replaces all that the others hold, once it has found it to be of the right kind.
	return t.takes(v) && (isScalar || t.text == editHole)
}
