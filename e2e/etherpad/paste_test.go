package etherpad

import (
	"fmt"
	"strings"
	"sync/atomic"
	"testing"

	"inkveil/e2e/internal/line"
	"inkveil/e2e/rig"
)

// numbered returns lines that all differ, so that a piece out of place shows.
func numbered(word string, length int) string {
	var lines strings.Builder
	for n := 0; lines.Len() < length; n++ {
		fmt.Fprintf(&lines, "\n%d %s雪", n, strings.Repeat(word+" ", 1+n%40))
	}
	return lines.String()
}

// testPastes pastes several times the server's limit. The length is in characters.
func testPastes(t *testing.T, w world, scheme string, length int) {
	pad := "paste-" + scheme
	l, address, one, two := w.share(t, pad, scheme)
	var pastes []string
	paste := func(page *rig.Page, word string) {
		pastes = append(pastes, numbered(word, length))
		add(page, pastes[len(pastes)-1])
	}
	check := func(page *rig.Page) {
		t.Helper()
		w.saved(t, address, page)
		w.agree(t, pad, one, two)
		for _, notice := range append(one.Notices(), two.Notices()...) {
			// So much of the same text does wear a weighted key out.
			if notice.Code != "worn" || scheme != "weighted" {
				t.Errorf("unexpected notice: %.300v", notice)
			}
		}
		for _, paste := range pastes {
			if n := strings.Count(text(one), paste); n != 1 {
				t.Fatalf("the pad holds %.20q %d times", paste, n)
			}
		}
	}

	t.Log("with someone else typing, and typing on")
	goToLine(two, 0)
	paste(one, "pomegranate")
	two.Type(" marmalade")
	add(one, " lighthouse")
	shows(one, "marmalade")
	check(one)
	shows(two, welcome+" marmalade\n", "雪 lighthouse")

	for _, c := range []struct {
		word, lost string
		page       *rig.Page
	}{{"artichoke", "USER_CHANGES", two}, {"buttercup", "ACCEPT_COMMIT", one}} {
		t.Log("across a reconnect, which loses a", c.lost)
		var seen atomic.Int32
		const whole = 2
		l.Lose(func(p line.Packet) bool { return strings.Contains(p.Text, c.lost) && seen.Add(1) > whole })
		paste(c.page, c.word)
		rig.Eventually(t, "a piece is lost", func() bool { return seen.Load() > whole })
		if !asksBeforeLeaving(c.page) {
			t.Error("a page with half a paste saved can be left without a question")
		}
		offline(l, func() { l.Lose(nil) }, one, two)
		check(c.page)
	}

	words := []string{"pomegranate", "marmalade", "lighthouse", "artichoke", "buttercup"}
	holdsNone(t, "a request", strings.Join(l.Sent(""), "\n"), words...)
	holdsNone(t, "the database", w.database(t, pad), words...)
}
