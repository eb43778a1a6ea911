package e2e

import (
	"slices"
	"testing"

	"inkveil/e2e/browser"
	"inkveil/e2e/rig"
	"inkveil/editor/gdocs"
)

// Chromium skips a rule whose pattern is too large, and whatever it was to let through is then blocked.
func TestChromiumTakesEveryPatternOfTheGuard(t *testing.T) {
	guard := gdocs.Editor{}.Guard("id")
	patterns := slices.Concat(guard.Frames, guard.Redirectors, guard.Others)
	for _, route := range guard.Open {
		patterns = append(patterns, route.Pattern)
	}
	person := rig.NewPerson(t, rig.Options{Kind: browser.Chromium})
	page := person.Open(person.Browser.ExtensionURL("ui/access.html"))
	for _, pattern := range patterns {
		if !rig.Get[bool](page, `chrome.declarativeNetRequest.isRegexSupported({regex: $1, isCaseSensitive: true}).then((r) => r.isSupported)`, pattern) {
			t.Errorf("not supported: %s", pattern)
		}
	}
}
