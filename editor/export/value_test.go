package export

import (
	"bytes"
	"encoding/csv"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/unicode/norm"

	"inkveil/cipher"
	"inkveil/internal/sheetvalue"
)

func sealedValue(v sheetvalue.Value) string { return must(sheetvalue.Seal(testKey(), "", v)) }

func textValue(text string) string {
	return sealedValue(sheetvalue.Value{Kind: sheetvalue.Text, Text: text})
}

func numberValue(kind sheetvalue.Kind, n float64) string {
	return sealedValue(sheetvalue.Value{Kind: kind, Number: n})
}

func booleanValue(b bool) string {
	return sealedValue(sheetvalue.Value{Kind: sheetvalue.Boolean, Bool: b})
}

func TestFieldsOfASpreadsheet(t *testing.T) {
	for _, c := range []struct{ stored, want string }{
		{numberValue(sheetvalue.Number, -1234567.25), "-1234567.25"},
		{numberValue(sheetvalue.Number, 1e21), "1E+21"},
		{numberValue(sheetvalue.Number, math.Copysign(0, -1)), "0"},
		{`"` + numberValue(sheetvalue.Number, 7) + `"`, "7"},
		{" " + numberValue(sheetvalue.Number, -7) + " ", "-7"},
		{numberValue(sheetvalue.Date, 46095), "2026-03-14"},
		{numberValue(sheetvalue.Date, 46095.5), "2026-03-14 12:00:00"},
		{numberValue(sheetvalue.Date, -1), "1899-12-29"},
		{numberValue(sheetvalue.Date, 1e15), "1000000000000000"},
		{numberValue(sheetvalue.DateTime, 45621.70761614583), "2024-11-25 16:58:58.035"},
		{numberValue(sheetvalue.Time, 14.5/24), "14:30:00"},
		{numberValue(sheetvalue.Time, -1.5), "-36:00:00"},
		{booleanValue(true), "TRUE"},
		{booleanValue(false), "FALSE"},
		{textValue("语 😀"), "语 😀"},
		{textValue("a\xed\xa0\xbd"), "a\uFFFD"},
		{textValue("Ng, \"A\"\r\nb"), "\"Ng, \"\"A\"\"\r\nb\""},
		{textValue("a;=b()"), `"a;=b()"`},
		{textValue("007"), `"007"`},
		{textValue("true"), `"true"`},
		{textValue(""), `""`},
		{textValue("=1+1"), "'=1+1"},
		{textValue("-5"), "'-5"},
		{textValue("+44 20"), "'+44 20"},
		{textValue("@a"), "'@a"},
		{textValue(" =a"), "' =a"},
		{textValue("\ta"), "\"'\ta\""},
		{textValue("\ra"), "\"'\ra\""},
		{compact("=a"), "'=a"},
		{norm.NFD.String(textValue("decomposed")), "decomposed"},
		{"=A1&" + textValue("b"), "'=A1&b"},
		{`"=F(""a"")"`, `"'=F(""a"")"`},
		{"-5", "-5"},
		{"请再核对一下", "请再核对一下"},
	} {
		for name, separator := range map[string]string{"a.csv": ",", "a.tsv": "\t", "": ","} {
			res := mustDecrypt(t, name, textValue("x")+separator+c.stored+separator+"\r\n")
			if want := "x" + separator + c.want + separator + "\r\n"; string(res.Data) != want || res.Fit != cipher.FitRight {
				t.Errorf("%q: got %q, %v; want %q", name, res.Data, res.Fit, want)
			}
			if isNoted := strings.Contains(strings.Join(res.Notes, ""), "apostrophe"); isNoted != strings.Contains(c.want, "'") {
				t.Errorf("%q has the notes %q", c.want, res.Notes)
			}
		}
	}
}

func TestCellsInClearAreCounted(t *testing.T) {
	if tally := mustDecrypt(t, "a.csv", textValue("x")+",-5,\"a,\"\"\",中文\n").Tally; tally != (cipher.Tally{Clear: 7}) {
		t.Errorf("got %+v", tally)
	}
}

func TestValuesOpenInASpreadsheetsWebPage(t *testing.T) {
	page := zipOf("a.html", "<table><tr><td>"+numberValue(sheetvalue.Number, -2.5)+"</td><td>"+textValue("<b>")+"</td></tr></table>")
	wantParts(t, allText(t, mustDecrypt(t, "", page).Data), "<td>-2.5</td><td>&lt;b&gt;</td>")
}

func TestSpreadsheetUnderAnotherKey(t *testing.T) {
	token := textValue("a")
	for name, data := range map[string]string{"a.csv": token + "," + token, "a.xlsx": xlsxOf("", token)} {
		res, err := Decrypt(newKey(2, cipher.Default), name, []byte(data), Options{})
		if err != nil || res.Fit != cipher.FitWrong || !slices.Contains(res.Sealed, token) {
			t.Errorf("%s: %v, %q, %v", name, res.Fit, res.Sealed, err)
		}
	}
}

func TestNumbersComeBackExactly(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	for range 500 {
		n := rng.NormFloat64() * math.Pow(10, float64(rng.IntN(80)-40))
		if got, err := strconv.ParseFloat(string(mustDecrypt(t, "a.csv", numberValue(sheetvalue.Number, n)).Data), 64); err != nil || got != n {
			t.Errorf("%v became %v, %v", n, got, err)
		}
	}
}

// A text stays one field, and no formula.
func FuzzSheetField(f *testing.F) {
	f.Add("=a,\"b\n")
	f.Add(" -1")
	f.Fuzz(func(t *testing.T, text string) {
		if len(text) > sheetvalue.MaxText {
			return
		}
		table := mustDecrypt(t, "a.csv", "a,"+textValue(text)+",b\n").Data
		rows, err := csv.NewReader(bytes.NewReader(table)).ReadAll()
		if err != nil || len(rows) != 1 || len(rows[0]) != 3 || strings.IndexAny(rows[0][1], "=+-@\t\r") == 0 {
			t.Errorf("%q made %q, %v", text, table, err)
		}
	})
}
