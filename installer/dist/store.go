package main

import (
	"encoding/json"

	"inkveil/extension"
	"inkveil/installer"
)

// storeFiles returns a family's extension as its store wants it. Only manifest.json differs.
func storeFiles(family string) (map[string][]byte, error) {
	files, err := extension.Files(family)
	if err != nil {
		return nil, err
	}
	var manifest map[string]any
	if err := json.Unmarshal(files["manifest.json"], &manifest); err != nil {
		return nil, err
	}
	// The Chrome Web Store refuses a key, and assigns an id of its own.
	delete(manifest, "key")
	// Stores want each version above the last, and the fourth number is not ordered.
	manifest["version"] = extension.Version
	if family == installer.Firefox {
		// Mozilla's linter holds data_collection_permissions to the first version that has it on Android too.
		manifest["browser_specific_settings"].(map[string]any)["gecko"].(map[string]any)["strict_min_version"] = "142.0"
	}
	files["manifest.json"], err = json.MarshalIndent(manifest, "", "  ")
	return files, err
}
