package recipe

import (
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"inkveil/internal/engine"
	"inkveil/internal/screen"
)

var (
	isName   = screen.Whole(`[a-z][a-z0-9]{0,31}`)
	isExport = screen.Whole(`[/?.][\w./?=&-]*`)
)

// Parse reads a recipe. An error starts with its line, as in "line 12: ".
func Parse(source []byte) (*Recipe, error) {
	root, err := readYAML(source)
	if err != nil {
		return nil, err
	}
	r := &reader{}
	set := r.settings(root, "name! title! caveat export unit ties blank define channels! edits sends! receives!")
	made := &Recipe{
		Name: r.scalar(set["name"]), Title: r.prose(set["title"]), Caveat: r.prose(set["caveat"]), Export: r.scalar(set["export"]),
		Source: slices.Clone(source), blank: r.number(set["blank"], -1),
		unit: units[r.choice(set["unit"], "utf16", "codepoint", "utf8")],
	}
	if !isName(made.Name) {
		r.fail(set["name"], "a name is up to 32 small letters and digits, and starts with a letter")
	}
	if made.Export != "" && !isExport(made.Export) {
		r.fail(set["export"], "export is what follows a page's address, as in /download")
	}
	made.dialect.Precedes = map[string]func(_, _ engine.Insertion) bool{
		"earlier": engine.EarlierFirst, "later": engine.LaterFirst,
	}[r.choice(set["ties"], "earlier", "later")]

	for _, n := range r.list(set["channels"]) {
		made.channels = append(made.channels, r.channel(n))
	}
	if len(made.channels) == 0 {
		r.fail(set["channels"], "list at least one channel")
	}
	if set["edits"] != nil {
		made.edits, made.dialect.Late = r.editForm(set["edits"])
	}
	made.sends = r.messages(set["sends"], true, &made.edits)
	made.receives = r.messages(set["receives"], false, &made.edits)
	r.checkRoles(made, set["sends"], set["receives"])
	if r.err != nil {
		return nil, r.err
	}
	made.dialect.Quotes = made.edits.quotes() || slices.ContainsFunc(made.sends, func(m message) bool {
		return m.has(QuoteHole) || m.has(documentHole) || m.hasDigest()
	})
	return made, nil
}

func (r *reader) checkRoles(made *Recipe, sends, receives *yaml.Node) {
	has := func(messages []message, wanted role, hole string) bool {
		return slices.ContainsFunc(messages, func(m message) bool { return (wanted == "" || m.role == wanted) && (hole == "" || m.has(hole)) })
	}
	switch echoes := has(made.receives, edits, authorHole); {
	case !has(made.sends, edits, ""):
		r.fail(sends, "no message that is sent is an edit; add one")
	case !has(made.receives, loads, "") || !has(made.receives, edits, ""):
		r.fail(receives, "a load and an edit must be among the messages that are received")
	case !echoes && !has(made.receives, accepts, ""):
		r.fail(receives, "nothing says that an edit was saved; add an ack, or $author to an edit that comes back")
	case echoes && !has(slices.Concat(made.sends, made.receives), "", selfHole):
		r.fail(receives, "$author is of no use until a message says, with $self, who this page is")
	}
}

// Each place takes its own holes, beside the forms.
const (
	stepHoles    = "$at $count $negative $to $quote $text"
	messageHoles = "$doc $self $base $revision $position $length $document " + digestHoles
	matchHoles   = "$any $some $author"
)

func (r *reader) messages(list *yaml.Node, isSent bool, form *editForm) (messages []message) {
	for _, n := range r.list(list) {
		roles, holes := "edit pass", messageHoles
		if !isSent {
			roles, holes = "load edit ack reject pass", holes+" "+matchHoles
		}
		set := r.settings(n, roles)
		if len(set) != 1 {
			r.fail(n, "a message has one role: %s", strings.ReplaceAll(roles, " ", ", "))
		}
		for name, body := range set {
			m := message{role: role(name)}
			switch m.role {
			case edits:
				holes += " $edit " + stepHoles
			case loads:
				holes += " $edit"
			default:
			}
			m.template = r.template(body, holes)
			r.checkMessage(m, body, isSent, form)
			messages = append(messages, m)
		}
	}
	return messages
}

func (r *reader) checkMessage(m message, at *yaml.Node, isSent bool, form *editForm) {
	isInline := slices.ContainsFunc(strings.Fields(stepHoles), m.has)
	switch {
	case !m.isNeeded && m.fits == nil:
		r.fail(at, "this would match any message; give it a fixed word or a needed part")
	case m.count(editHole) > 1:
		r.fail(at, "a message has one $edit")
	case m.has(editHole) && form.isEmpty():
		r.fail(at, "$edit needs the setting edits, which says how one is spelt")
	case m.role == loads && m.has(editHole) && form.insert == nil:
		r.fail(at, "a load can be an $edit only where edits are runs; use $document")
	case m.role != edits || m.creates():
	case m.has(editHole) == isInline:
		r.fail(at, "an edit has either $edit, or $at with the rest of one step")
	case isInline:
		r.checkStep(m.template, at)
	}
	if m.role == edits && isSent && !m.has(baseHole) && !m.has(revisionHole) && m.hashBefore() == "" {
		r.fail(at, "an edit must say which text it is for; add $base, $revision or a hash such as $md5-before")
	}
	if (isSent || m.role != edits) && m.repeats(func(t *template) bool { return t.isNeeded && t.kind == holeKind }) {
		r.fail(at, "only edits that are received can come in a list")
	}
}

func (r *reader) checkStep(t *template, at *yaml.Node) {
	if !t.has(AtHole) || !t.has(TextHole) && !t.measures() {
		r.fail(at, "a step has $at, and $text or one of $count, $negative, $to and $quote")
	}
}

func (r *reader) editForm(n *yaml.Node) (form editForm, late byte) {
	set := r.settings(n, "keep insert delete embed steps covers first origin")
	run := func(name, holes string) *template {
		if set[name] == nil {
			return nil
		}
		t := r.template(set[name], holes)
		t.contains(func(part *template) bool { part.isCompared = true; return false })
		if !slices.ContainsFunc(strings.Fields(holes), t.has) {
			r.fail(set[name], "%s needs one of %s", name, strings.ReplaceAll(holes, " ", ", "))
		}
		return t
	}
	const measureHoles = "$count $negative $quote"
	form.keep, form.remove = run("keep", measureHoles), run("delete", measureHoles)
	form.insert, form.embed = run("insert", TextHole), run("embed", embedHole)
	for _, step := range r.list(set["steps"]) {
		form.steps = append(form.steps, r.template(step, stepHoles))
		r.checkStep(form.steps[len(form.steps)-1], step)
	}
	hasRuns := form.keep != nil || form.insert != nil || form.remove != nil || form.embed != nil
	if hasRuns && (form.keep == nil || form.insert == nil || form.remove == nil || form.steps != nil) {
		r.fail(n, "edits are either runs, with keep, insert and delete, or steps")
	}
	form.coversAll, form.origin = r.choice(set["covers"], "all", "part") == "all", r.number(set["origin"], 0)
	return form, map[string]byte{"insert": engine.Remove, "delete": engine.Insert}[r.choice(set["first"], "insert", "delete")]
}
