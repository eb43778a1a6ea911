package recipe

import (
	"errors"
	"slices"
	"strings"

	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
)

// An editForm is how an editor spells edits: as runs through the text, or as steps that each name a position.
type editForm struct {
	keep, insert, remove, embed *template
	// coversAll means that the runs must reach the end of the text.
	coversAll bool

	steps []*template
	// origin is the first position.
	origin int
}

const (
	// embedUnit stands in the text for a picture or the like, which counts as one. It is structure.
	embedUnit = 0x1A
	// embedMark starts the Attribs of such a unit.
	embedMark = "!"
)

var errEdit = errors.New("the edit does not fit the recipe or the text")

func (f *editForm) isEmpty() bool { return f.insert == nil && f.steps == nil }

func (f *editForm) quotes() bool {
	return slices.ContainsFunc(append([]*template{f.keep, f.remove}, f.steps...), func(t *template) bool { return t.has(QuoteHole) })
}

// measures reports whether a template says how much is kept or removed.
func (t *template) measures() bool {
	return t.has(CountHole) || t.has(NegativeHole) || t.has(ToHole) || t.has(QuoteHole)
}

// creates reports whether an edit's template gives the first text of a new document, and no change to one.
func (t *template) creates() bool { return t.has(documentHole) && !t.has(editHole) && !t.has(AtHole) }

// A speller reads and writes the edits of one recipe.
type speller struct {
	*editForm
	unit unit
	late byte
	// admit, if set, screens each run or step before it is read. So the engine holds none of its fields in clear.
	admit func(*match) bool
	// reveal, if set, opens those fields in each that is written.
	reveal func(*match)
}

// read returns the edit of a message, which is for a text.
func (s speller) read(m *match, before text) (change engine.Change, err error) {
	if m.creates() {
		d, out := engine.Delta{Bank: m.get(documentHole).Units()}, engine.Assembler{}
		out.Add(engine.Op{Kind: engine.Insert, Units: len(d.Bank)})
		if d.Ops = out.Finish(); before.length > 0 {
			return nil, errEdit
		}
		return engine.Change{d}, nil
	}
	list := m.get(editHole)
	if list != nil && s.insert != nil {
		d, err := s.readRuns(list.Items, before)
		return engine.Change{d}, err
	}
	steps := []*match{m}
	if list != nil {
		steps = nil
		for _, item := range list.Items {
			step := s.find(item, s.steps...)
			if steps = append(steps, step); step == nil {
				return nil, errEdit
			}
		}
	}
	for _, step := range steps {
		d, err := s.readStep(step, before, step != m)
		if err != nil {
			return nil, err
		}
		change, before = append(change, d), before.after(d)
	}
	if change == nil {
		change = engine.Change{{OldLen: before.length}}
	}
	return change, nil
}

// find binds a copy of a run or a step to the first template that it matches, or returns nil.
func (s speller) find(v *rawjson.Value, templates ...*template) *match {
	for _, t := range templates {
		if t != nil && t.matches(v, false) {
			copied, _ := rawjson.Parse(v.String())
			if m := t.bind(copied); s.admit == nil || s.admit(m) {
				return m
			}
			return nil
		}
	}
	return nil
}

// measure returns how many UTF-16 units a run or a step passes over, from an offset.
func (s speller) measure(m *match, before text, from, start int) (int, bool) {
	if quoted := m.get(QuoteHole); quoted != nil {
		length := rawjson.CountUnits(quoted.Text())
		return length, from+length <= before.length
	}
	count, _ := intOf(m.get(CountHole))
	if negative, isGiven := intOf(m.get(NegativeHole)); isGiven {
		count = -negative
	}
	if end, isGiven := intOf(m.get(ToHole)); isGiven {
		count = end - start
	}
	length, fits := s.unit.toOwn(before, from, count)
	return length, fits && count >= 0
}

// rest returns all of a run or a step but its text and numbers, for write to put them back in. It is "" if that is only what the template says.
func rest(m *match) string {
	for _, b := range m.bindings {
		switch holeKinds[b.hole.text] {
		case wantsText:
			*b.Value = *rawjson.NewText("")
		case wantsCount, wantsNegative:
			setInt(b.Value, 0)
		default:
		}
	}
	if spelt := m.close().String(); spelt != m.skeleton().String() {
		return spelt
	}
	return ""
}

func (s speller) readRuns(runs []*rawjson.Value, before text) (engine.Delta, error) {
	d, out, at := engine.Delta{OldLen: before.length}, engine.Assembler{}, 0
	for _, run := range runs {
		m, fits := s.find(run, s.keep, s.remove, s.insert, s.embed), true
		if m == nil {
			return d, errEdit
		}
		o := engine.Op{Kind: engine.Insert}
		switch m.template {
		case s.insert:
			inserted := m.get(TextHole).Units()
			d.Bank, o.Units = append(d.Bank, inserted...), len(inserted)
		case s.embed:
			d.Bank, o.Units, o.Attribs = append(d.Bank, embedUnit), 1, embedMark
		default:
			if o.Kind = engine.Keep; m.template == s.remove {
				o.Kind = engine.Remove
			}
			o.Units, fits = s.measure(m, before, at, 0)
			at += o.Units
		}
		if !fits {
			return d, errEdit
		}
		o.Attribs += rest(m)
		out.Add(o)
	}
	if d.Ops = out.Finish(); s.coversAll && at != before.length {
		return d, errEdit
	}
	return d, nil
}

// readStep keeps in Pool the rest of a step from a list.
func (s speller) readStep(m *match, before text, isListed bool) (engine.Delta, error) {
	start, _ := intOf(m.get(AtHole))
	at, isPlaced := s.unit.toOwn(before, 0, start-s.origin)
	if !isPlaced || start < s.origin {
		return engine.Delta{}, errEdit
	}
	removed, fits := s.measure(m, before, at, start)
	d, out := engine.Delta{OldLen: before.length, Bank: m.get(TextHole).Units()}, engine.Assembler{Late: s.late}
	out.Add(engine.Op{Kind: engine.Keep, Units: at})
	out.Add(engine.Op{Kind: engine.Remove, Units: removed})
	out.Add(engine.Op{Kind: engine.Insert, Units: len(d.Bank)})
	if d.Ops = out.Finish(); isListed {
		d.Pool = rawjson.NewText(rest(m))
	}
	if !fits {
		return d, errEdit
	}
	return d, nil
}

// write puts an edit, which is for a text, in the place of a message's own.
func (s speller) write(m *match, change engine.Change, before text) error {
	if m.creates() {
		// Its $document is written as any other is.
		return nil
	}
	list := m.get(editHole)
	if list != nil && s.insert != nil {
		list.Items = s.writeRuns(change[0], before)
		return nil
	}
	var written []*rawjson.Value
	for _, d := range change {
		for _, step := range splices(d) {
			if list == nil && (written != nil || !step.fits(m.template)) {
				return errEdit
			}
			templates := []*template{m.template}
			if list != nil {
				templates = s.steps
			}
			parts := []splice{step}
			if !slices.ContainsFunc(templates, step.fits) {
				parts = []splice{{at: step.at, removed: step.removed}, {at: step.at, inserted: step.inserted}}
			}
			for _, part := range parts {
				i := slices.IndexFunc(templates, part.fits)
				if i < 0 {
					return errEdit
				}
				target := m
				if list != nil {
					target = s.begin(templates[i], d.Pool.Text())
				}
				s.fill(target, before, part)
				if written = append(written, target.value); list != nil {
					target.close()
				}
				before = before.after(part.delta(before.length))
			}
		}
	}
	if list != nil {
		list.Items = written
	} else if written == nil {
		// The step changes nothing, and says so at the start.
		s.fill(m, before, splice{})
	}
	return nil
}

// begin returns a run or a step to be filled in.
func (s speller) begin(t *template, rest string) *match {
	v, err := rawjson.Parse(rest)
	m := t.bind(v)
	if err != nil || !t.matches(m.close(), true) || !m.isWhole() {
		return t.bind(t.skeleton())
	}
	if m = t.bind(v); s.reveal != nil {
		s.reveal(m)
	}
	return m
}

// isWhole reports whether every needed hole has a value.
func (m *match) isWhole() bool {
	return !m.contains(func(t *template) bool { return t.kind == holeKind && t.isNeeded && m.get(t.text) == nil })
}

// A splice is one run or step, in UTF-16 units.
type splice struct {
	at, removed int
	inserted    []uint16
}

// splices cuts a delta into steps, each of which applies after the one before.
func splices(d engine.Delta) (all []splice) {
	at, isOpen := 0, false
	for o, inserted := range d.Runs {
		if o.Kind == engine.Keep {
			at, isOpen = at+o.Units, false
			continue
		}
		if !isOpen {
			all, isOpen = append(all, splice{at: at}), true
		}
		last := &all[len(all)-1]
		if last.inserted, at = append(last.inserted, inserted...), at+len(inserted); o.Kind == engine.Remove {
			last.removed += o.Units
		}
	}
	return all
}

func (p splice) fits(t *template) bool {
	return (p.removed == 0 || t.measures()) && (len(p.inserted) == 0 || t.has(TextHole)) && (p.removed > 0 || !t.has(NegativeHole))
}

func (p splice) delta(oldLen int) engine.Delta {
	ops := []engine.Op{{Kind: engine.Keep, Units: p.at}, {Kind: engine.Remove, Units: p.removed}, {Kind: engine.Insert, Units: len(p.inserted)}}
	return engine.Delta{OldLen: oldLen, Ops: ops, Bank: p.inserted}
}

func (s speller) fill(m *match, before text, p splice) {
	count := s.unit.toTheirs(before, p.at, p.removed)
	for _, b := range m.bindings {
		switch b.hole.text {
		case AtHole:
			setInt(b.Value, s.origin+s.unit.toTheirs(before, 0, p.at))
		case ToHole:
			setInt(b.Value, s.origin+s.unit.toTheirs(before, 0, p.at)+count)
		case CountHole:
			setInt(b.Value, count)
		case NegativeHole:
			setInt(b.Value, -count)
		case QuoteHole:
			*b.Value = *rawjson.NewUnits(before.units()[p.at : p.at+p.removed])
		case TextHole:
			*b.Value = *rawjson.NewUnits(p.inserted)
		}
	}
}

func (s speller) writeRuns(d engine.Delta, before text) (runs []*rawjson.Value) {
	at := 0
	add := func(t *template, rest string, p splice) {
		m := s.begin(t, rest)
		s.fill(m, before, p)
		runs, at = append(runs, m.close()), at+p.removed
	}
	for o, inserted := range d.Runs {
		switch embedded, isEmbed := strings.CutPrefix(o.Attribs, embedMark); {
		case isEmbed:
			for range o.Units {
				add(s.embed, embedded, splice{})
			}
		case o.Kind == engine.Insert:
			add(s.insert, o.Attribs, splice{inserted: inserted})
		case o.Kind == engine.Keep:
			add(s.keep, o.Attribs, splice{at: at, removed: o.Units})
		default:
			add(s.remove, o.Attribs, splice{at: at, removed: o.Units})
		}
	}
	if s.coversAll && at < before.length {
		add(s.keep, "", splice{at: at, removed: before.length - at})
	}
	return runs
}
