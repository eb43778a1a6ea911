package export

import (
	"strings"

	"inkveil/cipher"
)

// unseal opens a whole field, and counts it. The result is valid UTF-8.
func (d *decrypter) unseal(field string) (string, bool) {
	text, ok := d.key.Unseal(field)
	if ok {
		d.opened++
	} else if _, _, found := cipher.FindSealed(field); found {
		d.unopened++
	}
	return strings.ToValidUTF8(text, "\uFFFD"), ok
}
