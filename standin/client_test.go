package standin_test

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"unicode/utf16"

	"inkveil/standin"
)

// A client speaks the wire protocol to one document on a server of its own.
type client struct {
	*standin.Document
	t      testing.TB
	server *standin.Server
	token  string
}

func newClient(t testing.TB, options standin.Options) client {
	t.Helper()
	server, err := standin.Start()
	check(t, err)
	t.Cleanup(func() { server.Close() })
	doc, err := server.Create(options)
	check(t, err)
	c := client{doc, t, server, ""}
	c.token = regexp.MustCompile(`"token":"([^"]+)"`).FindStringSubmatch(c.must(doc.URL(), ""))[1]
	return c
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func expect[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// address completes a path that is relative to the document, and adds the token.
func (c client) address(path string) string {
	if strings.Contains(path, "://") {
		return path
	}
	path, query, _ := strings.Cut(path, "?")
	editor, _, _ := strings.Cut(c.URL(), "/d/")
	return editor + "/u/0/d/" + c.ID() + "/" + path + "?token=" + c.token + "&" + query
}

// try sends a GET, or a POST if there is a body. A broken connection gives status 0.
func (c client) try(path, contentType, body string) (status int, reply string) {
	method := http.MethodPost
	if body == "" {
		method = http.MethodGet
	}
	request, err := http.NewRequestWithContext(c.t.Context(), method, c.address(path), strings.NewReader(body))
	if err != nil {
		return 0, err.Error()
	}
	request.Header.Set("Content-Type", contentType)
	response, err := c.server.Client().Do(request)
	if err != nil {
		return 0, err.Error()
	}
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	if err != nil {
		return 0, err.Error()
	}
	return response.StatusCode, string(data)
}

const formType = "application/x-www-form-urlencoded"

func (c client) must(path, form string) string {
	c.t.Helper()
	status, reply := c.try(path, formType, form)
	if status != http.StatusOK {
		c.t.Fatalf("%s: %d %s", path, status, reply)
	}
	return reply
}

func decode[T any](t testing.TB, reply string) (value T) {
	t.Helper()
	body, isGuarded := strings.CutPrefix(reply, ")]}'\n")
	expect(t, "the reply has its prefix", isGuarded, true)
	check(t, json.Unmarshal([]byte(body), &value))
	return value
}

func insertBundle(request, at int, text string) string {
	return fmt.Sprintf(`{"commands":[{"ty":"is","ibi":%d,"s":"%s"}],"sid":"s","reqId":%d}`, at, text, request)
}

func saveForm(revision int, bundles ...string) string {
	return url.Values{"rev": {strconv.Itoa(revision)}, "bundles": {"[" + strings.Join(bundles, ",") + "]"}}.Encode()
}

func (c client) openChannel() string {
	c.t.Helper()
	frame, err := readFrame(bufio.NewReader(strings.NewReader(c.must("bind?VER=8", "count=0"))))
	check(c.t, err)
	var arrays [1][2]any
	check(c.t, json.Unmarshal([]byte(frame), &arrays))
	return fmt.Sprint(arrays[0][1].([]any)[1])
}

func (c client) openStream(channel string, acknowledged int) *bufio.Reader {
	c.t.Helper()
	response, err := c.server.Client().Get(c.address(fmt.Sprintf("bind?RID=rpc&TYPE=xmlhttp&SID=%s&AID=%d", channel, acknowledged)))
	check(c.t, err)
	c.t.Cleanup(func() { response.Body.Close() })
	expect(c.t, "the stream's status", response.StatusCode, http.StatusOK)
	return bufio.NewReader(response.Body)
}

// readFrame returns what it has read even if the stream breaks.
func readFrame(stream *bufio.Reader) (string, error) {
	var units int
	if _, err := fmt.Fscanf(stream, "%d\n", &units); err != nil {
		return "", err
	}
	var frame strings.Builder
	for units > 0 {
		r, _, err := stream.ReadRune()
		if err != nil {
			return frame.String(), err
		}
		frame.WriteRune(r)
		units -= utf16.RuneLen(r)
	}
	return frame.String(), nil
}

func (c client) expectFrame(stream *bufio.Reader, parts ...string) string {
	c.t.Helper()
	frame, err := readFrame(stream)
	check(c.t, err)
	expect(c.t, "the frame is JSON", json.Valid([]byte(frame)), true)
	expectParts(c.t, frame, parts...)
	return frame
}

// expectParts checks that the parts occur in the text in order.
func expectParts(t testing.TB, text string, parts ...string) {
	t.Helper()
	rest := text
	for _, part := range parts {
		var found bool
		if _, rest, found = strings.Cut(rest, part); !found {
			t.Errorf("%s is missing, or out of order, in %s", part, text)
			return
		}
	}
}
