package installer

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"inkveil/editor"
	"inkveil/internal/effort"
)

// failures returns the doctor's complaints about one link. The host in these
// tests is no program; the command line's tests start the real one.
func failures(t *testing.T, o Options, link string) []string {
	t.Helper()
	checks, err := Diagnose(t.Context(), o)
	must(t, err)
	var details []string
	for _, check := range checks {
		if check.Link == link && check.Status == Failure {
			details = append(details, check.Detail)
		}
	}
	return details
}

func TestDoctorFindsEachFaultAndInstallMendsIt(t *testing.T) {
	effort.Slow(t)
	for _, goos := range systems {
		o := account(t, goos)
		install(t, o)
		firefox := o.system.placeIn("", browsers[slices.IndexFunc(browsers, func(b browser) bool { return b.family == Firefox })], o.Home)
		manifest, err := os.ReadFile(firefox.Manifest)
		must(t, err)
		unpacked := filepath.Join(ExtensionDir(o.Home, Chrome), "manifest.json")

		for _, fault := range []struct {
			link, want string
			cause      func()
		}{
			{"manifest", "Firefox: the host is not registered", func() { must(t, os.Remove(firefox.Manifest)) }},
			{"manifest", "is damaged", func() { put(t, firefox.Manifest, "{") }},
			{"manifest", `leads to "/gone"`, func() { put(t, firefox.Manifest, `{"path":"/gone"}`) }},
			{"manifest", "may not admit the extension", func() {
				put(t, firefox.Manifest, strings.Replace(string(manifest), "allowed_extensions", "allowed", 1))
			}},
			{"extension", "is missing", func() { must(t, os.RemoveAll(filepath.Dir(unpacked))) }},
			{"extension", "has been changed", func() { put(t, unpacked, "{}") }},
			{"extension", "does not list the documents", func() { must(t, Mirror(o.Home, []editor.Document{{Editor: "gdocs", ID: "gone"}})) }},
			{"install", "nothing is installed", func() { put(t, receiptPath(o.Home), "\x00") }},
		} {
			t.Run(goos+"/"+fault.want, func(t *testing.T) {
				fault.cause()
				got := failures(t, o, fault.link)
				if len(got) == 0 || !strings.Contains(got[0], fault.want) || !strings.HasSuffix(got[0], reinstall) {
					t.Errorf("the doctor said %q", got)
				}
				install(t, o)
				wantSame(t, "after installing again", failures(t, o, fault.link), []string(nil))
			})
		}
	}
}

func TestDoctorReadsTheRegistry(t *testing.T) {
	o := account(t, "windows")
	install(t, o)
	const key = `Software\Microsoft\Edge\NativeMessagingHosts\org.inkveil.host`
	must(t, o.system.registry.remove(key))
	wantSame(t, "failures", failures(t, o, "manifest"), []string{`Edge: the host is not registered at HKCU\` + key + "; " + reinstall})
}

func TestDoctorOnAHostThatDoesNotStart(t *testing.T) {
	o := account(t, "linux")
	install(t, o)
	for _, step := range []struct {
		cause func(path string) error
		want  string
	}{
		{func(string) error { return nil }, "did not answer"},
		{func(path string) error { return os.Chmod(path, 0o600) }, "may not be run"},
		{os.Remove, "is missing"},
	} {
		must(t, step.cause(hostPath(o.Home, "linux")))
		if got := failures(t, o, "host"); len(got) != 1 || !strings.Contains(got[0], step.want) {
			t.Errorf("the doctor said %q, want %q", got, step.want)
		}
	}
}

func TestDoctorNoticesAnotherDataFolder(t *testing.T) {
	o := account(t, "linux")
	install(t, o)
	o.Home = t.TempDir()
	if got := failures(t, o, "install"); len(got) != 1 || !strings.Contains(got[0], "set INKVEIL_HOME") {
		t.Errorf("the doctor said %q", got)
	}
}

func TestDoctorForgetsADeletedProfile(t *testing.T) {
	o := account(t, "linux")
	install(t, o)
	o.UserDataDir = t.TempDir()
	install(t, o)
	must(t, os.RemoveAll(filepath.Join(o.UserDataDir, "NativeMessagingHosts")))
	if got := failures(t, o, "manifest"); len(got) != 1 || !strings.Contains(got[0], "install --user-data-dir") {
		t.Errorf("the doctor said %q", got)
	}
	must(t, os.RemoveAll(o.UserDataDir))
	wantSame(t, "failures", failures(t, o, "manifest"), []string(nil))
}
