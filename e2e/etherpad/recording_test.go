package etherpad

import (
	"strings"
	"testing"

	"inkveil/e2e/rig"
)

// testRecording has the command line check a recording of an unprotected pad, in which two people write.
func testRecording(t *testing.T, w world) {
	const pad = "quokka"
	address, recorder := w.newLine(t).URL+"/p/"+pad, rig.NewRecorder(t)
	one, two := recorder.Open(w.chromium, address), open(w.firefox, address)
	ready(one)
	add(two, "theirs 漢字 ")
	shows(one, "theirs")
	add(one, "marmalade 😀")
	w.agree(t, pad, one, two)
	// As a paste this goes in pieces once it is encrypted.
	add(one, strings.Repeat(" quince", 200))
	w.agree(t, pad, one, two)
	one.Reload()
	ready(one)

	report := w.chromium.Run("check", recorder.Save())
	holdsAll(t, "the report", report, "Etherpad", "in clear: none found", "right in 2 encrypted edits, and in 1 later load",
		"Left out: nothing", "Verdict: editing would work")
	holdsNone(t, "the report", report, pad, "marmalade", "theirs", "127.0.0.1")
}
