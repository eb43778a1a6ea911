package export

import (
	"strings"
	"testing"

	"inkveil/cipher"
)

func compact(text string) string { return testKey().Seal(text, cipher.AsCompact) }

func TestTokensOpenInEveryFormat(t *testing.T) {
	const label = "Tab 语"
	for _, seal := range []func(string) string{sealed, compact} {
		token := seal(label)
		head, tail := cutAt(cells("a")+wide("b")+token+token+wide("c")+cells("d"), 9)
		const beside = "ab" + label + label + "cd"
		for _, c := range []struct{ name, data, want string }{
			{"a.txt", head + tail + "\n[a]" + token, beside + "\n[a]" + label},
			{"a.md", "# " + references(head) + tail, "# " + beside},
			{"a.md", "![" + references(token) + `](a.png "` + references(token) + `")`, "![" + label + `](a.png "` + label + `")`},
			{"a.md", "[" + token + "](#a) `" + token + "`", "[" + label + "](#a) `" + label + "`"},
			{"a.md", seal("*a*"), `\*a\*`},
			{"a.csv", "a," + head + tail, "a," + beside},
			{"a.html", "<p>" + references(head+tail), "<p>" + beside},
			{"a.html", "<title>" + references(token) + `</title><img alt="` + references(token) + `">`, label + `</title><img alt="` + label + `">`},
			{"", zipOf("a.html", `<div><a id="cmnt1"></a>`+references("请"+token)), "请" + label},
			{"", docxOf(wordParagraph(references(head + tail))), beside},
			{"", docxOf("<w:comment>" + wordParagraph(cutAt("请"+token, 5)) + "</w:comment>"), "请" + label},
			{"", docxOf(`<wp:docPr descr="` + references(token) + `"/>`), `descr="` + label},
			{"", docxOf(`<w:dropDownList w:lastValue="` + token + `"><w:listItem w:displayText="` + token + `"/></w:dropDownList>`), label + `"><w:listItem w:displayText="` + label},
			{"", docxOf(`<v:textpath string="` + token + `"/><w:alias w:val="` + token + `"/>`), label + `"/><w:alias w:val="` + label},
			{"", odtOf("<text:p>" + references(head+tail) + "</text:p>"), "ab" + label + label + "cd"},
			{"", odtOf("<office:annotation><text:p>请" + token + "</text:p></office:annotation><svg:desc>" + references(token) + "</svg:desc>"), "请" + label + "</text:p></office:annotation><svg:desc>" + label},
		} {
			res := mustDecrypt(t, c.name, c.data)
			wantParts(t, allText(t, res.Data), c.want)
			if res.Fit != cipher.FitRight || res.Tally.Damaged > 0 || len(res.Notes) > 0 {
				t.Errorf("%q: %v, %+v, %q", c.want, res.Fit, res.Tally, res.Notes)
			}
		}
	}
}

func TestAnotherKeysCompactTokenIsNotReadAsCells(t *testing.T) {
	token := newKey(2, cipher.Default).Seal("note", cipher.AsCompact)
	res := mustDecrypt(t, "a.txt", cells("a")+token+cells("b"))
	if string(res.Data) != "a"+token+"b" {
		t.Errorf("got %q", res.Data)
	}
	wantParts(t, strings.Join(res.Notes, ""), "1 sealed field")
}
