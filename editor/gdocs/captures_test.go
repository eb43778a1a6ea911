package gdocs

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/effort"
	"inkveil/standin/ot"
)

func readCapture(t *testing.T, name string) *rawjson.Value {
	return parse(t, readShared(t, "captures/"+name))
}

func eachScheme(t *testing.T, test func(*testing.T, editor.Env)) {
	for _, scheme := range cipher.Schemes() {
		params := cipher.Params{Scheme: scheme}
		if scheme.NeedsLanguage() {
			params.Lang = "en"
		}
		t.Run(string(scheme), func(t *testing.T) { test(t, newEnv(t, params)) })
	}
}

func TestCapturedChunkGoesOutAndBack(t *testing.T) {
	effort.Slow(t)
	chunk := readCapture(t, "docs-chunk-2026.json").Get("chunk").String()
	eachScheme(t, func(t *testing.T, env editor.Env) { outAndBack(t, env, chunk) })
}

// ownChunk has what the captures have, for checkouts without them.
const ownChunk = `[{"ty":"is","ibi":1,"s":"Notes 字😀 *#-\n*\n-\n\u0010\u0012\u001cone\n\u0011\ue907"},
	{"ty":"as","st":"text","si":3,"ei":9,"sm":{"ts_bd":true,"ts_ff":"Arial"}},
	{"ty":"as","st":"link","si":7,"ei":7,"sm":{"lnks_link":{"ulnk_url":"https://example.com/source"}}},
	{"ty":"ae","et":"inline","id":"i.0","epm":{"ee_eo":{"eo_ad":"the source"}}},{"ty":"te","id":"i.0","spi":15},
	{"ty":"ae","et":"bookmark","id":"id.b","epm":{}},{"ty":"te","id":"id.b","spi":11},
	{"ty":"as","st":"horizontal_rule","si":17,"ei":17,"sm":{}},{"ty":"as","st":"paragraph","si":28,"ei":28,"sm":{"ps_il":0.0}}]`

func TestOwnChunkGoesOutAndBack(t *testing.T) {
	eachScheme(t, func(t *testing.T, env editor.Env) { outAndBack(t, env, parse(t, ownChunk).String()) })
}

func outAndBack(t *testing.T, env editor.Env, chunk string) {
	stored := openPage(t, env, "").save(1, "s", 0, chunk)
	checkStored(t, env, parse(t, chunk), stored)
	reader := newPage(t, env)
	if sameCommands(t, reader.load(2, stored.String()).At(0), parse(t, chunk)); reader.inClear > 0 {
		t.Errorf("%d placeholders are taken for text in clear", reader.inClear)
	}
	sameCommands(t, newPage(t, env).load(0, `{"chunk":`+stored.String()+`,"revision":2}`).At(0).Get("chunk"), parse(t, chunk))
}

func TestCapturedChangelogGoesOutAndBack(t *testing.T) {
	capture := readCapture(t, "docs-changelog-2017.json")
	eachScheme(t, func(t *testing.T, env editor.Env) {
		writer, history := newPage(t, env), parse(t, capture.String())
		writer.load(0, "[]")
		plain, stored := rawjson.NewArray(), rawjson.NewArray()
		for i, row := range history.Get("changelog").Items {
			original := row.At(0)
			row.Items[0] = writer.save(i, "s", i, "["+original.String()+"]").At(0)
			sameCommands(t, writer.receive(rowOf(row.At(0).String(), i+1, "s", i)).At(0).At(0), original)
			plain.Items, stored.Items = append(plain.Items, original), append(stored.Items, row.At(0))
		}
		if checkStored(t, env, plain, stored); writer.inClear > 0 {
			t.Errorf("%d placeholders are taken for text in clear", writer.inClear)
		}

		result := writer.must(editor.Traffic{Kind: editor.Response, URL: testDoc + "/revisions/load", Body: guard + history.String()})
		sameCommands(t, parse(t, strings.TrimPrefix(result.Body, guard)), capture)
	})
}

// sameCommands compares exactly, but for how a string's characters are escaped.
func sameCommands(t *testing.T, got, want *rawjson.Value) {
	t.Helper()
	respell := func(v *rawjson.Value) string {
		v = parse(t, v.String())
		eachString(v, "", func(_ string, s *rawjson.Value) { *s = *rawjson.NewText(s.Text()) })
		return v.String()
	}
	if got, want := respell(got), respell(want); got != want {
		at := 0
		for at < min(len(got), len(want)) && got[at] == want[at] {
			at++
		}
		t.Fatalf("differs at byte %d:\ngot  %.120s\nwant %.120s", at, got[max(at-40, 0):], want[max(at-40, 0):])
	}
}

// eachString visits the strings of a value, each with the nearest key that is no wrapper.
func eachString(v *rawjson.Value, name string, visit func(string, *rawjson.Value)) {
	if v.Kind() == rawjson.String {
		visit(name, v)
	}
	for i, item := range v.Items {
		if v.Kind() == rawjson.Object && v.Keys[i] != "cv" && v.Keys[i] != "opValue" {
			eachString(item, v.Keys[i], visit)
		} else {
			eachString(item, name, visit)
		}
	}
}

func build(t testing.TB, commands *rawjson.Value) *ot.Document {
	t.Helper()
	doc := ot.NewDocument()
	if err := doc.Apply(parseCommands(t, commands.String())...); err != nil {
		t.Fatal(err)
	}
	return doc
}

func parseCommands(t testing.TB, list string) []ot.Command {
	t.Helper()
	commands, err := ot.ParseCommands([]byte(list))
	if err != nil {
		t.Fatal(err)
	}
	return commands
}

// checkStored checks, with the stand-in's model and without the position map,
// that the server has no text and that each style and entity is on the same cell.
func checkStored(t *testing.T, env editor.Env, plainCommands, storedCommands *rawjson.Value) {
	t.Helper()
	eachString(storedCommands, "", func(name string, v *rawjson.Value) {
		p, listed := properties[name]
		if _, isSealed := env.Key.Unseal(v.Text()); listed && p.form == nil && !isSealed && !p.text.Passes(v.Text()) {
			t.Errorf("%s is in clear", name)
		}
	})
	plain, stored := build(t, plainCommands), build(t, storedCommands)
	text, units := plain.Units(""), stored.Units("")
	offset := 0
	for i := 0; i <= len(text); i++ {
		width := 1
		want := plain.Marks("", i+1)
		if i < len(text) {
			width = cipher.CellLen(units[offset:])
			if got, _ := env.Key.Decrypt(nil, units[offset:offset+width]); got[0] != text[i] {
				t.Fatalf("unit %d reads as %x", i, got)
			}
			isPlaceholder := text[i] == '-' && want.Style("horizontal_rule") != "" ||
				text[i] == '*' && slices.ContainsFunc(plain.Entities(""), func(e ot.Entity) bool {
					return e.Position == i+1 && e.Type == "inline"
				})
			isStructure := cipher.IsStructure(text[i]) || text[i] >= 0xE000 && text[i] <= 0xF8FF
			// The changelog deletes its images' entities and leaves their stars.
			if passed := !cipher.IsSymbol(units[offset]); passed != (isStructure || isPlaceholder) && (text[i] != '*' || len(plain.Entities("")) > 0) {
				t.Fatalf("unit %d, %x: passed in clear = %v", i, text[i], passed)
			}
		}
		for k := range width {
			got := stored.Marks("", offset+k+1)
			if k > 0 {
				maps.DeleteFunc(want, func(key, _ string) bool { return strings.Contains(key, `"te"`) })
			}
			if unsealed, _ := env.Key.UnsealAll(fmt.Sprint(got)); unsealed != fmt.Sprint(want) {
				t.Fatalf("unit %d is marked\n%s\nwant\n%v", i, unsealed, want)
			}
			want = maps.Clone(want)
		}
		offset += width
	}
	if offset != len(units)+1 {
		t.Errorf("the server has %d units, want %d", len(units), offset-1)
	}
}
