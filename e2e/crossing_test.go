package e2e

import (
	"encoding/json"
	"errors"
	"net/url"
	"strconv"
	"strings"
	"testing"

	"inkveil/e2e/rig"
	"inkveil/standin"
)

// crossOver has two people use up the narrow cells of one letter: first in turn, each while the other is away, and then at once.
func crossOver(t *testing.T, docs provider, people ...*rig.Person) {
	t.Helper()
	doc := docs.protected(t, plain, people...)
	s, third := scene{T: t, docs: docs, doc: doc}, strings.Repeat("m", rig.Supply(t, 'm')/3-1)
	for turn := range 3 {
		page := edit(t, people[turn%2], doc)
		write(page, third)
		if fetches := len(s.sent("/revisions/load")); rig.IsWide(doc.Text("")) || fetches != turn {
			t.Fatalf("turn %d fetched the history %d times, and stored %q", turn, fetches, doc.Text(""))
		}
		// Only the history has these symbols now.
		page.Do("standin.delete(1, $1); await standin.saved()", len(third))
		page.Close()
	}

	one, two := edit(t, people[0], doc), edit(t, people[1], doc)
	write(two, "First: \nSecond: ")
	if settle(doc, one, two); rig.IsWide(doc.Text("")) {
		t.Fatal("the document is wide too soon")
	}
	one.Do("standin.focus(); standin.setCaret(8)")
	two.Do("standin.focus(); standin.setCaret(17)")
	const first, second = "mammoth marmalade, and more", "a murmur of mimosa as well"
	typed := make(chan error)
	go func() { typed <- one.Tab.Type(first) }()
	rig.Check(t, errors.Join(two.Tab.Type(second), <-typed))

	before := agree(t, doc, one, two)
	same(t, "the text", text(one), "First: "+first+"\nSecond: "+second)
	noNotices(t, one, two)
	reload(one, two)
	same(t, "the reloaded document", agree(t, doc, one, two), before)
	write(two, "done")
	noNotices(t, one, two)
	if !rig.IsWide(doc.Text("")) {
		t.Error("the document is still narrow")
	}
	s.audit()
	docs.neverSaw(t, "mammoth", "marmalade", "mimosa")
}

// joinWithoutHistory has someone join late, and fail to fetch what was written before.
func joinWithoutHistory(t *testing.T, docs provider, owner, guest *rig.Person) {
	t.Helper()
	doc := docs.protected(t, plain, owner, guest)
	doc.SetFaults(standin.Faults{NoChangelog: true})
	s, one := scene{T: t, docs: docs, doc: doc}, edit(t, owner, doc)
	write(one, "early ")
	two := edit(t, guest, doc)
	write(two, "late ")
	settle(doc, one, two)
	write(one, "last")
	agree(t, doc, one, two)
	same(t, "the text", text(two), "early late last")
	if units, fetches := len([]rune(doc.Text(""))), len(s.sent("/revisions/load")); units != len("early ")+4*len("late last") || fetches != 1 {
		t.Errorf("after %d fetches %d units are stored", fetches, units)
	}
	untroubled(t, one, two)
	s.audit()
}

func (s scene) audit() {
	s.Helper()
	inserted := func(source string) string {
		var commands any
		var text strings.Builder
		rig.Check(s, json.Unmarshal([]byte(source), &commands))
		collectInserts(&text, commands)
		return text.String()
	}
	history := map[int]string{}
	for _, row := range s.doc.Rows() {
		history[row.Revision] = inserted(row.Command.String())
	}
	var saves []rig.Save
	for _, request := range s.sent("/save", "bundles=") {
		form, formErr := url.ParseQuery(string(request.Body))
		base, baseErr := strconv.Atoi(form.Get("rev"))
		rig.Check(s, errors.Join(formErr, baseErr))
		saves = append(saves, rig.Save{Base: base, Stored: inserted(form.Get("bundles"))})
	}
	rig.AuditSaves(s, history, saves)
}
