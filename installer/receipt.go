package installer

import (
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"inkveil/internal/lazy"
)

// A receipt lists the places that were registered, so that a later install, the
// doctor and the uninstaller find them whatever their environment is.
type receipt struct {
	Version  int      `json:"version"`
	Places   []place  `json:"places"`
	StoreIDs []string `json:"storeIds,omitempty"`
}

// ErrStoreID is the error for one of Options.StoreIDs that is malformed.
var ErrStoreID = errors.New("an extension's id is 32 letters from a to p, as chrome://extensions shows it")

var chromeID = lazy.MustCompile(`^[a-p]{32}$`)

// readReceipt leaves out what Install cannot have written. A missing or damaged
// receipt is empty; installing mends it.
func (in *installation) readReceipt() receipt {
	var r receipt
	data, err := readFile(receiptPath(in.home))
	if err != nil || json.Unmarshal(data, &r) != nil {
		return receipt{}
	}
	r.Places = slices.DeleteFunc(r.Places, func(p place) bool {
		if p.Key != "" {
			return in.goos != "windows"
		}
		return !slices.Contains(families, p.Family) || !filepath.IsAbs(p.Manifest) || filepath.Base(p.Manifest) != manifestName
	})
	r.StoreIDs = slices.DeleteFunc(r.StoreIDs, func(id string) bool { return !chromeID.MatchString(id) })
	return r
}

// admit changes which extensions may start the host, from the next record on.
func (in *installation) admit(ids []string, forgetEarlier bool) error {
	if forgetEarlier {
		in.receipt.StoreIDs = nil
	}
	for _, id := range ids {
		if !chromeID.MatchString(id) {
			return fmt.Errorf("%w, not %.40q", ErrStoreID, id)
		}
		if !slices.Contains(in.admitted(Chrome), id) {
			in.receipt.StoreIDs = append(in.receipt.StoreIDs, id)
		}
	}
	return nil
}

// record adds places to the receipt, and saves it if it has changed.
func (in *installation) record(places []place) error {
	in.receipt.Version, in.receipt.Places = 1, union(in.receipt.Places, places)
	// A read-only receipt that only lacks a place is no reason to stop a repair.
	old := in.readReceipt()
	if len(old.Places) > 0 && slices.Equal(old.StoreIDs, in.receipt.StoreIDs) &&
		(slices.Equal(old.Places, in.receipt.Places) || !writable(hostDir(in.home))) {
		return nil
	}
	data, err := json.MarshalIndent(in.receipt, "", "  ")
	if err != nil {
		return err
	}
	return in.write(receiptPath(in.home), append(data, '\n'), 0o600)
}

// keptPlaces returns the recorded places that are still this installation's to
// mend: their browser's folder exists, and no other installation has taken them.
// The registry's keys are the same in every environment, so none is needed here.
func (in *installation) keptPlaces() []place {
	return slices.DeleteFunc(slices.Clone(in.receipt.Places), func(p place) bool {
		return p.Key != "" || !exists(p.browserDir()) || in.otherHost(p) != ""
	})
}

// expectedPlaces returns the places that should lead to this data folder's host.
func (in *installation) expectedPlaces() []place {
	var places []place
	if slices.ContainsFunc(in.receipt.Places, func(p place) bool { return p.Profile == "" }) {
		places = in.places(in.home)
	} else { // only --user-data-dir was ever given, yet another browser may have loaded the extension
		places = in.placesInUse()
	}
	chosen := slices.DeleteFunc(slices.Clone(in.receipt.Places), func(p place) bool { return p.Profile == "" || !exists(p.Profile) })
	return union(union(places, in.keptPlaces()), chosen)
}

func union(places, more []place) []place {
	for _, p := range more {
		if !slices.ContainsFunc(places, p.is) {
			places = append(places, p)
		}
	}
	return places
}

func appendNew(list []string, s string) []string {
	if slices.Contains(list, s) {
		return list
	}
	return append(list, s)
}
