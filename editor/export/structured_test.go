package export

import (
	"encoding/csv"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

var structuredFiles = []struct{ name, source string }{
	{"a.json", `{"title": "‹a "b"›"}`},
	{"a.json", `{"title": "\u4e00\u4e01"}`},
	{"a.json", "[\r\n  {\"title\": \"‹a\\›"},
	{"a.jsonc", "// saved\n{\"title\": \"‹a›\"}"},
	{"dirty.db", `{"key":"a","val":"‹"›"}` + "\n" + `{"key":"b"}`},
	{"a.xml", `<?xml version="1.0"?><note>‹a < b›</note>`},
	{"a.XML", `<note to="‹"›"/>`},
	{"a.svg", `<svg xmlns="http://www.w3.org/2000/svg"><text>‹&›</text></svg>`},
	{"a.yaml", "---\n# notes\ntitle: ‹a: b›\nitems:\n  - ‹#›\n"},
	{"a.toml", "[notes]\ntitle = \"‹\"›\"\n"},
	{"a.ics", "BEGIN:VCALENDAR\r\nSUMMARY:‹a;b›\r\n"},
	{"a.tex", `\documentclass{article} ‹100%›`},
}

func TestStructuredFilesAreRefused(t *testing.T) {
	for _, c := range structuredFiles {
		for _, name := range []string{c.name, "", "a.enc"} {
			_, err := Decrypt(testKey(), name, []byte(withCells(c.source)), Options{})
			wantError(t, err, "copy the ciphertext alone into a .txt file")
		}
	}
	for _, c := range []struct{ name, source string }{
		{"a.txt", `{"title": "‹a›"}`}, {"a.md", `["‹a›"]`}, {"a.txt", `<?xml version="1.0"?><a>‹a›</a>`}, {"a.sql", "INSERT '‹it's›'"}, {"a.yml", compact("a: b")},
	} {
		_, err := Decrypt(testKey(), c.name, []byte(withCells(c.source)), Options{})
		wantError(t, err, "could break")
	}
}

func TestStructuredFilesEncryptedWholeComeBack(t *testing.T) {
	for _, c := range append(structuredFiles[:len(structuredFiles):len(structuredFiles)], []struct{ name, source string }{
		{"a.csv", "a,\"b\"\r\n"}, {"a.tsv", "a\t\"b\n1\t2\n"}, {"p.etherpad", padOf("a", "#b", "#b", "c")},
	}...) {
		stored := must(Encrypt(testWriter().Encrypt, c.name, []byte(c.source), Options{}))
		for _, name := range []string{c.name, ""} {
			if got := string(mustDecrypt(t, name, string(stored.Data)).Data); got != c.source {
				t.Errorf("got %q, want %q", got, c.source)
			}
		}
	}
}

func TestTextWithSomeInClearIsNotTakenForData(t *testing.T) {
	for _, c := range []struct{ name, source string }{
		{"", "[1] ‹a, \"b\"›"}, {"", "Hello, all. ‹a, b›\n"}, {"", "Note: ‹a: b›\n"}, {"", "todo: ‹a›\n‹b›\n"}, {"", "\t1. ‹\"a\"›\n\t2. ‹b›\n"},
		{"", "a,b\n‹c›,‹d›\n"}, {"a.txt", "a,b\n‹c,›,‹d›\n"}, {"a.txt", "title: ‹a: b›"}, {"notes.v1.2", "‹a›\n1. ‹b›"},
	} {
		if got, want := string(mustDecrypt(t, c.name, withCells(c.source)).Data), strings.NewReplacer("‹", "", "›", "").Replace(c.source); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestTables(t *testing.T) {
	for _, c := range []struct{ name, source, want string }{
		{"a.csv", "name,note\r\n‹Ng, A.›,\"‹a \"b\"› \"\"c\"\"\"\r\n‹x›,\r\n", "name,note\r\n\"Ng, A.\",\"a \"\"b\"\" \"\"c\"\"\"\r\nx,\r\n"},
		{"a.csv", "sum;note\n1,5;‹a;b›\n2,5;‹c,d›\n", "sum;note\n1,5;\"a;b\"\n2,5;c,d\n"},
		{"a.tsv", "id\tnote\n1\t" + compact("a\tb\nc") + "\n", "id\tnote\n1\t\"a\tb\nc\"\n"},
		{"a.csv", "‹a,›,‹b›", `"a,",b`},
	} {
		if got := string(mustDecrypt(t, c.name, withCells(c.source)).Data); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
		_, err := Decrypt(testKey(), "", []byte(withCells(c.source)), Options{})
		wantError(t, err, "ends in .csv")
	}
	wantParts(t, strings.Join(mustDecrypt(t, "a.csv", "a,"+cells("=1+1")).Notes, ""), "formula")
}

func TestTablesKeepTheirFields(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for _, separator := range separators {
		var source strings.Builder
		var want [][]string
		writer := csv.NewWriter(&source)
		writer.Comma = separator
		for range 100 {
			plain, runs := randomRuns(rng)
			want = append(want, []string{plain, "in \"clear\"\n" + plain + separators})
			_ = writer.Write([]string{strings.Join(runs, ""), "in \"clear\"\n" + cells(plain) + sealed(separators)})
		}
		writer.Flush()
		reader := csv.NewReader(strings.NewReader(string(mustDecrypt(t, "a.csv", source.String()).Data)))
		reader.Comma = separator
		if got, err := reader.ReadAll(); err != nil || !slices.EqualFunc(got, want, slices.Equal) {
			t.Errorf("%q: got %q, %v; want %q", separator, got, err, want)
		}
	}
}
