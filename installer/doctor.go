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

// A Failure leaves a browser that has the extension without its keys, or without
// its protection. A Warning does not, but needs a look.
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

// Diagnose checks each link from the browsers' profiles to the keychain,
// starting the installed host as a browser would. It repairs nothing.
func Diagnose(ctx context.Context, o Options) ([]Check, error) {
	in, err := resolve(o)
	if err != nil {
		return nil, err
	}
	places := in.expectedPlaces()
	if len(in.receipt.Places) == 0 || len(places) == 0 {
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
	if !writable(in.home) {
		checks = append(checks, Check{"folder", Warning, "no key can be added or removed; make the folder " + in.home + " writable"})
	}
	return slices.Concat(checks, in.checkHost(ctx, current), in.checkProfiles(places, o.Protected)), nil
}

func (in *installation) notInstalled() Check {
	places, paths := in.places(in.home), []string{receiptPath(in.home), in.program}
	for _, family := range families {
		paths = append(paths, filepath.Join(ExtensionDir(in.home, family), mirrorName))
	}
	for _, p := range places {
		if in.fault(p) != nil {
			paths = append(paths, p.Manifest)
		}
	}
	fix := in.repair(reinstall, paths...)
	for _, p := range places {
		if other := in.otherHost(p); other != "" {
			return Check{"install", Failure, fmt.Sprintf("browsers start %s, which does not use the data folder %s; "+
				"set INKVEIL_HOME as it was when you installed, or %s", other, in.home, fix)}
		}
		if former := in.vanishedHome(p); former != "" {
			return Check{"install", Failure, fmt.Sprintf("nothing is installed in %s, and browsers look for a host in %s; "+
				"if you moved the data folder, put it back or set INKVEIL_HOME to it, and %s", in.home, former, fix)}
		}
	}
	return Check{"install", Failure, fmt.Sprintf("nothing is installed in %s; %s", in.home, fix)}
}

func (in *installation) checkPlace(p place) Check {
	err := in.fault(p)
	if err == nil {
		return Check{"manifest", OK, p.Browsers + ": " + p.String()}
	}
	return Check{"manifest", Failure, fmt.Sprintf("%s: %v; %s", p.Browsers, err, in.repair(p.installCommand(""), p.Manifest))}
}

// checkExtension knows the right files only if this binary is the installed one.
func (in *installation) checkExtension(family string, current bool, protected []editor.Document) Check {
	dir := ExtensionDir(in.home, family)
	problem := func(status Status, name, what string) Check {
		path := filepath.Join(dir, name)
		return Check{"extension", status, fmt.Sprintf("%s %s; %s", path, what, in.repair(reinstall, path))}
	}
	files, err := extension.Files(family)
	if err != nil {
		return Check{"extension", Failure, err.Error()}
	}
	switch changed := differing(dir, files); {
	case !exists(filepath.Join(dir, "manifest.json")):
		return problem(Failure, "manifest.json", "is missing")
	case len(changed) > 0 && (current || in.unpackedVersion(family) == ""):
		return problem(Failure, changed[0], "is missing or has been changed")
	case !holds(filepath.Join(dir, mirrorName), encodeMirror(protected)):
		return problem(Failure, mirrorName, "does not list the documents that have keys")
	case len(changed) > 0:
		return problem(Warning, changed[0], "is of another build than this command, or damaged")
	case !writable(dir):
		return Check{"extension", Warning, fmt.Sprintf("%s cannot be told of a new key; make the folder %s writable", mirrorName, dir)}
	}
	return Check{"extension", OK, dir}
}

func (in *installation) checkHost(ctx context.Context, current bool) []Check {
	fix := in.repair(reinstall, in.program)
	if !exists(in.program) {
		return []Check{{"host", Failure, in.program + " is missing; " + fix}}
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
			"first set INKVEIL_HOME to a folder on another", in.program, fix)}}
	case err != nil:
		return []Check{{"host", Failure, fmt.Sprintf("%s did not answer: %v; %s", in.program, err, fix)}}
	}
	started := Check{"host", OK, fmt.Sprintf("%s started and answered (version %s, protocol %d)", in.program, hello.Version, hello.Protocol)}
	if !current {
		started.Status = Warning
		started.Detail += ", but is another build than this command; " + fix + " to replace it"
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
