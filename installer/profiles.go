package installer

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"inkveil/editor"
	"inkveil/editor/editors"
	"inkveil/extension"
	"inkveil/installer/internal/profile"
)

// ProfileLink is the Link of a Check on whether one browser profile runs the extension.
const ProfileLink = "browser"

const (
	docsHost = "docs.google.com"
	inClear  = "so what is typed there is sent in clear"
)

// A browserProfile is what one profile has recorded about the extension.
type browserProfile struct {
	dir    string
	place  place
	copies []profile.Copy
	err    error
}

func (b browserProfile) check(status Status, detail string) Check {
	name := b.dir
	if b.place.Profile == "" {
		name = b.place.Browsers + ", " + name
	}
	return Check{ProfileLink, status, name + ": " + detail}
}

// profiles reads the profiles of the browsers that look for the host at places.
func (in *installation) profiles(places []place) (found []browserProfile) {
	folders := in.folders(in.home)
	for _, p := range places {
		if p.Family == Chrome && p.Key == "" {
			folders = append(folders, browserFolder{p.browserDir(), p})
		}
	}
	for _, f := range folders {
		if !slices.ContainsFunc(places, f.place.is) {
			continue
		}
		list, read := profile.ListChrome, func(dir string) ([]profile.Copy, error) {
			return profile.ReadChrome(dir, in.admitted(Chrome), "Inkveil")
		}
		if f.place.Family == Firefox {
			list, read = profile.ListFirefox, func(dir string) ([]profile.Copy, error) {
				return profile.ReadFirefox(dir, extension.FirefoxID)
			}
		}
		for _, dir := range list(f.dir) {
			if !slices.ContainsFunc(found, func(b browserProfile) bool { return samePath(b.dir, dir) }) {
				copies, err := read(dir)
				found = append(found, browserProfile{dir, f.place, copies, err})
			}
		}
	}
	return found
}

// placesInUse returns where the browsers look that have the extension, unless another installation serves them.
func (in *installation) placesInUse() (places []place) {
	for _, b := range in.profiles(in.places(in.home)) {
		if len(b.copies) > 0 && in.otherHost(b.place) == "" {
			places = union(places, []place{b.place})
		}
	}
	return places
}

// checkProfiles takes a profile without the extension for the user's choice, unless all are without.
func (in *installation) checkProfiles(places []place, protected []editor.Document) (checks []Check) {
	profiles := in.profiles(places)
	absent := Failure
	if slices.ContainsFunc(profiles, func(b browserProfile) bool { return len(b.copies) > 0 || b.err != nil }) {
		absent = Warning
	}
	for _, b := range profiles {
		switch {
		case b.err != nil:
			checks = append(checks, b.check(Warning, fmt.Sprintf("cannot tell whether Inkveil is on: %v; look at the browser's extensions page", b.err)))
		case len(b.copies) == 0:
			checks = append(checks, b.check(absent, "Inkveil is not loaded, "+inClear+"; "+in.loadAdvice(b.place.Family)))
		default:
			checks = append(checks, b.check(in.judgeProfile(b, protected)))
		}
	}
	return checks
}

// profileWarnings says where the extension was loaded and no longer protects, which installing cannot mend.
func (in *installation) profileWarnings(places []place, protected []editor.Document) (warnings []string) {
	for _, b := range in.profiles(places) {
		if len(b.copies) == 0 {
			continue
		}
		if check := b.check(in.judgeProfile(b, protected)); check.Status == Failure {
			warnings = append(warnings, check.Detail)
		}
	}
	return warnings
}

func (in *installation) loadAdvice(family string) string {
	dir := ExtensionDir(in.home, family)
	if family == Firefox {
		return "link " + dir + " into the profile, by the steps that `inkveil install` prints"
	}
	return `in chrome://extensions turn on "Developer mode", choose "Load unpacked" and pick ` + dir
}

// judgeProfile goes by the enabled copy, if there is one.
func (in *installation) judgeProfile(b browserProfile, protected []editor.Document) (Status, string) {
	enabled := slices.DeleteFunc(slices.Clone(b.copies), func(c profile.Copy) bool { return !c.Enabled() })
	if len(enabled) > 1 {
		return Failure, fmt.Sprintf("Inkveil is enabled twice, as %s and %s; remove one in chrome://extensions", enabled[0].ID, enabled[1].ID)
	}
	c, family := append(enabled, b.copies...)[0], b.place.Family
	switch {
	case c.Folder != "" && !exists(c.Folder) && c.Folder != ExtensionDir(in.home, family):
		return Failure, fmt.Sprintf("Inkveil was loaded from %s, which is gone, %s; %s", c.Folder, inClear, in.loadAdvice(family))
	case c.Folder != "" && !samePath(c.Folder, ExtensionDir(in.home, family)):
		return Failure, fmt.Sprintf("Inkveil is loaded from %s, which gets neither upgrades nor the list of protected documents; %s",
			c.Folder, in.loadAdvice(family))
	case !c.Enabled():
		return Failure, in.explainOff(c.State, family)
	case !slices.Contains(in.admitted(family), c.ID):
		return Failure, fmt.Sprintf("an extension called Inkveil may not start the host; if %s is the id on Inkveil's page in the store, %s",
			c.ID, b.place.installCommand(" --extension-id "+c.ID))
	case c.Folder != "" && in.unpackedVersion(family) == "":
		return Failure, "the browser cannot load Inkveil's damaged folder, " + inClear + "; " + reinstall + " and restart the browser"
	case !c.MayRunOn(docsHost):
		status := Warning
		if slices.ContainsFunc(protected, editors.IsGoogle) {
			status = Failure
		}
		return status, "Inkveil has no access to " + docsHost + `, and protects nothing there; open its "Keys and backup" page and press "Give access"`
	}
	return in.judgeVersion(c, family)
}

func (in *installation) explainOff(state profile.State, family string) string {
	why, fix := "the browser has disabled Inkveil", "chrome://extensions says why"
	switch {
	case state == profile.DeveloperModeOff:
		why, fix = "Developer mode is off, which disables Inkveil", "turn it on in chrome://extensions, and leave it on"
	case state == profile.SwitchedOff && family == Firefox:
		why, fix = "Inkveil is disabled", "enable it in about:addons"
	case state == profile.SwitchedOff:
		why, fix = "Inkveil is disabled", "enable it in chrome://extensions"
	case state == profile.Unlinked:
		why, fix = "the profile's link to Inkveil is gone", in.loadAdvice(family)
	case state == profile.Unseen:
		why, fix = "Inkveil is linked, but Firefox has not taken it up", "start Firefox; if it is still not in about:addons, "+
			"remove the link, start Firefox once, and follow the steps that `inkveil install` prints"
	case family == Firefox:
		fix = "about:addons says why; an unsigned add-on needs xpinstall.signatures.required to be false"
	}
	return why + ", " + inClear + "; " + fix
}

// judgeVersion compares a copy that works with the installed extension.
func (in *installation) judgeVersion(c profile.Copy, family string) (Status, string) {
	installed := in.unpackedVersion(family)
	manifest, err := os.Stat(filepath.Join(c.Folder, "manifest.json"))
	restarted := err == nil && c.Started.After(manifest.ModTime())
	// A fourth number tells builds apart, and a store's package has none.
	release := func(version string) []string {
		numbers := strings.Split(version, ".")
		return numbers[:min(3, len(numbers))]
	}
	switch {
	case c.Folder == "" && !slices.Equal(release(c.Version), release(installed)):
		return Warning, fmt.Sprintf("Inkveil from a store is version %s, and the host's is %s; update the older one", c.Version, installed)
	case c.Folder != "" && c.Version != "" && c.Version != installed && !restarted:
		return Warning, fmt.Sprintf("the browser has not taken up version %s of Inkveil yet; start or restart it", installed)
	case c.State == profile.OnByFlag:
		return Warning, `Inkveil is there only when the browser is started with --load-extension; "Load unpacked" lasts`
	}
	return OK, "Inkveil is loaded, enabled and current"
}
