package ot

import "slices"

// Transform takes two lists made on the same document and returns each as it
// applies after the other: earlier then laterAfter gives the same document as
// later then earlierAfter.
//
// Earlier is the one that the server accepted first. Its text goes first where
// both insert at one place; where both set the same property, later's value
// stays. A range is split around text inserted into it. A replacement of the
// whole document, or the deletion of a tab, discards whatever is concurrent
// with it there. Only positions, lengths and property names matter, never the text.
//
// The results hold no "mlti" or "null".
func Transform(earlier, later []Command) (earlierAfter, laterAfter []Command) {
	a, b := transformLists(flatten(earlier), flatten(later))
	return commandsOf(a), commandsOf(b)
}

func commandsOf(edits []edit) []Command {
	commands := make([]Command, len(edits))
	for i, e := range edits {
		commands[i] = e.command()
	}
	return commands
}

func transformLists(earlier, later []edit) (earlierAfter, laterAfter []edit) {
	var moved []edit
	switch {
	case len(earlier) == 0 || len(later) == 0:
		return earlier, later
	case len(earlier) > 1:
		for i := range earlier {
			moved, later = transformLists(earlier[i:i+1], later)
			earlierAfter = append(earlierAfter, moved...)
		}
		return earlierAfter, later
	case len(later) > 1:
		for i := range later {
			earlier, moved = transformLists(earlier, later[i:i+1])
			laterAfter = append(laterAfter, moved...)
		}
		return earlier, laterAfter
	}
	return earlier[0].after(later[0], true), later[0].after(earlier[0], false)
}

// after returns e as it applies once the concurrent edit other has.
func (e edit) after(other edit, isEarlier bool) []edit {
	switch {
	case other.kind == replaces && (e.kind != replaces || isEarlier):
		return nil
	case other.kind == deletesTab && (e.tab == other.target || e.kind == namesTab && e.target == other.target):
		return nil
	case e.steps() != nil && other.steps() != nil:
		return e.reordered(other, isEarlier)
	case e.tab != other.tab:
		return []edit{e}
	case other.kind == inserts || other.kind == deletes:
		return e.shifted(other, isEarlier)
	case isEarlier && e.target == other.target:
		return e.overwritten(other)
	}
	return []edit{e}
}

func (e edit) over(start, end int) edit {
	e.start, e.end = start, end
	return e
}

func (e edit) shifted(other edit, isEarlier bool) []edit {
	switch e.kind {
	case inserts:
		if other.kind == deletes || e.start != other.start || !isEarlier {
			e.start = shiftGap(e.start, other)
		}
	case deletes, styles, marksDeletion, marksRange, marksUnit:
		if other.kind == inserts && len(other.text) > 0 && e.start < other.start && other.start <= e.end {
			// The higher part goes first, so that deleting it leaves the lower in place.
			return []edit{e.over(other.start+len(other.text), e.end+len(other.text)), e.over(e.start, other.start-1)}
		}
		if e.start, e.end = shiftRange(e.start, e.end, other); e.start > e.end {
			return nil
		}
	case movesCursor:
		e.fields = shiftCursor(e.fields, other)
	default:
	}
	return []edit{e}
}

// shiftGap follows the gap before a position across an insert or a delete.
func shiftGap(position int, other edit) int {
	switch {
	case position < other.start:
		return position
	case other.kind == inserts:
		return position + len(other.text)
	}
	return max(other.start, position-(other.end-other.start+1))
}

// shiftRange returns start > end if nothing of the range is left.
func shiftRange(start, end int, other edit) (int, int) {
	if other.kind == inserts {
		return shiftGap(start, other), shiftGap(end, other)
	}
	return shiftGap(start, other), shiftGap(end+1, other) - 1
}

// overwritten strips e of what a later edit of the same target sets.
func (e edit) overwritten(later edit) []edit {
	isEntity := e.kind == addsEntity || e.kind == updatesEntity || e.kind == deletesEntity
	switch {
	case e.kind == later.kind && (e.kind == styles || e.kind == marksDeletion):
		return e.outside(later)
	case e.kind == namesTab && later.kind == namesTab:
		if slices.ContainsFunc(e.properties, func(f field) bool { return later.properties.get(f.name) == nil }) {
			return []edit{e, later}
		}
		return nil
	case isEntity && (later.kind == addsEntity || later.kind == deletesEntity):
		return nil
	case isEntity && e.kind != deletesEntity && later.kind == updatesEntity:
		e.fields = e.fields.with("epm", merge(merge([]byte("{}"), e.fields.get("epm")), later.fields.get("epm")))
	}
	return []edit{e}
}

func (e edit) outside(later edit) []edit {
	start, end := max(e.start, later.start), min(e.end, later.end)
	if start > end {
		return []edit{e}
	}
	var parts []edit
	if e.start < start {
		parts = append(parts, e.over(e.start, start-1))
	}
	if e.kind == styles {
		properties := objectOrEmpty(e.fields.get("sm"))
		for _, f := range objectOrEmpty(later.fields.get("sm")) {
			properties = properties.without(f.name)
		}
		if len(properties) > 0 {
			shared := e.over(start, end)
			shared.fields = e.fields.with("sm", properties.marshal())
			parts = append(parts, shared)
		}
	}
	if end < e.end {
		parts = append(parts, e.over(end+1, e.end))
	}
	return parts
}
