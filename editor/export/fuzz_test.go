package export

import (
	"bytes"
	"encoding/csv"
	"strings"
	"testing"
	"unicode/utf8"

	"inkveil/cipher"
)

// Whatever is accepted as text must come back as that text.
func FuzzText(f *testing.F) {
	for _, seed := range []string{"a\r\nb", "\xFF\xFEa\x00", "M\xFCller", "\x00\x00\x00a", "<meta charset=gbk>\xD6\xD0"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		stored, err := Encrypt(testWriter().Encrypt, "", data, Options{})
		if err != nil {
			return
		}
		want := fromUnits(must(ReadText(data, Options{})))
		got := string(mustDecrypt(t, "", string(stored.Data)).Data)
		if got != want && got != byteOrderMark+want {
			t.Errorf("got %q, want %q", got, want)
		}
	})
}

func FuzzMarkup(f *testing.F) {
	f.Add(withCells("> # **‹a ›***‹b›*`‹c›` ![" + sealed("d") + "](" + sealedURL("#e") + ` "f")` + "\n```\n‹g›\n```\n[h]: <i>"))
	f.Add(withCells(`<p><title>‹a›</title><a href="` + sealedURL("#b") + `">‹c›&#x4e00;</a><script>‹d›`))
	f.Add(withCells(`<style>.a{font-family:Gungsuh}.lst-b-0>li:before{content:"` + sealed("%0") + `"}</style><span class=a>‹c›</span><span class=a>‹语›`))
	f.Fuzz(func(t *testing.T, source string) {
		for _, name := range []string{"a.md", "a.html"} {
			res, err := Decrypt(testKey(), name, []byte(source), Options{})
			if err != nil {
				continue
			}
			if !utf8.Valid(res.Data) {
				t.Errorf("%s: invalid UTF-8 in %q", name, res.Data)
			}
			clear := !strings.ContainsFunc(source, func(r rune) bool { return r >= utf8.RuneSelf || r < '\n' })
			if clear && res.Fit != cipher.FitRight && len(symbolsOf(fromUnits(res.Stored))) == 0 && string(res.Data) != source {
				t.Errorf("%s: %q has no ciphertext, but became %q", name, source, res.Data)
			}
		}
	})
}

// Whatever a collaborator types or seals must add no element to the page.
func FuzzTypedMarkdown(f *testing.F) {
	f.Add("[a](javascript:b)", "<script>")
	f.Add("1. `", "](c)\n\n# d")
	f.Fuzz(func(t *testing.T, typed, comment string) {
		typed = strings.Map(func(r rune) rune { return max(r, ' ') }, typed)
		source := " " + cells(typed) + "[x]" + sealed(comment) + "\n" + cells(typed)
		page := render(t, mustDecrypt(t, "a.md", source).Data)
		if strings.Contains(strings.NewReplacer("<p>", "", "</p>", "", "<br>", "").Replace(page), "<") {
			t.Errorf("%q and %q made %s", typed, comment, page)
		}
	})
}

// A part that is accepted must still be well formed.
func FuzzOfficeParts(f *testing.F) {
	f.Add(wordParagraph(cells(" a"), sealed("b\n")) + `<w:p><w:instrText>HYPERLINK ` + sealedURL("#c") + `</w:instrText><a descr="` + sealed("d") + `"/></w:p>`)
	f.Add(`<text:p><![CDATA[` + cells("a  b") + `]]><text:s/><text:a href='` + sealedURL("#c") + `'>` + wide("d") + `</text:a></text:p>`)
	f.Add(`<w:p><w:r><w:rPr>` + wordFontsOf("Gungsuh") + `</w:rPr><w:t>` + cells("a") + `</w:t></w:r></w:p><w:lvl><w:lvlText w:val="` + sealed("%0") + `"/></w:lvl>`)
	f.Add(`<automatic-styles><style name="a"><text-properties font-name="Gungsuh"/></style></automatic-styles>` +
		`<text:p style-name="a">` + cells("b") + `</text:p><list-level-style-number num-suffix="` + sealed("%0") + `"/>`)
	f.Fuzz(func(t *testing.T, content string) {
		if strings.Contains(content, "<?xml") { // the checker below reads UTF-8 only
			return
		}
		for part, data := range map[string]string{"word/document.xml": docxOf(content), "content.xml": odtOf(content)} {
			if res, err := Decrypt(testKey(), "", []byte(data), Options{}); err == nil {
				textOfXML(t, entryOf(t, res.Data, part))
			}
		}
	})
}

// A pad that is accepted must come out as one whose revisions add up.
func FuzzPad(f *testing.F) {
	f.Add(padOf(cells("a")+wide("b"), sealed("#c"), sealed("#c"), sealed("d")))
	f.Add(`{"pad:p":{"atext":{"text":"휅a\n"},"pool":{"numToAttrib":{"0":["b",""]}},"head":1},` +
		`"pad:p:revs:0":{"changeset":"Z:1>4*0+4$휅一一一"},"pad:p:revs:1":{"changeset":"Z:5<2*0=1-3+1$a"}}`)
	f.Fuzz(func(t *testing.T, source string) {
		if res, err := Decrypt(testKey(), "p.etherpad", []byte(source), Options{}); err == nil && kindOf("", source) == padText {
			mustDecrypt(t, "p.etherpad", string(res.Data))
		}
	})
}

// Whatever is sealed in a field or a list's prefix must stay inside it.
func FuzzSealedText(f *testing.F) {
	f.Add("a,\"b\n")
	f.Add(`%0"}</style>\`)
	f.Fuzz(func(t *testing.T, text string) {
		table := mustDecrypt(t, "a.csv", "a,"+compact(text)+",b\n").Data
		if rows, err := csv.NewReader(bytes.NewReader(table)).ReadAll(); err != nil || len(rows) != 1 || len(rows[0]) != 3 {
			t.Errorf("%q made %q, %v", text, table, err)
		}
		const start, end = pageStart + "<style>", "</style>"
		page := string(mustDecrypt(t, "a.html", start+`ul.lst-a-0{}.lst-a-0>li:before{content:"`+compact(text)+`"}.last{}`+end).Data)
		rules := styleRules(strings.TrimSuffix(strings.TrimPrefix(page, start), end), 0)
		if len(rules) < 3 || rules[len(rules)-1].selector != ".last" || cssContent.FindString(rules[1].declarations) != rules[1].declarations {
			t.Errorf("%q made %s", text, page)
		}
	})
}

func FuzzArchive(f *testing.F) {
	f.Add([]byte(docxOf(wordParagraph(cells("a")), "word/media/", "")))
	f.Add([]byte(odtOf("")))
	f.Fuzz(func(t *testing.T, data []byte) {
		res, err := Decrypt(testKey(), "", data, Options{})
		if err == nil && binaryFormat(data) == zipArchive && len(unzip(res.Data).File) != len(unzip(data).File) {
			t.Error("entries were lost")
		}
	})
}

func BenchmarkDecrypt(b *testing.B) {
	line := cells(sentence)
	lines := 1_000_000 / len(sentence)
	for name, data := range map[string]string{
		"a.txt":  strings.Repeat(line+"\n", lines),
		"a.md":   strings.Repeat("**"+line+"**\n", lines),
		"a.html": strings.Repeat("<p>"+references(line)+"</p>", lines),
		"a.docx": docxOf(strings.Repeat(wordParagraph(line), lines)),
		"a.odt":  odtOf(strings.Repeat("<text:p>"+line+"</text:p>", lines)),
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				must(Decrypt(testKey(), name, []byte(data), Options{}))
			}
		})
	}
}
