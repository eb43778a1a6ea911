package standin_test

import (
	"fmt"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"strings"
	"testing"

	"inkveil/standin"
	"inkveil/standin/ot"
)

func TestPageHandsOverTheDocument(t *testing.T) {
	c := newClient(t, standin.Options{Title: "<b>", Text: "</script>😀"})
	page := c.must(c.URL(), "")
	expectParts(t, page, "<title>&lt;b&gt;", "DOCS_warmStartDocumentLoader = ", ".startLoad(1,", "var DOCS_modelChunk;",
		`DOCS_modelChunk = {"chunk":[{"ty":"is","ibi":1,"s":"\u003c/script\u003e😀"}],"revision":1};`,
		".loadModelChunk(DOCS_modelChunk); DOCS_modelChunk = undefined;", ".endLoad();")
	expect(t, "offline opt-in", strings.Contains(page, "docs-oiouid"), false)

	c.SetPage(standin.PageOptions{ListChunks: true, ChunkUnits: 10, Offline: true, UnknownLoader: true})
	page = c.must(c.OfflineURL(), "")
	expectParts(t, page, "docs-oiouid", ".startLoad(1,", `= [{"ty":"is","ibi":1,`, `\ud83d"}];`, `= [{"ty":"is","ibi":11,"s":"\ude00"}];`)
	expect(t, "a known name in the page", strings.Contains(page, "DOCS_"), false)
}

func TestEveryScriptHasTheNonce(t *testing.T) {
	c := newClient(t, standin.Options{})
	for _, address := range []string{c.URL(), c.StoredURL(), "https://docs.google.com/drivesharing/driveshare?id=" + c.ID()} {
		response, err := c.server.Client().Get(address)
		check(t, err)
		var page strings.Builder
		check(t, response.Write(&page))
		response.Body.Close()
		policy := response.Header.Get("Content-Security-Policy")
		expectParts(t, policy, "script-src 'nonce-", "require-trusted-types-for 'script'")
		nonce := regexp.MustCompile(`nonce-(\w+)`).FindStringSubmatch(policy)[1]
		expect(t, "scripts with the nonce", strings.Count(page.String(), `<script nonce="`+nonce), strings.Count(page.String(), "<script"))
		for _, source := range regexp.MustCompile(`"(/(?:static|_)/[^"]+)"`).FindAllStringSubmatch(page.String(), -1) {
			c.must("https://docs.google.com"+source[1], "")
		}
	}
}

func TestCreateRefusesBadDocuments(t *testing.T) {
	c := newClient(t, standin.Options{})
	for _, options := range []standin.Options{{ID: c.ID()}, {ID: "a/b"}, {Commands: []ot.Command{ot.Delete(1, 1)}}} {
		if _, err := c.server.Create(options); err == nil {
			t.Errorf("%+v was accepted", options)
		}
	}
	status, _ := c.try("https://docs.google.com/document/d/missing/edit", "", "")
	expect(t, "status", status, http.StatusNotFound)
}

func TestHistory(t *testing.T) {
	c := newClient(t, standin.Options{Text: "one"})
	check(t, c.Edit(ot.Insert(4, " two")))
	check(t, c.Edit(ot.Insert(8, " three")))
	type history struct {
		Mu, Changelog   [][1]ot.Command
		ChunkedSnapshot [][]ot.Command
	}
	expect(t, "delta", fmt.Sprint(decode[history](t, c.must("delta", "startRev=3"))), `{[[{"ty":"is","ibi":8,"s":" three"}]] [] []}`)
	for path, want := range map[string]string{
		"revisions/load?start=2&end=2": `{[] [[{"ty":"is","ibi":4,"s":" two"}]] [[{"ty":"is","ibi":1,"s":"one"}]]}`,
		"showrevision?end=2":           `{[] [] [[{"ty":"is","ibi":1,"s":"one two"}]]}`,
	} {
		expect(t, path, fmt.Sprint(decode[history](t, c.must(path, ""))), want)
	}
	for _, path := range []string{"revisions/load?start=0&end=1", "revisions/load?start=1&end=4", "showrevision?end=4", "export"} {
		status, _ := c.try(path, "", "")
		expect(t, path, status, http.StatusBadRequest)
	}

	c.must("revisions/restore", "rev=1")
	expect(t, "row", c.Rows()[3].Command.String(), `{"ty":"rvrt","snapshot":[[{"ty":"is","ibi":1,"s":"one"}]]}`)
	expect(t, "export", c.must("export?format=txt", ""), "one")
	requests := c.server.Requests()
	expectParts(t, requests[len(requests)-1].Host, "doc-", "-docstext.googleusercontent.com")
	expectParts(t, c.must("revisions/tiles", ""), `"start":1,`, `"start":4,"end":4`)

	c.SetFaults(standin.Faults{NoChangelog: true})
	for path, form := range map[string]string{"revisions/load?start=1&end=1": "", "delta": "reqId=0"} {
		status, _ := c.try(path, formType, form)
		expect(t, path, status, http.StatusBadRequest)
	}
}

func TestCommentsKeepConcurrentReplies(t *testing.T) {
	c := newClient(t, standin.Options{})
	post := func(id, text, replies, quote string) string {
		return fmt.Sprintf(`[null,null,["text/html","<i>%[2]s"],["text/plain","%[2]s"],["Editor 1"],1,1,%[3]s,%[4]s,null,"%[1]s",1]`, id, text, replies, quote)
	}
	sync := func(p string) string { return c.must("docos/p/sync", "p="+url.QueryEscape(p)) }
	first, second := "["+post("r1", "yes", "null", "null")+"]", "["+post("r2", `no\ud83d`, "null", "null")+"]"
	for _, replies := range []string{"null", first, second, first} {
		sync(`[[["c1",` + post("c1", "why", replies, `["text/plain","quoted"]`) + `,1,null,null,null,null,"kix.a",1]],1]`)
	}
	expect(t, "comments", fmt.Sprint(c.Comments()), "[{c1 kix.a why <i>why quoted [{r1  yes <i>yes  []} {r2  no\ufffd <i>no\ufffd  []}]}]")
	expectParts(t, sync(`[[]]`), `[["sr",[["c1",[null,null,`, `"r1"`, `"no\ud83d"`, `"quoted"`, `"kix.a",1]],`)
	expectParts(t, sync(`[null,99999999999999]`), `[["sr",[],`)

	status, _ := c.try("docos/p/sync", formType, `p=[[["c2",[1]]],1]`)
	expect(t, "status of an unknown shape", status, http.StatusBadRequest)
}

func TestStoredStateWaitsForAChange(t *testing.T) {
	c := newClient(t, standin.Options{Text: "kept"})
	version := decode[struct{ Version int }](t, c.must(c.StoredURL()+"/state?after=0", "")).Version
	replies := make(chan string)
	go func() {
		_, reply := c.try(fmt.Sprint(c.StoredURL(), "/state?after=", version), "", "")
		replies <- reply
	}()
	c.must("chrome", "title=Renamed")
	expectParts(t, <-replies, `"text":"kept"`, `"title":"Renamed"`)
	expect(t, "title", c.Title(), "Renamed")
}

// The stand-in is a fair test only if it knows nothing of what is tested against it.
func TestStandsAlone(t *testing.T) {
	module, err := os.ReadFile("../go.mod")
	check(t, err)
	name := strings.Fields(string(module))[1]
	check(t, fs.WalkDir(os.DirFS("."), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		source, err := os.ReadFile(path)
		if strings.Contains(strings.ToLower(strings.ReplaceAll(string(source), `"`+name+"/standin", "")), name) {
			t.Errorf("%s mentions the rest of the project", path)
		}
		return err
	}))
}
