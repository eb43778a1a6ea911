package gdocs

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/effort"
	"inkveil/standin/ot"
)

// A mergingServer transforms stale saves, whether they hold plaintext or ciphertext.
type mergingServer struct {
	doc *ot.Document
	// revisions[i] made revision i+2.
	revisions [][]ot.Command
}

func (s *mergingServer) accept(t *testing.T, base int, commands []ot.Command) ot.Command {
	for _, earlier := range s.revisions[base-1:] {
		_, commands = ot.Transform(earlier, commands)
	}
	if err := s.doc.Apply(commands...); err != nil {
		t.Fatal(err)
	}
	s.revisions = append(s.revisions, commands)
	return ot.Group(commands)
}

// A collaborator sees only what its session decrypts.
type collaborator struct {
	*page
	sid      string
	doc      *ot.Document
	revision int
	reqID    int
	// plain and stored are the save in flight, and waitsFor the revision that it became.
	plain, stored []ot.Command
	base          int
	waitsFor      int
	history       func(first, last int) string
}

func (c *collaborator) deliver(rows []string) {
	queue := c.stream(0, `{"c":[`+strings.Join(rows, ",")+`]}`).Get("c").Items
	for len(queue) > 0 {
		row := queue[0]
		number, _ := row.At(3).Int()
		if number > c.revision+1 {
			// As Google's editor does, it puts the answer before the rows that wait. That may end just short of them.
			queue = append(c.catchUp(c.revision+1, c.history(c.revision+1, number-1)).Get("mu").Items, queue...)
			continue
		}
		if queue = queue[1:]; number == c.revision+1 {
			if err := c.doc.Apply(parseCommands(c.t, "["+row.At(0).String()+"]")...); err != nil {
				c.t.Fatal(err)
			}
			c.revision++
		}
	}
}

var samples = []string{"a", "word ", "字", "😀", "👩‍🔬", "שלום", "नमस्ते", "*#-", "\n", "\x10\x12\x1ccell 字\n\x1c\n\x11"}

func randomCommands(random *rand.Rand, length int) string {
	var commands []string
	for range 1 + random.IntN(2) {
		first := 1 + random.IntN(length+1)
		last := min(first+random.IntN(4), length)
		span := fmt.Sprintf(`"si":%d,"ei":%d`, first, last)
		text := samples[random.IntN(len(samples))]
		switch kind := random.IntN(9); {
		case kind == 0:
			id := fmt.Sprint("kix.", random.Uint32())
			commands = append(commands, insertion(first, "*"),
				fmt.Sprintf(`{"ty":"ae","et":"inline","id":%q,"epm":{"ee_eo":{"eo_ad":"alt"}}},{"ty":"te","id":%[1]q,"spi":%d}`, id, first))
			length++
		case kind == 1:
			commands = append(commands, strings.Replace(insertion(first, text), `"is"`, `"iss","sugid":"suggest.1"`, 1))
			length += rawjson.CountUnits(text)
		case kind <= 4 || last < first:
			commands = append(commands, insertion(first, text))
			length += rawjson.CountUnits(text)
		case kind <= 6:
			commands = append(commands, fmt.Sprintf(`{"ty":%q,%s}`, []string{"ds", "dss"}[kind-5], span))
			length -= last - first + 1
		case kind == 7:
			commands = append(commands, `{"ty":"msfd","sugid":"suggest.2",`+span+`}`)
		default:
			commands = append(commands, fmt.Sprintf(`{"ty":"as","st":"text",%s,"sm":{"ts_fs":%d}}`, span, random.IntN(9)))
		}
	}
	return "[" + strings.Join(commands, ",") + "]"
}

// Saves are stale, rows come late, twice and out of order, and hosts die.
func TestMergingCiphertextEqualsMergingPlaintext(t *testing.T) {
	histories := effort.Rounds(10_000)
	for half, params := range []cipher.Params{cipher.Default, sealed} {
		t.Run(string(params.Scheme), func(t *testing.T) {
			t.Parallel()
			env, stale := newEnv(t, params), 0
			for seed := range histories / 2 {
				stale += runHistory(t, env, rand.New(rand.NewPCG(uint64(half), uint64(seed))))
				if t.Failed() {
					t.Fatalf("seed %d", seed)
				}
			}
			if stale < histories/2 {
				t.Errorf("only %d saves had to be transformed", stale)
			}
		})
	}
}

func runHistory(t *testing.T, env editor.Env, random *rand.Rand) (stale int) {
	start := samples[random.IntN(len(samples))] + " start"
	plainChunk := parse(t, "["+insertion(1, start)+"]")
	storedChunk := parse(t, "["+insertion(1, newPage(t, env).encrypt(start))+"]")
	plain, stored := &mergingServer{doc: build(t, plainChunk)}, &mergingServer{doc: build(t, storedChunk)}
	var rows []string
	people := make([]*collaborator, 2+random.IntN(2))
	for i := range people {
		c := &collaborator{page: newPage(t, env), sid: fmt.Sprint("abc", i), revision: 1}
		c.doc = build(t, c.load(1, storedChunk.String()).At(0))
		c.history = func(first, last int) string { return strings.Join(rows[first-2:last-1], ",") }
		people[i] = c
	}

	for len(rows) < 4 {
		switch c := people[random.IntN(len(people))]; {
		case random.IntN(12) == 0:
			c.killHost()
		case c.plain == nil && c.revision >= c.waitsFor && random.IntN(4) > 0:
			commands := randomCommands(random, c.doc.Len(""))
			c.reqID++
			c.plain, c.base = parseCommands(t, commands), c.revision
			c.stored = parseCommands(t, c.save(c.base, c.sid, c.reqID, commands).String())
		case c.plain != nil && random.IntN(3) > 0:
			if c.base < len(rows)+1 {
				stale++
			}
			plain.accept(t, c.base, c.plain)
			c.plain, c.waitsFor = nil, len(rows)+2
			rows = append(rows, rowOf(stored.accept(t, c.base, c.stored).String(), c.waitsFor, c.sid, c.reqID))
			if random.IntN(2) == 0 {
				c.deliver(rows[len(rows)-1:])
			}
		case len(rows) > 0:
			first := max(c.revision-1-random.IntN(2), 0)
			c.deliver(rows[first:min(len(rows), first+1+random.IntN(3))])
		}
	}

	reloaded := newPage(t, env).load(len(rows)+1, string(ot.MarshalCommands(stored.doc.Snapshot()))).At(0)
	want := string(ot.MarshalCommands(plain.doc.Snapshot()))
	views := []*ot.Document{build(t, reloaded)}
	for _, c := range people {
		c.deliver(rows[c.revision-1:])
		views = append(views, c.doc)
		if len(c.notices) > 0 {
			t.Errorf("%s was told %+v", c.sid, c.notices)
		}
	}
	if i := slices.IndexFunc(views, func(doc *ot.Document) bool { return string(ot.MarshalCommands(doc.Snapshot())) != want }); i >= 0 {
		t.Errorf("view %d is\n%s\nwant\n%s", i, ot.MarshalCommands(views[i].Snapshot()), want)
	}
	return stale
}
