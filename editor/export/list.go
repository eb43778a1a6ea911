package export

import (
	"strings"

	"inkveil/internal/lazy"
)

// In Docs a list's prefix reads "Witness %0", where a placeholder stands for the
// counter of a level, from 0. Google converts placeholders as it exports, but
// saw none in a sealed prefix.
var placeholder = lazy.MustCompile(`%[0-8]`)

// bullet stands for the placeholder in a list without numbers, whose own glyph no export holds.
const bullet = "•"

const guessedNumbers = "the export does not say how a list with a sealed prefix was numbered, so it now counts 1, 2, 3"

// listPrefix opens a sealed prefix, and has each stretch of it spelled: as text,
// or as the counter of a level. It returns false if nothing in stored opens.
func (d *decrypter) listPrefix(stored string, text func(string) string, counter func(level int) string) (string, bool) {
	spans := d.decryptRuns([]string{stored}, aside)[0]
	if joinSpans(spans) == stored {
		return "", false
	}
	var out strings.Builder
	for _, s := range spans {
		plain, at := oneLine(s.text), 0
		if s.decrypted {
			for _, m := range placeholder.FindAllStringIndex(plain, -1) {
				out.WriteString(text(plain[at:m[0]]) + counter(int(plain[m[0]+1]-'0')))
				at = m[1]
			}
		}
		out.WriteString(text(plain[at:]))
	}
	return out.String(), true
}

func verbatim(text string) string { return text }
