package cookbook

import (
	"fmt"
	"net/url"
	"slices"
	"strings"

	"inkveil/internal/lazy"
	"inkveil/internal/origin"
)

// A page is an address, cut up and unescaped. extension/worker/documents.js reads addresses in the same way.
type page struct {
	// site is the origin.
	site     string
	path     []string
	query    []parameter
	fragment string
}

type parameter struct{ name, value string }

// addressParts are the site, path, query and fragment. A fragment may have a query of its own, which is ignored.
var addressParts = lazy.MustCompile(`(?s)^((?:[A-Za-z]+://)?[^/?#]*)([^?#]*)\??([^#]*)#?([^?&]*)`)

// parsePage accepts whatever a browser shows, such as a stray %: a page that it refused would go unprotected.
func parsePage(address string) (p page, ok bool) {
	parts := addressParts.FindStringSubmatch(strings.Trim(address, origin.Wrapping))
	u, ok := origin.Parse(parts[1])
	if !ok {
		return page{}, false
	}
	host, ok := origin.Host(u)
	p = page{site: u.Scheme + "://" + host, fragment: strings.TrimRight(unescape(parts[4]), "/")}
	p.path = strings.FieldsFunc(unescape(parts[2]), func(r rune) bool { return r == '/' })
	for pair := range strings.SplitSeq(strings.ReplaceAll(parts[3], "+", " "), "&") {
		if name, value, _ := strings.Cut(pair, "="); pair != "" {
			p.query = append(p.query, parameter{unescape(name), unescape(value)})
		}
	}
	return p, ok && !slices.Contains(p.path, ".") && !slices.Contains(p.path, "..")
}

var escaped = lazy.MustCompile(`%[[:xdigit:]]{2}`)

func unescape(text string) string {
	return escaped.ReplaceAllStringFunc(text, func(code string) string {
		plain, _ := url.PathUnescape(code) // it has the right form
		return plain
	})
}

// escape leaves letters, digits and the given signs as they are.
func escape(text, signs string) string {
	var b strings.Builder
	for _, c := range []byte(text) {
		if 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || strings.IndexByte("-._~!$()*,;:@/"+signs, c) >= 0 {
			b.WriteByte(c)
		} else {
			fmt.Fprintf(&b, "%%%02X", c)
		}
	}
	return b.String()
}

// String is the canonical address. Keys are salted with it, so its spelling never changes.
func (p page) String() string { return p.upToPath() + p.afterPath() }

func (p page) upToPath() string { return p.site + "/" + escape(strings.Join(p.path, "/"), "&'+=") }

func (p page) afterPath() (text string) {
	separator := "?"
	for _, each := range p.query {
		text += separator + escape(each.name, "")
		if separator = "&"; each.value != "" {
			text += "=" + escape(each.value, "")
		}
	}
	if p.fragment != "" {
		text += "#" + escape(p.fragment, "'+=")
	}
	return text
}

func (p page) hostname() string {
	u, _ := url.Parse(p.site) // it was made of one
	return u.Hostname()
}

var googleHost = lazy.MustCompile(`(^|\.)(google|googleusercontent|googleapis|gstatic)\.com\.?$`)

// parseID accepts only what can be the id of a recipe's document.
func parseID(id string) (page, bool) {
	p, ok := parsePage(id)
	return p, ok && p.String() == id && len(p.query) <= 1 && !googleHost.MatchString(p.hostname())
}

// covers reports whether another page shows the document p. It errs towards yes: an
// address under a document's, such as /n/NAME/edit, is likely to edit the same text.
func (p page) covers(other page) bool {
	isUnder := len(other.path) >= len(p.path) && slices.Equal(other.path[:len(p.path)], p.path)
	return p.site == other.site && isUnder && (len(p.path) > 0 || len(other.path) == 0) &&
		(len(p.query) == 0 || slices.Contains(other.query, p.query[0])) &&
		(p.fragment == "" || strings.HasPrefix(other.fragment+"/", p.fragment+"/"))
}

// renamed replaces the last part of the address, which is taken for the document's name.
func (p page) renamed(name string) page {
	switch {
	case p.fragment != "":
		p.fragment = p.fragment[:strings.LastIndexAny(p.fragment, "/=")+1] + name
	case len(p.query) > 0:
		p.query = []parameter{{p.query[0].name, name}}
	case len(p.path) > 0:
		p.path = append(slices.Clone(p.path[:len(p.path)-1]), name)
	}
	return p
}
