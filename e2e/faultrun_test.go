package e2e

import (
	"cmp"
	"encoding/json"
	"maps"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"inkveil/e2e/browser"
	"inkveil/e2e/rig"
	"inkveil/standin"
)

const (
	// editsPerRound is for each editor, unless it goes offline. A fault is injected during every round.
	editsPerRound = 12
	// settleEvery rounds the editors catch up, so that faults meet saves in flight and not only a backlog.
	settleEvery = 5
	// Only a soak has reportEvery rounds.
	reportEvery = 100
)

var (
	runWords = []string{"marmalade", "lighthouse", "porcupine", "Thursday"}
	runKinds = append(slices.Repeat([]string{"insert"}, 8), "delete", "delete", "delete", "style", "style", "link", "image", "suggest", "tab")
)

// runFaults act on one editor or on the server. Each reports whether it found
// something to break, and may return a function that ends it.
var runFaults = map[string]func(scene) (injected bool, end func()){
	"kill the host":   func(s scene) (bool, func()) { return s.person.KillHost(), nil },
	"kill the worker": func(s scene) (bool, func()) { return s.person.KillWorker(), nil },
	"lock the keychain": func(s scene) (bool, func()) {
		s.person.Keyring.Lock()
		return s.person.KillHost(), s.person.Keyring.Restart
	},
	"damage the database": func(s scene) (bool, func()) { rig.Check(s, damageDatabase(s.person)); return true, nil },
	"delete the database": func(s scene) (bool, func()) { rig.Check(s, deleteDatabase(s.person)); return true, nil },
	"go offline": func(s scene) (bool, func()) {
		s.page.SetOffline(true)
		return true, func() { s.page.SetOffline(false) }
	},
	"drop the streams": func(s scene) (bool, func()) {
		defer s.doc.DropStreams()
		return s.doc.Streams() > 0, nil
	},
	"drop the streams in mid-frame": func(s scene) (bool, func()) {
		defer s.doc.DropStreamsMidFrame()
		return s.doc.Streams() > 0, nil
	},
	"cut frames and repeat rows": func(s scene) (bool, func()) {
		s.doc.SetFaults(standin.Faults{PieceBytes: 101, DuplicateRows: true})
		return true, func() { s.doc.SetFaults(standin.Faults{}) }
	},
	"hold the saves":      func(s scene) (bool, func()) { return true, s.doc.HoldSaves() },
	"hold the streams":    func(s scene) (bool, func()) { return true, s.doc.HoldBind() },
	"refuse saves":        func(s scene) (bool, func()) { s.doc.FailSaves(2, http.StatusInternalServerError); return true, nil },
	"drop saves' replies": func(s scene) (bool, func()) { s.doc.DropSaveReplies(2); return true, nil },
}

func TestFaultRun(t *testing.T) {
	t.Parallel()
	seed, err := strconv.ParseUint(cmp.Or(os.Getenv("INKVEIL_SEED"), "1"), 10, 32)
	rig.Check(t, err)
	under, sizes := everyCell, []struct{ edits, faults int }{{2000, 50}, {1000, 25}}
	if os.Getenv("INKVEIL_SOAK") == "1" {
		sizes[0].edits, sizes[0].faults = 50_000, 1250
		under, sizes = settings, slices.Repeat(sizes[:1], len(settings))
	}
	docs := newProvider(t)
	people := []*rig.Person{docs.person(t, browser.Chromium), docs.person(t, browser.Chromium), docs.person(t, browser.Chromium)}
	for i, s := range under {
		t.Run(s.name, func(t *testing.T) {
			run := faultRun{
				T: t, docs: docs, doc: docs.protected(t, s, people...), setting: s,
				random: rand.New(rand.NewPCG(seed, uint64(i))), injected: map[string]int{},
			}
			for _, person := range people {
				run.pages = append(run.pages, edit(t, person, run.doc))
			}
			for run.edits < sizes[i].edits || run.faults < sizes[i].faults {
				run.round()
			}
			t.Logf("seed %d: %d edits in %d revisions, %d faults: %v", seed, run.edits, run.doc.Revision(), run.faults, run.injected)
			run.check()
		})
	}
}

type faultRun struct {
	*testing.T
	docs    provider
	doc     *standin.Document
	setting setting
	pages   []*rig.Page
	random  *rand.Rand

	// deck holds the faults that have not had their turn since it was shuffled.
	deck                  []string
	rounds, edits, faults int
	injected              map[string]int
	inserted              strings.Builder
}

func (r *faultRun) round() {
	for _, page := range r.pages {
		page.Wait("standin.canEdit()")
		page.Do("window.editing = standin.randomEdits($1)", map[string]any{
			"seed": r.random.Int32(), "count": editsPerRound, "pauseMs": 20, "kinds": runKinds,
			"words": append(r.setting.words(), runWords...), "alphabet": "abcXYZ 019*#-\n" + r.setting.extra,
		})
	}
	if len(r.deck) == 0 {
		r.deck = slices.Sorted(maps.Keys(runFaults))
		r.random.Shuffle(len(r.deck), func(i, j int) { r.deck[i], r.deck[j] = r.deck[j], r.deck[i] })
	}
	name, victim := r.deck[0], r.pages[r.random.IntN(len(r.pages))]
	r.deck = r.deck[1:]
	injected, end := runFaults[name](scene{T: r.T, doc: r.doc, person: victim.Person, page: victim})
	if injected {
		r.faults++
		r.injected[name]++
	}

	for _, page := range r.pages {
		done := rig.Get[struct {
			Count    int
			Inserted []string
		}](page, "editing")
		r.inserted.WriteString(strings.Join(done.Inserted, ""))
		r.edits += done.Count
	}
	if end != nil {
		end()
	}
	if r.rounds++; r.rounds%settleEvery == 0 {
		agree(r.T, r.doc, r.pages...)
	}
	if r.rounds%reportEvery == 0 {
		r.Logf("%s: %d edits and %d faults so far", time.Now().Format(time.TimeOnly), r.edits, r.faults)
	}
}

func (r *faultRun) check() {
	live := agree(r.T, r.doc, r.pages...)
	noNotices(r.T, r.pages...)
	reload(r.pages[0])
	same(r.T, "the reloaded document", model(r.pages[0]), live)

	// Whatever has been deleted since, the server's log holds each inserted character exactly once.
	var logged strings.Builder
	for _, row := range r.doc.Rows() {
		var command any
		rig.Check(r, json.Unmarshal([]byte(row.Command.String()), &command))
		collectInserts(&logged, command)
	}
	file := filepath.Join(r.TempDir(), "inserts.txt")
	rig.Check(r, os.WriteFile(file, []byte(logged.String()), 0o600))
	decrypted := r.pages[0].Person.Run("decrypt", r.doc.URL(), file)
	same(r.T, "all that was inserted, sorted", sorted(decrypted), sorted(r.inserted.String()))
	r.docs.neverSaw(r.T, append(r.setting.words(), runWords...)...)
}

func collectInserts(into *strings.Builder, value any) {
	switch value := value.(type) {
	case []any:
		if len(value) == 5 && value[0] == 15.0 { // the insert of Slides
			into.WriteString(value[4].(string))
		}
		for _, item := range value {
			collectInserts(into, item)
		}
	case map[string]any:
		if text, ok := value["s"].(string); ok {
			into.WriteString(text)
		}
		for _, member := range value {
			collectInserts(into, member)
		}
	}
}

func sorted(text string) string { return string(slices.Sorted(slices.Values([]rune(text)))) }
