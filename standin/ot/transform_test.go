package ot_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"inkveil/standin/ot"
)

func TestTransformRules(t *testing.T) {
	const base = `[{"ty":"is","ibi":1,"s":"abcd"}]`
	for name, c := range map[string]struct{ earlier, later, want string }{
		"the earlier insert wins a tie": {
			`{"ty":"is","ibi":2,"s":"E"}`, `{"ty":"is","ibi":2,"s":"L"}`, `{"ty":"is","ibi":3,"s":"L"}`,
		},
		"a delete is split around an insert": {
			`{"ty":"is","ibi":3,"s":"XY"}`, `{"ty":"ds","si":1,"ei":4}`, `{"ty":"ds","si":5,"ei":6},{"ty":"ds","si":1,"ei":2}`,
		},
		"text is deleted only once":   {`{"ty":"ds","si":1,"ei":3}`, `{"ty":"ds","si":2,"ei":3}`, ``},
		"a tether goes with its unit": {`{"ty":"ds","si":2,"ei":2}`, `{"ty":"te","id":"e","spi":2}`, ``},
		"an unknown command moves and keeps its fields": {
			`{"ty":"is","ibi":1,"s":"X"}`, `{"z":1e400,"si":2,"ty":"new","ei":5}`, `{"z":1e400,"si":3,"ty":"new","ei":6}`,
		},
		"a cursor moves": {
			`{"ty":"ds","si":1,"ei":2}`, `{"ty":"mc","cl":{"si":5},"sr":[[2,4]],"csr":[1,2]}`, `{"ty":"mc","cl":{"si":3},"sr":[[1,2]],"csr":null}`,
		},
		"a restored version discards concurrent typing": {`{"ty":"rvrt","snapshot":[[]]}`, `{"ty":"is","ibi":5,"s":"L"}`, ``},
	} {
		t.Run(name, func(t *testing.T) {
			earlier := parse(t, "["+c.earlier+"]")
			_, got := ot.Transform(earlier, parse(t, "["+c.later+"]"))
			if spell(got) != "["+c.want+"]" {
				t.Errorf("got %v, want %s", got, c.want)
			}
			build(t, parse(t, base), earlier, got)
		})
	}
}

func TestBothOrdersConverge(t *testing.T) {
	for seed := range uint64(2000) {
		s := newScenario(t, seed)
		earlierAfter, laterAfter := ot.Transform(s.earlier, s.later)
		server := build(t, s.base, s.earlier, laterAfter).Snapshot()
		// The client's half also goes through JSON, as on the wire.
		client := build(t, s.base, s.later, parse(t, spell(earlierAfter))).Snapshot()
		if spell(server) != spell(client) {
			t.Fatalf("seed %d: %v\nserver %v\nclient %v", seed, s, server, client)
		}
		if again := build(t, parse(t, spell(server))).Snapshot(); spell(again) != spell(server) {
			t.Fatalf("seed %d: snapshot %v loads as %v", seed, server, again)
		}
	}
}

// Transforming and then writing each unit four times must equal doing the two the other way round.
func TestTransformCommutesWithStretching(t *testing.T) {
	for seed := range uint64(1000) {
		r := rand.New(rand.NewPCG(seed, 1))
		var plain, stretched [2][]ot.Command
		for side := range 2 {
			for length, n := 12, 0; n < 4; n++ {
				at, size := 1+r.IntN(length-1), 1+r.IntN(2)
				if r.IntN(2) == 0 {
					text := string(rune('A' + 4*side + n))
					plain[side] = append(plain[side], ot.Insert(at, text))
					stretched[side] = append(stretched[side], ot.Insert(4*at-3, stretch(text)))
					length++
				} else {
					plain[side] = append(plain[side], ot.Delete(at, at+size-1))
					stretched[side] = append(stretched[side], ot.Delete(4*at-3, 4*(at+size-1)))
					length -= size
				}
			}
		}
		merge := func(text string, lists [2][]ot.Command) string {
			_, later := ot.Transform(lists[0], lists[1])
			return build(t, []ot.Command{ot.Insert(1, text)}, lists[0], later).Text("")
		}
		const text = "abcdefghijkl"
		if got, want := merge(stretch(text), stretched), stretch(merge(text, plain)); got != want {
			t.Fatalf("seed %d: got %s, want %s", seed, got, want)
		}
	}
}

func stretch(text string) string {
	var out strings.Builder
	for _, r := range text {
		fmt.Fprintf(&out, "%c123", r)
	}
	return out.String()
}

func TestEditorAgreesWithServer(t *testing.T) {
	type outcome struct {
		EarlierAfter, LaterAfter any
		Models                   [3]string // after each order, and loaded from Go's snapshot
	}
	var cases []map[string]json.RawMessage
	var want []outcome
	for seed := range uint64(800) {
		s := newScenario(t, seed)
		earlierAfter, laterAfter := ot.Transform(s.earlier, s.later)
		cases = append(cases, map[string]json.RawMessage{
			"base": ot.MarshalCommands(s.base), "earlier": ot.MarshalCommands(s.earlier), "later": ot.MarshalCommands(s.later),
			"merged": ot.MarshalCommands(build(t, s.base, s.earlier, laterAfter).Snapshot()),
		})
		var o outcome
		convert(t, map[string]any{"EarlierAfter": earlierAfter, "LaterAfter": laterAfter}, &o)
		want = append(want, o)
	}
	var got []outcome
	convert(t, replayInNode(t, cases), &got)
	if len(got) != len(want) {
		t.Fatalf("node answered %d of %d cases", len(got), len(want))
	}
	for seed, o := range got {
		if !reflect.DeepEqual(o.EarlierAfter, want[seed].EarlierAfter) || !reflect.DeepEqual(o.LaterAfter, want[seed].LaterAfter) {
			t.Fatalf("seed %d: the editor gives %v, the server %v", seed, o, want[seed])
		}
		if o.Models[0] != o.Models[1] || o.Models[0] != o.Models[2] {
			t.Fatalf("seed %d: the models differ:\n%s", seed, strings.Join(o.Models[:], "\n"))
		}
	}
}

func convert(t *testing.T, from, to any) {
	t.Helper()
	data, err := json.Marshal(from)
	if err == nil {
		err = json.Unmarshal(data, to)
	}
	if err != nil {
		t.Fatal(err)
	}
}

// replayInNode works on a copy of the scripts, so that the test cache sees them change.
func replayInNode(t *testing.T, cases any) json.RawMessage {
	t.Helper()
	dir := t.TempDir()
	var input json.RawMessage
	convert(t, cases, &input)
	for _, err := range []error{
		os.CopyFS(dir, os.DirFS("testdata")),
		os.CopyFS(filepath.Join(dir, "ot"), os.DirFS("../static/ot")),
		os.WriteFile(filepath.Join(dir, "package.json"), []byte(`{"type":"module"}`), 0o600),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	node := exec.CommandContext(t.Context(), "node", filepath.Join(dir, "replay.mjs"))
	node.Stdin, node.Stderr = bytes.NewReader(input), t.Output()
	output, err := node.Output()
	if err != nil {
		t.Fatalf("node failed (this test needs Node.js 20 or later): %v", err)
	}
	return output
}
