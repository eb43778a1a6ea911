package export

import "testing"

func wordFontsOf(font string) string {
	return `<w:rFonts w:ascii="` + font + `" w:cs="` + font + `" w:eastAsia="` + font + `" w:hAnsi="` + font + `"/>`
}

func TestDocxGetsItsFontsBack(t *testing.T) {
	paragraph := func(mark, fonts, text string) string {
		return `<w:p><w:pPr><w:rPr>` + mark + `</w:rPr></w:pPr><w:sdt><w:sdtContent><w:r><w:rPr>` + fonts + `<w:b w:val="1"/></w:rPr>` +
			`<w:t xml:space="preserve">` + text + `</w:t></w:r></w:sdtContent></w:sdt></w:p>`
	}
	sans, serif, garamond := wordFontsOf("Arial Unicode MS"), wordFontsOf("Gungsuh"), wordFontsOf("Garamond")
	earlier := `<w:rPrChange><w:rPr>` + serif + `</w:rPr></w:rPrChange>`
	for _, c := range []struct{ mark, fonts, stored, plain, want string }{
		{"", sans, cells("a"), "a", ""},
		{"", serif, compact("Tab 1"), "Tab 1", ""},
		{garamond, serif, cells("a"), "a", garamond},
		{garamond, wordFontsOf("SimSun"), cells("a"), "a", garamond},
		{"", sans, cells("a 语"), "a 语", `<w:rFonts w:eastAsia="Arial Unicode MS"/>`},
		{garamond, serif, cells("한"), "한", `<w:rFonts w:ascii="Garamond" w:cs="Garamond" w:eastAsia="Gungsuh" w:hAnsi="Garamond"/>`},
		{serif, serif, cells("chosen"), "chosen", serif},
		{"", garamond, cells("a"), "a", garamond},
		{"", sans, "clear ✓", "clear ✓", sans},
		{"", `<w:rFonts w:ascii="Gungsuh" title="` + sealed("b") + `"/>`, cells("a"), "a", ""},
		{"", sans + earlier, cells("a"), "a", earlier},
	} {
		got := entryOf(t, mustDecrypt(t, "", docxOf(paragraph(c.mark, c.fonts, c.stored))).Data, "word/document.xml")
		if want := wordPart(paragraph(c.mark, c.want, c.plain)); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func TestPageGetsItsFontsBack(t *testing.T) {
	got := string(mustDecrypt(t, "a.html", withCells(pageStart+`<style>@import url(https://example.org/css?kit=a-b);`+
		`.c0{color:#000000;font-family:"Gungsuh";font-style:normal}.c1{font-family:"Arial Unicode MS"}p{font-family:"Georgia"}</style>`+
		`<p><span class="c0 c9"><a href="#h">‹a›</a></span><span class="c0">‹语›</span><span class="c1">‹한›</span>`+
		`<span style="font-family:&quot;Arial Unicode MS&quot;;color:red">‹b›</span><span style="font-family:Gungsuh">clear</span>`)).Data)
	want := pageStart + `<style>@import url(https://example.org/css?kit=a-b);` +
		`.c0{color:#000000;font-style:normal}.c1{font-family:"Arial Unicode MS"}p{font-family:"Georgia"}</style>` +
		`<p><span class="c0 c9"><a href="#h">a</a></span><span class="c0" style="font-family:&#39;Gungsuh&#39;;">语</span><span class="c1">한</span>` +
		`<span style="color:red">b</span><span style="font-family:Gungsuh">clear</span>`
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestODTGetsItsFontsBack(t *testing.T) {
	const asian = ` style:font-name-asian="Gungsuh1"`
	const all = ` style:font-name="Gungsuh"` + asian + ` style:font-name-complex="Gungsuh1"`
	content := func(fonts, text string) string {
		return `<office:automatic-styles><style:style style:name="T1"><style:text-properties fo:color="#188038"` + fonts + `/></style:style>` +
			`</office:automatic-styles><office:body><text:p><text:span text:style-name="T1"><text:a>` + text + `</text:a></text:span></text:p></office:body>`
	}
	for _, c := range []struct{ stored, plain, want string }{{cells("a"), "a", ""}, {cells("语"), "语", asian}, {"clear", "clear", all}} {
		got := entryOf(t, mustDecrypt(t, "", odtOf(content(all, c.stored))).Data, "content.xml")
		if want := odtPart(content(c.want, c.plain)); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}
