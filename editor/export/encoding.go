package export

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"

	"inkveil/cipher"
	"inkveil/internal/lazy"
)

const byteOrderMark = "\uFEFF"

var errBinary = errors.New("this is not a text file")

// notText names the first byte of content that text does not have.
func notText(content string) error {
	at := strings.IndexByte(content, 0)
	if at < 0 {
		at = strings.IndexFunc(content, func(r rune) bool { return r < ' ' && !isTextControl(r) })
	}
	return fmt.Errorf("%w: line %d holds the control byte 0x%02X; save it as plain text (UTF-8), or name its encoding with --encoding",
		errBinary, 1+strings.Count(content[:at], "\n"), content[at])
}

// A textFile is a file's text as valid UTF-8, with its line ends untouched.
type textFile struct {
	text     string
	encoding string // what it was read as
	marked   bool   // write a UTF-8 byte-order mark before it
}

// bytes returns text, which replaces f's own, as a UTF-8 file.
func (f textFile) bytes(text string) []byte {
	if f.marked {
		text = byteOrderMark + text
	}
	return []byte(text)
}

func (f textFile) notes() []string {
	if f.encoding == "utf-8" {
		return nil
	}
	return []string{"the file was read as " + f.encoding + "; the result is UTF-8"}
}

// The mark of UTF-32LE begins with that of UTF-16LE, so it comes first.
var marks = []struct{ mark, encoding string }{
	{byteOrderMark, "utf-8"},
	{"\xFF\xFE\x00\x00", "utf-32le"},
	{"\x00\x00\xFE\xFF", "utf-32be"},
	{"\xFF\xFE", "utf-16le"},
	{"\xFE\xFF", "utf-16be"},
}

// decodeText believes, in this order, a byte-order mark, the user, and the
// bytes themselves.
func decodeText(data []byte, opts Options) (textFile, error) {
	name, err := canonicalName(opts.Encoding)
	if err != nil {
		return textFile{}, err
	}
	for _, m := range marks {
		if rest, ok := bytes.CutPrefix(data, []byte(m.mark)); ok {
			f, err := decodeAs(m.encoding, rest)
			f.marked = m.encoding == "utf-8"
			return f, err
		}
	}
	if name == "utf-16" || name == "utf-32" {
		if found := unmarkedUnicode(data); strings.HasPrefix(found, name) {
			return decodeAs(found, data)
		}
		return textFile{}, fmt.Errorf("cannot tell the file's byte order; use --encoding %sle or --encoding %[1]sbe", name)
	}
	if name != "" {
		return decodeAs(name, data)
	}
	return detectText(data)
}

func detectText(data []byte) (textFile, error) {
	binaryBytes := looksBinary(data)
	if !binaryBytes && utf8.Valid(data) {
		return decodeAs("utf-8", data)
	}
	if name := unmarkedUnicode(data); name != "" {
		return decodeAs(name, data)
	}
	if binaryBytes {
		return textFile{}, notText(string(data))
	}
	if name := declaredEncoding(data); name != "" && !strings.HasPrefix(name, "utf-") {
		f, err := decodeAs(name, data)
		f.marked = true // a mark overrules the declaration, which is no longer true
		return f, err
	}
	if mostlyUTF8(data) {
		return decodeAs("utf-8", data) // fails, and names the line
	}
	return decodeCodePage(data)
}

// looksBinary matters because control characters are structure: they would
// pass through Encrypt in clear.
func looksBinary(data []byte) bool {
	controls := 0
	for _, b := range data {
		if b == 0 {
			return true
		}
		if b < ' ' && !isTextControl(rune(b)) {
			controls++
		}
	}
	return controls > 8 && controls > len(data)/20
}

// isTextControl covers white space, the end-of-file mark of DOS, and the
// escape that colours a terminal's log.
func isTextControl(r rune) bool { return '\t' <= r && r <= '\r' || r == 0x1A || r == 0x1B }

// mostlyUTF8 tells damaged UTF-8 from a code page, in which well-formed
// sequences are accidents.
func mostlyUTF8(data []byte) bool {
	good, bad := 0, 0
	for len(data) > 0 {
		r, n := utf8.DecodeRune(data)
		if n > 1 {
			good++
		} else if r == utf8.RuneError {
			bad++
		}
		data = data[n:]
	}
	return good >= bad
}

// unmarkedUnicode recognises UTF-16 and UTF-32 without a byte-order mark.
func unmarkedUnicode(data []byte) string {
	for _, name := range []string{"utf-32le", "utf-32be", "utf-16le", "utf-16be"} {
		head := data[:min(len(data), 4096)]
		sample, complete := decodeUnicode(name, head)
		if !complete && len(head) == len(data) { // a longer file may be cut inside a pair
			continue
		}
		var all, alphabetic, symbols, lines int
		for _, r := range sample {
			all++
			switch {
			case r == '\n':
				lines++
			case r < ' ' && !isTextControl(r):
				all += len(data) // rules this reading out
			case r < 0x7F, 0xA0 <= r && r < 0x2100 && r&0xFF != 0, strings.HasPrefix(name, "utf-32"):
				alphabetic++
			case r <= 0xFFFF && cipher.IsSymbol(uint16(r)):
				symbols++
			}
		}
		if all == 0 || len(sample) < len(head)/4 {
			continue
		}
		// Pairs of bytes in any encoding often look like symbols, so those
		// count only when there is nothing else and a line ends.
		if (alphabetic+lines)*10 >= all*7 && bytes.IndexByte(data, 0) >= 0 || alphabetic+symbols+lines == all && lines > 0 {
			return name
		}
	}
	return ""
}

// decodeUnicode reads UTF-16 or UTF-32 up to the first fault. The decoders in
// x/text would replace a fault silently.
func decodeUnicode(name string, data []byte) (text string, complete bool) {
	var order binary.ByteOrder = binary.LittleEndian
	if strings.HasSuffix(name, "be") {
		order = binary.BigEndian
	}
	width := 2
	if strings.HasPrefix(name, "utf-32") {
		width = 4
	}
	var out strings.Builder
	for ; len(data) >= width; data = data[width:] {
		r := rune(order.Uint16(data))
		if width == 4 {
			r = rune(min(order.Uint32(data), utf8.MaxRune+1))
		} else if utf16.IsSurrogate(r) && len(data) >= 4 {
			if pair := utf16.DecodeRune(r, rune(order.Uint16(data[2:]))); pair != utf8.RuneError {
				r, data = pair, data[2:]
			}
		}
		if !utf8.ValidRune(r) {
			break
		}
		out.WriteRune(r)
	}
	return out.String(), len(data) == 0
}

func decodeAs(name string, data []byte) (textFile, error) {
	var text string
	var complete bool
	switch name {
	case "utf-8":
		text = string(data)
		if complete = utf8.Valid(data); !complete {
			text = text[:firstInvalid(data)]
		}
	case "utf-16le", "utf-16be", "utf-32le", "utf-32be":
		text, complete = decodeUnicode(name, data)
	default:
		decoded, err := lookupCodePage(name).NewDecoder().Bytes(data)
		if err != nil {
			return textFile{}, fmt.Errorf("cannot read the file as %s (%w); name another encoding with --encoding", name, err)
		}
		var faulty bool
		text, _, faulty = strings.Cut(string(decoded), "\uFFFD")
		complete = !faulty
	}
	if !complete {
		return textFile{}, fmt.Errorf("line %d is not valid %s; repair the file, or name its encoding with --encoding", 1+strings.Count(text, "\n"), name)
	}
	if strings.Contains(text, "\x00") {
		return textFile{}, notText(text)
	}
	return textFile{text: text, encoding: name}, nil
}

func firstInvalid(data []byte) int {
	for i := 0; i < len(data); {
		r, n := utf8.DecodeRune(data[i:])
		if r == utf8.RuneError && n == 1 {
			return i
		}
		i += n
	}
	return len(data)
}

var (
	unicodeName = lazy.MustCompile(`^utf[-_]?(8|16|32)[-_]?(le|be)?(?:-sig|-?bom)?$`)
	declaration = lazy.MustCompile(`(?i)<(?:meta\s[^>]*?charset|\?xml\s[^>]*?encoding)\s*=\s*["']?([\w.:-]+)`)

	// Names that other tools use and neither registry knows.
	aliases = map[string]string{
		"latin-1": "latin1", "macroman": "macintosh", "mac-roman": "macintosh", "mac_roman": "macintosh",
		"cp874": "windows-874", "cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5",
	}
)

// canonicalName checks an encoding's name, and gives a Unicode one the
// spelling that decodeAs expects.
func canonicalName(given string) (string, error) {
	name := strings.ToLower(strings.TrimSpace(given))
	if m := unicodeName.FindStringSubmatch(name); m != nil {
		if m[1] == "8" {
			return "utf-8", nil
		}
		return "utf-" + m[1] + m[2], nil
	}
	if alias, ok := aliases[name]; ok {
		name = alias
	}
	if name != "" && lookupCodePage(name) == nil {
		return "", fmt.Errorf("unknown encoding %q; give --encoding a name such as utf-8, utf-16le, windows-1252 or shift_jis", given)
	}
	return name, nil
}

func lookupCodePage(name string) encoding.Encoding {
	if e, err := htmlindex.Get(name); err == nil && e != encoding.Replacement {
		return e
	}
	e, _ := ianaindex.IANA.Encoding(name) // nil for a name that it lacks
	return e
}

// declarationBytes is how far browsers look for a declared encoding.
const declarationBytes = 1024

// declareUTF8 corrects the encoding that HTML or XML declares, if it declares one.
func declareUTF8(text string) (string, bool) {
	m := declaration.FindStringSubmatchIndex(text[:min(len(text), declarationBytes)])
	if m == nil || strings.EqualFold(text[m[2]:m[3]], "utf-8") {
		return text, m != nil
	}
	return text[:m[2]] + "utf-8" + text[m[3]:], true
}

// declaredEncoding returns the encoding that an HTML or XML file names, or "".
func declaredEncoding(data []byte) string {
	head := bytes.TrimSpace(data[:min(len(data), declarationBytes)])
	m := declaration.FindSubmatch(head)
	if m == nil || head[0] != '<' {
		return ""
	}
	name, _ := canonicalName(string(m[1])) // an unknown name declares nothing
	return name
}

func toUnits(s string) []uint16 { return appendUnits(make([]uint16, 0, utf8.RuneCountInString(s)), s) }

func appendUnits(dst []uint16, s string) []uint16 {
	for _, r := range s {
		dst = utf16.AppendRune(dst, r)
	}
	return dst
}

// fromUnits turns half a surrogate pair, which UTF-8 cannot hold, into U+FFFD.
func fromUnits(units []uint16) string { return string(utf16.Decode(units)) }
