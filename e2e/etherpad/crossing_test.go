package etherpad

import (
	"encoding/json"
	"errors"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"inkveil/e2e/internal/line"
	"inkveil/e2e/rig"
)

const historyPath = "/export/etherpad"

// testCrossing has two people use up the narrow cells of one letter: first in turn, each while the other is away, and then at once.
func testCrossing(t *testing.T, w world) {
	const pad = "crossing"
	l, people := w.newLine(t), []*rig.Person{w.chromium, w.firefox}
	address, third := l.URL+"/p/"+pad, strings.Repeat("m", rig.Supply(t, 'm')/3-1)
	w.firefox.Join(w.chromium.Protect(address))
	var one, two *rig.Page
	for turn := range 3 {
		one = open(people[turn%2], address)
		add(one, third)
		w.reaches(t, pad, 2*turn+1, one)
		if fetches := len(l.Sent(historyPath)); rig.IsWide(w.stored(t, pad)) || fetches != turn {
			t.Fatalf("turn %d fetched the history %d times, and stored %q", turn, fetches, w.stored(t, pad))
		}
		// Only the history has these symbols now.
		withAce(one, `ace.ace_replaceRange([1, 0], [1, $1], "")`, len(third))
		if w.reaches(t, pad, 2*turn+2, one); turn < 2 {
			one.Close()
		}
	}

	two = open(w.firefox, address)
	add(two, "First:\nSecond:")
	if w.agree(t, pad, one, two); rig.IsWide(w.stored(t, pad)) {
		t.Fatal("the pad is wide too soon")
	}
	goToLine(one, 1)
	goToLine(two, 2)
	const first, second = " mammoth marmalade, and more", " a murmur of mimosa as well"
	typed := make(chan error)
	go func() { typed <- one.Tab.Type(first) }()
	rig.Check(t, errors.Join(two.Tab.Type(second), <-typed))
	shows(one, "First:"+first+"\nSecond:"+second+"\n")
	before := w.agree(t, pad, one, two)
	untroubled(t, one, two)

	one.Reload()
	two.Reload()
	ready(one, two)
	if after := w.agree(t, pad, one, two); after != before {
		t.Errorf("after a reload the pad is\n%s\nand not\n%s", after, before)
	}
	add(two, " done")
	w.saved(t, address, two)
	untroubled(t, one, two)
	if !rig.IsWide(w.stored(t, pad)) {
		t.Error("the pad is still narrow")
	}
	w.audit(t, pad, l)
	holdsNone(t, "a request", strings.Join(l.Sent(""), "\n"), "mammoth", "marmalade", "mimosa")
}

// testJoiningWithoutHistory has someone join late, on a server that refuses to export.
func testJoiningWithoutHistory(t *testing.T, w world) {
	const pad = "no-history"
	l := w.newLine(t)
	l.Forbid(historyPath)
	address := l.URL + "/p/" + pad
	w.chromium.Join(w.firefox.Protect(address))
	one := open(w.firefox, address)
	add(one, "early ")
	w.reaches(t, pad, 1, one)
	two := open(w.chromium, address)
	add(two, "late ")
	shows(one, "early late ")
	add(one, "last")
	shows(two, "early late last")
	w.agree(t, pad, one, two)
	if units, fetches := len([]rune(w.stored(t, pad))), len(l.Sent(historyPath)); units != len(welcome+"\nearly \n")+4*len("late last") || fetches != 1 {
		t.Errorf("after %d fetches %d units are stored", fetches, units)
	}
	untroubled(t, one, two)
	w.audit(t, pad, l)
}

// reaches waits until a page's own edit has become a revision.
func (s *server) reaches(t *testing.T, pad string, revision int, page *rig.Page) {
	t.Helper()
	page.Wait("pad.getCollabRevisionNumber() === $1", revision)
	if got := s.revision(t, pad); got != revision {
		t.Fatalf("the pad is at revision %d, not %d", got, revision)
	}
}

var commitPattern = regexp.MustCompile(`"baseRev":(\d+),"changeset":("(?:[^"\\]|\\.)*")`)

func (s *server) audit(t *testing.T, pad string, l *line.Line) {
	t.Helper()
	history := map[int]string{}
	for number := range s.revision(t, pad) + 1 {
		var changeset string
		s.call(t, "getRevisionChangeset", url.Values{"padID": {pad}, "rev": {strconv.Itoa(number)}}, &changeset)
		_, history[number], _ = strings.Cut(changeset, "$")
	}
	var saves []rig.Save
	for _, match := range commitPattern.FindAllStringSubmatch(strings.Join(l.Sent("USER_CHANGES"), "\n"), -1) {
		var changeset string
		base, err := strconv.Atoi(match[1])
		rig.Check(t, errors.Join(err, json.Unmarshal([]byte(match[2]), &changeset)))
		_, stored, _ := strings.Cut(changeset, "$")
		saves = append(saves, rig.Save{Base: base, Stored: stored})
	}
	rig.AuditSaves(t, history, saves)
}
