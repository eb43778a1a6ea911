package export

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"inkveil/cipher"
	"inkveil/editor/rawjson"
)

// padOf returns an export in which a link is typed, and then made again.
func padOf(text, firstLink, secondLink, chat string) string {
	n := len(toUnits(text))
	units, total := strconv.FormatInt(int64(n), 36), strconv.FormatInt(int64(n+1), 36)
	entries, next, second := `"1":["url","`+firstLink+`"]`, 2, "*1"
	if secondLink != firstLink {
		entries, next, second = entries+`,"2":["url","`+secondLink+`"]`, 3, "*2"
	}
	atext := func(link string) string {
		return `"atext":{"text":` + string(rawjson.AppendQuoted(nil, text+"\n")) + `,"attribs":"*0` + link + "+" + units + `|1+1"}`
	}
	return fmt.Sprintf(`{"pad:p":{%s,"pool":{"numToAttrib":{"0":["author","a.1"],%s},"nextNum":%d},"head":1,"chatHead":1},`, atext(second), entries, next) +
		`"globalAuthor:a.1":{"name":"编辑","padIDs":"p"},` +
		`"pad:p:revs:0":{"changeset":` + string(rawjson.AppendQuoted(nil, "Z:1>"+units+"*0*1+"+units+"$"+text)) + `,"meta":{"timestamp":1700000000000,` +
		`"pool":{"numToAttrib":{"0":["author","a.1"],"1":["url","` + firstLink + `"]},"attribToNum":{"author,a.1":0,"url,` + firstLink + `":1},"nextNum":2},` + atext("*1") + `}},` +
		`"pad:p:revs:1":{"changeset":"Z:` + total + ">0" + second + "=" + units + `$","meta":{}},` +
		`"pad:p:chat:0":{"text":` + string(rawjson.AppendQuoted(nil, chat)) + `},"pad:p:chat:1":{"text":"请再核对一下"}}`
}

func TestPadExport(t *testing.T) {
	const link, typed, chat = "https://example.org/a", `She said "no" \ twice: `, "a \"line\"\n$"
	stored := padOf(cells(typed)+wide("语😀"), sealed(link), sealedURL(link), sealed(chat))
	want := padOf(typed+"语😀", link, link, chat)
	var escaped strings.Builder
	for _, r := range stored {
		if r < 0x80 {
			escaped.WriteRune(r)
		} else {
			fmt.Fprintf(&escaped, `\u%04x`, r)
		}
	}
	for _, name := range []string{"p.etherpad", "", "p.json", "p.txt", "p.html"} {
		for _, data := range []string{
			stored, byteOrderMark + stored, strings.ReplaceAll(stored, `},"`, "},\r\n  \""), escaped.String(),
			string(encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), stored)),
		} {
			res := mustDecrypt(t, name, data)
			got := strings.NewReplacer(`\u7f16\u8f91`, "编辑", `\u8bf7\u518d\u6838\u5bf9\u4e00\u4e0b`, "请再核对一下").Replace(string(res.Data))
			if got != want || res.Fit != cipher.FitRight || res.Tally.Wide < 3 || res.Tally.Clear != 6 {
				t.Fatalf("%q: %v, %+v\ngot  %s\nwant %s", name, res.Fit, res.Tally, got, want)
			}
		}
	}
}

func TestPadKeepsScriptLinksSealed(t *testing.T) {
	link := sealed("javascript:alert(1)")
	res := mustDecrypt(t, "", padOf(cells("here"), link, link, compact("hi")))
	if want := padOf("here", link, link, "hi"); string(res.Data) != want {
		t.Errorf("got  %s\nwant %s", res.Data, want)
	}
	wantParts(t, strings.Join(res.Notes, "\n"), "stays sealed")
}

func TestEmptiedPadStillShowsAWrongKey(t *testing.T) {
	units := strconv.FormatInt(int64(8*len(sentence)), 36)
	data := []byte(`{"pad:p":{"atext":{"text":"\n"},"pool":{"numToAttrib":{}},"head":1},` +
		`"pad:p:revs:0":{"changeset":"Z:1>` + units + "+" + units + "$" + cells(strings.Repeat(sentence, 8)) + `"},` +
		`"pad:p:revs:1":{"changeset":"Z:` + strconv.FormatInt(int64(8*len(sentence)+1), 36) + "<" + units + "-" + units + `$"}}`)
	for key, want := range map[*cipher.Key]cipher.Fit{testKey(): cipher.FitRight, newKey(2, cipher.Default): cipher.FitWrong} {
		if res, err := Decrypt(key, "", data, Options{}); err != nil || res.Fit != want {
			t.Errorf("got %v, %v; want %v", res.Fit, err, want)
		}
	}
}

func TestDamagedPadIsRefused(t *testing.T) {
	whole := padOf(cells("text"), "#a", "#b", "")
	for _, c := range []struct{ from, to, want string }{
		{whole[200:], "", "Etherpad export"},
		{`"head":1`, `"head":2000000000`, "revision 2 is missing"},
		{`"head":1`, `"head":"1"`, "no pad"},
		{`"head":1`, `"head":-1`, "do not add up"},
		{`"globalAuthor:a.1":{`, `"pad:q":{"atext":{},`, "more than one pad"},
		{`"text":"`, `"text":"x`, "do not add up"},
		{"Z:5>0", "Z:6>0", "revision 1 does not follow"},
		{"Z:5>0", "Z:5>1", "revision 1 is malformed"},
		{"Z:5>0*2", "Z:5>0*9", "does not list"},
		{"Z:1>4", "Z:1>4" + strings.Repeat("*0", 200), "too many attributes"},
		{`"numToAttrib":{"0"`, `"numToAttrib":{"x"`, "list of attributes"},
		{`"chatHead":1`, `"x":` + strings.Repeat("[", 1000), "deeply nested"},
	} {
		_, err := Decrypt(testKey(), "", []byte(strings.Replace(whole, c.from, c.to, 1)), Options{})
		wantError(t, err, c.want)
		wantError(t, err, "export it as HTML")
	}
}

// randomHistory returns edits for testdata/pad.cjs, and the text after each. Their
// offsets ignore cells, as those of someone without the key do.
func randomHistory(rng *rand.Rand, revisions int) (edits *rawjson.Value, texts [][]uint16) {
	edits, stored := rawjson.NewArray(), []uint16{'\n'}
	pair := func(key, value string) *rawjson.Value {
		return rawjson.NewArray(rawjson.NewText(key), rawjson.NewText(value))
	}
	for range revisions {
		at := rng.IntN(len(stored))
		units := rng.IntN(min(len(stored)-at, 7))
		style := []*rawjson.Value{pair("url", sealed("#a")), pair("url", "#a"), pair("url", sealed("#b")), pair("bold", "true"), pair("bold", ""), pair("url", "")}
		edit := rawjson.NewObject().Set("at", rawjson.NewInt(at)).Set("units", rawjson.NewInt(units))
		if rng.IntN(3) == 0 {
			edit.Set("text", must(rawjson.Parse("null"))).Set("attributes", rawjson.NewArray(style[rng.IntN(len(style))]))
		} else {
			word := []string{"a word ", `"$\`, "\n", "x\ny", "😀", "é", ""}[rng.IntN(7)]
			text := toUnits([]func(string) string{cells, cells, wide, verbatim}[rng.IntN(4)](word))
			if strings.Contains(word, "\n") {
				text = toUnits(cells(word))
			}
			edit.Set("text", rawjson.NewUnits(text)).Set("attributes", rawjson.NewArray(pair("author", "a."+strconv.Itoa(rng.IntN(2))), style[rng.IntN(4)]))
			stored = slices.Replace(stored, at, at+units, text...)
		}
		plain, _ := testKey().Decrypt(nil, stored)
		edits.Items, texts = append(edits.Items, edit), append(texts, plain)
	}
	return edits, texts
}

func TestEtherpadsLibraryReplaysADecryptedPad(t *testing.T) {
	const library = "../../e2e/etherpad/node_modules/ep_etherpad-lite/static/js"
	if _, err := os.Stat(library); err != nil {
		t.Skip("Etherpad is not installed; run: make test-deps")
	}
	ask := func(command string, input []byte) string {
		node := exec.Command("node", "testdata/pad.cjs", library, command)
		node.Stdin, node.Stderr = bytes.NewReader(input), os.Stderr
		return string(must(node.Output()))
	}
	edits, want := randomHistory(rand.New(rand.NewPCG(5, 5)), 750)
	res := mustDecrypt(t, "", ask("write", edits.Append(nil)))
	got := must(rawjson.Parse(ask("check", res.Data)))
	for number, text := range want {
		if !slices.Equal(got.At(number).Units(), text) {
			t.Fatalf("revision %d reads %s, want %s", number, got.At(number), rawjson.NewUnits(text))
		}
	}
	if res.Tally.Damaged == 0 || res.Tally.Clear == 0 || bytes.Contains(res.Data, []byte("inkveil1")) {
		t.Errorf("tally %+v, or a link is still sealed", res.Tally)
	}
}
