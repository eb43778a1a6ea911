package export

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"inkveil/cipher"
	"inkveil/internal/lazy"
)

// Extensions of formats in which a decrypted quote or backslash would be syntax,
// or which count their own lengths.
var structuredExtensions = strings.Fields(`.json .jsonl .ndjson .json5 .jsonc .geojson .har .ipynb .gdoc .db
	.xml .svg .rss .atom .opml .plist .xlf .xliff .kml .gpx .fodt .fods .rtf
	.yaml .yml .toml .ini .cfg .conf .properties .env .po .ics .vcf .eml .mbox .mht .mhtml .tex .bib
	.sql .js .mjs .ts .css .py .go .rb .php .java .c .cpp .rs .sh .bat .ps1`)

var (
	padStart      = lazy.MustCompile(`^\s*\{\s*"(?:pad|globalAuthor):`)
	padRecord     = lazy.MustCompile(`"pad:[^"]*"\s*:\s*\{`)
	jsonStart     = lazy.MustCompile(`^\s*(?:\)\]\}'|[\[{][\s\[{]*")`)
	jsonMember    = lazy.MustCompile(`[{,]\s*"[ !#-~]+"\s*:\s*["\[{]`)
	elementStart  = lazy.MustCompile(`^\s*<(?:!--|!DOCTYPE\s|[A-Za-z_][\w.-]*(?::[\w.-]+)?(?:\s|/?>))`)
	otherStart    = lazy.MustCompile(`^\s*(?:BEGIN:V[A-Z]+\s|MIME-Version:|\\documentclass|%YAML)`)
	settingsStart = lazy.MustCompile(`^(?:\s*(?:[#;][ -~]*|---|\[[\w. -]+\])\r?\n)*\s*(?:- )?[a-z_][\w.-]*(?::\s| ?=)`)
	settingsLine  = lazy.MustCompile(`^(?:[\s#;]|- |[\w.-]+(?::\s| ?=))`)
)

func isPad(name, text string) bool {
	return extension(name) == ".etherpad" || padStart.MatchString(text) || jsonStart.MatchString(text) && padRecord.MatchString(text)
}

// structuredFormat names the format of a file that is not a document, or returns "".
// An extension of a document's overrules all but the signs that no export has.
func structuredFormat(name, text string) string {
	ext, head := extension(name), text[:min(len(text), sniffBytes)]
	kind, named := kindsByExtension[ext]
	switch {
	case strings.HasPrefix(head, `{\rtf`):
		return "an RTF file"
	case startsWithJSON(text), !named && jsonStart.MatchString(head):
		return "a JSON file"
	case slices.Contains(structuredExtensions, ext):
		return "a file of type " + strings.ToUpper(ext[1:])
	case kind == htmlText, !named && htmlStart.MatchString(head):
		return ""
	case strings.HasPrefix(head, "<?xml"), !named && elementStart.MatchString(head):
		return "a bare XML file"
	case !named && jsonMember.MatchString(head):
		return "a file with JSON in it"
	case !named && (otherStart.MatchString(head) || isSettings(head)):
		return "a file of names and values, such as YAML"
	}
	return ""
}

// startsWithJSON also finds JSON lines. It asks for a string, because "[1]" is a footnote's mark.
func startsWithJSON(text string) bool {
	text = strings.TrimSpace(text)
	if !strings.HasPrefix(text, "{") && !strings.HasPrefix(text, "[") {
		return false
	}
	var first json.RawMessage
	return json.NewDecoder(strings.NewReader(text)).Decode(&first) == nil && slices.Contains(first, '"')
}

// isSettings reports whether text starts as YAML, TOML and INI do, and has ciphertext only where they have values.
func isSettings(text string) bool {
	if !settingsStart.MatchString(text) {
		return false
	}
	for line := range strings.Lines(text) {
		if holdsCiphertext(line) && !settingsLine.MatchString(line) {
			return false
		}
	}
	return holdsCiphertext(text)
}

func holdsCiphertext(text string) bool {
	_, _, sealed := cipher.FindSealed(text)
	return sealed || strings.ContainsFunc(text, isSymbol)
}

func wouldDamage(format string) error {
	return fmt.Errorf("this is %s, which decrypted text could break; copy the ciphertext alone into a .txt file and decrypt that, or %s", format, downloadAgain)
}
