package export

import (
	"encoding/xml"
	"errors"
	"io"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

const odtType = "application/vnd.oasis.opendocument.text"

func wordPart(content string) string {
	return `<?xml version="1.0" encoding="UTF-8"?><w:document xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"` +
		` xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main">` + content + `</w:document>`
}

func wordParagraph(runs ...string) string {
	return "<w:p><w:r><w:t>" + strings.Join(runs, "</w:t></w:r><w:r><w:rPr><w:b/></w:rPr><w:t>") + "</w:t></w:r></w:p>"
}

func docxOf(content string, more ...string) string {
	return zipOf(append([]string{"word/document.xml", wordPart(content)}, more...)...)
}

func odtPart(content string) string {
	return `<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0" xmlns:text="` + odfText + `">` +
		content + `</office:document-content>`
}

func odtOf(content string, more ...string) string {
	return zipOf(append([]string{"mimetype", odtType, "content.xml", odtPart(content)}, more...)...)
}

// textOfXML returns the character data of a well-formed part, with text:s spelled out.
func textOfXML(t *testing.T, part string) string {
	t.Helper()
	var text strings.Builder
	for decoder := xml.NewDecoder(strings.NewReader(part)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return text.String()
		}
		if err != nil {
			t.Fatalf("%v in %s", err, part)
		}
		switch token := token.(type) {
		case xml.CharData:
			text.Write(token)
		case xml.StartElement:
			if token.Name == (xml.Name{Space: odfText, Local: "s"}) {
				n, _ := strconv.Atoi(attribute(token, "c"))
				text.WriteString(strings.Repeat(" ", max(n, 1)))
			}
		}
	}
}

func TestDocx(t *testing.T) {
	fieldHead, fieldTail := cutAt(` HYPERLINK "`+sealedURL(`https://example.org/"q"`)+`" \h`, 40)
	cellHead, cellTail := cutAt(wide("语"), 1)
	styles := wordPart(`<w:style w:styleId="标题"><w:name w:val="标题 1"/></w:style>`)
	data := mustDecrypt(t, "a.docx", docxOf(
		withCells(`<w:p><w:r><w:rPr><w:rFonts w:eastAsia="宋体"/></w:rPr><w:t>‹ a<b ›</w:t></w:r>`+
			`<w:ins w:author="编辑"><w:r><w:t xml:space='default'>‹new›</w:t></w:r></w:ins>`+
			`<w:del><w:r><w:delText>‹old›</w:delText></w:r></w:del><w:r><w:t>clear &#233;</w:t><w:t/></w:r></w:p>`+
			`<w:tbl><w:tr><w:tc>`+wordParagraph("‹cell›")+`</w:tc></w:tr></w:tbl>`+
			`<w:p><w:r><w:t>`+cellHead+`</w:t><w:txbxContent><a:p><a:t>‹box›</a:t></a:p></w:txbxContent><w:t>`+cellTail+`</w:t></w:r></w:p>`+
			`<w:p><wp:docPr name="图片 1" descr='`+sealed("it's\na <map>")+`'/>`+
			`<w:instrText>`+fieldHead+`</w:instrText><w:instrText>`+fieldTail+`</w:instrText><w:fldChar/></w:p>`),
		"word/header1.xml", wordPart(wordParagraph(cells("header"))),
		"word/footnotes.xml", wordPart(wordParagraph(cells("footnote"))),
		"word/comments.xml", wordPart(`<w:comment>`+wordParagraph(cutAt(sealed("one\r\ntwo\x00\xFF"), 20))+wordParagraph("请再核对一下")+`</w:comment>`),
		"word/_rels/document.xml.rels", `<Relationships><Relationship Type="r/hyperlink" Target="`+sealedURL("https://example.org/?a&b")+`"/></Relationships>`,
		"word/styles.xml", styles,
	)).Data

	const kept = `<w:t xml:space="preserve">`
	wantParts(t, entryOf(t, data, "word/document.xml"),
		`<w:rFonts w:eastAsia="宋体"/></w:rPr>`+kept+` a&lt;b </w:t>`,
		`<w:ins w:author="编辑"><w:r>`+kept+`new</w:t>`,
		`<w:delText xml:space="preserve">old</w:delText>`,
		`<w:t>clear &#233;</w:t><w:t/>`,
		kept+`cell</w:t>`,
		kept+`语</w:t><w:txbxContent><a:p><a:t>box</a:t></a:p></w:txbxContent>`+kept+`</w:t>`,
		`name="图片 1" descr='it&#39;s&#10;a &lt;map&gt;'`,
		`> HYPERLINK "https://example.org/%22q%22" \h</w:instrText><w:instrText xml:space="preserve"></w:instrText>`)
	wantParts(t, entryOf(t, data, "word/header1.xml"), ">header<")
	wantParts(t, entryOf(t, data, "word/footnotes.xml"), ">footnote<")
	wantParts(t, entryOf(t, data, "word/comments.xml"), "one</w:t><w:br/>"+kept+"two\uFFFD\uFFFD</w:t>", "请再核对一下")
	wantParts(t, entryOf(t, data, "word/_rels/document.xml.rels"), `Target="https://example.org/?a&amp;b"`)
	if got := entryOf(t, data, "word/styles.xml"); got != styles {
		t.Errorf("styles became %s", got)
	}
}

func TestPartInUTF16(t *testing.T) {
	part := strings.Replace(wordPart(wordParagraph(cells("é"))), "UTF-8", "UTF-16", 1)
	stored := encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), part)
	data := mustDecrypt(t, "", zipOf("word/document.xml", string(stored))).Data
	if got := textOfXML(t, entryOf(t, data, "word/document.xml")); got != "é" {
		t.Errorf("got %q", got)
	}
}

func TestODT(t *testing.T) {
	head, tail := cutAt(wide("😀"), 5)
	data := mustDecrypt(t, "a.odt", odtOf(
		withCells(`<text:h text:style-name="标题">‹ a   b & c ›</text:h>`+
			`<text:p>`+head+`<office:annotation><dc:creator>编辑</dc:creator><text:p>`+sealed("one\n two\t\uFFFF")+`</text:p>`+
			`<text:p>请再核对一下</text:p></office:annotation><text:span>`+tail+`‹!›</text:span><text:date>三月</text:date></text:p>`+
			`<text:deletion><text:p>‹old›</text:p></text:deletion>`+
			`<text:p><text:note><text:note-citation>一</text:note-citation><text:note-body><text:p>‹footnote›</text:p></text:note-body></text:note>`+
			`<text:a xlink:href="`+sealedURL("https://example.org/")+`">‹link›</text:a><draw:frame><svg:desc>`+sealed("a  map")+`</svg:desc></draw:frame></text:p>`),
		"styles.xml", odtPart(`<style:font-face style:name="宋体"/><style:footer><text:p>`+cells("footer")+`</text:p></style:footer>`),
		"Object 1/content.xml", `<math xmlns="`+mathML+`"><mi>`+cells("x")+`</mi><mo>`+cells("<")+`</mo></math>`,
	)).Data

	wantParts(t, entryOf(t, data, "content.xml"),
		`<text:h text:style-name="标题"><text:s/>a<text:s text:c="3"/>b &amp; c<text:s/></text:h>`,
		`<text:p>😀<office:annotation><dc:creator>编辑</dc:creator><text:p>one<text:line-break/><text:s/>two<text:tab/>`+"\uFFFD</text:p>",
		`<text:p>请再核对一下</text:p></office:annotation><text:span>!</text:span><text:date>三月</text:date>`,
		`<text:deletion><text:p>old</text:p>`,
		`>一</text:note-citation><text:note-body><text:p>footnote<`,
		`xlink:href="https://example.org/">link<`,
		`<svg:desc>a  map<`)
	wantParts(t, entryOf(t, data, "styles.xml"), `"宋体"`, ">footer<")
	wantParts(t, entryOf(t, data, "Object 1/content.xml"), "<mi>x</mi><mo>&lt;</mo>")
}

func TestRunsMayBeCutAnywhere(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	var want, word, open string
	for range 300 {
		plain, runs := randomRuns(rng)
		want += plain
		word += wordParagraph(runs...)
		open += "<text:p><text:span>" + strings.Join(runs, "</text:span><text:span>") + "</text:span></text:p>"
	}
	for part, data := range map[string]string{"word/document.xml": docxOf(word), "content.xml": odtOf(open)} {
		if got := textOfXML(t, entryOf(t, mustDecrypt(t, "", data).Data, part)); got != want {
			t.Errorf("%s:\ngot  %q\nwant %q", part, got, want)
		}
	}
}
