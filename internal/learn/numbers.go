package learn

import (
	"slices"
	"strings"

	"inkveil/editor/rawjson"
	"inkveil/internal/recipe"
	"inkveil/internal/screen"
)

var (
	isPositionName = screen.Whole(`(?i)(cursor|caret|sel|selection)?_?(pos|position|index|offset|anchor|head|focus|start|end|from|to)|(cursor|caret|selection)s?`)
	isCursorName   = screen.Whole(`(?i)anchor|head|focus|(cursor|caret|selection)_?(pos|position|start|end)?`)
	isLengthName   = screen.Whole(`(?i)(sel|selection)?_?(len|length)`)
	isHashName     = screen.Whole(`(?i).*(hash|checksum|crc|digest|md5|sha|adler).*|sum`)
	isDigest       = screen.Whole(`[0-9a-f]{32,64}`)
	isUUID         = screen.Whole(uuid)
	// isHashLike has the spellings of digests: hexadecimal, base 64 of the usual sizes, and 32 bits in base 36.
	isHashLike = screen.Whole(`(\w+[:-])?([0-9a-fA-F]{4,128}|[\w+/-]{22}(==)?|[\w+/-]{27}=?|[\w+/-]{43}=?)|-?[0-9a-z]{5,7}`)
)

// editOf returns the index of the edit that a value is a part of, or -1.
func (d *draft) editOf(n *node) int {
	for ; n != nil; n = n.parent {
		if i := d.editAt[n]; i != 0 {
			return i - 1
		}
	}
	return -1
}

// textsAt returns the texts before and after the message that a value is in, as the engine will take them.
func (d *draft) textsAt(n *node) (before, after []uint16, isKnown bool) {
	if i := d.editOf(n); i >= 0 {
		return d.around(i)
	}
	p := n.packet
	after, isKnown = d.versions[d.heads[p.index]]
	switch {
	case d.acks != nil && d.acks.packets[p]:
		before, wasKnown := d.versions[d.heads[p.index]-1]
		return before, after, isKnown && wasKnown
	case p.isSent && d.pending[p.index] >= 0:
		_, after, isKnown = d.around(d.pending[p.index])
	}
	return after, after, isKnown
}

// digest returns the hole, if any, for a hash or the length of the text.
func (d *draft) digest(nodes []*node) string {
	kind := map[int]string{32: "$md5", 40: "$sha1", 64: "$sha256"}[len(nodes[0].Text())]
	if _, isNumber := nodes[0].number(); isNumber && distinct(nodes) > 1 {
		kind = "$size"
	}
	for _, side := range []string{"-after", "-before"} {
		known, agree, inMiddle := 0, 0, false
		for _, n := range nodes {
			before, text, isKnown := d.textsAt(n)
			if !isKnown || kind == "" || known > 8 && 2*agree < known {
				continue
			}
			if known++; side == "-before" {
				text = before
			}
			if number, _ := n.number(); kind == "$size" && number == recipe.Count(d.unit, text) || kind != "$size" && n.Text() == recipe.Hash(kind, text) {
				agree++
				inMiddle = inMiddle || !slices.Contains(d.placesNear(n), number)
			}
		}
		// A caret at the end of the text is equal to its length.
		if kind == "$size" && agree == known && agree > 1 && inMiddle || kind != "$size" && agree > 0 && 10*agree >= 8*known {
			return kind + side
		}
	}
	return ""
}

// placesNear returns the positions of the edit that a value is in, or else of those just before and after it from the same side.
func (d *draft) placesNear(n *node) (places []int) {
	add := func(i int) {
		if start, end, caret, isKnown := d.reach(i); isKnown {
			places = append(places, start, end, caret)
		}
	}
	if i := d.editOf(n); i >= 0 {
		add(i)
		return places
	}
	for _, step := range []int{-1, 1} {
		all := d.script.packets
		for at, found := n.packet.index+step, 0; at >= 0 && at < len(all) && found < 2; at += step {
			if p := all[at]; d.in[p] != nil && p.isSent == n.packet.isSent && p.page == n.packet.page {
				add(d.in[p][0])
				found++
			}
		}
	}
	return places
}

// isPosition reports whether a number follows the cursor.
func (d *draft) isPosition(nodes []*node, c context) bool {
	name := nodes[0].path.name()
	if tail := nodes[0].path.tail(); isLengthName(name) || isLineName(name) || isColumnName(name) || name != "" && d.lengths[tail] {
		return false
	} else if !c.isSent && name != "" && d.positions[tail] {
		return true
	} else if !c.isSent && name != "" && d.counts[tail] {
		return false
	}
	var near, far []*node
	fitting, missedInMiddle, inMiddle := 0, 0, 0
	for _, n := range nodes {
		number, isNumber := n.number()
		_, text, isKnown := d.textsAt(n)
		if !isNumber {
			return false
		}
		// The editor may hold keys that it has yet to send.
		if !isKnown || number <= recipe.Count(d.unit, text)+32 {
			fitting++
		}
		places := d.placesNear(n)
		isNear := slices.Contains(places, number)
		if len(places) == 3 && places[2]-d.origin < recipe.Count(d.unit, text)-1 {
			if inMiddle++; !isNear {
				missedInMiddle++
			}
		}
		if isNear {
			near = append(near, n)
		} else if isKnown {
			far = append(far, n)
		}
	}
	switch {
	case fitting < len(nodes) || d.isRevision(nodes) && distinct(nodes) > 2:
		return false
	case d.editOf(nodes[0]) >= 0 && name != "" && (d.positions[nodes[0].path.tail()] || isCursorName(name)):
		// An edit that was not typed, such as a replacement, leaves the cursor where it is.
		return true
	case d.editOf(nodes[0]) >= 0:
		// While a text is first typed, a count of the edits keeps step with the caret.
		return distinct(near) > 1 && len(near) > len(far) && 2*missedInMiddle <= inMiddle && (len(far) == 0 || falls(nodes) > 0)
	case isPositionName(name):
		return distinct(nodes) > 1 || len(near) > 0 && nodes[0].word() != "0" || strings.Contains(strings.ToLower(string(nodes[0].path)+nodes[0].packet.kind), "sel")
	}
	return distinct(near) > 1 && len(near) >= len(far) && (len(far) == 0 || !rises(nodes))
}

// isRevision reports whether a number is mostly the revision that its page had.
func (d *draft) isRevision(nodes []*node) bool {
	return 10*count(nodes, func(n *node) bool { number, _ := n.number(); return number == d.heads[n.packet.index] }) >= 7*len(nodes)
}

// rises reports whether a number seldom falls in one page, as a counter or a clock.
func rises(nodes []*node) bool { return falls(nodes) <= len(nodes)/25 }

// falls counts the times that a value is less than the one before it in its page.
func falls(nodes []*node) (n int) {
	last := map[int]string{}
	for _, node := range nodes {
		a, b := last[node.packet.page], node.word()
		if last[node.packet.page] = b; len(b) < len(a) || len(b) == len(a) && b < a {
			n++
		}
	}
	return n
}

// findLength looks beside a position for the length of a selection, which is mostly 0.
func (d *draft) findLength(members []*member) {
	isZero := func(n *node) bool { return n.word() == "0" }
	at := -1
	for i, m := range members {
		if m.template.Text() == "$position" && (at < 0 || count(m.nodes, isZero) < count(members[at].nodes, isZero)) {
			at = i
		}
	}
	for i, m := range members {
		isFree := m.template == nil || m.template.Text() == "$number" || m.template.Text() == "$position"
		if at < 0 || i == at || !isFree || m.key == "" && i < at || !every(m.nodes, func(n *node) bool { return n.is(rawjson.Number) }) {
			continue
		}
		spans := slices.ContainsFunc(m.nodes, func(n *node) bool {
			length, _ := n.number()
			start, _ := n.parent.kid(members[at].nodes[0].step).number()
			return length > 1 && slices.Contains(d.placesNear(n), start+length)
		})
		isEmpty := 2*count(m.nodes, isZero) >= len(m.nodes) && count(m.nodes, isZero) > count(members[at].nodes, isZero)
		if isLengthName(m.key) || isEmpty && spans || m.key != "" && d.lengths[m.nodes[0].path.tail()] {
			m.template, d.lengths[m.nodes[0].path.tail()] = hole("$length"), true
			return
		}
	}
}

// spellsText reports whether some numbers are the codes of the keys that were typed.
func (d *draft) spellsText(nodes []*node) bool {
	var keys []rune
	for _, n := range nodes {
		if number, _ := n.number(); number >= ' ' && number < 0x7f {
			keys = append(keys, rune(number))
		}
	}
	return len(keys) >= gramLength && !rises(nodes) && d.isTyped(string(keys))
}

// isChecksum reports whether what an edit carries changes as only something worked out from the text would.
func (d *draft) isChecksum(nodes []*node, isNumber bool, c context) bool {
	name := nodes[0].path.name()
	if isHashName(name) && distinct(nodes) > 1 {
		return true
	}
	isInMost := 2*distinct(nodes) > len(d.editsGoing(true))
	if !c.isEdit && !c.inRun || distinct(nodes) <= 8 && !isInMost {
		return false
	}
	if !isNumber {
		return 2*distinct(nodes) > len(nodes) && !rises(nodes) && !isUUID(nodes[0].Text()) && !isIDName(name) &&
			10*count(nodes, func(n *node) bool { return isHashLike(n.word()) }) >= 9*len(nodes)
	}
	// A length in another unit would be wrong for the ciphertext.
	excesses := map[int]bool{}
	for _, n := range nodes {
		if _, text, isKnown := d.textsAt(n); isKnown {
			number, _ := n.number()
			excesses[number-len(text)] = true
		}
	}
	if len(excesses) <= 3 && !rises(nodes) || c.inRun && !rises(nodes) {
		return true
	}
	// It falls where text is deleted, unless it counts edits or time.
	for i, n := range nodes[1:] {
		a, _ := nodes[i].number()
		b, _ := n.number()
		if before, after, isKnown := d.textsAt(n); isKnown && len(after) < len(before) && b < a && n.packet.page == nodes[i].packet.page && !isColumnName(name) {
			return true
		}
	}
	return !rises(nodes) && !isColumnName(name) && !isIDName(name)
}
