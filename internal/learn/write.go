package learn

import (
	"fmt"
	"slices"
	"strings"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/har"
	"inkveil/internal/screen"
)

// manyEdits is after how many some editors send the whole text.
const manyEdits = 100

// write returns the recipe. Its comments have counts and the language's own words, and nothing from the recording.
func (d *draft) write(name string) ([]byte, error) {
	channels := d.needed()
	packets := groupBy(filter(d.script.packets, func(p *packet) bool { return slices.Contains(channels, p.channel) }), func(p *packet) bool { return p.isSent })
	routes, spelling := d.routes(channels), d.spelling()
	// What one message shows of cursors holds for those before it too.
	early := d.err
	d.messages(packets.groups[true], true)
	d.err = early
	sends, receives := d.messages(packets.groups[true], true), d.messages(packets.groups[false], false)
	if d.order.sent.at == "" && !slices.ContainsFunc(sends, func(m message) bool { return holds(m.template, "$md5-before", "$sha1-before", "$sha256-before") }) {
		d.refuse(fail(Unreadable, "its edits do not say which text they are for, by a revision or by a hash that a recipe can make"+needsAdapter))
	}
	if d.err != nil {
		return nil, d.err
	}

	var out strings.Builder
	line := func(format string, args ...any) { fmt.Fprintf(&out, format+"\n", args...) }
	line("# Learned from a recording of %d edits sent and %d received. docs/recipes.md explains the language.", len(d.editsGoing(true)), len(d.editsGoing(false)))
	line("# Read it before you add it: what it marks $id, $number or $form goes to the server unencrypted.")
	line("name: %s\ntitle: %s\ncaveat: %s", flow(hole(name)), flow(hole(name+", as learned from a recording")), flow(hole(d.caveat(sends))))
	line("\n# No other unit gives the final text.\nunit: %s", d.unit)
	if d.ties != "" {
		line("# Two pages inserted at one place at once, and only this order gives the final text.\nties: %s", d.ties)
	} else {
		line("# There is no ties: the server was not seen to merge two insertions at one place.")
	}
	if blank, isKnown := d.blank(); isKnown {
		line("# The revision of the empty document that the recording starts with.\nblank: %d", blank)
	} else {
		line("# There is no blank: nothing shows which revision a new document has, so it is all written in wide cells.")
	}
	line("\nchannels:")
	for _, route := range routes {
		line("  - %s", flow(route))
	}
	if spelling != nil {
		line("\n# Read so, the edits give the text of every load.\nedits:")
		for i, key := range spelling.Keys {
			line("  %s: %s", key, flow(spelling.Items[i]))
		}
	}
	for i, messages := range [][]message{sends, receives} {
		line("\n%s:", []string{"sends", "receives"}[i])
		for _, m := range messages {
			line("  # %s\n  - %s: %s", m.comment(), m.role, flow(m.template))
		}
	}
	return []byte(out.String()), nil
}

func (m message) comment() string {
	var remarks []string
	switch len(m.packets) {
	case 0:
	case 1:
		remarks = append(remarks, "Seen once.")
	default:
		remarks = append(remarks, fmt.Sprintf("Seen %d times.", len(m.packets)))
	}
	for _, remark := range []struct{ holes, text string }{
		{"$position", "A position followed the cursor."},
		{"$sealed $sealed-url", "What is sealed held typed text, or could."},
		{"$author", "The page's own edits are known by their author."},
		{"$md5-before $sha1-before $sha256-before $md5-after $sha1-after $sha256-after", "The hash was that of the text."},
	} {
		if holds(m.template, strings.Fields(remark.holes)...) {
			remarks = append(remarks, remark.text)
		}
	}
	if (m.role == "edit" || m.role == "ack") && !m.packets[0].isSent && !holds(m.template, "$base", "$revision") {
		remarks = append(remarks, "Revisions are counted.")
	}
	return strings.TrimSpace(strings.Join(append(remarks, m.evidence), " "))
}

// blank returns the revision of a new document, if the recording starts with one.
func (d *draft) blank() (int, bool) {
	if d.first == nil {
		return 0, true
	}
	revision, isNamed := d.load.base(d.first.node, 0)
	return revision, isNamed && !d.restarts && revision <= 1 && strings.Trim(d.texts[d.first], "\n") == ""
}

// reconnects reports whether a page opened a second socket, or sent an edit again.
func (d *draft) reconnects() bool {
	first := d.edits[0].packet()
	sockets := count(first.channel.events, func(e *har.Event) bool {
		return e.Load == first.page && first.channel.isSocket && e.Method != editor.Socket
	})
	return sockets > 1 || len(d.editsGoing(true)) > len(d.own)
}

func (d *draft) caveat(sends []message) string {
	unseen := []string{"a refused edit", "pictures"}
	if !d.isNew {
		unseen = append(unseen, "making a document")
	}
	if d.ties == "" {
		unseen = append(unseen, "two insertions at one place")
	}
	if !slices.ContainsFunc(sends, func(m message) bool { return holds(m.template, "$position") }) {
		unseen = append(unseen, "cursors")
	}
	if !d.reconnects() {
		unseen = append(unseen, "a reconnect")
	}
	if len(d.own) < manyEdits {
		unseen = append(unseen, "a session of over 100 edits")
	}
	caveat := "Learned from one recording; what that lacks is not sent. Not seen: " + strings.Join(unseen, ", ") + "."
	if d.withheld > 0 {
		caveat += " Some parts that were seen are not sent either, as they could hold text or an id."
	}
	return caveat
}

var (
	isPlainScalar = screen.Whole(`[A-Za-z$/][\w$/.-]*`)
	isKeyword     = screen.Whole(`(?i)true|false|null|y|n|yes|no|on|off`)
)

// flow spells a template in YAML, on one line.
func flow(v *rawjson.Value) string {
	var parts []string
	for i, item := range v.Items {
		if parts = append(parts, flow(item)); v.Kind() == rawjson.Object {
			parts[i] = flow(hole(v.Keys[i])) + ": " + parts[i]
		}
	}
	switch {
	case v.Kind() == rawjson.Object:
		return "{" + strings.Join(parts, ", ") + "}"
	case v.Kind() == rawjson.Array:
		return "[" + strings.Join(parts, ", ") + "]"
	case v.Kind() != rawjson.String:
		return v.String()
	case isPlainScalar(v.Text()) && !isKeyword(v.Text()):
		return v.Text()
	}
	return rawjson.NewText(v.Text()).String()
}
