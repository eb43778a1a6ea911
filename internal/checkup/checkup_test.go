package checkup

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/cookbook"
	"inkveil/internal/har"
	"inkveil/internal/har/hartest"
	"inkveil/internal/recipe"
	"inkveil/internal/replay"
)

// A tab collects the traffic of a page.
type tab struct {
	page   string
	load   int
	events []har.Event
}

func (b *tab) add(kind editor.Kind, resource, method, address, body string, headers ...[2]string) *tab {
	traffic := editor.Traffic{Kind: kind, Method: method, URL: address, Body: body, Headers: headers}
	b.events = append(b.events, har.Event{Traffic: traffic, Load: b.load, Page: b.page, Type: resource})
	return b
}

func (b *tab) exchange(resource, method, address, body, answer string, headers ...[2]string) *tab {
	return b.add(editor.Request, resource, method, address, body, headers...).add(editor.Response, resource, method, address, answer)
}

func (b *tab) open(html string) *tab {
	if len(b.events) > 0 {
		b.load++
	}
	return b.exchange(har.Document, "GET", b.page, "", html)
}

func (b *tab) check(t testing.TB, o Options) (*Result, error) {
	rec, err := har.Read(bytes.NewReader(hartest.File(b.events)), nil)
	if err != nil {
		t.Fatal(err)
	}
	return Recording(rec, o)
}

// report returns all that would be printed, in both forms.
func (b *tab) report(t *testing.T, o Options, want Verdict, parts ...string) string {
	t.Helper()
	r, err := b.check(t, o)
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := errors.Join(r.Print(&out), json.NewEncoder(&out).Encode(r)); err != nil {
		t.Fatal(err)
	}
	report := strings.Join(strings.Fields(out.String()), " ")
	for _, part := range append(parts, `"verdict":"`+string(want)) {
		if !strings.Contains(report, part) {
			t.Errorf("the report lacks %q:\n%s", part, &out)
		}
	}
	return report
}

const (
	docID = "1ExampleExampleExampleExampleExampleExample0"
	doc   = "https://docs.google.com/document/d/" + docID
	// This has the spelling of Google's own page.
	docsPage = `<!DOCTYPE html><title>DOCS_warmStartDocumentLoader.endLoad()</title>
<script nonce="n">_docs_flag_initialData={"docs-a":1.0,"info_params":"{\"token\":\"AC4w:17\",\"ouid\":118}"}; var quote = /'/;</script>
<script nonce="n">var config = {'docid': 'x', title: 'it\x27s DOCS_modelChunk = 1'}; DOCS_warmStartDocumentLoader = app.getLoader();</script>
<script nonce="n">DOCS_warmStartDocumentLoader.startLoad( %[1]d.0 ,'AB\x3d', 2147483647 , 0.0 ,[2147483647,"AAE="], now(1, 2) , null ); var DOCS_modelChunk;</script>
<script nonce="n">DOCS_modelChunk = {"chunk":[{"ty":"is","ibi":1,"s":%[2]s}],"revision":%[1]d}; DOCS_modelChunkLoadStart = new Date().getTime();
 timing().increment('mp', DOCS_modelChunkLoadStart - start); DOCS_warmStartDocumentLoader.loadModelChunk(DOCS_modelChunk); DOCS_modelChunk = undefined;</script>
<script nonce="n">DOCS_warmStartDocumentLoader.endLoad();</script>`
	ourSession = "1a2b3c4d5e6f7a8b"
)

func openDoc(text string) *tab { return (&tab{page: doc + "/edit?tab=t.0"}).reload(1, text) }

func (b *tab) reload(revision int, text string) *tab {
	return b.open(fmt.Sprintf(docsPage, revision, rawjson.NewText(text)))
}

func insert(at int, text string) string { return fmt.Sprintf(`{"ty":"is","ibi":%d,"s":%q}`, at, text) }

func change(revision int, session, command string) string {
	return fmt.Sprintf(`{"c":[[%s,1,"7",%d,%q,%[2]d]]}`, command, revision, session)
}

// save has a command made the next revision, which comes in the reply unless another is given.
func (b *tab) save(base int, command string, reply ...string) *tab {
	address, _, _ := strings.Cut(b.page, "/edit")
	body := url.Values{"rev": {fmt.Sprint(base)}, "bundles": {fmt.Sprintf(`[{"commands":[%s],"sid":%q,"reqId":%d}]`, command, ourSession, base+1)}}
	reply = append(reply, `{"ackMessages":[`+change(base+1, ourSession, command)+`]}`)
	return b.exchange(har.XHR, "POST", address+"/save?id="+docID+"&token=AC4w%3A17&ouid=118", body.Encode(), ")]}'\n"+reply[0])
}

func TestThePageIsReadAsItsHookSeesIt(t *testing.T) {
	settings, load := readGooglePage(docs, fmt.Sprintf(docsPage, 3, `"a\u003c\\\"\n\ud83d é"`))
	if got := settings[0].Get("info_params").String(); got != `{"token":"AC4w:17","ouid":"118"}` {
		t.Errorf("the parameters are %s", got)
	}
	if load.Get("start").String() != `["AB="]` || load.Get("revision").String() != "3.0" || load.Get("ended").String() != "true" ||
		load.Get("chunks").At(0).Get("chunk").At(0).Get("s").Text() != "a<\\\"\n\xed\xa0\xbd é" {
		t.Errorf("the load is %s", load)
	}
}

func TestDocsWithAChannelThatWasReadAsItGrew(t *testing.T) {
	b, stream := openDoc("one"), ""
	for i, c := range []string{change(2, ourSession, insert(4, "😀")), change(3, "ffff", insert(1, "é ")), change(4, ourSession, insert(8, "two"))} {
		frame := fmt.Sprintf(`[[%d,[0,1,%s]]]`, i, c)
		stream += fmt.Sprint(rawjson.CountUnits(frame), "\n", frame)
	}
	b.add(editor.Request, har.XHR, "GET", doc+"/bind?id="+docID, "")
	b.save(1, insert(4, "😀"), "{}").save(3, insert(8, "two"), "{}")
	b.report(t, Options{}, Unknown, "wait until the last bind request")

	b.add(editor.Response, har.XHR, "GET", doc+"/bind?id="+docID, stream).reload(4, "é one😀two")
	b.report(t, Options{}, Works, "Google Docs", "right in 2 encrypted edits, and in 1 later load", "Left out: nothing", `"notes":[]`)
	b.reload(4, "é onetwo😀").report(t, Options{}, Fails, replay.Diverged)
}

func TestWhatDocsWouldLose(t *testing.T) {
	edited := func() *tab { return openDoc("one").save(1, insert(4, " heron")) }
	edited().save(2, `{"ty":"is","ibi":1,"s":"a","eo_x":["b c",1]}`).
		exchange(har.XHR, "POST", doc+"/assistwriting", "heron", "").
		exchange("image", "GET", "https://www.google.com/pixel?q=heron", "", "").
		exchange("script", "GET", "https://docs.google.com/static/a.js", "", "").
		report(t, Options{}, Works, "1× field:eo_x [string, number] (with a notice)", "1× route:/assistwriting POST", "1× route:www.google.com/pixel GET img", "none found")
	edited().save(2, `{"ty":"ins","ibi":1,"s":"a"}`).report(t, Options{}, Fails, "Stopped: 1× command:ins {ty: string, ibi: number, s: string}")
	edited().exchange("image", "GET", "https://docs.google.com/spell/heron", "", "").report(t, Options{}, Fails, "in clear: 1× address:path")
	edited().exchange("script", "GET", "https://docs.google.com/moved?m=kix_app", "", "").report(t, Options{}, Fails, "Stopped: 1× route:/moved")
	(&tab{page: doc + "/edit"}).open("<script>KX_loader.startLoad(1)</script>").report(t, Options{}, Fails, "page:loader")
}

func TestTheEditorsOwnWordsMayBeTyped(t *testing.T) {
	const style = `{"ty":"as","st":"link","si":1,"ei":2,"sm":{"lnks_link":{"lnk_type":0,"ulnk_url":"https://birds.example/"}}}`
	b := openDoc("").exchange("script", "GET", "https://docs.google.com/static/a.js", "", `style("link")`)
	b.save(1, insert(1, "save the link, type commands")).save(2, insert(1, "a")).save(3, style)
	b.report(t, Options{}, Works, "Left out: nothing")
}

func TestRecordingsThatShowTooLittle(t *testing.T) {
	openDoc("one").report(t, Options{}, Unknown, "has no edit")
	(&tab{page: doc + "/edit"}).save(1, insert(1, "a")).report(t, Options{}, Unknown, "starts after the document had loaded")
	lacking := openDoc("one").save(1, insert(1, "a"))
	lacking.events[1].Missing = true
	lacking.report(t, Options{}, Unknown, "lacks 1 body")

	key, _ := cipher.New([32]byte{1}, cipher.Default)
	stored := rawjson.FromUnits(key.NewWriter(cipher.NewCounts()).Encrypt(nil, rawjson.ToUnits("a heron flew by")))
	for want, tabs := range map[error][]*tab{
		ErrEmpty:     {{}},
		ErrProtected: {openDoc(stored), openDoc("").save(1, insert(1, stored))},
		ErrNoEditor:  {sharedb("").says(`>{"a":"op","c":"notes","d":"koaladoc","v":1,"op":[{"p":[0],"si":"a"}]}`), (&tab{page: "https://news.example/"}).open("<p>")},
	} {
		for _, b := range tabs {
			if _, err := b.check(t, Options{}); !errors.Is(err, want) {
				t.Errorf("got %v, want %v", err, want)
			}
		}
	}
}

const (
	note   = "https://quokkacorp.example/wombatteam/numbatplan?view=bilbykey"
	socket = "wss://quokkacorp.example/live"
)

func (b *tab) says(messages ...string) *tab {
	for _, m := range messages {
		b.add(map[byte]editor.Kind{'>': editor.Request, '<': editor.Response}[m[0]], har.WebSocket, editor.Socket, socket, m[1:])
	}
	return b
}

// sharedb types a text, a character at a time, in a document that someone else has written in.
func sharedb(text string) *tab {
	b := (&tab{page: note}).open(`<script>user = {"login":"dingouser"}</script>`)
	b.add(editor.Request, har.WebSocket, "GET", socket, "").says(`<{"a":"hs","id":"possumself","ticket":"galahticket"}`,
		`<{"a":"s","c":"notes","d":"koaladoc","data":{"v":1,"data":{"ops":[{"insert":"\nEmuword\n"}]}}}`)
	for i, r := range text {
		keep := strings.TrimPrefix(fmt.Sprintf(`{"retain":%d},`, i), `{"retain":0},`)
		b.says(fmt.Sprintf(`>{"a":"op","c":"notes","d":"koaladoc","v":%d,"op":{"ops":[%s{"insert":"%c"}]}}`, i+1, keep, r),
			fmt.Sprintf(`<{"a":"op","c":"notes","d":"koaladoc","v":%d,"src":"possumself"}`, i+1))
	}
	return b
}

func TestTheRecipeIsGivenAddedOrGuessed(t *testing.T) {
	b := sharedb("hi")
	b.report(t, Options{}, Works, "the built-in recipe sharedb", "sharedb fits best", `"guessed":true`)
	other, _ := recipe.Builtin("otjs")
	b.report(t, Options{Recipe: other}, Fails, "no message in the recording was understood")

	builtin, _ := recipe.Builtin("sharedb")
	own, err := recipe.Parse(bytes.Replace(builtin.Source, []byte("name: sharedb"), []byte("name: quokkacorp"), 1))
	pattern, _ := cookbook.ParsePattern("https://quokkacorp.example/wombatteam/*")
	book := cookbook.Open(t.TempDir())
	if err := cmp.Or(err, book.Add(own, []cookbook.Pattern{pattern}, false)); err != nil {
		t.Fatal(err)
	}
	if report := b.report(t, Options{Book: book}, Works, "not built in", `"guessed":false`); strings.Contains(report, "quokka") {
		t.Errorf("the recipe is named: %s", report)
	}
}

func TestAReportHoldsNothingOfTheRecording(t *testing.T) {
	canaries := strings.Fields(`heron Heron myHeronField owl emuword quokkacorp wombatteam numbatplan bilbykey dingouser possumself galahticket
		koaladoc wallabycrumb bandibearer platypusquery echidnatitle xK9fQ2mZ a1b2c3d4 lyrebird`)
	b := sharedb("heron owl").says(`>{"a":"op","c":"notes","d":"koaladoc","v":10,"op":[{"retain":1,"attributes":{"alt":"a lyrebird"}}]}`,
		`<{"a":"op","c":"notes","d":"koaladoc","v":10,"src":"possumself"}`, `>{"a":"rename","to":"the echidnatitle one"}`)
	b.exchange(har.XHR, "GET", "https://quokkacorp.example/find?q=platypusquery", "", "",
		[2]string{"Cookie", "s=wallabycrumb"}, [2]string{"Authorization", "Bearer bandibearer"})
	docs := openDoc("Emuword").save(1, insert(1, "heron owl "))
	for i, c := range canaries {
		b.says(fmt.Sprintf(`>{"a":%q}`, c), fmt.Sprintf(`>[%q,1]`, c), fmt.Sprintf(`>{"a":"pp",%q:1}`, c), fmt.Sprintf(`>{"a":"kind%c",%q:{%[2]q:1}}`, 'a'+i, c))
		b.exchange(har.XHR, "POST", "https://quokkacorp.example/"+c+"/x", "", "").exchange("image", "GET", "https://"+c+".example/"+c, "", "")
		b.exchange(har.XHR, "GET", "https://quokkacorp.example/a.json?"+c+"=1", "", "", [2]string{"X-" + c, "1"})
		b.exchange(har.XHR, strings.ToUpper(c), "https://quokkacorp.example/"+c+".html", "", "")
	}
	for _, c := range []string{"heron", "emuword", docID[1:30], "xK9fQ2mZ"} {
		docs.exchange(har.XHR, "POST", "https://"+strings.ToLower(c)+".googleusercontent.com/"+c, "", "").exchange(har.XHR, "POST", doc+"/"+c, "", "")
	}
	docs.save(2, `{"ty":"heron","emuword":1}`)

	r, _ := b.check(t, Options{})
	reports := b.report(t, Options{}, r.Verdict, "message:rename {a: string, to: string}", "route:/find GET", "field:(hidden)") +
		docs.report(t, Options{}, Works, "route:(hidden).googleusercontent.com/(hidden)")
	// This one never learns the text.
	unfit, _ := recipe.Builtin("otjs")
	reports += sharedb("").exchange(har.XHR, "GET", "https://quokkacorp.example/emuword", "", "").report(t, Options{Recipe: unfit}, Fails)
	for _, c := range append(canaries, "example", "AC4w", ourSession) {
		if strings.Contains(strings.ToLower(reports), strings.ToLower(c)) {
			t.Errorf("%s is in: %s", c, reports)
		}
	}
}

func FuzzGooglePage(f *testing.F) {
	f.Add(fmt.Sprintf(slidesPage, 3, "[]"))
	f.Add(fmt.Sprintf(sheetsPage, 3, "[]"))
	f.Add(fmt.Sprintf(docsPage, 3, `"a\u003c\x41"`))
	f.Fuzz(func(t *testing.T, page string) {
		for _, name := range []string{docs, slides, sheets} {
			if _, load := readGooglePage(name, page); load.Get("chunks").Kind() != rawjson.Array {
				t.Fatalf("the load is %s", load)
			}
		}
	})
}

func FuzzRecording(f *testing.F) {
	f.Add(hartest.File(sharedb("hi").events))
	f.Add(hartest.File(openDoc("one").save(1, insert(4, "two")).reload(2, "onetwo").events))
	f.Fuzz(func(t *testing.T, file []byte) {
		if rec, err := har.Read(bytes.NewReader(file), nil); err == nil {
			if r, err := Recording(rec, Options{}); err == nil && (r.Text != "" || r.Verdict == Works && !r.Works()) {
				t.Fatalf("%+v of %+v", r, r.Report)
			}
		}
	})
}
