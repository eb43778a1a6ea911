package recipe

import (
	"crypto/md5"  //nolint:gosec // Some servers ask for it.
	"crypto/sha1" //nolint:gosec // The same.
	"crypto/sha256"
	"encoding/hex"
	"strings"
	"sync"
	"unicode/utf16"
	"unicode/utf8"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
)

// A text is a document, as stored or as shown. Its units are read only if they are needed.
type text struct {
	length int
	units  func() []uint16
}

func storedText(layout editor.Layout) text {
	return text{layout.Len(), sync.OnceValue(func() []uint16 { return layout.Units(0, layout.Len()) })}
}

func (t text) after(change ...engine.Delta) text {
	if len(change) == 0 {
		return t
	}
	return text{change[len(change)-1].NewLen(), sync.OnceValue(func() []uint16 { return engine.Change(change).ApplyTo(t.units()) })}
}

// A unit says how many of an editor's units a character takes. Nil is UTF-16, which the engine counts.
type unit func(rune) int

var units = map[string]unit{
	"codepoint": func(rune) int { return 1 },
	"utf8":      func(r rune) int { return max(utf8.RuneLen(r), 1) },
}

// step returns the size of the first character of some UTF-16 units, in those and in the editor's.
func (u unit) step(text []uint16) (own, theirs int) {
	if len(text) > 1 {
		if r := utf16.DecodeRune(rune(text[0]), rune(text[1])); r != utf8.RuneError {
			return 2, u(r)
		}
	}
	if utf16.IsSurrogate(rune(text[0])) {
		return 1, u(utf8.RuneError)
	}
	return 1, u(rune(text[0]))
}

// toOwn returns how many UTF-16 units a run of the editor's takes, from an offset on. It reports whether the text has exactly such a run.
func (u unit) toOwn(t text, from, count int) (int, bool) {
	if u == nil || from > t.length {
		return count, from+count <= t.length
	}
	at := from
	for all := t.units(); count > 0 && at < t.length; {
		own, theirs := u.step(all[at:])
		at, count = at+own, count-theirs
	}
	return at - from + max(count, 0), count == 0
}

// toTheirs reverses toOwn. Past the end a unit is a unit.
func (u unit) toTheirs(t text, from, length int) (count int) {
	if u == nil || from >= t.length {
		return length
	}
	end := min(from+length, t.length)
	for run := t.units()[from:end]; len(run) > 0; {
		own, theirs := u.step(run)
		run, count = run[own:], count+theirs
	}
	return count + from + length - end
}

var hashes = map[string]func([]byte) []byte{
	"$md5":    func(b []byte) []byte { sum := md5.Sum(b); return sum[:] },  //nolint:gosec // As above.
	"$sha1":   func(b []byte) []byte { sum := sha1.Sum(b); return sum[:] }, //nolint:gosec // As above.
	"$sha256": func(b []byte) []byte { sum := sha256.Sum256(b); return sum[:] },
}

// hash returns what a hole such as $md5-before holds for a text.
func (t text) hash(hole string) string {
	name, _, _ := strings.Cut(hole, "-")
	return hex.EncodeToString(hashes[name]([]byte(string(utf16.Decode(t.units())))))
}

func isDigest(t *template) bool {
	return t.kind == holeKind && (strings.HasSuffix(t.text, "-before") || strings.HasSuffix(t.text, "-after"))
}

func (t *template) hasDigest() bool { return t.contains(isDigest) }

// hashBefore returns the hole, if any, that says by a hash which text an edit is for.
func (t *template) hashBefore() string {
	for name := range hashes {
		if t.has(name + "-before") {
			return name + "-before"
		}
	}
	return ""
}

// describe fills the holes that say something of the whole text, before or after the message.
func (u unit) describe(m *match, before, after text) {
	for _, b := range m.bindings {
		of := after
		if strings.HasSuffix(b.hole.text, "-before") {
			of = before
		}
		switch {
		case b.hole.text == documentHole:
			*b.Value = *rawjson.NewUnits(of.units())
		case !isDigest(b.hole) || b.Kind() == rawjson.Null:
		case strings.HasPrefix(b.hole.text, "$size"):
			setInt(b.Value, u.toTheirs(of, 0, of.length))
		default:
			*b.Value = *rawjson.NewText(of.hash(b.hole.text))
		}
	}
}

// moveCursors maps a message's positions from one side of a text to the other. A length goes with the position before it.
func (u unit) moveCursors(m *match, origin int, from, to text, convert func(int) int) {
	place := func(n int) int {
		if n < origin {
			return n
		}
		own, _ := u.toOwn(from, 0, n-origin)
		return u.toTheirs(to, 0, convert(own)) + origin
	}
	start := origin
	for _, b := range m.bindings {
		switch n, isInt := intOf(b.Value); {
		case isInt && b.hole.text == positionHole:
			start = n
			setInt(b.Value, place(n))
		case isInt && b.hole.text == lengthHole:
			setInt(b.Value, place(start+n)-place(start))
		}
	}
}
