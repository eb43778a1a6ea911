package learn_test

import (
	"crypto/md5"  //nolint:gosec // Some servers ask for it.
	"crypto/sha1" //nolint:gosec // The same.
	"crypto/sha256"
	"fmt"
	"slices"
)

func md5Of(text string) any    { return fmt.Sprintf("%x", md5.Sum([]byte(text))) }  //nolint:gosec // As above.
func sha1Of(text string) any   { return fmt.Sprintf("%x", sha1.Sum([]byte(text))) } //nolint:gosec // As above.
func sha256Of(text string) any { return fmt.Sprintf("%x", sha256.Sum256([]byte(text))) }

func (p *protocol) hasSplices() bool { return p.spelling == "splices" || p.spelling == "one splice" }

// splice returns the change that an editor of this protocol makes of a replacement.
func (p *protocol) splice(at, remove int, insert string) change {
	placed := func() delta { return delta{}.add(run{keep: at}, false) }
	removal, insertion := run{remove: remove}, run{insert: append([]rune(nil), []rune(insert)...)}
	if p.hasRuns() || p.hasSplices() || remove == 0 || insert == "" {
		return change{placed().add(removal, false).add(insertion, p.insertsFirst)}
	}
	return change{placed().add(removal, false), placed().add(insertion, false)}
}

// extent says how much is removed, at a position in units.
func (p *protocol) extent(removed []rune, at int) any {
	switch p.measure {
	case "quote":
		return string(removed)
	case "to":
		return at + p.count(removed)
	}
	return p.count(removed)
}

func (p *protocol) readExtent(v any, text []rune, at int) int {
	if p.measure == "quote" {
		quoted := []rune(as[string](v))
		check(len(quoted) <= len(text) && slices.Equal(text[:len(quoted)], quoted), "%q is misquoted", v)
		return len(quoted)
	}
	if p.measure == "to" {
		return p.span(text, number(v)-at)
	}
	return p.span(text, number(v))
}

func (p *protocol) spellRun(does string, v any) any {
	switch {
	case p.spelling == "coded runs":
		return []any{7 + slices.Index([]string{"keep", "insert", "delete"}, does), v}
	case p.spelling == "named runs" || does == "delete" && (p.spelling == "mixed runs" || p.measure == "quote"):
		return object{p.name(does): v}
	case does == "delete":
		return -as[int](v)
	}
	return v
}

func (p *protocol) readRun(item any) (does string, v any) {
	switch item := item.(type) {
	case []any:
		return []string{"keep", "insert", "delete"}[number(item[0])-7], item[1]
	case string:
		return "insert", item
	case float64:
		return map[bool]string{true: "keep", false: "delete"}[item > 0], max(item, -item)
	}
	for _, does := range []string{"keep", "insert", "delete"} {
		if v := as[object](item)[p.name(does)]; v != nil {
			return does, v
		}
	}
	panic(fault("no run"))
}

// A step is a position, and what is removed or typed there, or both.
type step struct{ at, extent, typed any }

func (p *protocol) spellStep(s step) any {
	does, field, v := "insert", "typed", s.typed
	if v == nil {
		does, field, v = "delete", p.measure, s.extent
	}
	switch p.spelling {
	case "named steps":
		return object{p.name("at"): s.at, p.name(does): v}
	case "tagged steps":
		return object{p.name("verb"): p.name(does), p.name("at"): s.at, p.name(field): v}
	case "listed steps":
		return []any{p.name(does), s.at, v}
	case "path steps":
		return object{p.name("at"): []any{p.name("text"), s.at}, p.name(does): v}
	}
	return object{p.name("at"): s.at, p.name(p.measure): s.extent, p.name("typed"): s.typed}
}

func (p *protocol) readStep(item any) step {
	if list, isList := item.([]any); isList && list[0] == p.name("insert") {
		return step{list[1], nil, list[2]}
	} else if isList {
		check(list[0] == p.name("delete"), "no step: %v", item)
		return step{list[1], list[2], nil}
	}
	o := as[object](item)
	switch at := o[p.name("at")]; p.spelling {
	case "path steps":
		check(as[[]any](at)[0] == p.name("text"), "no path: %v", item)
		return step{as[[]any](at)[1], o[p.name("delete")], o[p.name("insert")]}
	case "named steps":
		return step{at, o[p.name("delete")], o[p.name("insert")]}
	default:
		s := step{at, o[p.name(p.measure)], o[p.name("typed")]}
		check(p.hasSplices() || o[p.name("verb")] == p.name(map[bool]string{true: "delete", false: "insert"}[s.typed == nil]), "no step: %v", item)
		return s
	}
}

func (p *protocol) steps(c change, text []rune) (steps []step) {
	for _, d := range c {
		at := 0
		for i, r := range d {
			if at += r.keep; r.keep > 0 {
				continue
			}
			place := p.origin + p.count(text[:at])
			s := step{at: place}
			if r.remove > 0 || p.hasSplices() {
				s.extent = p.extent(text[at:at+r.remove], place)
			}
			if r.insert != nil || p.hasSplices() {
				s.typed = string(r.insert)
			}
			if p.hasSplices() && r.insert != nil && i > 0 && d[i-1].remove > 0 {
				steps[len(steps)-1].typed = s.typed
			} else {
				steps = append(steps, s)
			}
			text, at = slices.Concat(text[:at], r.insert, text[at+r.remove:]), at+len(r.insert)
		}
	}
	return steps
}

// spellChange puts a change to a text into the fields of a message, and reports whether that is a deletion of a kind of its own.
func (p *protocol) spellChange(c change, text []rune, fields object) (erases bool) {
	items := []any{}
	switch {
	case p.hasRuns():
		d := c[0]
		for len(d) > 0 && d[len(d)-1].keep > 0 {
			d = d[:len(d)-1]
		}
		for _, r := range d {
			switch {
			case r.keep > 0:
				items = append(items, p.spellRun("keep", p.count(text[:r.keep])))
			case r.remove > 0:
				items = append(items, p.spellRun("delete", p.extent(text[:r.remove], 0)))
			default:
				items = append(items, p.spellRun("insert", string(r.insert)))
			}
			text = text[r.keep+r.remove:]
		}
		if p.covers && len(text) > 0 {
			items = append(items, p.spellRun("keep", p.count(text)))
		}
	case p.isInline():
		s := p.steps(c, text)[0]
		fields["at"], fields[p.measure], fields["typed"] = s.at, s.extent, s.typed
		return s.typed == nil
	default:
		for _, s := range p.steps(c, text) {
			items = append(items, p.spellStep(s))
		}
	}
	fields["ops"] = items
	return false
}

func (p *protocol) readChange(fields object, text []rune) (c change) {
	if p.hasRuns() {
		var d delta
		for _, item := range as[[]any](fields["ops"]) {
			var r run
			switch does, v := p.readRun(item); does {
			case "keep":
				r.keep = p.span(text, number(v))
			case "delete":
				r.remove = p.readExtent(v, text, 0)
			default:
				r.insert = []rune(as[string](v))
			}
			d, text = d.add(r, p.insertsFirst), text[r.keep+r.remove:]
		}
		check(!p.covers || len(text) == 0, "the runs end before the text does")
		return change{d}
	}
	steps := []step{{fields["at"], fields[p.measure], fields["typed"]}}
	if !p.isInline() {
		steps = nil
		for _, item := range as[[]any](fields["ops"]) {
			steps = append(steps, p.readStep(item))
		}
	}
	for _, s := range steps {
		at, remove, typed := p.span(text, number(s.at)-p.origin), 0, ""
		if s.extent != nil {
			remove = p.readExtent(s.extent, text[at:], number(s.at))
		}
		if s.typed != nil {
			typed = as[string](s.typed)
		}
		one := p.splice(at, remove, typed)
		c, text = append(c, one...), one.apply(text)
	}
	return c
}

func (p *protocol) spellCursor(text []rune, from, to int) any {
	anchor, head := p.origin+p.count(text[:from]), p.origin+p.count(text[:to])
	switch p.cursor {
	case "ends":
		return object{p.name("ranges"): []any{object{p.name("anchor"): anchor, p.name("head"): head}}}
	case "span":
		return object{p.name("anchor"): anchor, p.name("span"): head - anchor}
	}
	return head
}

// readCursor returns the end of a selection.
func (p *protocol) readCursor(v any, text []rune) int {
	switch p.cursor {
	case "ends":
		ends := as[object](as[[]any](as[object](v)[p.name("ranges")])[0])
		p.span(text, number(ends[p.name("anchor")])-p.origin)
		v = ends[p.name("head")]
	case "span":
		v = as[float64](as[object](v)[p.name("anchor")]) + as[float64](as[object](v)[p.name("span")])
	}
	return p.span(text, number(v)-p.origin)
}

// caretOf returns where a change leaves the caret.
func caretOf(c change) (caret int) {
	at := 0
	for _, d := range c[max(len(c)-1, 0):] {
		for _, r := range d {
			if at += r.keep + len(r.insert); r.keep == 0 {
				caret = at
			}
		}
	}
	return caret
}

// describe adds what a message says of the text after its change.
func (p *protocol) describe(fields object, c change, after []rune) {
	fields["size"], fields["digest"], fields["caret"] = p.count(after), p.digest(string(after)), p.spellCursor(after, caretOf(c), caretOf(c))
}

func (p *protocol) checkDescription(fields object, c change, after []rune) {
	want := object{}
	p.describe(want, c, after)
	for _, field := range []string{"size", "digest"} {
		check(fields[field] == nil || marshal(fields[field]) == marshal(want[field]), "the %s is %v, not %v", field, fields[field], want[field])
	}
	if fields["caret"] != nil {
		check(p.readCursor(fields["caret"], after) == caretOf(c), "the caret %v is not behind the edit", fields["caret"])
	}
}
