package installer

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"inkveil/extension"
)

// These tests cover each form that a record can take, on every system.
// Those of e2e/installed have real browsers write the records.

// fill puts the installation's own values into a record.
func fill(o Options, family, record string) string {
	dir, _ := json.Marshal(ExtensionDir(o.Home, family))
	other, _ := json.Marshal(o.system.userHome)
	return strings.NewReplacer("$DIR", string(dir), "$OTHER", string(other), "$BUILD", extension.ManifestVersion(),
		"$RELEASE", extension.Version, "$ID", extension.ChromeID, "$STORE", storeID).Replace(record)
}

func chromePreferences(o Options, records string) string {
	return fill(o, Chrome, `{"extensions": {"ui": {"developer_mode": true}, "settings": {"other": {"location": []}, `+records+`}}}`)
}

const loaded = `"$ID": {"location": 4, "path": $DIR, "service_worker_registration_info": {"version": "$BUILD"}`

func TestChromeProfiles(t *testing.T) {
	o := working(t, "linux")
	dir := filepath.Join(o.system.configHome, "chromium", "Profile 1")
	put(t, filepath.Join(dir, "..", "System Profile", "Preferences"), "{}")
	const store = `"$STORE": {"location": 1, "path": "$STORE/1_0", "manifest": {"name": "Inkveil", "version": `
	judge := func(cases map[string]string) {
		t.Helper()
		for records, want := range cases {
			put(t, filepath.Join(dir, "Preferences"), chromePreferences(o, records))
			wantMatch(t, complaints(t, o), want)
		}
	}
	judge(map[string]string{
		loaded + `}`:                                        "^$",
		loaded + `, "disable_reasons": []}`:                 "^$",
		loaded + `, "disable_reasons": [1]}`:                "^FAILED Chromium, .*Profile 1: Inkveil is disabled",
		loaded + `, "disable_reasons": 1}`:                  "^FAILED .*Inkveil is disabled",
		loaded + `, "disable_reasons": [1, 16777216]}`:      "^FAILED .*Developer mode is off",
		loaded + `, "disable_reasons": [65536]}`:            "^FAILED .*the browser has disabled",
		loaded + `, "disable_reasons": "new"}`:              "^warning .*cannot tell",
		loaded + `, "withholding_permissions": true}`:       "^FAILED .*no access to docs.google.com",
		loaded + `, "location": 8}`:                         "^warning .*only when .* --load-extension",
		loaded + `, "path": "/gone"}`:                       "^FAILED .*/gone, which is gone",
		loaded + `, "path": $OTHER}`:                        "^FAILED .*neither upgrades",
		strings.Replace(loaded, "$BUILD", "1.0.0", 1) + `}`: "^warning .*not taken up version .*restart",
		`"$ID": {}`:            "^FAILED .*not loaded",
		store + `"$RELEASE"}}`: "^FAILED .*--extension-id " + storeID,
		`"$ID": `:              "^warning .*cannot tell",
	})
	o.StoreIDs = []string{storeID}
	install(t, o)
	judge(map[string]string{
		store + `"$RELEASE"}}`: "^$",
		store + `"0.9"}}`:      "^warning .*version 0.9.*update",
		store + `"$RELEASE"}}, ` + loaded + `, "disable_reasons": [1]}`: "^$",
		store + `"$RELEASE"}}, ` + loaded + `}`:                         "^FAILED .*enabled twice",
	})

	put(t, filepath.Join(dir, "Preferences"), chromePreferences(o, loaded+"}"))
	put(t, filepath.Join(dir, "..", "Default", "Preferences"), "{}")
	wantMatch(t, complaints(t, o), "^warning .*Default: Inkveil is not loaded[^\n]*\n$")
}

func TestFirefoxProfiles(t *testing.T) {
	o, dir := working(t, "linux"), t.TempDir()
	put(t, filepath.Join(o.system.configHome, "mozilla", "firefox", "profiles.ini"), "[Profile0]\r\nIsRelative=0\r\nPath="+dir+"\r\n")
	link := filepath.Join(dir, "extensions", extension.FirefoxID)
	const linked = `{"id": "` + extension.FirefoxID + `", "location": "app-profile", "path": $DIR, "version": "$BUILD", "active": true`
	for _, c := range []struct {
		record, origin string
		link           bool
		want           string
	}{
		{linked + `}`, "https://docs.google.com/*", true, "^$"},
		{linked + `}`, "*://*.google.com/*", true, "^$"},
		{linked + `}`, "<all_urls>", true, "^$"},
		{linked + `}`, "http://*/*", true, "^FAILED .*no access"},
		{linked + `}`, "https://*.googleusercontent.com/*", true, "^FAILED .*no access"},
		{linked + `}`, "<all_urls>", false, "^FAILED .*link to Inkveil is gone"},
		{linked + `, "version": "1.0.0"}`, "<all_urls>", true, "^warning .*restart"},
		{linked + `, "active": false, "userDisabled": true}`, "", true, "^FAILED .*enable it in about:addons"},
		{linked + `, "active": false, "appDisabled": true}`, "", true, "^FAILED .*xpinstall.signatures.required"},
		{linked + `, "path": "/p/inkveil.xpi", "version": "$RELEASE"}`, "https://*/*", false, "^$"},
		{``, "", true, "^FAILED .*has not taken it up"},
		{``, "", false, "^FAILED .*not loaded"},
	} {
		put(t, filepath.Join(dir, "extensions.json"), fill(o, Firefox, `{"addons": [`+c.record+`]}`))
		put(t, filepath.Join(dir, "extension-preferences.json"), `{"`+extension.FirefoxID+`": {"origins": ["`+c.origin+`"]}}`)
		if put(t, link, ExtensionDir(o.Home, Firefox)); !c.link {
			must(t, os.Remove(link))
		}
		wantMatch(t, complaints(t, o), c.want)
	}
}

func TestProfilesAreFoundOnEverySystem(t *testing.T) {
	const support = "Library/Application Support/"
	for goos, files := range map[string][]string{
		"linux": {
			".config/google-chrome-beta/Default/Preferences", ".mozilla/firefox/a.default/extensions.json",
			".config/mozilla/firefox/a.default/extensions.json",
		},
		"darwin":  {support + "BraveSoftware/Brave-Browser/Default/Preferences", support + "Firefox/Profiles/a.default/extensions.json"},
		"windows": {"Local/Google/Chrome SxS/User Data/Default/Preferences", "Roaming/Mozilla/Firefox/Profiles/a.default/extensions.json"},
	} {
		o := working(t, goos)
		o.system.localAppData, o.system.appData = filepath.Join(o.system.userHome, "Local"), filepath.Join(o.system.userHome, "Roaming")
		for _, file := range files {
			put(t, filepath.Join(o.system.userHome, file), "{}")
		}
		if got := failures(t, o, ProfileLink); len(got) != len(files) {
			t.Errorf("on %s the doctor said %q", goos, got)
		}
		put(t, filepath.Join(o.system.userHome, filepath.Dir(files[0]), "Secure Preferences"), chromePreferences(o, loaded+"}"))
		wantSame(t, "with the extension in one profile", failures(t, o, ProfileLink), []string(nil))
	}
}

func TestAnUnregisteredBrowserThatHasTheExtension(t *testing.T) {
	o := account(t, "linux")
	o.UserDataDir = t.TempDir()
	install(t, o)
	put(t, filepath.Join(o.system.configHome, "chromium", "Default", "Preferences"), chromePreferences(o, loaded+"}"))
	wantMatch(t, strings.Join(failures(t, o, "manifest"), "\n"), "^Chromium: the host is not registered[^\n]*$")
}
