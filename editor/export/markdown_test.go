package export

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/yuin/goldmark"
	gfm "github.com/yuin/goldmark/extension"
	renderer "github.com/yuin/goldmark/renderer/html"

	"inkveil/internal/effort"
)

// A trusting reader: raw HTML and every kind of link get through.
var markdownReader = goldmark.New(
	goldmark.WithExtensions(gfm.Table, gfm.Strikethrough, gfm.Footnote),
	goldmark.WithRendererOptions(renderer.WithUnsafe()),
)

func render(t *testing.T, markdown []byte) string {
	t.Helper()
	var out strings.Builder
	if err := markdownReader.Convert(markdown, &out); err != nil {
		t.Fatal(err)
	}
	return strings.TrimSuffix(out.String(), "\n")
}

// withCells encrypts what template has between ‹ and ›.
func withCells(template string) string {
	return regexp.MustCompile(`‹[^›]*›`).ReplaceAllStringFunc(template, func(s string) string { return cells(strings.Trim(s, "‹›")) })
}

func TestMarkdown(t *testing.T) {
	head, tail := cutAt(wide("语"), 2)
	for _, c := range []struct{ source, want string }{
		{"# ‹Plan #›\r\n\r\n* ‹one›  \r\n  1. ‹2. two›", "# Plan \\#\r\n\r\n* one  \r\n  1. 2\\. two"},
		{"**‹Note: ›**‹read›*‹ this›*", "**Note:** read *this*"},
		{"**‹so.›**‹then›", "**so.**&#116;hen"},
		{"**" + head + "**" + tail + "‹ x›", "**语** x"},
		{"‹a ›" + head + "**" + tail + "**", "a 语"},
		{"‹    four›  \n‹- five›", "&#32;   four  \n\\- five"},
		{"| ‹a|b› | `‹c|d›` |\n| :-- | --: |", "| a\\|b | `c\\|d` |\n| :-- | --: |"},
		{"`‹a*`b›` and \\*clear\\* &copy; snake_case", "``a*`b`` and \\*clear\\* &copy; snake_case"},
		{"```go\n‹a<b›\n‹```›\n```\n‹*›", "````go\na<b\n```\n````\n\\*"},
		{"‹Look!›[‹here›](" + sealedURL("https://example.org/a (b)") + ")", "Look\\![here](https://example.org/a%20%28b%29)"},
		{"[a]‹(javascript:x)›", "[a]\\(javascript:x)"},
		{"![" + sealed("a [map]") + "][image1] ![港口的照片](a.png)\n\n[image1]: <data:image/png;base64,AA==>", "![a \\[map\\]][image1] ![港口的照片](a.png)\n\n[image1]: <data:image/png;base64,AA==>"},
		{"‹x›[^1]\n\n[^1]: " + sealed("one\n# two"), "x[^1]\n\n[^1]: one<br># two"},
		{"# ‹Plan› {#丂丄}\n[‹Plan›](#丂丄)", "# Plan {#丂丄}\n[Plan](#丂丄)"},
		{"<div>‹<img onerror=x>›</div>", "<div>&lt;img onerror=x\\></div>"},
	} {
		if got := string(mustDecrypt(t, "a.md", withCells(c.source)).Data); got != c.want {
			t.Errorf("%q:\ngot  %q\nwant %q", c.source, got, c.want)
		}
	}
}

func TestUnformattedMarkdownWarnsOfLiveMarkup(t *testing.T) {
	wantParts(t, strings.Join(mustDecrypt(t, "a.md", cells("<script>x</script>")).Notes, ""), "nothing in it was escaped")
}

// An independent reader must find the typed text, and no markup but emphasis.
func TestEmphasisMayBeCutAnywhere(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	emphasis := regexp.MustCompile(`</?(?:p|em|strong|del)>|<!---->`)
	for range effort.Rounds(2000) {
		plain, runs := randomRuns(rng)
		source := " " // marks the file as an export
		for i, r := range runs {
			delimiter := ""
			if i%2 == len(runs)%2 {
				delimiter = []string{"*", "**", "***", "~~"}[rng.IntN(4)]
			}
			source += delimiter + r + delimiter
		}
		markdown := mustDecrypt(t, "a.md", source).Data
		page := emphasis.ReplaceAllString(render(t, markdown), "")
		if got := pageText(t, "<p>"+page); strings.Contains(page, "<") || strings.TrimSpace(got) != strings.TrimSpace(plain) {
			t.Fatalf("%q reads %q, want %q", markdown, page, plain)
		}
	}
}
