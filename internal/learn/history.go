package learn

import (
	"maps"
	"slices"

	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
	"inkveil/internal/recipe"
)

// maxKept bounds the units in all the versions of a text: 2,000 edits of 4,000 characters.
const maxKept = 8 << 20

// A theory is a whole guess at an editor: what its edits are, their order, and how they count.
type theory struct {
	*form
	*script
	*order
	unit   string
	origin int
	// ties is "earlier" or "later". It may be "" once the theory is chosen.
	ties string

	// versions holds the text of each revision that is known.
	versions map[int][]uint16
	kept     int
	// changes holds what each edit did, if the text that it is for is known.
	changes []engine.Change
	// confirmed counts the edits that a later load bore out.
	confirmed int
	// hasMerged means that an edit was moved past another, so that ties could matter.
	hasMerged bool
	// fallsShort means that some runs end before the text does, and keepsLast that some end in keeping the rest.
	fallsShort, keepsLast bool
	// firsts counts, where runs replace text, how often each of "insert" and "delete" came first.
	firsts map[string]int
}

// holds plays the recording's edits in plain text, and reports whether every load and echo is as the theory would have it.
func (t *theory) holds() bool {
	t.versions, t.changes, t.firsts = map[int][]uint16{}, make([]engine.Change, len(t.edits)), map[string]int{}
	loaded, steps := map[int][][]uint16{}, map[int]engine.Change{}
	if t.texts == nil {
		loaded[0] = [][]uint16{{}}
	}
	for _, p := range t.script.packets {
		if t.isLoad(p) {
			loaded[t.heads[p.index]] = append(loaded[t.heads[p.index]], rawjson.ToUnits(t.texts[p]))
		}
	}
	// An edit that changes nothing tells nothing, so each run of edits from one load to the next must change the text.
	var since []uint16
	run := 0
	numbers := slices.Concat(slices.Collect(maps.Keys(loaded)), slices.Collect(maps.Keys(t.own)), slices.Collect(maps.Keys(t.told)))
	slices.Sort(numbers)
	for _, number := range slices.Compact(numbers) {
		text, isKnown := t.versions[number]
		for _, load := range loaded[number] {
			if isKnown && !slices.Equal(text, load) {
				return false
			}
			if isKnown && !slices.Equal(since, load) {
				t.confirmed += run
			}
			text, since, run, isKnown, t.versions[number] = load, load, 0, true, load
		}
		if !isKnown {
			continue
		}
		step, fits := t.step(number, text, steps)
		if t.kept += len(text); !fits || t.kept > maxKept {
			return false
		}
		if step != nil {
			steps[number], t.versions[number+1] = step, step.ApplyTo(text)
			run++
		}
	}
	// Edits that were sent again, or never saved, must fit too.
	for i := range t.edits {
		if text, isKnown := t.versions[t.bases[i]]; isKnown && t.changes[i] == nil && !t.work(i, text) && t.order.sent.at != "" {
			return false
		}
	}
	return true
}

// step returns the change that followed a revision, or nil if the recording does not have it.
func (t *theory) step(number int, text []uint16, steps map[int]engine.Change) (step engine.Change, fits bool) {
	if told, isTold := t.told[number]; isTold {
		if !t.work(told, text) {
			return nil, false
		}
		step = t.changes[told]
	}
	own, isOwn := t.own[number]
	before, isKnown := t.versions[t.bases[own]]
	if !isOwn || !isKnown || t.bases[own] > number {
		return step, true
	}
	if !t.work(own, before) {
		return nil, false
	}
	merged, dialect := t.changes[own], engine.Dialect{Precedes: engine.EarlierFirst}
	if t.ties == "later" {
		dialect.Precedes = engine.LaterFirst
	}
	for missed := t.bases[own]; missed < number; missed++ {
		if steps[missed] == nil {
			return step, true
		}
		t.hasMerged = true
		_, merged = dialect.Transform(steps[missed], merged)
	}
	return merged, step == nil || slices.Equal(step.ApplyTo(text), merged.ApplyTo(text))
}

// work finds what an edit does to a text, and reports whether it fits that.
func (t *theory) work(i int, text []uint16) bool {
	change, parts := engine.Change{}, t.edits[i].parts
	if t.isRuns || parts == nil || t.edits[i].creates {
		d, fits := t.runs(parts, text)
		t.changes[i] = engine.Change{d}
		return fits
	}
	for nth, p := range parts {
		if nth > 0 {
			text = change[nth-1].ApplyTo(text)
		}
		at, isPlaced := recipe.Span(t.unit, text, p.at-t.origin)
		if !isPlaced || p.at < t.origin {
			return false
		}
		removed, fits := t.measure(p, text[at:])
		if !fits {
			return false
		}
		d, out := engine.Delta{OldLen: len(text), Bank: rawjson.ToUnits(p.text)}, engine.Assembler{}
		out.Add(engine.Op{Kind: engine.Keep, Units: at})
		out.Add(engine.Op{Kind: engine.Remove, Units: removed})
		out.Add(engine.Op{Kind: engine.Insert, Units: len(d.Bank)})
		d.Ops = out.Finish()
		change = append(change, d)
	}
	t.changes[i] = change
	return true
}

// measure returns how many UTF-16 units a part passes over at the start of a text.
func (t *theory) measure(p part, text []uint16) (int, bool) {
	if p.quote != "" {
		quoted := rawjson.ToUnits(p.quote)
		return len(quoted), len(quoted) <= len(text) && slices.Equal(quoted, text[:len(quoted)])
	}
	length, fits := recipe.Span(t.unit, text, p.removed)
	return length, fits && p.removed >= 0
}

func (t *theory) runs(parts []part, text []uint16) (engine.Delta, bool) {
	d, out, at := engine.Delta{OldLen: len(text)}, engine.Assembler{}, 0
	for i, p := range parts {
		if i > 0 && p.does != "keep" && parts[i-1].does != "keep" && p.does != parts[i-1].does {
			t.firsts[parts[i-1].does]++
		}
		if p.does == "insert" {
			inserted := rawjson.ToUnits(p.text)
			d.Bank = append(d.Bank, inserted...)
			out.Add(engine.Op{Kind: engine.Insert, Units: len(inserted)})
			continue
		}
		length, fits := t.measure(p, text[at:])
		if !fits {
			return engine.Delta{OldLen: len(text)}, false
		}
		o := engine.Op{Kind: engine.Keep, Units: length}
		if p.does == "delete" {
			o.Kind = engine.Remove
		}
		out.Add(o)
		at += length
	}
	t.fallsShort = t.fallsShort || len(parts) > 0 && at < len(text)
	t.keepsLast = t.keepsLast || len(parts) > 1 && parts[len(parts)-1].does == "keep" && at == len(text)
	d.Ops = out.Finish()
	return d, true
}

// final returns the text of the newest revision.
func (t *theory) final() string {
	return rawjson.FromUnits(t.versions[slices.Max(slices.Collect(maps.Keys(t.versions)))])
}

// around returns the texts before and after an edit, if they are known.
func (t *theory) around(i int) (before, after []uint16, isKnown bool) {
	if t.changes[i] == nil {
		return nil, nil, false
	}
	before = t.versions[t.bases[i]]
	return before, t.changes[i].ApplyTo(before), true
}

// reach returns where an edit starts, where what it removes ended, and where it leaves the caret, in the editor's units.
func (t *theory) reach(i int) (start, end, caret int, isKnown bool) {
	before, after, isKnown := t.around(i)
	if !isKnown {
		return 0, 0, 0, false
	}
	for _, o := range t.changes[i][0].Ops[:min(1, len(t.changes[i][0].Ops))] {
		if o.Kind == engine.Keep {
			start = o.Units
		}
	}
	for o := range t.changes[i][len(t.changes[i])-1].Runs {
		if o.Kind != engine.Remove {
			caret += o.Units
		}
	}
	end = min(max(len(before)-(len(after)-caret), 0), len(before))
	place := func(text []uint16, at int) int { return t.origin + recipe.Count(t.unit, text[:at]) }
	return place(before, start), place(before, end), place(after, caret), true
}
