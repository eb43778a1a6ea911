package google

import (
	"unicode"

	"inkveil/cipher"
	"inkveil/internal/screen"
)

// IDTail follows the prefix of an id whose form Google checks.
const IDTail = `\.([\w-]{2,14}|0\.\d{1,22}|list\.[0-9a-z]{1,5})`

// AnyID is for an id whose form nothing checks. One that no program seems to
// have made is sealed, so that a save need not stop and references still match.
var AnyID = screen.Text{Spelling: cipher.AsText, Unless: IsGenerated, Compared: true}

var hasIDForm = screen.Whole(`(kix|id|h|i|t|suggest|task|table|citation|dropdownItem|esignature|markup|tcid|mso-rtd)(` + IDTail + `|\.\w)` +
	`|[a-zA-Z]{1,14}\.[0-9a-z]{10,12}|(FOOTNOTE|cmt|ftnt|PLACEHOLDER|ANONYMOUS)[-_]\d{1,25}` +
	`|s-blob-v\d-[A-Z]+-[\w-]{1,64}|PLACEHOLDER_[0-9a-f_]{1,64}|\d{1,25}|[0-9a-f]{12,64}`)

var isLongToken = screen.Whole(`[\w-]{11,128}`)

// IsGenerated reports whether a program seems to have made an id.
func IsGenerated(text string) bool { return hasIDForm(text) || isLongToken(text) && looksRandom(text) }

// looksRandom tells base 64 from a word by how often it changes between small letters, capitals and digits.
func looksRandom(text string) bool {
	const enough = 5
	changes, previous := 0, [2]bool{}
	for i, r := range text {
		class := [2]bool{unicode.IsLower(r), unicode.IsUpper(r)}
		if i > 0 && class != previous {
			changes++
		}
		previous = class
	}
	return changes >= enough
}
