package cipher

import (
	"encoding/base32"
	"strings"
)

// A Spelling dresses a sealed field so that the editor's validation accepts it.
type Spelling int

// The spellings. Their host is under .invalid, which never resolves.
const (
	AsText  Spelling = iota // the token alone
	AsURL                   // https://sealed.invalid/token
	AsEmail                 // token@sealed.invalid
)

// A token is letters and digits only, so exports to Markdown or HTML leave it
// alone. Base 32 has no 0 or 1, so its ends are plain inside other text.
const (
	tokenStart  = "inkveil1"
	tokenDigits = "abcdefghijklmnopqrstuvwxyz234567"
	tokenEnd    = "0"

	urlStart = "https://sealed.invalid/"
	emailEnd = "@sealed.invalid"
)

var tokenEncoding = base32.NewEncoding(tokenDigits).WithPadding(base32.NoPadding)

// Seal encrypts and authenticates a whole field, which may hold any bytes. The
// result differs on each call, and shows the field's length in bytes.
func (k *Key) Seal(text string, f Spelling) string {
	token := tokenStart + tokenEncoding.EncodeToString(k.fields.Seal(nil, nil, []byte(text), nil)) + tokenEnd
	switch f {
	case AsURL:
		return urlStart + token
	case AsEmail:
		return token + emailEnd
	default:
		return token
	}
}

// Unseal opens s if the whole of it is a field that this key sealed, in any
// spelling. Otherwise it returns "" and false.
func (k *Key) Unseal(s string) (string, bool) {
	if f, ok := k.nextField(s, 0); ok && f.opened && f.start == 0 && f.end == len(s) {
		return f.text, true
	}
	return "", false
}

// UnsealAll replaces each sealed field in s, with its spelling, by its text, and
// returns how many it opened. It leaves tokens that do not open as they are, and
// does not search the opened text.
func (k *Key) UnsealAll(s string) (string, int) {
	var out strings.Builder
	opened, copied := 0, 0
	for _, f := range k.findFields(s) {
		if f.opened {
			out.WriteString(s[copied:f.start])
			out.WriteString(f.text)
			opened, copied = opened+1, f.end
		}
	}
	if opened == 0 {
		return s, 0
	}
	out.WriteString(s[copied:])
	return out.String(), opened
}

// A field is a token with its spelling, inside a longer text.
type field struct {
	start, end int // byte offsets
	text       string
	opened     bool // false if it is damaged, or was sealed with another key
}

// findFields returns the sealed fields of s in order. They do not overlap.
func (k *Key) findFields(s string) []field {
	var fields []field
	for f, ok := k.nextField(s, 0); ok; f, ok = k.nextField(s, f.end) {
		fields = append(fields, f)
	}
	return fields
}

func (k *Key) nextField(s string, from int) (field, bool) {
	for rest := s[from:]; ; {
		_, body, found := strings.Cut(rest, tokenStart)
		if !found {
			return field{}, false
		}
		digits := body[:len(body)-len(strings.TrimLeft(body, tokenDigits))]
		after, closed := strings.CutPrefix(body[len(digits):], tokenEnd)
		if !closed || len(digits) < tokenEncoding.EncodedLen(k.fields.Overhead()) {
			rest = body
			continue
		}
		f := field{start: len(s) - len(body) - len(tokenStart), end: len(s) - len(after)}
		if strings.HasSuffix(s[from:f.start], urlStart) {
			f.start -= len(urlStart)
		} else if strings.HasPrefix(after, emailEnd) {
			f.end += len(emailEnd)
		}
		f.text, f.opened = k.open(digits)
		return f, true
	}
}

func (k *Key) open(digits string) (string, bool) {
	sealed, err := tokenEncoding.DecodeString(digits)
	// The decoder forgives spare bits and digits; a field has one spelling.
	if err != nil || tokenEncoding.EncodeToString(sealed) != digits {
		return "", false
	}
	plain, err := k.fields.Open(nil, nil, sealed, nil)
	return string(plain), err == nil
}
