package installer

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"inkveil/editor"
	"inkveil/extension"
	"inkveil/host"
)

// A Status says how a check came out.
type Status string

// A Warning does not stop the extension from reaching its keys; a Failure does.
const (
	OK      Status = "ok"
	Warning Status = "warning"
	Failure Status = "FAILED"
)

// A Check is the finding on one link between a browser and the keychain.
type Check struct {
	Link   string
	Status Status
	Detail string // unless the status is OK, it ends with the fix
}

const reinstall = "run `inkveil install`"

// probeTimeout leaves a person time to answer the keychain's prompt.
const probeTimeout = 40 * time.Second

// Diagnose checks each link from the browsers' manifests to the keychain,
// starting the installed host as a browser would. It repairs nothing.
func Diagnose(ctx context.Context, o Options) ([]Check, error) {
	in, err := resolve(o)
	if err != nil {
		return nil, err
	}
	places := in.recordedPlaces()
	if len(places) == 0 {
		return []Check{in.notInstalled()}, nil
	}
	var checks []Check
	for _, p := range places {
		checks = append(checks, in.checkPlace(p))
	}
	for _, warning := range in.sandboxWarnings() {
		checks = append(checks, Check{"sandbox", Warning, warning})
	}
	binary, err := os.ReadFile(in.binary)
	if err != nil {
		return nil, err
	}
	current := holds(in.program, binary)
	for _, family := range families {
		checks = append(checks, in.checkExtension(family, current, o.Protected))
	}
	return append(checks, in.checkHost(ctx, current)...), nil
}

func (in *installation) notInstalled() Check {
	for _, p := range in.places(in.home) {
		if other, err := in.registered(p); err == nil && exists(other) && !samePath(other, in.program) {
			return Check{"install", Failure, fmt.Sprintf("browsers start %s, which does not use the data folder %s; "+
				"set INKVEIL_HOME as it was when you installed, or %s", other, in.home, reinstall)}
		}
	}
	return Check{"install", Failure, fmt.Sprintf("nothing is installed in %s; %s", in.home, reinstall)}
}

func (in *installation) checkPlace(p place) Check {
	fix := reinstall
	if p.Profile != "" {
		fix = "run `inkveil install --user-data-dir \"" + p.Profile + "\"`"
	}
	fail := func(format string, args ...any) Check {
		return Check{"manifest", Failure, p.Browsers + ": " + fmt.Sprintf(format, args...) + "; " + fix}
	}
	program, err := in.registered(p)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fail("the host is not registered at %s", p)
	case err != nil:
		return fail("%v", err)
	case !samePath(program, in.program):
		return fail("%s leads to %q, not to this data folder's host", p, program)
	}
	// The data folder may have been named by another path when it was installed.
	installed := *in
	installed.program = program
	if want, err := installed.manifestFor(p); err != nil || !holds(p.Manifest, want) {
		return fail("%s has been changed, and may not admit the extension", p.Manifest)
	}
	return Check{"manifest", OK, p.Browsers + ": " + p.String()}
}

// checkExtension can compare the files only if this binary is the installed one.
func (in *installation) checkExtension(family string, current bool, protected []editor.Document) Check {
	dir := ExtensionDir(in.home, family)
	fail := func(name, problem string) Check {
		return Check{"extension", Failure, fmt.Sprintf("%s %s; %s", filepath.Join(dir, name), problem, reinstall)}
	}
	if !exists(filepath.Join(dir, "manifest.json")) {
		return fail("manifest.json", "is missing")
	}
	if current {
		files, err := extension.Files(family)
		if err != nil {
			return Check{"extension", Failure, err.Error()}
		}
		if name := differing(dir, files); name != "" {
			return fail(name, "is missing or has been changed")
		}
	}
	if !holds(filepath.Join(dir, mirrorName), encodeMirror(protected)) {
		return fail(mirrorName, "does not list the documents that have keys")
	}
	return Check{"extension", OK, dir}
}

func (in *installation) checkHost(ctx context.Context, current bool) []Check {
	if !exists(in.program) {
		return []Check{{"host", Failure, in.program + " is missing; " + reinstall}}
	}
	ctx, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, in.program, "chrome-extension://"+extension.ChromeID+"/")
	cmd.Dir = hostDir(in.home)
	// A browser started from the desktop has none of this shell's settings.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "INKVEIL_") })
	hello, err := host.Probe(ctx, cmd)
	switch {
	case errors.Is(err, fs.ErrPermission):
		return []Check{{"host", Failure, fmt.Sprintf("%s may not be run; %s, and if its disk forbids programs (noexec), "+
			"first set INKVEIL_HOME to a folder on another", in.program, reinstall)}}
	case err != nil:
		return []Check{{"host", Failure, fmt.Sprintf("%s did not answer: %v; %s", in.program, err, reinstall)}}
	}
	started := Check{"host", OK, fmt.Sprintf("%s started and answered (version %s, protocol %d)", in.program, hello.Version, hello.Protocol)}
	if !current {
		started.Status = Warning
		started.Detail += ", but is another build than this command; " + reinstall + " to replace it"
	}
	return []Check{started, checkKeychain(hello)}
}

func checkKeychain(hello host.Hello) Check {
	switch {
	case hello.KeyFile && hello.KeychainCode == "locked": // as it is whenever a host starts
		return Check{"keychain", Warning, "keys are in a key file, which was not opened; unlock it from Inkveil's icon each time the browser starts"}
	case hello.Keychain != "":
		return Check{"keychain", Failure, hello.Keychain}
	}
	return Check{"keychain", OK, "the host can store and read keys"}
}
