package standin_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/coder/websocket"

	"inkveil/standin"
)

func TestSearchLooksThroughEncodings(t *testing.T) {
	const word = "Sé 😀/\"x\"\n1+1"
	const asJSON = `S\u00e9 \ud83d\ude00\/\"x\"\n1+1`
	c := newClient(t, standin.Options{})
	bodies := []string{
		word,
		"bad=%zz\\u12&q=" + url.QueryEscape(word),
		url.QueryEscape(url.PathEscape(word)),
		url.QueryEscape(asJSON),
		url.QueryEscape(fmt.Sprintf("%q", asJSON)),
		"--b\r\n\r\n" + strings.ReplaceAll(word, "\n", "\r\n") + "\r\n--b--",
	}
	for i, body := range bodies {
		c.must("https://anywhere.example/", body)
		expect(t, "requests found after "+body, len(c.server.Search(word)), i+1)
	}
	expect(t, "requests with another word", len(c.server.Search("absent")), 0)
}

func TestEveryPartOfARequestIsRecorded(t *testing.T) {
	c := newClient(t, standin.Options{})
	c.must("https://inhost.example/", "")
	c.must("http://plain.example/inpath?inquery", "")
	c.try("https://docs.google.com/", "inheader", "")

	socket, _, err := websocket.Dial(t.Context(), "wss://socket.example/", &websocket.DialOptions{HTTPClient: c.server.Client()}) //nolint:bodyclose // Dial owns the body.
	check(t, err)
	defer socket.Close(websocket.StatusNormalClosure, "")
	expect(t, "a frame not yet sent", len(c.server.Search("inframe")), 0)
	check(t, socket.Write(t.Context(), websocket.MessageText, []byte("inframe")))
	_, _, err = socket.Read(t.Context())
	check(t, err)

	for word, want := range map[string]string{
		"InHost": "[GET inhost.example/]", "inpath": "[GET plain.example/inpath]", "inquery": "[GET plain.example/inpath]",
		"inheader": "[GET docs.google.com/]", "inframe": "[GET socket.example/]",
	} {
		expect(t, word, fmt.Sprint(c.server.Search(word)), want)
	}
}

func TestRedirectorAndImages(t *testing.T) {
	c := newClient(t, standin.Options{})
	c.must("https://www.google.com/url?q=https://target.example/page", "")
	expect(t, "the link's target", c.server.Requests()[2].String(), "GET target.example/page")
	status, _ := c.try("https://www.google.com/url?q=javascript:1", "", "")
	expect(t, "status of a script link", status, http.StatusBadRequest)

	for content, want := range map[string]int{"GIF89a": http.StatusOK, "<script>": http.StatusNotFound} {
		id := decode[struct{ CID string }](t, c.must("https://docs.google.com/upload/document/resumable", content)).CID
		addresses := decode[map[string]string](t, c.must("renderdata", `renderOps={"r0":["image",{"cosmoId":"`+id+`"}]}`))
		status, _ := c.try(addresses["r0"]+"=s2048", "", "")
		expect(t, "status of "+content, status, want)
	}
}

func FuzzSearch(f *testing.F) {
	f.Add(`%4\ud83d\u`, "word")
	f.Add(`\ud83d`, "é")
	c := newClient(f, standin.Options{})
	f.Fuzz(func(t *testing.T, noise, word string) {
		word = strings.ToValidUTF8(word, "")
		c := client{c.Document, t, c.server, c.token}
		before := len(c.server.Search(word))
		c.must("https://anywhere.example/", noise+"="+url.QueryEscape(word)+"&"+noise)
		expect(t, "requests found", len(c.server.Search(word)), before+1)
	})
}
