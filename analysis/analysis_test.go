package analysis

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"golang.org/x/net/html"

	"inkveil/cipher"
	"inkveil/internal/effort"
)

func units(text string) []uint16 { return utf16.Encode([]rune(text)) }

func analyze(t *testing.T, text string, opts Options) *Report {
	t.Helper()
	r, err := Analyze(t.Context(), units(text), opts)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func (r *Report) row(s cipher.Scheme) SchemeReport {
	return r.Schemes[slices.Index(cipher.Schemes(), s)]
}

func TestReportSeparatesWeakSchemesFromStrong(t *testing.T) {
	var steps []int
	r := analyze(t, readFile(t, "../cipher/testdata/technical.txt"), Options{
		Limit: 2000, Progress: func(done, total int) { steps = append(steps, total-done) },
	})
	if want := []int{6, 5, 4, 3, 2, 1, 0}; !slices.Equal(steps, want) {
		t.Errorf("progress left %v to do, want %v", steps, want)
	}
	if r.Lang != "en" || r.Analyzed != 2000 || !strings.Contains(strings.Join(r.Notes, " "), "Only the first 2,000 of") {
		t.Errorf("language %s, %d characters, notes %q", r.Lang, r.Analyzed, r.Notes)
	}
	if s := r.row(cipher.Substitution); s.Read.Letters < 0.9 || s.Repeated < 0.9 || s.Revealed < 0.8 || s.Wear.Level != cipher.WearWeak {
		t.Errorf("substitution: %+v, read %+v", s, s.Read)
	}
	near(t, "the entropy under substitution", r.row(cipher.Substitution).Entropy, r.Entropy, 0.1)
	for _, scheme := range []cipher.Scheme{cipher.Fresh, cipher.Sealed} {
		s := r.row(scheme)
		if s.Read.Letters > r.Guessing+0.03 || s.Read.Words > 0.01 || s.Repeated > 0.01 || s.Revealed > 0.01 {
			t.Errorf("%s: %+v, read %+v", scheme, s, s.Read)
		}
		near(t, "the entropy with no repeats", s.Entropy, math.Log2(2000), 0.05)
	}
}

func TestLanguageIsDetected(t *testing.T) {
	effort.Slow(t)
	for _, lang := range []string{"de", "ru"} {
		if r := analyze(t, readFile(t, "../cipher/testdata/"+lang+".txt"), Options{}); r.Lang != lang || len(r.Notes) > 0 {
			t.Errorf("%s was taken for %s, with notes %q", lang, r.Lang, r.Notes)
		}
	}
	r := analyze(t, readFile(t, "../cipher/testdata/fr.txt"), Options{Lang: "en"})
	if len(r.Notes) != 1 || !strings.Contains(r.Notes[0], "does not read like prose") {
		t.Errorf("French under the English solver has the notes %q", r.Notes)
	}
}

func TestLineEndsDoNotChangeTheReport(t *testing.T) {
	effort.Slow(t)
	const text = "The meeting is on Tuesday.\nBring the second set of accounts.\n"
	want := analyze(t, text, Options{Lang: "en"})
	if got := analyze(t, strings.ReplaceAll(text, "\n", "\r\n"), Options{Lang: "en"}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestOddTextsGiveWholeReports(t *testing.T) {
	effort.Slow(t)
	for _, text := range []string{"a", "7", "😀", "今天的会议改到下午三点。", strings.Repeat("a", 700)} {
		r := analyze(t, text, Options{Lang: "en", Curve: true})
		if (r.Schemes[0].Read == nil) != (r.Letters == 0) || len(r.Notes) == 0 {
			t.Errorf("%.9q: %d letters, read %+v, notes %q", text, r.Letters, r.Schemes[0].Read, r.Notes)
		}
		var out strings.Builder
		if err := errors.Join(r.WriteTable(&out), r.WriteHTML(&out, "odd"), json.NewEncoder(&out).Encode(r)); err != nil {
			t.Errorf("%.9q: %v", text, err)
		}
		if strings.Contains(out.String(), "NaN") || strings.Contains(out.String(), "Inf") {
			t.Errorf("%.9q: the report holds something that is not a number", text)
		}
	}
}

func TestRefusals(t *testing.T) {
	key, err := cipher.New([32]byte{}, cipher.Default)
	if err != nil {
		t.Fatal(err)
	}
	prose := units(readFile(t, "../cipher/testdata/technical.txt"))
	for want, test := range map[string]struct {
		text []uint16
		opts Options
	}{
		"no text":            {units(" \r\n\t"), Options{}},
		"already ciphertext": {key.NewWriter(nil).Encrypt(nil, prose), Options{}},
		"sealed":             {prose, Options{Lang: "zh"}},
		"limit":              {prose, Options{Limit: MaxLimit + 1}},
	} {
		if _, err := Analyze(t.Context(), test.text, test.opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Analyze(ctx, prose, Options{Lang: "en"}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled analysis returned %v", err)
	}
}

func TestPageIsSelfContainedAndKeepsTextAsText(t *testing.T) {
	const markup = `</title></svg><script>alert("Tuesday")</script><img src=x>&amp;`
	var out strings.Builder
	r := analyze(t, strings.Repeat(markup, 5), Options{Lang: "en", Curve: true, Paper: true})
	if err := r.WriteHTML(&out, "<script>&.txt"); err != nil {
		t.Fatal(err)
	}
	root, err := html.Parse(strings.NewReader(out.String()))
	if err != nil {
		t.Fatal(err)
	}
	elements, texts := map[string]int{}, map[string]bool{}
	for node := range root.Descendants() {
		if node.Type == html.TextNode {
			texts[node.Data] = true
			continue
		}
		elements[node.Data]++
		for _, attribute := range node.Attr {
			if attribute.Key == "src" || attribute.Key == "href" || strings.HasPrefix(attribute.Key, "on") {
				t.Errorf("<%s> has the attribute %s", node.Data, attribute.Key)
			}
		}
	}
	if elements["script"]+elements["img"] > 0 || elements["figure"] != 6 || elements["circle"] != 12 {
		t.Errorf("the page has the elements %v", elements)
	}
	if !texts["<script>&.txt"] || !texts["<"] || !texts["&"] {
		t.Error("the file's name or its characters are not shown as they are")
	}
	if page := out.String(); strings.Contains(page, "Tuesday") || !strings.Contains(page, "counts of the characters") || !strings.Contains(page, "55,264") {
		t.Error("the page holds a word of the text, or does not say what it holds")
	}
}
