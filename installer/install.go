package installer

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"inkveil/editor"
)

// Options says what to install and where. Only Home is required.
type Options struct {
	// Home is the data folder that holds the keys and gets the installation.
	Home string
	// Binary is the program to install as the host; by default, the running one.
	Binary string
	// UserDataDir, if set, is the only browser folder to register the host in.
	UserDataDir string
	// UserHome stands in for the user's home folder, and for the variables that move browsers' folders.
	UserHome string
	// Protected lists the documents that have a key in Home.
	Protected []editor.Document
	// StoreIDs are further Chrome extensions that may start the host: a store gives
	// Inkveil an id of its own. Later installs remember them.
	StoreIDs []string
	// ForgetStoreIDs drops the ids that earlier installs were given.
	ForgetStoreIDs bool

	system *system // stands in for the operating system
}

// A Report says what was done.
type Report struct {
	Browsers []string // whose registration was written or removed
	Upgraded bool     // an earlier extension was replaced, and browsers must reload it
	Warnings []string
}

// An installation is Options with every default filled in and every path absolute.
type installation struct {
	system
	home    string
	binary  string // what is being installed
	program string // where its copy goes
	receipt receipt
}

func resolve(o Options) (*installation, error) {
	if o.Home == "" {
		return nil, errors.New("no data folder was given")
	}
	in := &installation{binary: o.Binary}
	var err error
	if o.system != nil {
		in.system = *o.system
	} else if in.system, err = localSystem(o.UserHome); err != nil {
		return nil, err
	}
	if in.home, err = filepath.Abs(o.Home); err != nil {
		return nil, err
	}
	if in.binary == "" {
		if in.binary, err = os.Executable(); err != nil {
			return nil, fmt.Errorf("cannot find this program's own file: %w", err)
		}
	}
	in.program = hostPath(in.home, in.goos)
	in.receipt = in.readReceipt()
	return in, nil
}

// Install copies the host and the extension into the data folder and registers
// the host with the browsers. It needs no special rights, and running it again
// upgrades or repairs; what is right already is not touched. If only some
// browsers could not be registered, it returns both a report and an error.
func Install(o Options) (*Report, error) {
	in, err := resolve(o)
	if err != nil {
		return nil, err
	}
	if err := in.admit(o.StoreIDs, o.ForgetStoreIDs); err != nil {
		return nil, err
	}
	places, report := union(in.places(in.home), in.keptPlaces()), &Report{}
	if o.UserDataDir == "" {
		report.Warnings = in.sandboxWarnings()
	} else if places, err = in.profilePlaces(o.UserDataDir); err != nil {
		return nil, err
	}
	if _, err := in.manifestFor(places[0]); err != nil {
		return nil, fmt.Errorf("%w; set INKVEIL_HOME to another folder", err)
	}
	takeovers := in.takeoverWarnings(places, o.ForgetStoreIDs)

	// Browsers hear of the host last, when everything that it needs is there.
	if err := in.copyHost(places); err != nil {
		return nil, fmt.Errorf("cannot install the host: %w", err)
	}
	for _, family := range families {
		upgraded, err := in.unpack(family, o.Protected)
		if err != nil {
			return nil, fmt.Errorf("cannot unpack the extension: %w", err)
		}
		report.Upgraded = report.Upgraded || upgraded
	}
	var errs []error
	for _, p := range places {
		if err := in.register(p); err != nil {
			errs = append(errs, fmt.Errorf("cannot register the host with %s: %w", p.Browsers, err))
		} else {
			report.Browsers = appendNew(report.Browsers, p.Browsers)
		}
	}
	report.Warnings = slices.Concat(report.Warnings, takeovers, in.profileWarnings(places, o.Protected))
	return report, errors.Join(errs...)
}

func (in *installation) profilePlaces(dir string) ([]place, error) {
	if in.goos == "windows" {
		return nil, errors.New("browsers on Windows find hosts only through the registry; install without --user-data-dir, which serves every profile")
	}
	dir, err := filepath.Abs(dir)
	return []place{profilePlace(dir)}, err
}

// copyHost writes the receipt and then the program, which without a receipt
// beside it would look for its keys in the default folder.
func (in *installation) copyHost(places []place) error {
	binary, err := os.ReadFile(in.binary)
	if err != nil {
		return err
	}
	if err := in.record(places); err != nil {
		return err
	}
	// Windows can rename a running program, but neither replace nor delete it.
	if in.goos == "windows" && in.obstacleTo(in.program) == (obstacle{}) && exists(in.program) && !holds(in.program, binary) {
		aside := in.program + "." + rand.Text() + ".old"
		if err := os.Rename(in.program, aside); err != nil {
			return err
		}
		if err := in.write(in.program, binary, 0o700); err != nil {
			return errors.Join(err, os.Rename(aside, in.program))
		}
	} else if err := in.write(in.program, binary, 0o700); err != nil {
		return err
	}
	in.removeSetAside()
	return nil
}

// removeSetAside removes the replaced programs that are no longer running.
func (in *installation) removeSetAside() {
	names, _ := fs.Glob(os.DirFS(hostDir(in.home)), "inkveil.exe.*.old") // the pattern is valid
	for _, name := range names {
		_ = os.Remove(filepath.Join(hostDir(in.home), name))
	}
}
