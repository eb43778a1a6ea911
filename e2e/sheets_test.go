package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"inkveil/e2e/rig"
	"inkveil/standin"
)

// sheetsCommand takes the fields of its message as JavaScript.
func sheetsCommand(kind int, fields string) string {
	return fmt.Sprintf("[%d, JSON.stringify([%s])]", kind, fields)
}

// setCell sets a cell in column A, whose row counts from 1. The tables hold what the cell has indexes into.
func setCell(tab string, row int, cell, tables string) string {
	return sheetsCommand(21299578, fmt.Sprintf(`[%q,%d,%d,0,1], %s, [%s]`, tab, row-1, row, cell, tables))
}

// setRow sets the first three cells of a row of the first tab.
func setRow(row int, cells, tables string) string {
	return sheetsCommand(25813757, fmt.Sprintf(`["0",%d,%d,0,3], [%s], null, [%s]`, row-1, row, tables, cells))
}

func addTab(id, name string) string {
	return sheetsCommand(21350203, `1, 0, "`+id+`", [[[0,0,`+name+`]]], 1000, 26`)
}

func renameTab(id, name string) string {
	return sheetsCommand(26812461, `"`+id+`", [[[0,0,`+name+`]]]`)
}

func textCell(text string) string { return `[132274236, 1, [2,` + text + `]]` }

func numberCell(number string) string { return `[132274236, 1, [3,null,` + number + `]]` }

func setDate(row int, serial string) string {
	return setCell("0", row, `[132274236, 3, [3,null,`+serial+`], null, null, 0]`, `null, [[null,1,[5,"yyyy-mm-dd"]]]`)
}

func apply(commands ...string) string { return "standin.apply([" + strings.Join(commands, ", ") + "])" }

// sheetFields is like fields.
var sheetFields = map[string]string{
	"cell":          apply(setCell("0", 11, textCell("$1"), "")),
	"pasted cells":  apply(setRow(12, `[], `+textCell("$1")+`, []`, "")),
	"later row":     apply(setCell("0", 150, textCell("$1"), "")),
	"another tab":   apply(addTab("101", `"Other"`), setCell("101", 1, textCell("$1"), "")),
	"note":          apply(setCell("0", 13, `[{2: 262144, 20: $1}]`, "")),
	"link":          apply(setCell("0", 14, `[{2: 131073, 3: [2,"link"], 24: "https://example.com/" + $1}]`, "")),
	"number format": apply(setCell("0", 15, `[{2: 2, 6: 0}]`, `null, [[null,1,[2,'0 "' + $1 + '"']]]`)),
	"tab name":      apply(addTab("102", "$1")),
	"new tab name":  apply(addTab("103", `"Renamed"`), renameTab("103", "$1")),
}

// fillNumbers puts a number and a date in cells, with digits that nothing else holds.
func fillNumbers(page *rig.Page) marks {
	n := lastMark.Add(1)
	sent := marks{"number": fmt.Sprintf("4815162.%d3", n), "date": fmt.Sprintf("73104.%d3", n)}
	page.Do(apply(setCell("0", 21, numberCell(sent["number"]), ""), setDate(22, sent["date"])))
	saved(page)
	return sent
}

func editSpreadsheet(t *testing.T, docs provider, one, two *rig.Person) {
	t.Helper()
	p := docs.openPair(t, standin.Sheets, one, two)
	p.atOnce(
		setRow(1, textCell(`"lighthouse 👩🏽\n雪"`)+","+numberCell("-1234.5678")+`, [null,1,[4,null,null,1]]`, "")+","+
			setCell("0", 3, textCell(`"mine"`), "")+","+renameTab("0", `"Porcupines"`),
		setDate(2, "46377")+","+setCell("0", 3, textCell(`"yours"`), "")+","+
			setRow(450, textCell(`"123"`)+","+textCell(`"=A1"`)+","+numberCell("0"), ""))
	values := map[string]any{
		"0": "Porcupines", "0!A1": "lighthouse 👩🏽\n雪", "0!B1": -1234.5678, "0!C1": true,
		"0!A2": 46377.0, "0!A2 format": []any{nil, 1.0, []any{5.0, "yyyy-mm-dd"}},
		"0!A450": "123", "0!B450": "=A1", "0!C450": 0.0,
	}
	p.show(values)
	sent := p.shareFields(sheetFields)

	t.Log("a host dies while a save waits")
	release := p.doc.HoldSaves()
	p.two.Do(apply(setCell("0", 4, textCell(`"marmalade"`), "")))
	if !two.In(t).KillHost() {
		t.Error("no host was running")
	}
	release()
	values["0!A4"] = "marmalade"
	p.show(values)

	t.Log("later rows load in pieces")
	p.doc.SetFaults(standin.Faults{PieceBytes: 501})
	p.reloadsAlike()

	t.Log("a formula is refused, and the cells beside it are saved")
	const formula = `[[[[[4,null,null,null,null,1],[1,"="]]],[[[2,"="],[3,null,1]]],"R1]S"]], null, [[[[[0,1,-1,0,1118464],0]]]]`
	p.one.Do(apply(setRow(5, textCell(`"artichoke"`)+`, [null,12,null,0,0], `+numberCell("7"), formula)))
	contains(t, "the notice", p.one.Notice("computed").Text, "formula")
	saved(p.one)
	reload(p.one)
	values["0!A5"], values["0!B5"], values["0!B5 formula"], values["0!C5"] = "artichoke", nil, nil, 7.0
	p.show(values)
	untroubled(t, p.one, p.two)

	file := filepath.Join(t.TempDir(), "sheet.csv")
	rig.Check(t, os.WriteFile(file, []byte(p.export()), 0o600))
	contains(t, "the decrypted export", one.In(t).Run("decrypt", p.doc.URL(), file), "\"lighthouse 👩🏽", ",-1234.5678,TRUE", "artichoke,,7")
	for _, save := range (scene{T: t, docs: docs, doc: p.doc}).sent("/save") {
		contains(t, "a save's type", save.Header.Get("Content-Type"), "multipart/form-data")
	}
	docs.sawNone(t, sent)
	docs.neverSaw(t, "lighthouse", "1234.5678", "Porcupines", "marmalade", "artichoke", "R1]S")
}
