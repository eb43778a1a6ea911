package e2e

import (
	"strings"
	"testing"

	"inkveil/e2e/rig"
	"inkveil/standin"
)

// checksARecording records an unprotected document, in which the person types, and has the command line check that.
func checksARecording(t *testing.T, docs provider, person *rig.Person) {
	doc, recorder := docs.document(t, standin.Options{Text: "Earlier words. "}), rig.NewRecorder(t)
	page := recorder.Open(person.In(t), doc.URL())
	ready(page)
	word := newMark()
	write(page, word+" "+otherScripts)
	write(page, "and more")
	reload(page)

	report := person.In(t).Run("check", recorder.Save())
	contains(t, "the report", report, "Google Docs", "in clear: none found", "right in 2 encrypted edits, and in 1 later load",
		"Left out: nothing", "route:play.google.com/log", "Verdict: editing would work")
	for _, private := range []string{word, "Earlier", doc.ID()} {
		if strings.Contains(report, private) {
			t.Errorf("the report holds %q", private)
		}
	}
}
