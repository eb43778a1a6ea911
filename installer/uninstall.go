package installer

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// Uninstall removes the registrations that lead to this data folder, the host
// and the extension. Keys and state stay. Like Install, it can return both a
// report and an error.
func Uninstall(o Options) (*Report, error) {
	in, err := resolve(o)
	if err != nil {
		return nil, err
	}
	report := &Report{}
	var errs []error
	for _, p := range union(in.receipt.Places, in.places(in.home)) {
		if removed, err := in.unregister(p); err != nil {
			errs = append(errs, fmt.Errorf("cannot unregister the host from %s: %w", p.Browsers, err))
		} else if removed {
			report.Browsers = appendNew(report.Browsers, p.Browsers)
		}
	}
	if len(errs) > 0 {
		return report, errors.Join(errs...) // the receipt stays, for the next try
	}
	if !exists(receiptPath(in.home)) {
		return report, nil
	}
	return report, in.removeFiles()
}

// removeFiles removes only what Install wrote: Home may be any folder.
func (in *installation) removeFiles() error {
	if err := os.Remove(in.program); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w; close the browsers and run uninstall again", err)
	}
	in.removeSetAside()
	for _, family := range families {
		dir := ExtensionDir(in.home, family)
		if err := errors.Join(os.RemoveAll(dir), os.RemoveAll(windowsManifest(in.home, family))); err != nil {
			return err
		}
		removeEmpty(filepath.Dir(dir), in.home)
	}
	err := os.Remove(receiptPath(in.home))
	removeEmpty(hostDir(in.home), in.home)
	return err
}
