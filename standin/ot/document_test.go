package ot_test

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"

	"inkveil/standin/ot"
)

const sample = `[{"ty":"mkch","d":[[1,"First"]]},{"s":"a*\ud83d","ibi":1,"ty":"is","big":12345678901234567890},` +
	`{"ty":"mlti","extra":[],"mts":[{"ty":"iss","sugid":"s","ibi":4,"s":"😀\"\u0010"},{"ty":"te","id":"e","spi":2}]},` +
	`{"ty":"ae","et":"inline","id":"e","epm":{"ee_eo":{"i_ht":1,"eo_ad":"old"}}},{"ty":"ue","id":"e","epm":{"ee_eo":{"eo_ad":"new"}}},` +
	`{"ty":"as","st":"text","si":0,"ei":8,"sm":{"ts_it":true}},{"ty":"as","st":"text","si":1,"ei":1,"sm":{"ts_bd":true}},` +
	`{"ty":"msfd","si":1,"ei":1},{"ty":"ac","d":["t.x",[1,"Second"],[1]]},` +
	`{"ty":"nm","nmr":["ksm","t.x"],"nmc":{"ty":"is","ibi":1,"s":"other"}},{"ty":"nm","nmr":["zz"],"nmc":[1,2]}]`

func TestCommandsMarshalAsTheyCame(t *testing.T) {
	if got := spell(parse(t, sample)); got != sample {
		t.Errorf("got %s", got)
	}
}

func TestReading(t *testing.T) {
	original := build(t, parse(t, sample))
	d := original.Clone()
	if err := errors.Join(d.Apply(ot.Insert(2, "+")), original.Apply(ot.Delete(1, 7))); err != nil {
		t.Fatal(err)
	}
	if got, want := d.Units(""), []uint16{'a', '+', '*', 0xd83d, 0xd83d, 0xde00, '"', 0x10}; !slices.Equal(got, want) {
		t.Errorf("units %x, want %x", got, want)
	}
	for position, want := range map[int]string{0: `{"ts_it":true}`, 1: `{"ts_bd":true,"ts_it":true}`, 2: "", 9: `{"ts_it":true}`, 10: ""} {
		if got := d.Marks("", position).Style("text"); got != want {
			t.Errorf("style at %d is %s, want %s", position, got, want)
		}
	}
	if _, isMarked := d.Marks("", 1)[`{"ty":"msfd"}`]; !isMarked || d.Marks("", 5)[`{"ty":"iss"}`] != `"s"` {
		t.Errorf("suggestions are missing from %v or %v", d.Marks("", 1), d.Marks("", 5))
	}
	if e := d.Entities(""); len(e) != 1 || e[0].Position != 3 || string(e[0].Properties) != `{"ee_eo":{"eo_ad":"new","i_ht":1}}` {
		t.Errorf("entities %+v", e)
	}
	if got := strings.Join(append(d.Tabs(), d.Title(""), d.Title("t.x"), d.Text("t.x")), " "); got != "t.0 t.x First Second other" {
		t.Errorf("tabs: %s", got)
	}
}

func TestSnapshotMergesInserts(t *testing.T) {
	d := build(t, []ot.Command{ot.Insert(1, "cd"), ot.Insert(1, "ab"), ot.Delete(2, 2)})
	if got := spell(d.Snapshot()); got != `[{"ty":"is","ibi":1,"s":"acd"}]` {
		t.Errorf("got %s", got)
	}
}

func TestChunksCutAnywhere(t *testing.T) {
	snapshot := build(t, parse(t, sample)).Snapshot()
	for size, want := range map[int]int{0: 1, 1: 12, 5: 3, 12: 1} {
		chunks := ot.Chunks(snapshot, size)
		for i := range chunks {
			chunks[i] = parse(t, spell(chunks[i]))
		}
		if got := build(t, chunks...).Snapshot(); len(chunks) != want || spell(got) != spell(snapshot) {
			t.Errorf("size %d: %d chunks load as %v", size, len(chunks), got)
		}
	}
}

func TestRefusedCommandsChangeNothing(t *testing.T) {
	for command, want := range map[string]error{
		`{"ty":"is","ibi":0,"s":"x"}`:                                      ot.ErrOutOfRange,
		`{"ty":"is","ibi":6,"s":"x"}`:                                      ot.ErrOutOfRange,
		`{"ty":"ds","si":1,"ei":5}`:                                        ot.ErrOutOfRange,
		`{"ty":"ds","si":3,"ei":2}`:                                        ot.ErrOutOfRange,
		`{"ty":"as","st":"text","si":0,"ei":6,"sm":{}}`:                    ot.ErrOutOfRange,
		`{"ty":"te","id":"e","spi":-2}`:                                    ot.ErrOutOfRange,
		`{"ty":"ac","d":["t.0",[1,"Again"],[1]]}`:                          ot.ErrOutOfRange,
		`{"ty":"nm","nmr":["ksm","t.9"],"nmc":{"ty":"de","id":"e"}}`:       ot.ErrOutOfRange,
		`{"ty":"rplc","snapshot":[{"ty":"ds","si":1,"ei":1}]}`:             ot.ErrOutOfRange,
		ot.Insert(1, strings.Repeat("x", ot.MaxUnits-len("abc"))).String(): ot.ErrTooLarge,
	} {
		d := build(t, []ot.Command{ot.Insert(1, "abc")})
		err := d.Apply(parse(t, `[{"ty":"is","ibi":1,"s":"x"},`+command+`]`)...)
		if !errors.Is(err, want) || d.Text("") != "abc" {
			t.Errorf("%.60s: error %v, %d units left", command, err, d.Len(""))
		}
	}
}

func TestMalformedCommands(t *testing.T) {
	for _, command := range []string{
		`1`, `{}`, `{"ty":"is","ibi":1}`, `{"ty":"is","ibi":1.5,"s":""}`, `{"ty":"ds","si":null,"ei":1}`,
		`{"ty":"ds","si":1,"ei":99999999999}`, `{"ty":"as","si":1,"ei":1}`, `{"ty":"ac","d":[]}`, `{"ty":"mkch"}`,
		strings.Repeat(`{"ty":"mlti","mts":[`, 200) + strings.Repeat(`]}`, 200),
	} {
		if _, err := ot.ParseCommands([]byte("[" + command + "]")); err == nil {
			t.Errorf("%.60s was accepted", command)
		}
	}
}

func TestRealCapturesApply(t *testing.T) {
	for _, name := range []string{"docs-changelog-2017.json", "docs-chunk-2026.json"} {
		data, err := os.ReadFile("../../../shared/captures/" + name)
		if errors.Is(err, fs.ErrNotExist) {
			t.Skip("../shared/captures is absent")
		}
		var capture struct {
			Chunk     []ot.Command
			Changelog [][1]ot.Command
		}
		if err := errors.Join(err, json.Unmarshal(data, &capture)); err != nil {
			t.Fatal(err)
		}
		for _, row := range capture.Changelog {
			capture.Chunk = append(capture.Chunk, row[0])
		}
		d := build(t, capture.Chunk)
		if d.Len("") == 0 || spell(build(t, d.Snapshot()).Snapshot()) != spell(d.Snapshot()) {
			t.Errorf("%s: its %d units do not survive a snapshot", name, d.Len(""))
		}
	}
}

func FuzzCommands(f *testing.F) {
	f.Add(sample)
	f.Add(`[{"ty":"rvrt","snapshot":[[{"ty":"is","ibi":1,"s":"\u00e9\/"}]]},{"ty":"mc","cl":{"si":1},"sr":[1]},{"ty":"x","spi":1}]`)
	f.Fuzz(func(t *testing.T, data string) {
		commands, err := ot.ParseCommands([]byte(data))
		d := ot.NewDocument()
		if err != nil || d.Apply(commands...) != nil {
			return
		}
		if loaded := build(t, parse(t, spell(d.Snapshot()))); !slices.Equal(loaded.Units(""), d.Units("")) {
			t.Errorf("the snapshot holds %q, not %q", loaded.Text(""), d.Text(""))
		}
		earlier := []ot.Command{ot.Insert(1, "x")}
		_, later := ot.Transform(earlier, commands)
		parse(t, spell(later))
	})
}

func BenchmarkKeystrokeInMillionUnits(b *testing.B) {
	d := build(b, []ot.Command{ot.Insert(1, strings.Repeat("x", 1_000_000))})
	for b.Loop() {
		if err := d.Apply(ot.Insert(500_000, "y"), ot.Delete(500_000, 500_000)); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkSnapshotOfMillionUnits(b *testing.B) {
	d := build(b, []ot.Command{ot.Insert(1, strings.Repeat("x", 1_000_000))})
	for b.Loop() {
		d.Snapshot()
	}
}
