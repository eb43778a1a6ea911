package export

import (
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
