package export

import (
	"fmt"
	"strings"
	"testing"
)

// cssEscaped writes text as Google's style sheets do.
func cssEscaped(text string) string {
	var out strings.Builder
	for _, r := range text {
		if r < 0x80 {
			out.WriteRune(r)
		} else {
			fmt.Fprintf(&out, `\%06x `, r)
		}
	}
	return out.String()
}

func TestDocxListPrefixes(t *testing.T) {
	level := func(format, text, fonts string) string {
		return `<w:lvl w:ilvl="1"><w:numFmt w:val="` + format + `"/><w:lvlText w:val="` + text + `"/><w:rPr>` + fonts + `</w:rPr></w:lvl>`
	}
	for _, seal := range []func(string) string{sealed, compact} {
		data := mustDecrypt(t, "", docxOf("", "word/numbering.xml", wordPart(
			level("decimal", seal(`Witness "%0.%1", 5%`), wordFontsOf("Gungsuh"))+level("bullet", seal("Do %1"), "")+level("decimal", "第%1章", wordFontsOf("Gungsuh"))))).Data
		want := wordPart(level("decimal", "Witness &quot;%1.%2&quot;, 5%", "") + level("bullet", "Do •", "") + level("decimal", "第%1章", wordFontsOf("Gungsuh")))
		if got := entryOf(t, data, "word/numbering.xml"); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func TestODTListPrefixes(t *testing.T) {
	for source, want := range map[string]string{
		`number text:level="2" style:num-suffix="` + compact("Q&A %0.%1)") + `" style:num-format=""`: `number text:level="2" style:num-prefix="Q&amp;A " style:num-suffix=")" style:num-format="1" text:display-levels="2"`,
		`number style:num-prefix="` + sealed("Witness %0") + `" style:num-format="A"`:                `number style:num-prefix="Witness " style:num-suffix="" style:num-format="A" text:display-levels="1"`,
		`number style:num-suffix="` + compact("Note") + `" style:num-format="1"`:                     `number style:num-suffix="Note" style:num-format=""`,
		`bullet style:num-suffix="` + compact("Q") + `" text:bullet-char="ǁ"`:                        `bullet style:num-suffix="Q" text:bullet-char="Q"`,
		`number style:num-prefix="第" style:num-suffix="章"`:                                           `number style:num-prefix="第" style:num-suffix="章"`,
	} {
		wantParts(t, entryOf(t, mustDecrypt(t, "", odtOf("<text:list-level-style-"+source+"/>")).Data, "content.xml"), "<text:list-level-style-"+want+"/>")
	}
}

func TestPageListPrefixes(t *testing.T) {
	const counted = `.lst-kix_a-0>li{counter-increment:lst-ctn-kix_a-0}ol.lst-kix_a-0.start{counter-reset:lst-ctn-kix_a-0 0}`
	const deeper = `.lst-kix_a-1>li:before{content:"" counter(lst-ctn-kix_a-0,upper-roman) "\007ae0  "}`
	for _, seal := range []func(string) string{sealed, compact} {
		for _, c := range []struct {
			prefix, others, content, added string
			guessed                        bool
		}{
			{"Témoin %0:", counted + deeper, `"Témoin " counter(lst-ctn-kix_a-0,upper-roman) ": "`, "", false},
			{"Witness %0", "", `"Witness " counter(lst-ctn-kix_a-0,decimal) " "`, counted, true},
			{"Do %0", "ul.lst-kix_a-0{list-style-type:none}", `"Do • "`, "", false},
			{"\"}</a\\\n", "", `"\000022 \00007d \00003c \00002f a\00005c   "`, "", false},
		} {
			page := func(content, added string) string {
				return pageStart + `<style type="text/css">.lst-kix_a-0>li:before{content:` + content + "}" + added + c.others + "</style>"
			}
			stored, want := page(`"`+cssEscaped(seal(c.prefix))+` "`, ""), page(c.content, c.added)
			res := mustDecrypt(t, "a.html", stored)
			if string(res.Data) != want || len(res.Notes) > 0 != c.guessed {
				t.Errorf("got  %s %q\nwant %s", res.Data, res.Notes, want)
			}
			if got := entryOf(t, mustDecrypt(t, "", zipOf("a.html", stored)).Data, "a.html"); got != want {
				t.Errorf("zipped: got %s", got)
			}
		}
	}
}

func TestPrefixesOpenOnlyInARuleOfTheirOwn(t *testing.T) {
	rule := `.lst-kix_a-0>li:before{content:"` + sealed("secret") + `"}`
	for _, sheet := range []string{
		`p{background:url('/?}` + rule + `')}`, `@import '/?}` + rule + `';`, `p{background:url(/?}` + rule + `)}`, "/*" + rule + "*/",
		strings.Replace(rule, `content:"`, `content:url("`, 1), strings.Replace(rule, "content", "background", 1),
	} {
		page := pageStart + "<style>" + sheet + "</style>"
		if got := string(mustDecrypt(t, "a.html", page).Data); got != page {
			t.Errorf("%s became %s", sheet, got)
		}
	}
}
