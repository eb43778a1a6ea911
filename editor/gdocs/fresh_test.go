package gdocs

import (
	"fmt"
	"math/rand/v2"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/effort"
	"inkveil/state"
)

// A sharedDoc is a server's history. Everyone types at the start, so no edit needs transforming.
type sharedDoc struct {
	// rows starts with revision 2.
	rows []string
	text []uint16
	// usedIn has the revision that first held each narrow symbol, and wideFrom the first with a wide cell.
	usedIn   map[uint16]int
	wideFrom int

	simultaneous, narrowAfterAbsence int
}

func (d *sharedDoc) head() int { return len(d.rows) + 1 }

// A computer has a database, and perhaps the document open.
type computer struct {
	*page
	home     string
	ledger   *state.Ledger
	revision int
	saves    int
}

func (c *computer) start(t *testing.T) {
	c.env = newEnv(t, cipher.Default)
	c.ledger, _ = state.Open(c.home).WaryLedger(testID, c.env.Key)
	c.env.Ledger = c.ledger
}

func (c *computer) open(t *testing.T, d *sharedDoc) {
	c.page = &page{t: t}
	c.start(t)
	c.killHost()
	c.revision = d.head()
	c.load(c.revision, "["+insertion(1, rawjson.FromUnits(d.text))+"]")
}

func (c *computer) catchUpWith(d *sharedDoc) {
	c.receive(d.rows[c.revision-1:]...)
	c.revision = d.head()
}

func (c *computer) write(d *sharedDoc, commands string, historyIsUp bool) {
	c.saves++
	sid := filepath.Base(c.home)
	save := saveTraffic(c.revision, sid, c.saves, "["+commands+"]")
	save.Abilities = []string{"history"}
	result := c.must(save)
	fetched, _ := url.Parse(result.Fetch)
	if result.Fetch != "" {
		answer := editor.Traffic{Kind: editor.Fetched, URL: result.Fetch}
		if historyIsUp {
			start, _ := strconv.Atoi(fetched.Query().Get("start"))
			end, _ := strconv.Atoi(fetched.Query().Get("end"))
			answer.Body = guard + `{"changelog":[` + strings.Join(d.rows[start-2:end-1], ",") + `]}`
		}
		c.must(answer)
		save.Retried = true
		result = c.must(save)
	}
	command := savedCommands(c.t, result).At(0)
	d.rows = append(d.rows, rowOf(command.String(), d.head()+1, sid, c.saves))
	if command.Get("ty").Text() == "ds" {
		d.text = nil
	}
	d.text = append(command.Get("s").Units(), d.text...)
	for cells := command.Get("s").Units(); len(cells) > 0; cells = cells[cipher.CellLen(cells):] {
		switch earlier := d.usedIn[cells[0]]; {
		case cipher.IsLead(cells[0]):
			d.wideFrom = min(d.wideFrom, d.head())
		case d.wideFrom <= c.revision || d.wideFrom == d.head():
			c.t.Fatalf("revision %d has a narrow cell, after a wide one in %d", d.head(), d.wideFrom)
		case earlier == 0:
			d.usedIn[cells[0]] = d.head()
			if save.Retried {
				d.narrowAfterAbsence++
			}
		case earlier <= c.revision || earlier == d.head():
			c.t.Fatalf("revision %d, written at %d, repeats a symbol of %d", d.head(), c.revision, earlier)
		default:
			d.simultaneous++
		}
	}
	c.catchUpWith(d)
}

func TestOnlySimultaneousPicksRepeat(t *testing.T) {
	effort.Slow(t)
	var simultaneous, narrowAfterAbsence, turned int
	const runs = 12
	for seed := range uint64(runs) {
		random, d := rand.New(rand.NewPCG(seed, 14)), &sharedDoc{usedIn: map[uint16]int{}, wideFrom: 1 << 30}
		computers := make([]*computer, 3)
		for i := range computers {
			computers[i] = &computer{home: filepath.Join(t.TempDir(), fmt.Sprint("a", i))}
			if err := state.Open(computers[i].home).Begin(testID, []state.Origin{state.Made, state.Joined, state.Joined}[i]); err != nil {
				t.Fatal(err)
			}
		}
		for range 70 {
			c := computers[random.IntN(len(computers))]
			switch kind := random.IntN(40); {
			case c.page == nil:
				c.open(t, d)
			case kind < 20:
				c.write(d, insertion(1, strings.Repeat("e", 60)), random.IntN(12) > 0)
			case kind < 25 && len(d.text) > 0:
				c.catchUpWith(d)
				plain, _ := c.env.Key.Decrypt(nil, d.text)
				c.write(d, deletion(1, len(plain)), true)
			case kind < 29:
				c.catchUpWith(d)
			case kind < 31:
				// The host dies before it has written its counts.
				c.start(t)
				c.killHost()
			case kind < 33:
				c.page = nil
			case kind < 39:
				if c.page = nil; c.ledger.Flush() != nil {
					t.Fatal("the counts were not written")
				}
			default:
				if c.page = nil; os.RemoveAll(c.home) != nil {
					t.Fatal("the database was not removed")
				}
			}
		}
		simultaneous, narrowAfterAbsence = simultaneous+d.simultaneous, narrowAfterAbsence+d.narrowAfterAbsence
		if d.wideFrom <= d.head() {
			turned++
		}
	}
	if simultaneous == 0 || narrowAfterAbsence == 0 || turned == 0 || turned == runs {
		t.Errorf("every case should be met: %d simultaneous, %d narrow after an absence, %d documents wide", simultaneous, narrowAfterAbsence, turned)
	}
}

func TestARestoredVersionIsNoRepeat(t *testing.T) {
	c, d := &computer{home: t.TempDir()}, &sharedDoc{usedIn: map[uint16]int{}, wideFrom: 1 << 30}
	if err := state.Open(c.home).Begin(testID, state.Made); err != nil {
		t.Fatal(err)
	}
	c.open(t, d)
	c.write(d, insertion(1, strings.Repeat("e", 500)), true)
	c.receive(rowOf(`{"ty":"rvrt","snapshot":[`+insertion(1, rawjson.FromUnits(d.text))+`]}`, 3, "other", 0))
	if wear := c.ledger.Wear(); wear.Written != 500 || wear.Repeated != 0 || c.ledger.IsWide() {
		t.Errorf("%+v", wear)
	}
}

func TestSignsThatNoCommandClaimsAreInClear(t *testing.T) {
	const picture = `{"ty":"ae","et":"inline","id":"kix.a","epm":{}},{"ty":"te","id":"kix.a","spi":2}`
	for commands, want := range map[string][]string{
		insertion(1, "-"):                  {"-"},
		insertion(1, "#1 *\n-5"):           {"#1 *", "-5"},
		insertion(1, "\ue907\n\t"):         nil,
		insertion(1, "**") + "," + picture: {"*"},
		insertion(2, "*") + "," + picture:  nil,
		insertion(1, "-") + `,{"ty":"as","st":"horizontal_rule","si":1,"ei":1,"sm":{}}`:     nil,
		insertion(1, "-") + `,{"ty":"as","st":"text","si":1,"ei":1,"sm":{}}`:                {"-"},
		insertion(1, "#") + `,{"ty":"as","st":"footnote","si":1,"ei":1,"sm":{"fs_id":"a"}}`: nil,
	} {
		p := openPage(t, newEnv(t, sealed), "500")
		live := p.must(rowsTraffic(rowOf(`{"ty":"mlti","mts":[`+commands+`]}`, 2, "other", 0)))
		loaded := newPage(t, p.env).must(loadTraffic(1, "["+insertion(1, "\n")+","+commands+"]"))
		for _, result := range []editor.Result{live, loaded} {
			if !slices.Equal(result.ClearRuns, want) || result.Clear != len(strings.Join(want, "")) {
				t.Errorf("%s: %d characters in %q, want %q", commands, result.Clear, result.ClearRuns, want)
			}
		}
	}
}

func TestOnlyAResendUsesItsCellsAgain(t *testing.T) {
	p := openPage(t, newEnv(t, cipher.Default), "")
	typed := "[" + insertion(1, "the same") + "]"
	first := p.save(1, "s", 0, typed).At(0)
	p.receive(rowOf(first.String(), 2, "s", 0))
	expect(t, p.save(1, "s", 0, typed).At(0), first.String())

	// The editor has that revision now, so this is another edit under the old name.
	second := p.save(2, "s", 0, typed).At(0)
	if strings.ContainsAny(second.Get("s").Text(), first.Get("s").Text()) {
		t.Errorf("%s repeats symbols of %s", second, first)
	}
	p.killHost()
	expect(t, p.save(2, "s", 0, typed).At(0), second.String())
}

func TestWhatADocumentWasMadeWithIsCounted(t *testing.T) {
	c := &computer{home: t.TempDir()}
	if err := state.Open(c.home).Begin(testID, state.Joined); err != nil {
		t.Fatal(err)
	}
	c.open(t, &sharedDoc{rows: []string{"the deletion"}})
	typed := strings.Repeat("e", 300)
	first := rawjson.FromUnits(c.env.Key.NewWriter(nil).Encrypt(nil, rawjson.ToUnits(typed)))
	history := `{"chunkedSnapshot":[[` + insertion(1, first) + `]],"changelog":[` + rowOf(deletion(1, len(typed)), 2, "other", 0) + `]}`
	c.must(editor.Traffic{Kind: editor.Fetched, URL: testDoc + "/revisions/load", Body: guard + history})
	if second := c.save(2, "s", 0, "["+insertion(1, typed)+"]").At(0).Get("s").Text(); strings.ContainsAny(second, first) || c.ledger.IsWide() {
		t.Errorf("wide: %v; the save is %q", c.ledger.IsWide(), second)
	}
}
