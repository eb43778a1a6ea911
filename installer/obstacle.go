package installer

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// An obstacle is what stands in the way of writing a file.
type obstacle struct {
	// litter can be removed with no loss.
	litter string
	// remedy is what only the user can do.
	remedy string
}

// obstacleTo returns what keeps path from being written, if anything does. Install
// and the doctor both ask it, so that the doctor promises no repair that would fail.
func (in *installation) obstacleTo(path string) (o obstacle) {
	nearest := path
	for !present(nearest) && filepath.Dir(nearest) != nearest {
		nearest = filepath.Dir(nearest)
	}
	info, err := os.Stat(nearest)
	folder := filepath.Dir(nearest)
	switch {
	case nearest != path && err == nil && info.IsDir():
		folder = nearest
	case nearest == path && err == nil && info.Mode().IsRegular(): // the new file takes its place
	case nearest == path && (isLink(path) || isEmptyFolder(path)), in.isLitter(nearest):
		o.litter = nearest
	case err != nil: // perhaps to a disk that is not mounted
		return obstacle{remedy: fmt.Sprintf("mend or remove the broken link %s", nearest)}
	default:
		return obstacle{remedy: fmt.Sprintf("move %s out of the way", nearest)}
	}
	if !writable(folder) {
		return obstacle{remedy: fmt.Sprintf("make the folder %s writable", folder)}
	}
	return o
}

// isLitter reports whether path, which is not what belongs there, can be nobody else's loss.
func (in *installation) isLitter(path string) bool {
	if !within(path, in.home) {
		return false
	}
	for _, family := range families {
		if dir := ExtensionDir(in.home, family); path == dir || within(path, dir) && !isLink(dir) {
			return true
		}
	}
	info, err := os.Stat(path)
	return err != nil || info.Mode().IsRegular() && info.Size() == 0
}

// write is writeFile, after clearing the way.
func (in *installation) write(path string, data []byte, mode fs.FileMode) error {
	if isRight(path, data, mode) {
		return nil
	}
	switch o := in.obstacleTo(path); {
	case o.remedy != "":
		return fmt.Errorf("%s cannot be written; %s, then %s", path, o.remedy, reinstall)
	case o.litter != "":
		if err := os.RemoveAll(o.litter); err != nil {
			return err
		}
	}
	return writeFile(path, data, mode)
}

// repair says how to have paths written again by a command.
func (in *installation) repair(command string, paths ...string) string {
	var steps []string
	for _, path := range paths {
		if remedy := in.obstacleTo(path).remedy; remedy != "" {
			steps = appendNew(steps, remedy)
		}
	}
	return strings.Join(append(steps, command), ", then ")
}
