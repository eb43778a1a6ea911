package export

import (
	"math/rand/v2"
	"strings"
	"testing"

	"inkveil/cipher"
)

const slidePart = "ppt/slides/slide1.xml"

func slideOf(content string) string {
	return `<p:sld xmlns:p="http://schemas.openxmlformats.org/presentationml/2006/main"` +
		` xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main">` + content + `</p:sld>`
}

func drawnParagraph(runs ...string) string {
	return `<a:p><a:r><a:rPr lang="en"/><a:t>` + strings.Join(runs, `</a:t></a:r><a:r><a:rPr b="1"/><a:t>`) + `</a:t></a:r></a:p>`
}

func pptxOf(content string, more ...string) string {
	return zipOf(append([]string{"ppt/presentation.xml", "<presentation/>", slidePart, slideOf(content)}, more...)...)
}

func TestPptx(t *testing.T) {
	number := `<a:p><a:fld type="slidenum"><a:t>12</a:t></a:fld></a:p>`
	res := mustDecrypt(t, "a.pptx", pptxOf(
		`<p:cNvPr name="图片 1" title="`+sealed("Map")+`" descr="`+sealed(`the "old" <port>`)+`"/>`+
			drawnParagraph(cutAt(wide("语 & x"), 2))+
			`<a:tbl><a:tr><a:tc><a:txBody>`+drawnParagraph(cells("cell"))+`</a:txBody></a:tc></a:tr></a:tbl>`+
			`<a:prstTxWarp/>`+drawnParagraph(sealed("word\nart"))+`<a:buChar char="`+compact("→")+`"/>`+number,
		"ppt/notesSlides/notesSlide1.xml", slideOf(drawnParagraph(cells("say this"))),
		"ppt/slideLayouts/slideLayout1.xml", `<sldLayout matchingName="`+compact("Ours")+`"><cSld name="`+sealed("OURS")+`"/></sldLayout>`,
		"ppt/comments/comment1.xml", `<cmLst><cm><text>`+sealed("too long?")+`</text></cm><cm><text>请再核对一下</text></cm></cmLst>`,
		"ppt/comments/modernComment_1.xml", slideOf(`<p:cm>`+drawnParagraph(cutAt("请"+sealed("why"), 9))+`</p:cm>`),
		"ppt/slides/_rels/slide1.xml.rels", `<Relationships><Relationship Type="r/hyperlink" Target="`+sealedURL("https://example.org/?a&b")+`"/>`+
			`<Relationship Type="r/hyperlink" Target="`+sealedURL("file:///bin/sh")+`"/><Relationship Type="r/image" Target="`+sealedURL("https://example.org/i")+`"/></Relationships>`,
	))

	wantParts(t, entryOf(t, res.Data, slidePart),
		`name="图片 1" title="Map" descr="the &quot;old&quot; &lt;port&gt;"`, drawnParagraph("语", " &amp; x"), drawnParagraph("cell"),
		`<a:t>word</a:t></a:r><a:br/><a:r><a:rPr lang="en"/><a:t>art</a:t>`, `char="→"`, number)
	wantParts(t, allText(t, res.Data), ">say this<", `matchingName="Ours"><cSld name="OURS"`, "<text>too long?<", "请再核对一下", "请why",
		`Target="https://example.org/?a&amp;b"`, `hyperlink" Target="https://sealed.invalid/`, `image" Target="https://sealed.invalid/`)
	if res.Fit != cipher.FitRight || res.Tally.Clear != 0 || len(res.Notes) != 1 {
		t.Errorf("%v, %+v, %q", res.Fit, res.Tally, res.Notes)
	}
}

func TestRunsOfASlideMayBeCutAnywhere(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	var want, slide string
	for range 200 {
		plain, runs := randomRuns(rng)
		want, slide = want+plain, slide+drawnParagraph(runs...)
	}
	if got := textOfXML(t, entryOf(t, mustDecrypt(t, "", pptxOf(slide)).Data, slidePart)); got != want {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestOtherOpenDocumentKinds(t *testing.T) {
	content := odtPart("<draw:frame><text:p>" + cells("a slide") + "</text:p></draw:frame>")
	wantParts(t, allText(t, mustDecrypt(t, "", zipOf("mimetype", openDocument+"presentation", "content.xml", content)).Data), ">a slide<")
	_, err := Decrypt(testKey(), "", []byte(zipOf("mimetype", openDocument+"spreadsheet", "content.xml", content)), Options{})
	wantError(t, err, "download it again as .xlsx")
}
