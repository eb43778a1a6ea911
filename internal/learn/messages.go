package learn

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"inkveil/editor/rawjson"
	"inkveil/internal/recipe"
)

// A message is one entry of sends or receives.
type message struct {
	role     string
	template *rawjson.Value
	packets  []*packet
	// evidence is its comment, beside how often it was seen.
	evidence string
}

func roots(packets []*packet) (nodes []*node) {
	for _, p := range packets {
		nodes = append(nodes, p.node)
	}
	return nodes
}

// holds reports whether a template has a hole.
func holds(template *rawjson.Value, holes ...string) bool {
	return template != nil && (slices.Contains(holes, template.Text()) || slices.ContainsFunc(template.Items, func(item *rawjson.Value) bool { return holds(item, holes...) }))
}

func (d *draft) roleOf(p *packet) string {
	switch {
	case d.in[p] != nil:
		return "edit"
	case d.isLoad(p):
		return "load"
	case d.acks != nil && d.acks.packets[p]:
		return "ack"
	}
	return "pass"
}

// groupOf is the same for the packets that get one template.
func (d *draft) groupOf(p *packet) string {
	group := d.roleOf(p) + siteKind(p)
	switch {
	case d.in[p] != nil:
		e := d.edits[d.in[p][0]]
		if group += e.site; e.list == nil {
			group += fmt.Sprint(e.parts[0].slots)
		} else if p.isSent {
			group += string(e.list.path)
		}
	case !d.isLoad(p):
		group += p.kind
	case p.get(d.at) == nil:
		group += " new"
	}
	// An editor may add the whole text now and then.
	for at, leaf := range p.leaves(d.listOf(p)) {
		if p.isSent && d.holes[leaf] == "" && d.isWholeText([]*node{leaf}) && !d.isUsual(p, at) {
			return group + " whole"
		}
	}
	return group
}

// isUsual reports whether all the packets of a packet's kind have text at a path.
func (d *draft) isUsual(like *packet, at path) bool {
	return every(d.script.packets, func(p *packet) bool {
		return p.isSent != like.isSent || siteKind(p) != siteKind(like) || d.roleOf(p) != d.roleOf(like) || p.get(at).isText()
	})
}

// messages returns the templates of one direction. A packet takes the first that it matches, so the narrowest come first.
func (d *draft) messages(packets []*packet, isSent bool) (messages []message) {
	var words []*packet
	groups := groupBy(filter(packets, func(p *packet) bool {
		if p.isText() && d.roleOf(p) == "pass" {
			words = append(words, p)
			return false
		}
		return true
	}), d.groupOf)
	for _, group := range groups.all {
		if m, isNeeded := d.message(group, isSent); isNeeded {
			messages = append(messages, m)
		}
	}
	rank := func(m message) int {
		size := strings.Count(m.template.String(), `"$`)
		if m.role != "edit" {
			size = len(m.packets[0].kids)
		}
		if holds(m.template, "$document") || m.role == "load" && holds(m.template, "$edit") {
			size += 50
		}
		return map[string]int{"edit": -2000, "load": -1000}[m.role] - size
	}
	slices.SortStableFunc(messages, func(a, b message) int { return cmp.Compare(rank(a), rank(b)) })
	if isSent {
		return append(messages, d.pings(words)...)
	}
	return slices.Concat(d.rejection(messages), d.emptyStart(messages))
}

func (d *draft) message(packets []*packet, isSent bool) (m message, isNeeded bool) {
	first := packets[0]
	m = message{role: d.roleOf(first), packets: packets}
	if first.isText() {
		m.template = literal(first.node)
		return m, d.secrets.allows(first.Text())
	}
	d.markDocs(packets)
	c := context{isSent: isSent, isEdit: m.role == "edit" || m.role == "ack"}
	m.template = d.template(roots(packets), c)
	if m.role == "pass" && holds(m.template, "$position") {
		// A cursor may say which revision it is in.
		for at := range first.leaves(nil) {
			var leaves []*node
			for _, p := range packets {
				leaves = append(leaves, p.get(at))
			}
			if canBeTag(leaves[0]) && every(leaves, func(n *node) bool { _, isNumber := n.number(); return isNumber }) &&
				distinct(leaves) > 1 && d.isRevision(leaves) && d.order.sent.at.tail() == at.tail() && !d.order.sent.isAfter {
				for _, leaf := range leaves {
					d.mark(leaf, "$base")
				}
				m.template = d.template(roots(packets), c)
				break
			}
		}
	}
	isTold := slices.ContainsFunc(first.kids, d.isLead) || holds(m.template, "$document")
	if !isTold && !d.needMember(&m) {
		if isSent {
			d.withheld++
		}
		return m, false
	}
	// What is received passes anyway, unless it could be taken for an acknowledgement, or is the start of a text that has no load.
	says := holds(m.template, "$position", "$self", "$document", "$md5-after", "$sha1-after", "$sha256-after", "$size-after")
	hides := d.acks != nil && d.acks.first.tags == nil && first.tags == nil
	return m, isSent || m.role != "pass" || says || hides || d.first == nil && d.comesFirst(first)
}

// needMember makes a message that has no fixed word go by the name of a member, and reports whether it could.
func (d *draft) needMember(m *message) bool {
	first := m.packets[0]
	if first.String() == "[]" {
		m.template = wrap("$needed", rawjson.NewArray())
		return true
	}
	if !first.is(rawjson.Object) {
		return false
	}
	template, isNamed := cmp.Or(m.template, rawjson.NewObject()), false
	for _, key := range first.Keys {
		if inner := template.Get(escape(key)); inner != nil {
			template.Set(escape(key), wrap("$needed", inner))
		} else if d.allowsName(key) && !first.isSent {
			template.Set(escape(key), hole("$some"))
		} else {
			continue
		}
		isNamed = true
	}
	m.template = template
	return isNamed
}

// comesFirst reports whether a packet is the first that its page received on the channel of the edits, but for pings.
func (d *draft) comesFirst(first *packet) bool {
	heard := d.editsGoing(false)[0].packet()
	return first.index == slices.IndexFunc(d.script.packets, func(p *packet) bool {
		return p.page == first.page && !p.isSent && !p.isText() && p.channel == heard.channel
	})
}

// emptyStart makes the first message the load, where the text is only ever sent as all its edits.
func (d *draft) emptyStart(messages []message) []message {
	if d.first != nil {
		return messages
	}
	i := slices.IndexFunc(messages, func(m message) bool { return m.role == "pass" && d.comesFirst(m.packets[0]) })
	if i < 0 {
		d.refuse(fail(Unreadable, "no message says that the document has opened"+needsAdapter))
		return messages
	}
	messages[i].role, messages[i].evidence = "load", "The text starts empty, and all its edits follow."
	return messages
}

// rejection guesses at a refusal. Without it, one that repeats the edit would be taken for that edit's success.
func (d *draft) rejection(messages []message) []message {
	i := slices.IndexFunc(messages, func(m message) bool { return m.role == "ack" })
	if i < 0 || len(messages[i].packets[0].tags) != 1 || messages[i].template.Kind() != rawjson.Object {
		return nil
	}
	ack := messages[i].packets[0]
	tag := ack.get(ack.tags[0])
	if tag.parent != ack.node || slices.ContainsFunc(d.script.packets, func(p *packet) bool { return p.kind == ack.kind && p.Get("error") != nil }) {
		return nil
	}
	template := rawjson.NewObject().Set(escape(keyOf(tag.step)), literal(tag))
	for j, key := range messages[i].template.Keys {
		if item := messages[i].template.Items[j]; item.Text() == "$doc" {
			template.Set(key, item)
		}
	}
	return []message{{role: "reject", template: template.Set("error", hole("$some")), evidence: "A guess: an acknowledgement with an error is none."}}
}

// pings lets through the packets that are no JSON.
func (d *draft) pings(packets []*packet) []message {
	var words []string
	if slices.ContainsFunc(d.channels, func(c *channel) bool { return c.engineVersion() != "" }) {
		words = slices.Clone(engineWords)
	}
	for word := range groupBy(packets, (*packet).Text).all {
		if len(word) <= 32 && prefixText.MatchString(word) && d.secrets.allows(word) && !d.isTyped(word) &&
			!slices.ContainsFunc(tokens(word), func(token string) bool { return len(token) > 2 && d.secrets.values[token] }) {
			words = append(words, word)
		} else {
			d.withheld++
		}
	}
	if slices.Sort(words); words == nil {
		return nil
	}
	return []message{{role: "pass", template: wrap("$one-of", texts(slices.Compact(words))), evidence: "These keep the connection."}}
}

func texts(words []string) *rawjson.Value {
	list := rawjson.NewArray()
	for _, word := range words {
		list.Items = append(list.Items, rawjson.NewText(word))
	}
	return list
}

// spelling returns the setting edits, or nil where each message is a step.
func (d *draft) spelling() *rawjson.Value {
	setting, steps := rawjson.NewObject(), rawjson.NewArray()
	var items grouping[*rule, *node]
	for _, e := range d.edits {
		for _, p := range e.parts {
			items.add(p.rule, p.item)
		}
	}
	for _, r := range d.rules {
		if d.isInline {
			break
		}
		template := d.template(items.groups[r], context{isSent: true, inRun: true})
		if d.isRuns {
			setting.Set(r.does, template)
		} else if !slices.ContainsFunc(steps.Items, func(step *rawjson.Value) bool { return step.String() == template.String() }) {
			steps.Items = append(steps.Items, template)
		}
	}
	if d.isRuns {
		shareFormats(setting)
	}
	if steps.Items != nil {
		setting.Set("steps", steps)
	}
	if d.isRuns && !d.fallsShort {
		setting.Set("covers", hole("all"))
	}
	for first := range d.firsts {
		if len(d.firsts) == 1 {
			setting.Set("first", hole(first))
		}
	}
	if d.origin != 0 {
		setting.Set("origin", rawjson.NewInt(d.origin))
	}
	if setting.Keys == nil {
		return nil
	}
	return setting
}

// shareFormats lets text be inserted with the formatting that was put on kept text, and the other way round.
func shareFormats(setting *rawjson.Value) {
	keep, insert := setting.Get("keep"), setting.Get("insert")
	if keep.Kind() != rawjson.Object || insert.Kind() != rawjson.Object {
		return
	}
	for _, pair := range [][2]*rawjson.Value{{keep, insert}, {insert, keep}} {
		for i, key := range pair[0].Keys {
			formats, others := pair[0].Items[i], pair[1].Get(key)
			if formats.Kind() != rawjson.Object || holds(formats, recipe.TextHole, recipe.CountHole, recipe.QuoteHole) {
				continue
			}
			if others == nil {
				pair[1].Set(key, formats)
			}
			for j, name := range formats.Keys {
				if others.Kind() == rawjson.Object && (others.Get(name) == nil || others.Get(name).Text() == "$given") {
					others.Set(name, formats.Items[j])
				}
			}
		}
	}
}
