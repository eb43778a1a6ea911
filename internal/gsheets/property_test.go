package gsheets

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/effort"
	"inkveil/internal/sheetvalue"
)

func randomValue(r *rand.Rand) sheetvalue.Value {
	switch r.IntN(4) {
	case 0:
		return sheetvalue.Value{Kind: sheetvalue.Boolean, Bool: r.IntN(2) == 0}
	case 1:
		return sheetvalue.Value{Kind: sheetvalue.Number, Number: math.Float64frombits(r.Uint64() &^ (1 << 52))}
	}
	pieces := []string{"Secret", "=A1", " ", "\n", `"`, `\`, "&", "漢", "😀", "\xed\xa0\x80.", "12", "ǁ", "inkveil1"}
	var text string
	for range r.IntN(40) {
		text += pieces[r.IntN(len(pieces))]
	}
	return sheetvalue.Value{Kind: sheetvalue.Text, Text: text, Quoted: r.IntN(5) == 0}
}

func (s spelling) command(kind int, body *rawjson.Value) string {
	if s == quoted {
		return inString(kind, body.String())
	}
	return fmt.Sprintf("[%d,%s]", kind, body)
}

// build makes a message in either of a spelling's forms.
func (s spelling) build(r *rand.Rand, fields map[int]*rawjson.Value) *rawjson.Value {
	m := message{rawjson.NewArray(), s}
	if r.IntN(2) == 0 {
		m.v = map[spelling]*rawjson.Value{plain: literal("{}"), quoted: literal("[{}]")}[s]
	}
	for _, field := range slices.Sorted(maps.Keys(fields)) {
		m.set(field, fields[field])
	}
	return m.v
}

func TestRandomPastesComeBackButForTheirFormulas(t *testing.T) {
	writer, reader := openPage(t), openPage(t)
	for seed := range effort.Rounds(300) {
		r := rand.New(rand.NewPCG(uint64(seed), 0))
		s, cells := spelling(r.IntN(2)), rawjson.NewArray()
		var want []sheetvalue.Value
		for range 1 + r.IntN(12) {
			fields, v := map[int]*rawjson.Value{cellSet: rawjson.NewInt(1), 40 + r.IntN(9): literal(`"Secret"`)}, randomValue(r)
			if fields[cellValue] = s.spell(v); r.IntN(6) == 0 {
				fields, v = map[int]*rawjson.Value{cellSet: rawjson.NewInt(20), cellFormula: rawjson.NewInt(0), cellComputed: s.spell(v)}, sheetvalue.Value{}
			}
			cells.Items, want = append(cells.Items, s.build(r, fields)), append(want, v)
		}
		stored := writer.save(s.command(setCells, s.build(r, map[int]*rawjson.Value{1: s.build(r, map[int]*rawjson.Value{1: literal(`"0"`)}), 4: cells})))
		expectHidden(t, stored, "Secret", "=A1", "e+", "e-")
		if isTold := writer.noticeCodes() == "computed"; isTold != slices.Contains(want, sheetvalue.Value{}) {
			t.Errorf("seed %d: notices %q", seed, writer.noticeCodes())
		}
		var got []sheetvalue.Value
		for _, cell := range cellsOf(setCells, bodyOf(parse(t, reader.receive(stored)).At(0))) {
			v, _ := readValue(cell.child(cellValue))
			got = append(got, v)
		}
		if !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %+v, want %+v", seed, got, want)
		}
	}
}

// A canary is put in every field of some commands in turn, known or not.
func TestNoFieldLetsAWordThrough(t *testing.T) {
	p := openPage(t)
	for kind := range commands {
		for field := range 12 {
			for _, canary := range []string{`"Secret!"`, `["Secret!"]`, `[["Secret!",{"9":"Secret!"}]]`, `[[[2,"Secret!"]]]`, `{"Secret!":1}`} {
				result, _ := p.handle(saveTraffic(0, list(fmt.Sprintf(`[%d,{"%d":%s}]`, kind, field, canary), inString(kind, fmt.Sprintf(`[{"%d":%s}]`, field, canary)))))
				expectHidden(t, result.Body, "Secret")
			}
		}
	}
}

func addSeeds(f *testing.F) {
	f.Add(setCell(formulaCell, sumTables))
	f.Add(setValue(`[2,"@@"]`))
	f.Add(inString(addObject, chart))
	f.Add(`[4444216,[[25813757,{"2":{"6":[{"3":{"1":3,"3":1}}],"7":[0]}}],[14130306,3,[4444216,[]]]]]`)
	f.Add(inString(setColumns, `[[[],[[4,[],null,[[[2,3],[1,1],null,["a"],[[0]]]]]]]]`))
}

// Wherever a command has @@, a sentence stands that may not reach the server.
func FuzzSave(f *testing.F) {
	addSeeds(f)
	f.Fuzz(func(t *testing.T, command string) {
		const canary = "Zq: a secret!"
		p := openPage(t)
		if result, err := p.handle(saveTraffic(0, list(strings.ReplaceAll(command, "@@", canary)))); err == nil && !strings.Contains(command, "Zq") {
			expectHidden(t, result.Body, "Zq:", "Zq%3A")
		}
	})
}

func FuzzReceive(f *testing.F) {
	addSeeds(f)
	f.Fuzz(func(t *testing.T, command string) {
		p := openPage(t)
		command = strings.ReplaceAll(command, "@@", p.token(seven))
		if _, err := rawjson.Parse(command); err == nil && strings.Count(command, "[")+strings.Count(command, "{") < 40 {
			p.receive(list(command))
		}
		_, _ = p.handle(editor.Traffic{Kind: editor.Response, URL: testSheet + "/streamrows", Stream: true, Body: guard + "0&" + rowsFrame(command) + command})
	})
}
