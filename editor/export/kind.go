package export

import (
	"bytes"
	"errors"
	"fmt"
	"path"
	"regexp"
	"strings"
)

const downloadAgain = "download the document again as .docx, .odt, .html, .md or .txt"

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

const zipArchive = "a .docx, .odt or zip archive"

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
	richText
	xmlText
)

var (
	htmlStart    = regexp.MustCompile(`(?is)^\s*(?:<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)*<(?:!doctype\s+html|html|head|meta|body|div|p|span|h[1-6]|table|[ou]l|a|b)[\s>/]`)
	activeMarkup = regexp.MustCompile(`(?i)<[a-z][a-z0-9]*[\s/>]|javascript:`)
	markdownSign = regexp.MustCompile("(?m)^#{1,6} |^```|^\\|.*\\||\\]\\(|\\]\\[|\\[\\^|~~|  \r?$|\\*\\S[^*\n]*\\*|`")
)

// sniffBytes is how far into a file the signs of its kind are looked for.
const sniffBytes = 1 << 20

// kindOf tells how to read a text file: by its extension if that is a known
// one, otherwise by its content.
func kindOf(name, text string) textKind {
	if encryptedWhole(text) {
		return plainText
	}
	switch extension(name) {
	case ".txt":
		return plainText
	case ".md", ".markdown":
		return markdownText
	case ".html", ".htm", ".xhtml":
		return htmlText
	}
	switch head := text[:min(len(text), sniffBytes)]; {
	case htmlStart.MatchString(head):
		return htmlText
	case strings.HasPrefix(head, `{\rtf`):
		return richText
	case strings.HasPrefix(head, "<?xml"):
		return xmlText
	case markdownSign.MatchString(head):
		return markdownText
	}
	return plainText
}

// encryptedWhole reports whether text has no markup in clear. Encrypt leaves
// none, so whatever markup comes out of such a file is the author's own.
func encryptedWhole(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return ' ' <= r && r <= '~' })
}

func extension(name string) string { return strings.ToLower(path.Ext(name)) }
