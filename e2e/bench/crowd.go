package main

import (
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"inkveil/cipher"
	"inkveil/editor/rawjson"
	"inkveil/state"
)

// typingSpeed is a fast typist's, in characters a second.
const typingSpeed = 5

// A crowd is editors who all type without a pause. In each turn every one of them
// saves a burst of characters, before seeing what any other saved in that turn.
type crowd struct{ editors, burst int }

func (b *bench) crowds() error {
	host, err := b.workshop.startHost()
	if err != nil {
		return err
	}
	defer host.stop()
	t := table{{"Editors", "Characters a save", "Repeats from simultaneous picks", "Other repeats", "Host busy"}}
	busiest := 0.0
	for i, c := range b.crowdSizes {
		outcome, err := b.simulate(host, i+1, c)
		if err != nil {
			return err
		}
		busy := 100 * outcome.busy.Seconds() / (float64(b.crowdText) / float64(c.editors*typingSpeed))
		share := func(n int) string { return fmt.Sprintf("%d (%.2f%%)", n, 100*float64(n)/float64(b.crowdText)) }
		t.add(count(c.editors), count(c.burst), share(outcome.simultaneous), share(outcome.others), figure(busy)+"%")
		busiest = max(busiest, busy)
	}
	t.print(b.out, "Many editors in one document", fmt.Sprintf(
		"%s characters under `fresh`, at %d a second from each editor. Editor 1 is a real host that gets each row as a message "+
			"of its own; busy is the share of the typing time spent waiting for it.", count(b.crowdText), typingSpeed))
	b.targets.atMost("One host's time, in the largest crowd", busiest, 100, "%")
	return nil
}

type crowdOutcome struct {
	// A repeat is a narrow cell whose symbol was used before: in the same turn, or in another.
	simultaneous, others int
	busy                 time.Duration
}

func (b *bench) simulate(host *pipedHost, session int, c crowd) (outcome crowdOutcome, err error) {
	id := documentID(fmt.Sprint(c))
	key, err := b.workshop.protect(id, cipher.Fresh)
	if err != nil {
		return outcome, err
	}
	page, err := host.open(session, id, "\n")
	if err != nil {
		return outcome, err
	}
	// The others keep their counts as a host does. They never flush, so they share nothing.
	others := make([]*state.Ledger, c.editors-1)
	for i := range others {
		if others[i], err = state.Open(filepath.Join(b.workshop.dir, "crowd")).Ledger(id, key); err != nil {
			return outcome, err
		}
	}

	text := strings.ReplaceAll(prose(b.crowdText), "\n", " ")
	share := len(text) / c.editors
	firstUsed := map[int]int{}
	for at := 0; at+c.burst <= share; at += c.burst {
		typed := func(editor int) string { return text[editor*share+at:][:c.burst] }
		saves := make([]string, c.editors)
		for i, ledger := range others {
			saves[i+1] = rawjson.FromUnits(ledger.Encrypt(nil, rawjson.ToUnits(typed(i+1))))
		}

		began, revision := time.Now(), page.revision
		if saves[0], err = page.typeText(typed(0)); err != nil {
			return outcome, err
		}
		for i := 1; i < c.editors; i++ {
			frame, err := page.receive(1, saves[i])
			if err != nil {
				return outcome, err
			}
			if !strings.Contains(frame, insertion(1, typed(i))) {
				return outcome, errWrongText
			}
		}
		outcome.busy += time.Since(began)

		for i, stored := range saves {
			units := rawjson.ToUnits(stored)
			for _, ledger := range others {
				ledger.LearnEdit(int64(revision+1+i), units)
			}
			for ; len(units) > 0; units = units[cipher.CellLen(units):] {
				symbol, isNarrow := cipher.SymbolIndex(units[0])
				switch turn, used := firstUsed[symbol]; {
				case !isNarrow:
				case !used:
					firstUsed[symbol] = at
				case turn == at:
					outcome.simultaneous++
				default:
					outcome.others++
				}
			}
		}
	}
	return outcome, nil
}
