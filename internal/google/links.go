package google

import (
	"strings"

	"inkveil/internal/screen"
)

var hasScriptScheme = screen.Whole(`(?is)(javascript|vbscript|data):.*`)

// IsScriptAddress matches what the server would have refused as a link, could it have seen it. Such a link stays sealed.
func IsScriptAddress(address string) bool { return hasScriptScheme(strings.Map(dropBlank, address)) }

func dropBlank(r rune) rune {
	if r <= ' ' {
		return -1
	}
	return r
}
