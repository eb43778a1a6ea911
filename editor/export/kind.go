package export

import (
	"bytes"
	"errors"
	"fmt"
	"path"
	"strings"

	"inkveil/internal/lazy"
)

const downloadAgain = "download the document again as .docx, .odt, .html, .md or .txt, a presentation as .pptx, or a spreadsheet as .xlsx or .csv"

// Formats that people will try, by their first bytes.
var signatures = []struct{ start, what string }{
	{"%PDF-", "a PDF"},
	{"PK\x03\x04", zipArchive},
	{"PK\x05\x06", zipArchive},
	{"\xD0\xCF\x11\xE0", "an old or password-protected Office file"},
	{"\x1F\x8B", "a gzip archive"},
	{"7z\xBC\xAF", "a 7-Zip archive"},
	{"Rar!\x1A", "a RAR archive"},
	{"\xFD7zXZ", "an xz archive"},
	{"\x89PNG", "an image"},
	{"\xFF\xD8\xFF", "an image"},
}

const zipArchive = "an office document or a zip archive"

// binaryFormat names the format of data, or returns "" if it may be text.
func binaryFormat(data []byte) string {
	for _, s := range signatures {
		if bytes.HasPrefix(data, []byte(s.start)) {
			return s.what
		}
	}
	return ""
}

func cannotDecrypt(format string) error {
	if format == "a PDF" {
		return errors.New("a PDF cannot be decrypted, since its pages are already laid out around the ciphertext; " + downloadAgain + ", decrypt that, and print it to PDF")
	}
	return fmt.Errorf("this is %s, which cannot be decrypted; %s", format, downloadAgain)
}

type textKind int

const (
	plainText textKind = iota
	markdownText
	htmlText
	tableText
	padText
	structuredText // refused; structuredFormat names it
)

var kindsByExtension = map[string]textKind{
	".txt": plainText, ".md": markdownText, ".markdown": markdownText, ".html": htmlText, ".htm": htmlText, ".xhtml": htmlText,
	".csv": tableText, ".tsv": tableText, ".tab": tableText,
}

var (
	htmlStart    = lazy.MustCompile(`(?is)^\s*(?:<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)*<(?:!doctype\s+html|html|head|meta|body|div|p|span|h[1-6]|table|[ou]l|a|b)[\s>/]`)
	activeMarkup = lazy.MustCompile(`(?i)<[a-z][a-z0-9]*[\s/>]|javascript:`)
	markdownSign = lazy.MustCompile("(?m)^#{1,6} |^```|^\\|.*\\||\\]\\(|\\]\\[|\\[\\^|~~|  \r?$|\\*\\S[^*\n]*\\*|`")
)

// sniffBytes is how far into a file the signs of its kind are looked for.
const sniffBytes = 1 << 20

// kindOf tells how to read a text file: by its content if that leaves no doubt,
// then by its extension if that is a known one, otherwise by a guess.
func kindOf(name, text string) textKind {
	kind, named := kindsByExtension[extension(name)]
	switch head := text[:min(len(text), sniffBytes)]; {
	case encryptedWhole(text):
		return plainText
	case isPad(name, text):
		return padText
	case structuredFormat(name, text) != "":
		return structuredText
	case named:
		return kind
	case htmlStart.MatchString(head):
		return htmlText
	case markdownSign.MatchString(head):
		return markdownText
	}
	return plainText
}

// encryptedWhole reports whether text has no markup in clear and no token. Encrypt
// leaves neither, so whatever markup comes out of such a file is the author's own.
func encryptedWhole(text string) bool {
	if strings.ContainsFunc(text, func(r rune) bool { return ' ' <= r && r <= '~' }) {
		return false
	}
	return !hasToken(text)
}

func extension(name string) string { return strings.ToLower(path.Ext(name)) }
