package installer

import "fmt"

const checkKeys = "check with `inkveil key list` that your documents are still protected"

// takeoverWarnings says what registering at places is about to undo.
func (in *installation) takeoverWarnings(places []place, idsForgotten bool) (warnings []string) {
	warn := func(format string, args ...any) { warnings = appendNew(warnings, fmt.Sprintf(format, args...)) }
	for _, p := range places {
		if in.fault(p) != nil && isLink(p.Manifest) && in.obstacleTo(p.Manifest).remedy == "" {
			warn("%s was a link to a manifest that does not fit, and is now a file; if another tool manages it, give that tool the new content", p.Manifest)
		}
		switch other, former := in.otherHost(p), in.vanishedHome(p); {
		case other != "":
			warn("browsers used to start %s and now use the data folder %s; %s", other, in.home, checkKeys)
		case former == in.home:
			warn("the data folder %s had been emptied or moved; %s, and with `inkveil doctor` that each browser still has the extension", in.home, checkKeys)
		case former != "":
			warn("the data folder has moved from %s to %s. A browser that loaded the extension from there has lost it, "+
				"and sends what you type in clear until you load it again", former, in.home)
		}
		for _, id := range in.strangers(p) {
			if chromeID.MatchString(id) && !idsForgotten {
				warn("the extension %s may no longer start the host; if it is Inkveil from a store, run `inkveil install --extension-id %[1]s`", id)
			}
		}
	}
	return warnings
}

// vanishedHome returns the data folder that p leads to, if no installation is there any more.
func (in *installation) vanishedHome(p place) string {
	m, _ := in.registered(p) // what cannot be read leads nowhere
	path := m.Path
	if p.Key != "" { // the manifest has gone with the host
		path, _ = in.registry.get(p.Key)
	}
	if home, ok := homeByLayout(path); ok && !exists(path) && !exists(receiptPath(home)) {
		return home
	}
	return ""
}
