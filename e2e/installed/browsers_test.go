package installed

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"inkveil/e2e/browser"
	"inkveil/e2e/rig"
	"inkveil/extension"
)

func TestMain(m *testing.M) { rig.Main(m) }

const address = "https://docs.google.com/document/d/1ExampleExampleExampleExampleExampleExample0/edit"

// A user has a protected document, and a browser that has only the extensions that its profile remembers.
type user struct {
	*rig.Person
	t    *testing.T
	kind browser.Kind
}

func newUser(t *testing.T, kind browser.Kind) user {
	t.Helper()
	u := user{rig.NewAccount(t, rig.Options{Kind: kind}), t, kind}
	u.Protect(address)
	return u
}

// session starts the browser, uses it and quits, which saves the profile.
func (u user) session(use func()) {
	u.t.Helper()
	var err error
	u.Browser, err = browser.Launch(browser.Options{Kind: u.kind, Dir: u.Dir, Env: u.Keyring.Env()})
	rig.Check(u.t, err)
	use()
	u.Browser.Close()
}

// says runs inkveil, and checks its exit code and that it prints each pattern.
func says(t *testing.T, command *exec.Cmd, code int, patterns ...string) {
	t.Helper()
	output, err := command.CombinedOutput()
	if command.ProcessState.ExitCode() != code {
		t.Fatalf("%v: %v, want exit code %d\n%s", command.Args[1:], err, code, output)
	}
	for _, pattern := range patterns {
		if !regexp.MustCompile("(?m)" + pattern).Match(output) {
			t.Errorf("%v: no %q in\n%s", command.Args[1:], pattern, output)
		}
	}
}

func (u user) doctorFails(pattern string) {
	u.t.Helper()
	says(u.t, u.Command("doctor"), 1, "^FAILED +browser .*"+pattern)
}

func (u user) allIsWell() {
	u.t.Helper()
	says(u.t, u.Command("doctor"), 0, "^ok +browser .*loaded, enabled and current", "^All is well")
}

func (u user) manage(expression string, args ...any) {
	u.t.Helper()
	rig.Check(u.t, u.Browser.Manage(nil, expression, args...))
}

// wantRunning asks the browser itself whether the extension is on.
func (u user) wantRunning(want bool) {
	u.t.Helper()
	question, id := `(await chrome.management.getAll()).some((e) => e.id === $1 && e.enabled)`, extension.ChromeID
	if u.kind == browser.Firefox {
		question, id = "Boolean("+addOn+"?.isActive)", extension.FirefoxID
	}
	var running bool
	rig.Check(u.t, u.Browser.Manage(&running, question, id))
	if running != want {
		u.t.Fatalf("the extension is on: %v", running)
	}
}

func (u user) moveDataFolder() {
	u.t.Helper()
	rig.Check(u.t, os.Rename(u.Home, u.Home+" moved"))
	u.Home += " moved"
}

// editManifest changes the unpacked extension in dir.
func editManifest(t *testing.T, dir string, edit func(map[string]any)) {
	t.Helper()
	var manifest map[string]any
	path := filepath.Join(dir, "manifest.json")
	data, err := os.ReadFile(path)
	rig.Check(t, errors.Join(err, json.Unmarshal(data, &manifest)))
	edit(manifest)
	data, err = json.Marshal(manifest)
	rig.Check(t, errors.Join(err, os.WriteFile(path, data, 0o600)))
}

func (u user) loadUnpacked() {
	u.t.Helper()
	u.Start("")
	rig.Check(u.t, u.Browser.KeepExtension())
	u.Browser.Close()
}

func TestChromiumWithDeveloperModeOff(t *testing.T) {
	u := newUser(t, browser.Chromium)
	u.loadUnpacked()
	u.allIsWell()

	u.session(func() { rig.Check(t, u.Browser.SetDeveloperMode(false)) })
	u.doctorFails("Developer mode is off.*in clear")
	says(t, u.Command("install"), 0, "Developer mode has to stay on", "^warning: .*Developer mode is off")
	u.session(func() {
		u.wantRunning(false)
		rig.Check(t, u.Browser.SetDeveloperMode(true))
		u.wantRunning(true)
		u.manage(`chrome.developerPrivate.updateExtensionConfiguration({extensionId: $1, hostAccess: "ON_CLICK"})`, extension.ChromeID)
	})
	u.doctorFails("no access to docs.google.com")
	u.session(func() { u.manage("chrome.management.setEnabled($1, false)", extension.ChromeID) })
	u.doctorFails("Inkveil is disabled")
}

func TestChromiumAfterTheDataFolderMoves(t *testing.T) {
	u := newUser(t, browser.Chromium)
	u.loadUnpacked()
	u.moveDataFolder()
	says(t, u.Command("install"), 0, "^warning: the data folder has moved", "^warning: .*profile.*which is gone")
	u.session(func() { u.wantRunning(false) })
	u.doctorFails("which is gone.*Load unpacked.* moved/extension/chrome")
	u.loadUnpacked()
	u.allIsWell()
}

func TestChromiumThatLastRanTheRelease(t *testing.T) {
	u := newUser(t, browser.Chromium)
	u.Program = rig.Released(t)
	u.Install()
	u.loadUnpacked()
	u.Program = rig.Binary(t)
	u.Install()
	says(t, u.Command("doctor"), 0, "^warning +browser .*not taken up version .*restart", "^No check failed")
	u.session(func() {
		rig.Eventually(t, "the new worker runs", func() bool {
			var current bool
			return u.Browser.EvalWorker(&current, "location.href.includes($1)", extension.Build()) == nil && current
		})
	})
	u.allIsWell()
}

// Without its key the extension gets another id, as it does from a store.
func TestChromiumReachesTheHostUnderAnAdmittedID(t *testing.T) {
	u, dir := newUser(t, browser.Chromium), t.TempDir()
	rig.Check(t, os.CopyFS(dir, os.DirFS(u.ExtensionDir())))
	editManifest(t, dir, func(manifest map[string]any) { delete(manifest, "key") })
	var err error
	u.Browser, err = browser.Launch(browser.Options{Dir: u.Dir, Env: u.Keyring.Env(), Extension: dir, StartURL: "about:blank"})
	rig.Check(t, err)
	var id string
	rig.Eventually(t, "the extension is loaded", func() bool {
		return u.Browser.Manage(&id, `(await chrome.management.getAll()).find((e) => e.name === "Inkveil").id`) == nil
	})
	page := u.Open("chrome-extension://" + id + "/ui/access.html")
	connect := func(want string) {
		t.Helper()
		got := rig.Get[string](page, `chrome.runtime.sendNativeMessage("org.inkveil.host", {v: 1, id: 1, op: "hello"}).then(JSON.stringify, String)`)
		if !regexp.MustCompile(want).MatchString(got) {
			t.Errorf("connecting gave %s, want %s", got, want)
		}
	}
	connect("forbidden")
	u.Run("install", "--extension-id", id)
	u.Install()
	connect(`"protocol"`)
	u.Run("install", "--forget-extension-ids")
	connect("forbidden")
}

const addOn = `(await ChromeUtils.importESModule("resource://gre/modules/AddonManager.sys.mjs").AddonManager.getAddonByID($1))`

func TestFirefoxLinkedAsTheManualSays(t *testing.T) {
	u := newUser(t, browser.Firefox)
	root := filepath.Join(u.Dir, ".config", "mozilla", "firefox")
	rig.Check(t, os.MkdirAll(root, 0o700))
	rig.Check(t, os.WriteFile(filepath.Join(root, "profiles.ini"), []byte("[Profile0]\nName=test\nIsRelative=0\nPath="+browser.Profile(u.Dir)+"\n"), 0o600))
	rig.Check(t, browser.LinkAddOn(u.Dir, u.ExtensionDir()))
	u.session(func() { u.wantRunning(false) })
	u.doctorFails("enable it in about:addons")

	u.session(func() { u.manage(addOn+".enable()", extension.FirefoxID) })
	u.doctorFails("no access to docs.google.com")

	u.session(func() {
		u.wantRunning(true)
		u.manage(`Services.prefs.setBoolPref("extensions.webextOptionalPermissionPrompts", false)`)
		page := u.Open(u.Browser.ExtensionURL("ui/welcome.html"))
		rig.Eventually(t, "the host runs", func() bool { return len(u.Hosts()) > 0 })
		page.Navigate(rig.Get[string](page, `import("./page.js").then((page) => new URL(page.accessPage("https://docs.google.com"), location).href)`))
		page.Click("#needed button")
		page.Wait(`!document.querySelector("#granted").hidden`)
	})
	u.allIsWell()

	u.moveDataFolder()
	says(t, u.Command("install"), 0, "^warning: the data folder has moved", "^warning: Firefox, .*which is gone")
	u.session(func() { u.wantRunning(false) })
	u.doctorFails("not loaded.* moved/extension/firefox")
}

func TestFirefoxThatLastRanTheReleaseGrantsTheNewPermissions(t *testing.T) {
	u := newUser(t, browser.Firefox)
	u.Program = rig.Released(t)
	u.Install()
	rig.Check(t, browser.LinkAddOn(u.Dir, u.ExtensionDir()))
	u.session(func() { u.manage(addOn+".enable()", extension.FirefoxID) })
	u.Program = rig.Binary(t)
	u.Install()
	u.session(func() {
		u.wantRunning(true)
		u.Open(u.Browser.ExtensionURL("ui/access.html")).Wait(
			`chrome.runtime.getManifest().version === $1 && Boolean(chrome.webNavigation)`, extension.ManifestVersion())
	})
}
