package standin_test

import (
	"net/http"
	"regexp"
	"testing"

	"inkveil/standin"
)

func TestExpiredTokenIsReplaced(t *testing.T) {
	c := newClient(t, standin.Options{})
	c.must("save", saveForm(1, insertBundle(0, 1, "a")))
	c.ExpireTokens()
	status, reply := c.try("save", formType, saveForm(2, insertBundle(1, 2, "b")))
	expect(t, "status", status, http.StatusBadRequest)
	expectParts(t, reply, ")]}'\n"+`[["er",`, `[{"48448350":["xsrf",`)

	c.token = regexp.MustCompile(`"xsrf","([^"]+)"`).FindStringSubmatch(reply)[1]
	c.must("save", saveForm(2, insertBundle(1, 2, "b")))
	expect(t, "text", c.Text(""), "ab")
	expect(t, "the author", c.Rows()[2].User, c.Rows()[1].User)
}

func TestResourceKeyIsRequired(t *testing.T) {
	c := newClient(t, standin.Options{ResourceKey: "0-abc"})
	expectParts(t, c.must(c.URL(), ""), `"info_params":{`, `"resourcekey":[null,"0-abc"]`)
	c.must(c.StoredURL(), "")
	for query, want := range map[string]int{"": http.StatusNotFound, "?resourcekey=0-abd": http.StatusNotFound, "?resourcekey=0-abc": http.StatusOK} {
		status, _ := c.try("save"+query, formType, saveForm(1))
		expect(t, "status of save"+query, status, want)
	}
}

func TestCatchingUpChecksItsToken(t *testing.T) {
	c := newClient(t, standin.Options{Text: "a"})
	mac := regexp.MustCompile(`startLoad\(1, "([^"]+)"`).FindStringSubmatch(c.must(c.URL(), ""))[1]
	mac = decode[struct{ A string }](t, c.must("delta", "startRev=2&mac="+mac)).A
	expectParts(t, c.must("delta", "startRev=2&mac="+mac), `"mu":[]`)
	status, _ := c.try("delta", formType, "startRev=2&mac=forged")
	expect(t, "status", status, http.StatusBadRequest)
	expect(t, "the metadata", c.must("delta?catchupMode=1", ""), ")]}'\n"+`{"me":{"TITLE":"Untitled document"}}`)
}
