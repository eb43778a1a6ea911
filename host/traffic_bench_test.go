package host

import (
	"fmt"
	"io"
	"net/url"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/editors"
	"inkveil/editor/rawjson"
	"inkveil/state"
)

// A benchHost takes a frame to its reply as Serve does, without the pipe or a keychain.
type benchHost struct {
	b    *testing.B
	page *session
}

func forBenchSchemes(b *testing.B, run func(*testing.B, *document)) {
	for _, params := range []cipher.Params{cipher.Default, {Scheme: cipher.Greedy}, {Scheme: cipher.Sealed}} {
		name, _ := editors.Locate(firstDoc)
		key, err := cipher.New([32]byte{7}, params)
		if err != nil {
			b.Fatal(err)
		}
		ledger, _ := state.Open(b.TempDir()).Ledger(name.String(), key)
		b.Run(string(params.Scheme), func(b *testing.B) { run(b, &document{name: name, key: key, ledger: ledger}) })
	}
}

func newBenchHost(b *testing.B, d *document) *benchHost {
	b.ReportAllocs()
	adapter, _ := editors.For(d.name)
	env := editor.Env{Key: d.key, Ledger: d.ledger, Allowed: d.marked}
	page := &session{server: &server{out: io.Discard}, protected: true, document: d, adapter: adapter.Open(d.name.ID, env)}
	return &benchHost{b, page}
}

func (h *benchHost) handle(frame string) {
	r, err := parseRequest([]byte(frame))
	if err != nil {
		h.b.Fatal(err)
	}
	answer, err := h.page.traffic(r)
	if v, _ := answer.fields.(verdict); err != nil || v.Action != "rewritten" {
		h.b.Fatal(v, err)
	}
	h.page.server.send(r.ID, answer)
}

func benchText(characters int) string {
	const paragraph = "On 14 March the committee found that three payments had gone to a company which nobody could name. "
	return strings.Repeat(strings.Repeat(paragraph, 5)+"\n", characters/len(paragraph)/5+1)[:characters]
}

func benchStored(d *document, characters int) string {
	return rawjson.FromUnits(d.key.NewWriter(nil).Encrypt(nil, rawjson.ToUnits(benchText(characters))))
}

func trafficFrame(kind, method, path, more, body string) string {
	const query = "?sid=0123456789abcdef&token=AC4w5Vh0:1700000000000&vc=1&c=1&w=1&flr=0&includes_info_params=true&tab=t.0"
	return `{"op":"traffic","kind":"` + kind + `","method":"` + method + `","url":"` + firstDoc + path + query + `",` + more +
		`"body":` + rawjson.NewText(body).String() + `,"id":7,"session":1,"v":1,"deadline":20000}`
}

func loadFrame(stored string) string {
	return trafficFrame("load", "", "/edit", "", loadOf(firstDoc, stored)["body"].(string))
}

func saveFrame(request int, typed string) string {
	const headers = `"headers":[["X-Same-Domain","1"],["Content-Type","application/x-www-form-urlencoded;charset=utf-8"]],"binary":false,`
	bundles := fmt.Sprintf(`[{"commands":[{"ty":"is","ibi":1,"s":%s}],"sid":"s","reqId":%d}]`, rawjson.NewText(typed), request)
	return trafficFrame("request", "POST", "/save", headers, "rev=1&bundles="+url.QueryEscape(bundles))
}

func rowFrame(revision int, stored string) string {
	payload := fmt.Sprintf(`[[1,[0,1,{"c":[[{"ty":"is","ibi":1,"s":%s},1,"user",%d,"t",1,null,null,false]]}]]]`, rawjson.NewText(stored), revision)
	return trafficFrame("response", "GET", "/bind", `"stream":true,`, fmt.Sprint(rawjson.CountUnits(payload), "\n", payload))
}

func forBenchSizes(b *testing.B, sizes []int, run func(b *testing.B, d *document, characters int)) {
	forBenchSchemes(b, func(b *testing.B, d *document) {
		for _, characters := range sizes {
			b.Run(fmt.Sprint(characters), func(b *testing.B) { run(b, d, characters) })
		}
	})
}

func BenchmarkHostOpen(b *testing.B) {
	forBenchSizes(b, []int{10_000, 100_000, 1_000_000}, func(b *testing.B, d *document, characters int) {
		frame := loadFrame(benchStored(d, characters))
		for b.Loop() {
			newBenchHost(b, d).handle(frame)
		}
	})
}

// benchEdits hands a page its frames, and starts over with a new page when they run out.
func benchEdits(b *testing.B, d *document, characters int, frame func(i int) string) {
	load, frames := loadFrame(benchStored(d, 1000)), make([]string, 100_000/max(characters, 100))
	for i := range frames {
		frames[i] = frame(i)
	}
	var h *benchHost
	for i := 0; b.Loop(); i = (i + 1) % len(frames) {
		if i == 0 {
			b.StopTimer()
			h = newBenchHost(b, d)
			h.handle(load)
			b.StartTimer()
		}
		h.handle(frames[i])
	}
}

func BenchmarkHostSave(b *testing.B) {
	forBenchSizes(b, []int{1, 1_000, 100_000}, func(b *testing.B, d *document, characters int) {
		// Falling numbers keep each save from building on one that has not landed.
		benchEdits(b, d, characters, func(i int) string { return saveFrame(1000-i, benchText(characters)) })
	})
}

func BenchmarkHostReceive(b *testing.B) {
	forBenchSizes(b, []int{1, 1_000, 100_000}, func(b *testing.B, d *document, characters int) {
		stored := benchStored(d, characters)
		benchEdits(b, d, characters, func(i int) string { return rowFrame(i+2, stored) })
	})
}
