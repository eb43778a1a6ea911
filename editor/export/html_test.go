package export

import (
	"math/rand/v2"
	"net/url"
	"strings"
	"testing"

	"golang.org/x/net/html"
)

const pageStart = `<html><head><meta content="text/html; charset=UTF-8" http-equiv="content-type">`

// references writes text as Google's web page export does.
func references(text string) string {
	var out strings.Builder
	for _, r := range text {
		out.WriteString(reference(r))
	}
	return out.String()
}

func redirect(target string) string {
	return "https://www.google.com/url?q=" + url.QueryEscape(target) + "&amp;sa=D&amp;ust=1"
}

// pageText returns the text that a browser's parser finds in source.
func pageText(t *testing.T, source string) string {
	t.Helper()
	root, err := html.Parse(strings.NewReader(strings.TrimPrefix(source, byteOrderMark)))
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	for n := range root.Descendants() {
		if n.Type == html.TextNode {
			text.WriteString(n.Data)
		}
	}
	return text.String()
}

func TestWebPage(t *testing.T) {
	page := func(text func(string) string, link, alt, comment string) string {
		return pageStart + `<title>会议记录</title><style>.c1{font-family:"宋体"}</style></head><body CLASS=c0>` +
			`<h1 id="h.1"><span style="font-family:'微软雅黑'">` + text("Plan") + `</span></h1><p>clear&nbsp;&eacute;</p>` +
			`<table><tr><td><a class="c2" href="` + link + `">` + text("naïve 😀") + `</a></td></tr></table>` +
			`<img alt="` + alt + `" src="images/image1.png"/><img alt="港口的照片">` +
			`<div><p><a href="#cmnt_ref1" id="cmnt1">[a]</a><span>` + comment + `</span></p><p>请再核对一下</p></div></body></html>`
	}
	stored := page(func(s string) string { return references(cells(s)) },
		redirect(sealedURL("https://example.org/?a=1&b=2")), sealed(`a "map"`), sealed("<i>Is</i> it\nso?"))
	want := page(func(s string) string { return s },
		"https://example.org/?a=1&amp;b=2", "a &#34;map&#34;", "&lt;i&gt;Is&lt;/i&gt; it<br>so?")

	if got := string(mustDecrypt(t, "a.html", stored).Data); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	zipped := mustDecrypt(t, "a.zip", zipOf("Plan.html", stored, "images/image1.png", "\x89PNG", "__MACOSX/._Plan.html", "\x00\x05"))
	if entryOf(t, zipped.Data, "Plan.html") != want || entryOf(t, zipped.Data, "images/image1.png") != "\x89PNG" {
		t.Error("the zipped page differs")
	}
}

func TestPageKeepsSpacesAndItsEncoding(t *testing.T) {
	got := string(mustDecrypt(t, "a.html", "<meta charset=windows-1252><p>tr\xE8s "+references(cells("a  ő"))).Data)
	if want := byteOrderMark + `<meta charset=utf-8><p>très a<span style="white-space:pre-wrap">  </span>ő`; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestSealedCommentCannotEndAnHTMLComment(t *testing.T) {
	got := string(mustDecrypt(t, "a.html", "<!-- "+sealed("--><script>")+" -->").Data)
	if want := "<!-- --&gt;&lt;script&gt; -->"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestNothingInAPageComesAlive(t *testing.T) {
	for _, source := range []string{
		"<script>" + cells("alert(1)") + "</script>",
		"<style>" + sealed("</style><script>") + "</style>",
		`<p onclick="` + sealed("alert(1)") + `">`,
		`<img src="` + sealedURL("https://example.org/seen") + `">`,
		`<a href="https://example.org/?q=` + sealed("secret") + `">`,
		`<a href="` + redirect("https://example.org/") + `">`,
	} {
		if got := string(mustDecrypt(t, "a.html", pageStart+source).Data); got != pageStart+source {
			t.Errorf("%s became %s", source, got)
		}
	}
}

func TestOnlyHarmlessLinksOpen(t *testing.T) {
	for target, opens := range map[string]bool{
		"https://example.org/a": true, "mailto:desk@example.org": true, "#heading=h.1": true, "/document/d/1/edit": true,
		"javascript:alert(1)": false, "JaVa\tScript:alert(1)": false, "\x01javascript:alert(1)": false,
		"javascript&colon;alert(1)": false, "data:text/html,x": false, "file:///etc/hosts": false,
		`\\host\share`: false, "//host/share": false, "ms-word:ofe": false,
	} {
		token := sealedURL(target)
		for _, data := range []string{
			`<p><a href="` + token + `">x</a>`,
			"[x](" + token + ")",
			"# \n[x]: " + token,
			"# <" + token + ">",
			docxOf(`<w:p><w:fldSimple w:instr='HYPERLINK "` + token + `"'/></w:p>`),
			odtOf(`<text:p><text:a xlink:href="` + token + `"/></text:p>`),
		} {
			res := mustDecrypt(t, "", data)
			got := allText(t, res.Data)
			if strings.Contains(got, token) == opens || strings.Contains(got, target) != opens {
				t.Errorf("%q: got %s", target, got)
			}
			if noted := strings.Contains(strings.Join(res.Notes, ""), "stays sealed"); noted == opens {
				t.Errorf("%q: notes %q", target, res.Notes)
			}
		}
	}
}

func TestSpansMayBeCutAnywhere(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		plain, runs := randomRuns(rng)
		source := "<p>"
		for _, r := range runs {
			source += "<span><b>" + references(r) + "</b></span>"
		}
		if got := pageText(t, string(mustDecrypt(t, "a.html", source).Data)); got != plain {
			t.Fatalf("got %q, want %q", got, plain)
		}
	}
}
