package learn

import (
	"cmp"
	"slices"
	"strconv"

	"inkveil/editor/rawjson"
	"inkveil/internal/recipe"
)

// A draft turns a theory into a recipe's templates. A template is held as JSON, with a string for each hole.
type draft struct {
	*theory
	*evidence
	// holes holds the parts of packets whose meaning the theory gives, and leads all that is around one.
	holes map[*node]string
	leads map[*node]bool
	// docs are the values that name the document, in the order of their holes.
	docs []string
	// withheld counts the members and messages that are not named, because their names could be secrets or their values text.
	withheld int
	err      *Failure
}

// asItIs marks, in the place of a hole, a value that a template must have as it was seen.
const asItIs = "literal"

// A context is where in a message a template stands.
type context struct {
	isSent, isEdit, inRun, inList bool
	// samples is how many values the template's parent was made from.
	samples int
}

func newDraft(t *theory) *draft {
	d := &draft{theory: t, evidence: newEvidence(t), holes: map[*node]string{}, leads: map[*node]bool{}}
	markNumber := func(n numbering, in *node) {
		if n.at != "" {
			d.mark(in.across(n.at), n.hole())
		}
	}
	for _, e := range t.edits {
		n := t.order.heard[e.site]
		if e.packet().isSent {
			n = t.order.sent
		} else if at, isNamed := t.authorsOrNone()[e.site]; isNamed {
			d.mark(e.record.get(at), "$author")
		}
		markNumber(n, either(n.isAround, e.packet().node, e.record))
		d.mark(e.list, "$edit")
		d.markParts(e.parts)
	}
	for _, p := range t.script.packets {
		switch whole := p.get(t.at); {
		case t.acks != nil && t.acks.packets[p]:
			markNumber(t.acks.numbering, p.node)
		case !t.isLoad(p):
		case whole == nil:
			// Only its revision says that the document is new.
			d.mark(p.get(t.load.at), asItIs)
		default:
			markNumber(numbering{at: t.load.at, isAfter: true}, p.node)
			d.mark(whole, either(whole.isText(), "$document", "$edit"))
		}
	}
	if t.names != nil {
		for leaf := range t.names.selves {
			if d.holes[leaf] == "" {
				d.mark(leaf, "$self")
			}
		}
	}
	d.findDocs()
	return d
}

func (t *theory) authorsOrNone() map[string]path {
	if t.names == nil {
		return nil
	}
	return t.names.authors
}

func (d *draft) mark(n *node, hole string) {
	if n != nil {
		d.holes[n] = hole
	}
	for ; n != nil; n = n.parent {
		d.leads[n] = true
	}
}

func (d *draft) markParts(parts []part) {
	for _, p := range parts {
		for _, s := range p.slots {
			d.mark(p.item.get(s.at), s.hole)
		}
	}
}

func (d *draft) refuse(f *Failure) { d.err = cmp.Or(d.err, f) }

// findDocs looks for the values that every edit and every load has, and that say which document they are about.
func (d *draft) findDocs() {
	sent, isNamed := d.editsGoing(true), false
	if d.first == nil {
		return
	}
	for at, leaf := range sent[0].record.leaves(sent[0].list) {
		isSame := func(e *edit) bool { return e.record.get(at).word() == leaf.word() }
		names := d.namesDocument(leaf.word()) || isDocumentName(at.name())
		if d.holes[leaf] == "" && canBeTag(leaf) && !slices.Contains(leaf.packet.tags, at) && leaf.isText() && recipe.IsID(leaf.Text()) && every(sent, isSame) &&
			(names || !looksRandom(leaf.Text()) && !isOwnerName(at.name())) && d.placeOf(d.first, leaf.Text()) != nil && !slices.Contains(d.docs, leaf.Text()) {
			d.docs, isNamed = append(d.docs, leaf.Text()), isNamed || names
		}
	}
	if !isNamed {
		d.docs = nil
	}
}

func (d *draft) placeOf(p *packet, value string) *node {
	for at, leaf := range p.leaves(nil) {
		if leaf.Text() == value && canBeTag(leaf) && d.holes[leaf] == "" && !slices.Contains(p.tags, at) {
			return leaf
		}
	}
	return nil
}

// markDocs marks the document's name in packets that all have the whole of it, in one place.
func (d *draft) markDocs(packets []*packet) {
	var places []*node
	for i, doc := range d.docs {
		leaf := d.placeOf(packets[0], doc)
		if leaf == nil || !every(packets, func(p *packet) bool { return p.get(leaf.path).word() == doc }) {
			return
		}
		// Only the members of one object can be put in the order that the engine compares them in.
		if places = append(places, leaf); i > 0 && (leaf.parent != places[0].parent || !leaf.parent.is(rawjson.Object)) {
			return
		}
	}
	for _, p := range packets {
		for _, leaf := range places {
			d.mark(p.get(leaf.path), "$doc")
		}
	}
}

func hole(name string) *rawjson.Value { return rawjson.NewText(name) }

func wrap(name string, inner *rawjson.Value) *rawjson.Value {
	if inner == nil {
		return nil
	}
	return rawjson.NewObject().Set(name, inner)
}

func escape(text string) string {
	if text != "" && text[0] == '$' {
		return "$" + text
	}
	return text
}

func literal(n *node) *rawjson.Value {
	if n.isText() {
		return rawjson.NewText(escape(n.Text()))
	}
	return n.Value
}

// template describes the values that were seen in one place. It returns nil for a place that needs no mention, or may have none.
func (d *draft) template(all []*node, c context) *rawjson.Value {
	nodes := filter(all, func(n *node) bool { return !n.is(rawjson.Null) })
	if i := slices.IndexFunc(nodes, func(n *node) bool { return d.holes[n] != "" }); i >= 0 {
		if d.holes[nodes[i]] == asItIs {
			return literal(nodes[i])
		}
		return hole(d.holes[nodes[i]])
	}
	only := func(kind rawjson.Kind) []*node { return filter(nodes, func(n *node) bool { return n.is(kind) }) }
	switch {
	case len(nodes) == 0 && c.isSent:
		return hole("$given")
	case len(nodes) == 0:
		return nil
	case !c.inList && !c.inRun && slices.Contains(nodes[0].packet.tags, nodes[0].path):
		return literal(nodes[0])
	case every(nodes, func(n *node) bool { return n.is(rawjson.String) && n.kids != nil }):
		var inner []*node
		for _, n := range nodes {
			inner = append(inner, n.kids[0])
		}
		return wrap("$json", d.template(inner, c))
	case len(only(rawjson.Object)) > 0:
		return d.object(only(rawjson.Object), c)
	case len(only(rawjson.Array)) > 0:
		return d.array(only(rawjson.Array), c)
	}
	return d.leaf(nodes, c)
}

func kidsOf(nodes []*node) (kids []*node) {
	for _, n := range nodes {
		kids = append(kids, n.kids...)
	}
	return kids
}

func (d *draft) isLead(n *node) bool {
	return d.leads[n] || slices.ContainsFunc(n.packet.tags, func(tag path) bool { return tag.isWithin(n.path) })
}

// A member is a part of an object or of a list of fixed length.
type member struct {
	key      string
	nodes    []*node
	template *rawjson.Value
}

func (d *draft) members(nodes []*node, c context) (members []*member) {
	c.samples = len(nodes)
	for step, kids := range groupBy(kidsOf(nodes), func(n *node) string { return n.step }).all {
		members = append(members, &member{keyOf(step), kids, d.template(kids, c)})
	}
	d.findLength(members)
	return members
}

func (d *draft) object(nodes []*node, c context) *rawjson.Value {
	kids := kidsOf(nodes)
	isName := func(n *node) bool { return d.allowsName(keyOf(n.step)) }
	// Where what is received is empty at times, or has no name in common, its names are those of people.
	varies := !c.isSent && nodes[0].parent != nil && len(kids) > 0 && !slices.ContainsFunc(groupBy(kids, func(n *node) string { return n.step }).keys, func(step string) bool {
		return every(nodes, func(n *node) bool { return n.kid(step) != nil })
	})
	if !slices.ContainsFunc(kids, d.isLead) && len(kids) > 0 && (varies || !slices.ContainsFunc(kids, isName) && !c.isSent) {
		c.inList = true
		return wrap("$each", d.template(kids, c))
	}
	members := d.members(nodes, c)
	rank := func(m *member) int {
		switch n := m.nodes[0]; {
		case slices.Contains(n.packet.tags, n.path):
			return -1
		case d.holes[n] == "$doc":
			return slices.Index(d.docs, n.Text())
		case m.template.Text() == "$length":
			return len(d.docs) + 1
		}
		return len(d.docs)
	}
	slices.SortStableFunc(members, func(a, b *member) int { return cmp.Compare(rank(a), rank(b)) })
	object := rawjson.NewObject()
	for _, m := range members {
		isLead := slices.ContainsFunc(m.nodes, d.isLead)
		switch {
		case m.template == nil:
		case isLead && (!isMemberName(m.key) || looksRandom(m.key) || hasMarker(m.key) || d.secrets.named[m.key] && d.secrets.values[m.key]):
			d.refuse(fail(Secret, "its messages keep the text or the edits under an id, which a recipe may not hold"+needsAdapter))
		// Someone may well type the name of a format.
		case isLead || d.allowsName(m.key) || c.inRun && isMemberName(m.key) && d.secrets.allows(m.key):
			object.Set(escape(m.key), m.template)
		case c.isSent:
			d.withheld++
		}
	}
	if len(object.Keys) == 0 && !c.isSent {
		return nil
	}
	return object
}

func (d *draft) array(nodes []*node, c context) *rawjson.Value {
	kids := kidsOf(nodes)
	isRecord := func(n *node) bool { return d.editAt[n] != 0 }
	areAlike := every(kids, func(n *node) bool { return n.Kind() == kids[0].Kind() })
	isPair := len(kids) == 2*len(nodes) && every(nodes, func(n *node) bool { return len(n.kids) == 2 }) && kids[0].isScalar()
	if len(kids) > 0 && (slices.ContainsFunc(kids, isRecord) || areAlike && !isPair && nodes[0].parent != nil && !slices.ContainsFunc(kids, d.isLead)) {
		c.inList = true
		return wrap("$each", d.template(kids, c))
	}
	array, last := rawjson.NewArray(), 0
	for i, m := range d.members(nodes, c) {
		// What is sent there may be only what the server gave.
		filler := hole(either(c.isSent, "$given", "$any"))
		if array.Items = append(array.Items, cmp.Or(m.template, filler)); m.template != nil {
			last = i + 1
		}
	}
	if array.Items = array.Items[:last]; last == 0 && !c.isSent {
		return nil
	}
	return array
}

// leaf describes strings, numbers and flags.
func (d *draft) leaf(nodes []*node, c context) *rawjson.Value {
	first := nodes[0]
	if c.inRun && len(nodes) == c.samples && distinct(nodes) == 1 && d.isFixedPart(first) {
		return literal(first)
	}
	if digest := d.digest(nodes); digest != "" {
		return hole(digest)
	}
	if !c.inList && !c.inRun && d.isWholeText(nodes) {
		return hole("$document")
	}
	isNumber := every(nodes, func(n *node) bool {
		_, err := strconv.ParseFloat(n.word(), 64)
		return n.is(rawjson.Bool) || err == nil && recipe.IsNumeral(n.word())
	})
	switch {
	case isNumber && !c.inRun && d.isPosition(nodes, c):
		d.positions[first.path.tail()] = true
		return hole("$position")
	case !c.isSent:
		if c.isEdit && isHashName(first.path.name()) && distinct(nodes) > 1 {
			d.refuse(unexplained(first))
		}
		return nil
	case isNumber && d.spellsText(nodes):
		d.withheld++
		return nil
	case d.isChecksum(nodes, isNumber, c):
		d.refuse(unexplained(first))
	case isNumber:
		d.counts[first.path.tail()] = d.counts[first.path.tail()] || c.isEdit
		return hole("$number")
	}
	var values []value
	for _, n := range filter(nodes, func(n *node) bool { return n.is(rawjson.String) }) {
		values = append(values, value{n.Text(), n.packet.event})
	}
	return d.stringForm(first.path.name(), values)
}

// isFixedPart reports whether a value that every run or step of one kind has is a part of its spelling.
func (d *draft) isFixedPart(n *node) bool {
	item := n
	for item.parent != nil && d.holes[item.parent] != "$edit" {
		item = item.parent
	}
	isOwn := n.parent == item || n.parent != nil && d.leads[n.parent]
	if _, isSmall := n.number(); !n.isText() {
		return isOwn && isSmall && len(n.word()) <= 3 && (n.path == item.path+d.tag || n.parent.is(rawjson.Array) || n.word() == "0" || isTagName(n.path.name()))
	}
	return isOwn && isTagWord(n.Text()) && d.secrets.allows(n.Text()) && !isOwnerName(keyOf(n.step)) &&
		(n.path == item.path+d.tag || n.parent.is(rawjson.Array) || isTagName(n.path.name()) || d.isInEveryPart(n, item))
}

// isInEveryPart reports whether all runs or steps, whoever made them, have the same word in one place.
func (d *draft) isInEveryPart(n, item *node) bool {
	return every(d.edits, func(e *edit) bool {
		return e.creates || every(e.parts, func(p part) bool { return p.item.get(n.path[len(item.path):]).word() == n.word() })
	})
}

func unexplained(n *node) *Failure {
	place := "a number or a word"
	if name := n.path.name(); isMemberName(name) && !looksRandom(name) && !hasMarker(name) {
		place = "a member, " + name + ","
	}
	return fail(Checksum, "its edits have %s that changes with each, and is no revision, position, length, or MD5, SHA-1 or SHA-256 of the text. "+
		"It may be a checksum, which would give the text away and not fit the ciphertext"+needsAdapter, place)
}
