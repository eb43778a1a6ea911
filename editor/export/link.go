package export

import (
	"fmt"
	"net/url"
	"strings"

	"inkveil/internal/lazy"
)

// An editor checks a link's target when it is typed, but Google saw only a
// sealed token. Anyone with the key could have put anything inside, so a target
// comes back only if it is known to be harmless.
var harmlessTarget = lazy.MustCompile(`(?i)^(?:(?:https?|ftp|mailto|tel|sms):|#|/?[\w.~-][\w.~/%+-]*(?:[?#]|$))`)

// link returns the target that a sealed one stands for, or false to leave it.
//
// Only a target that is a token as a whole is opened. One that merely holds a
// token would carry the secret to whoever owns the rest of the address.
func (d *decrypter) link(stored string) (string, bool) {
	stored = withoutRedirect(strings.TrimSpace(stored))
	field, isMail := strings.CutPrefix(stored, "mailto:") // a link made from a sealed address
	target, ok := d.unseal(field)
	if !ok {
		return "", false
	}
	target = strings.TrimSpace(target)
	if isMail {
		target = "mailto:" + target
	}
	if !harmlessTarget.MatchString(target) {
		d.withheld = append(d.withheld, target)
		return "", false
	}
	return percentEncode(target, " \"<>\\`\uFFFE\uFFFF"), true
}

// withoutRedirect takes off the wrapper that Google puts around links in an
// exported page. Putting it back would tell Google the target at each click.
func withoutRedirect(target string) string {
	u, err := url.Parse(target)
	if err != nil || u.Path != "/url" || strings.TrimPrefix(u.Host, "www.") != "google.com" {
		return target
	}
	return u.Query().Get("q")
}

// percentEncode encodes control characters and those in special.
func percentEncode(target, special string) string {
	var out strings.Builder
	for _, r := range target {
		if r >= ' ' && !strings.ContainsRune(special, r) {
			out.WriteRune(r)
			continue
		}
		for _, b := range []byte(string(r)) {
			fmt.Fprintf(&out, "%%%02X", b)
		}
	}
	return out.String()
}
