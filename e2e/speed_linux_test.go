package e2e

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"
	"strings"
	"testing"

	"inkveil/e2e/browser"
	"inkveil/e2e/rig"
	"inkveil/standin"
	"inkveil/standin/ot"
)

// These tests read no clock. They show that what is there for speed works.
func TestFastPaths(t *testing.T) {
	t.Parallel()
	docs := newProvider(t)
	people := []*rig.Person{docs.person(t, browser.Chromium), docs.person(t, browser.Firefox)}

	t.Run("a packed body crosses whole", func(t *testing.T) {
		doc := docs.protected(t, mixed, people...)
		pages := []*rig.Page{edit(t, people[0], doc), edit(t, people[1], doc)}
		// The host packs the plaintext too, since most of it is Chinese.
		long := strings.Repeat(strings.Repeat("机密文件", 30)+"~ ~~\"\\é😀\n\ufeff", 20)
		for _, page := range pages {
			write(page, long)
			settle(doc, pages...)
		}
		// A new host is sent the journal, which was kept unpacked.
		people[0].In(t).KillHost()
		write(pages[0], "end")
		settle(doc, pages...)
		noNotices(t, pages...)
		// Only what someone wrote in clear gives the page more than ciphertext to pack.
		const inClear = "~ ~~é😀"
		rig.Check(t, doc.Edit(ot.Insert(1, inClear)))
		reload(pages...)
		for _, page := range pages {
			same(t, "the text", text(page), inClear+long+long+"end")
		}
		docs.neverSaw(t, "机密文件")
	})

	t.Run("the key is stretched before the server answers", func(t *testing.T) {
		answer := make(chan struct{})
		silent := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { <-answer }))
		defer silent.Close()
		defer close(answer)
		for _, person := range people {
			person, pad := person.In(t), silent.URL+"/p/slow"
			person.Protect(pad)
			// Opening any document brings the worker's list up to date.
			page := edit(t, person, docs.document(t, standin.Options{}))
			person.KillHost()
			page.Do("void setTimeout(() => location.assign($1))", pad)
			rig.Eventually(t, "a new host of "+string(person.Browser.Kind())+" has run Argon2id", func() bool { return slices.ContainsFunc(person.Hosts(), hasRunArgon2id) })
		}
	})
}

// hasRunArgon2id goes by the 64 MiB that it takes, which is four times all the rest.
func hasRunArgon2id(process int) bool {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", process)) // The host may have ended.
	_, peak, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes int
	_, _ = fmt.Sscan(peak, &kibibytes)
	return kibibytes > 64<<10
}
