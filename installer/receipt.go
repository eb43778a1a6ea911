package installer

import (
	"encoding/json"
	"os"
	"slices"
)

// A receipt lists the places that were registered, so that the doctor and the
// uninstaller find them whatever their environment is.
type receipt struct {
	Version int     `json:"version"`
	Places  []place `json:"places"`
}

// recordedPlaces returns the places in the receipt, less the profiles that have
// been deleted. A missing or damaged receipt has none; installing mends it.
func (in *installation) recordedPlaces() []place {
	var r receipt
	data, err := os.ReadFile(receiptPath(in.home))
	if err != nil || json.Unmarshal(data, &r) != nil {
		return nil
	}
	return slices.DeleteFunc(r.Places, func(p place) bool {
		return p.Profile != "" && !exists(p.Profile) || p.Key != "" && in.registry == nil
	})
}

// record adds places to the receipt.
func (in *installation) record(places []place) error {
	data, err := json.MarshalIndent(receipt{Version: 1, Places: union(in.recordedPlaces(), places)}, "", "  ")
	if err != nil {
		return err
	}
	return writeFile(receiptPath(in.home), append(data, '\n'), 0o600)
}

func union(places, more []place) []place {
	for _, p := range more {
		if !slices.ContainsFunc(places, p.is) {
			places = append(places, p)
		}
	}
	return places
}
