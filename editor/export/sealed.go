package export

import (
	"regexp"
	"strings"
)

// How cipher.Key.Seal spells a field. UnsealAll would open fields, but not say
// where they were, which is needed when one is split across runs.
var sealedToken = regexp.MustCompile(`inkveil1[a-z2-7]+0`)

const (
	sealedURLStart = "https://sealed.invalid/"
	sealedEmailEnd = "@sealed.invalid"
)

// findSealed returns the bounds of the first sealed field in text, with its
// spelling. Both are len(text) if there is none.
func findSealed(text string) (from, to int) {
	m := sealedToken.FindStringIndex(text)
	switch {
	case m == nil:
		return len(text), len(text)
	case strings.HasSuffix(text[:m[0]], sealedURLStart):
		return m[0] - len(sealedURLStart), m[1]
	case strings.HasPrefix(text[m[1]:], sealedEmailEnd):
		return m[0], m[1] + len(sealedEmailEnd)
	}
	return m[0], m[1]
}

// unseal opens a whole field, and counts it. The result is valid UTF-8.
func (d *decrypter) unseal(field string) (string, bool) {
	text, ok := d.key.Unseal(field)
	if ok {
		d.opened++
	} else if sealedToken.MatchString(field) {
		d.unopened++
	}
	return strings.ToValidUTF8(text, "\uFFFD"), ok
}
