package gsheets

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
)

func readCapture(t *testing.T, name string) string {
	data, err := os.ReadFile(filepath.Join("..", "..", "..", "shared", "captures", name))
	if errors.Is(err, fs.ErrNotExist) {
		t.Skip("../shared/captures is not here")
	} else if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// The captures keep the length of no text, so theirs are known by form. Fonts have been given the same form.
var capturedText = regexp.MustCompile(`^(x|s\d+|Sheet1|Image|.* (text|cell|box))$`)

// withoutFormula reports whether a cell of a capture is one that must come back.
func withoutFormula(cell message) bool {
	return !cell.has(cellFormula) && !cell.has(cellReferences) && !cell.has(cellComputed)
}

func TestCapturesGoOutAndBack(t *testing.T) {
	for name, want := range map[string]struct{ whole, refused int }{
		"sheets-changelog-2017.json":          {14, 0},
		"sheets-changelog-2026.json":          {40, 3},
		"sheets-bootstrap-empty-2026.json":    {19, 0},
		"sheets-bootstrap-formulas-2026.json": {54, 194},
	} {
		t.Run(name, func(t *testing.T) {
			writer, reader := openPage(t), openPage(t)
			whole, refused := 0, 0
			for kind, command := range commandsIn(parse(t, readCapture(t, name))) {
				stored := writer.save(command.String())
				expectNoCapturedText(t, parse(t, stored))
				shown := parse(t, reader.receive(stored)).At(0)
				if reader.last.Clear > 0 || len(reader.last.Notices) > 0 {
					t.Errorf("the reader is told of %q and %v", reader.last.ClearRuns, reader.last.Notices)
				}
				if writer.noticeCodes() != computedNotice.Code {
					whole++
					expect(t, canonical(shown), canonical(command))
					continue
				}
				refused++
				var before, after []string
				for _, cell := range cellsOf(kind, bodyOf(command)) {
					before = append(before, map[bool]string{true: cell.v.String()}[withoutFormula(cell)])
				}
				for _, cell := range cellsOf(kind, bodyOf(shown)) {
					if after = append(after, cell.v.String()); !withoutFormula(cell) {
						t.Errorf("a formula is saved: %s", cell.v)
					}
				}
				if !slices.EqualFunc(before, after, func(a, b string) bool { return a == "" || a == b }) {
					t.Errorf("the cells beside a formula changed: %.300q, %.300q", before, after)
				}
			}
			if whole != want.whole || refused != want.refused {
				t.Errorf("%d commands came back whole and %d were refused, want %+v", whole, refused, want)
			}
		})
	}
}

// canonical respells a command's string without changing its JSON.
func canonical(command *rawjson.Value) string {
	return command.At(0).String() + bodyOf(command).v.String()
}

func expectNoCapturedText(t *testing.T, stored *rawjson.Value) {
	t.Helper()
	for kind, command := range commandsIn(stored) {
		body := bodyOf(command)
		for _, cell := range cellsOf(kind, body) {
			value := cell.child(cellValue)
			if start, _, isSealed := cipher.FindSealed(value.get(valueText).Text()); value.exists() && (!isSealed || start > 0 || value.has(valueNumber)) {
				t.Errorf("a value is in clear: %s", value.v)
			}
		}
		for _, text := range screen.Strings(body.v) {
			if capturedText.MatchString(text) && text != "s0" && text != "s201" {
				t.Errorf("%q is in clear in %.200s", text, command)
			}
		}
	}
}

func TestCapturedPagesOpen(t *testing.T) {
	empty := strings.TrimSpace(readCapture(t, "sheets-bootstrap-empty-2026.json"))
	p := newPage(t, 1)
	expect(t, p.must(loadTraffic(empty)).Body, list(empty))
	if p.last.Clear > 0 || p.last.WrongKey || p.last.Notices != nil {
		t.Errorf("a new sheet gives %+v", p.last)
	}

	p = newPage(t, 1)
	shown := parse(t, p.must(loadTraffic(readCapture(t, "sheets-bootstrap-formulas-2026.json"))).Body)
	expect(t, p.noticeCodes(), foreignFormulaNotice.Code)
	if !slices.Contains(p.last.ClearRuns, "s6") || !slices.Contains(p.last.ClearRuns, "7") {
		t.Errorf("the cells in clear are not reported: %.20q", p.last.ClearRuns)
	}
	for kind, command := range commandsIn(shown) {
		for _, cell := range cellsOf(kind, bodyOf(command)) {
			if result := cell.child(cellComputed); result.exists() && result.get(valueText).Text() != noResult {
				t.Errorf("a result is shown: %s", result.v)
			}
		}
	}

	for _, name := range []string{"sheets-changelog-2017.json", "sheets-changelog-2026.json"} {
		history := parse(t, readCapture(t, name)).String()
		expect(t, p.must(editor.Traffic{Kind: editor.Response, URL: testSheet + "/revisions/load", Body: guard + history}).Body, guard+history)
	}
}
