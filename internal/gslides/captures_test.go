package gslides

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"testing"
	"unicode"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
)

func TestRealHistoriesGoOutAndBack(t *testing.T) {
	for _, year := range []string{"2017", "2026"} {
		data, err := os.ReadFile("../../../shared/captures/slides-changelog-" + year + ".json")
		if errors.Is(err, fs.ErrNotExist) {
			t.Skip("the captures are not in ../shared")
		} else if err != nil {
			t.Fatal(err)
		}
		for _, narrow := range []int{alwaysNarrow, alwaysWide, 40} {
			t.Run(fmt.Sprint(year, "/", narrow), func(t *testing.T) { replayHistory(t, parse(t, string(data)), newEnv(t, narrow)) })
		}
	}
}

func replayHistory(t *testing.T, history *rawjson.Value, env editor.Env) {
	snapshot := history.Get("chunkedSnapshot")
	start := strings.TrimSuffix(snapshot.At(0).String()[1:], "]")
	writer, _ := openPage(t, env, start)
	reader, _ := openPage(t, env, start)
	var all []string
	log := rawjson.NewArray()
	for _, row := range history.Get("changelog").Items {
		stored := writer.roundTrip(row.At(0).String())
		expectNoText(t, row.At(0), stored)
		all = append(all, stored.At(0).String())
		if got := reader.others(stored.At(0).String()).At(0); !same(got, row.At(0)) || reader.last.Clear > 0 {
			t.Fatalf("got  %s\nwant %s\nin clear: %q", got, row.At(0), reader.last.ClearRuns)
		}
		log.Items = append(log.Items, rawjson.NewArray(append([]*rawjson.Value{stored.At(0)}, row.Items[1:]...)...))
		if len(all)%40 == 0 {
			writer.killHost(len(all)%80 == 0)
		}
	}

	late, _ := openPage(t, env, start+","+strings.Join(all, ","))
	expect(t, late.texts(), fmt.Sprint(writer.texts()))
	body := guard + rawjson.NewObject().Set("chunkedSnapshot", snapshot).Set("changelog", log).String()
	shown := late.must(editor.Traffic{Kind: editor.Response, URL: testDeck + "/revisions/load", Body: body}).Body
	if !same(parse(t, shown[len(guard):]).Get("changelog"), history.Get("changelog")) {
		t.Error("the version history differs")
	}
}

// expectNoText goes by the commands' types alone, so that it does not share a mistake with the tables.
func expectNoText(t *testing.T, plain, stored *rawjson.Value) {
	t.Helper()
	var walk func(v *rawjson.Value, visit func(ty int, v *rawjson.Value))
	walk = func(v *rawjson.Value, visit func(int, *rawjson.Value)) {
		if ty, hasType := v.At(0).Int(); hasType && ty != groupType {
			visit(ty, v)
			return
		}
		for _, item := range v.Items {
			walk(item, visit)
		}
	}
	walk(stored, func(ty int, v *rawjson.Value) {
		for _, unit := range v.At(4).Units() {
			if ty == insertType && !cipher.IsSymbol(unit) && unit != '\n' && !unicode.Is(unicode.Co, rune(unit)) {
				t.Errorf("text in clear: %s", v)
			}
		}
	})
	walk(plain, func(ty int, v *rawjson.Value) {
		for i, text := range screen.Strings(v) {
			if (ty == 44 && i > 0 || strings.Contains(text, " ")) && ty != insertType && strings.Contains(stored.String(), text) {
				t.Errorf("%q is in clear", text)
			}
		}
	})
}
