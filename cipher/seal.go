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
	token, isURL := strings.CutPrefix(s, urlStart)
	if !isURL {
		token = strings.TrimSuffix(s, emailEnd)
	}
	if text, length, ok := k.openToken(token); ok && length == len(token) {
		return text, true
	}
	return "", false
}

// UnsealAll replaces each sealed field in s, with its spelling, by its text, and
// returns how many it opened. It leaves tokens that do not open as they are, and
// does not search the opened text.
func (k *Key) UnsealAll(s string) (string, int) {
	var out strings.Builder
	opened, copied := 0, 0
	for at := 0; ; {
		skip := strings.Index(s[at:], tokenStart)
		if skip < 0 {
			break
		}
		at += skip
		text, length, ok := k.openToken(s[at:])
		if !ok {
			at += len(tokenStart)
			continue
		}
		before, isURL := strings.CutSuffix(s[copied:at], urlStart)
		at += length
		if !isURL && strings.HasPrefix(s[at:], emailEnd) {
			at += len(emailEnd)
		}
		out.WriteString(before)
		out.WriteString(text)
		opened, copied = opened+1, at
	}
	if opened == 0 {
		return s, 0
	}
	out.WriteString(s[copied:])
	return out.String(), opened
}

// openToken opens the token that s starts with, and returns its length.
func (k *Key) openToken(s string) (text string, length int, ok bool) {
	body, ok := strings.CutPrefix(s, tokenStart)
	if !ok {
		return "", 0, false
	}
	rest := strings.TrimLeft(body, tokenDigits)
	if !strings.HasPrefix(rest, tokenEnd) {
		return "", 0, false
	}
	digits := body[:len(body)-len(rest)]
	sealed, err := tokenEncoding.DecodeString(digits)
	// The decoder forgives spare bits and digits; a field has one spelling.
	if err != nil || tokenEncoding.EncodeToString(sealed) != digits {
		return "", 0, false
	}
	plain, err := k.fields.Open(nil, nil, sealed, nil)
	if err != nil {
		return "", 0, false
	}
	return string(plain), len(tokenStart) + len(digits) + len(tokenEnd), true
}
