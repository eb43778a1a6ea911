package cookbook

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// maxPatternBytes leaves room for a name within the keystore's limit on a document's.
const maxPatternBytes = 400

// A Pattern says which pages of one site a recipe is for, as in https://notes.example/n/*.
// A * stands for a name, which has no slash. It may be in the path, in the value of one
// parameter of the query, or in the fragment.
type Pattern struct{ page page }

// ParsePattern fails with what is wrong, and an example.
func ParsePattern(text string) (Pattern, error) {
	p, err := parsePattern(strings.Trim(strings.TrimSpace(text), "'"))
	if err != nil {
		return Pattern{}, fmt.Errorf("%w; give the address of a document with * for its name, as in 'https://notes.example/n/*'", err)
	}
	return Pattern{p}, nil
}

func parsePattern(text string) (page, error) {
	p, ok := parsePage(text)
	// A host that is not text has a spelling, but that is no host.
	_, isStable := parsePage(p.String())
	hasTwoStars := func(part string) bool { return strings.Count(part, "*") > 1 }
	switch {
	case strings.Contains(addressParts.FindStringSubmatch(text)[1], "*") || text == "<all_urls>":
		return p, errors.New("a pattern is for one site, so it can have no * before the path")
	case !strings.Contains(text, "/") || !ok || !isStable:
		return p, errors.New("the pattern is not an http or https address")
	case len(p.String()) > maxPatternBytes:
		return p, fmt.Errorf("the pattern is longer than %d bytes", maxPatternBytes)
	case googleHost.MatchString(p.hostname()):
		return p, errors.New("a recipe cannot be for Google's sites, where Inkveil has its own adapter")
	case len(p.query) > 1 || len(p.query) == 1 && (p.query[0].value == "" || strings.Contains(p.query[0].name, "*")):
		return p, errors.New("a pattern's query can have only the parameter that names the document, as in ?id=*")
	case slices.ContainsFunc(p.parts(), hasTwoStars):
		return p, errors.New("a pattern can have only one * between two slashes")
	}
	return p, nil
}

// parts lists the places where a * can stand.
func (p page) parts() []string {
	parts := slices.Clone(p.path)
	for _, each := range p.query {
		parts = append(parts, each.value)
	}
	return append(parts, strings.Split(p.fragment, "/")...)
}

func (p Pattern) String() string { return p.page.String() }

// MarshalText implements encoding.TextMarshaler.
func (p Pattern) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (p *Pattern) UnmarshalText(text []byte) (err error) {
	p.page, err = parsePattern(string(text))
	return err
}

func fits(pattern, name string) bool {
	before, after, hasStar := strings.Cut(pattern, "*")
	if !hasStar {
		return name == pattern
	}
	return len(name) > len(before)+len(after) && strings.HasPrefix(name, before) && strings.HasSuffix(name, after)
}

// match returns the document that a page shows: its address, without what the pattern does not mention.
func (p Pattern) match(at page) (doc page, ok bool) {
	want := p.page
	// A site with one document has it at its root.
	isRoot := len(at.path) == 0 && slices.Equal(want.path, []string{"*"})
	if at.site != want.site || !isRoot && !slices.EqualFunc(want.path, at.path, fits) {
		return page{}, false
	}
	doc = page{site: at.site, path: at.path}
	for _, named := range want.query {
		i := slices.IndexFunc(at.query, func(each parameter) bool { return each.name == named.name })
		if i < 0 || !fits(named.value, at.query[i].value) {
			return page{}, false
		}
		doc.query = at.query[i : i+1]
	}
	if want.fragment != "" {
		doc.fragment = at.fragment
	}
	return doc, slices.EqualFunc(strings.Split(want.fragment, "/"), strings.Split(doc.fragment, "/"), fits)
}

// overlaps reports whether some address could match both patterns.
func (p Pattern) overlaps(other Pattern) bool {
	mayMeet := func(a, b string) bool {
		aBefore, aAfter, aHasStar := strings.Cut(a, "*")
		bBefore, bAfter, bHasStar := strings.Cut(b, "*")
		if !aHasStar || !bHasStar {
			return fits(a, b) || fits(b, a)
		}
		return (strings.HasPrefix(aBefore, bBefore) || strings.HasPrefix(bBefore, aBefore)) &&
			(strings.HasSuffix(aAfter, bAfter) || strings.HasSuffix(bAfter, aAfter))
	}
	return p.page.site == other.page.site && slices.EqualFunc(p.page.path, other.page.path, mayMeet)
}

// sibling returns the address of another document beside doc, or "" if the pattern is for a single one.
func (p Pattern) sibling(doc page, name string) string {
	named := func(pattern string) string { return strings.Replace(pattern, "*", name, 1) }
	switch want := p.page; {
	case strings.Contains(want.fragment, "*"):
		doc.fragment = strings.ReplaceAll(want.fragment, "*", name)
	case len(want.query) > 0 && strings.Contains(want.query[0].value, "*"):
		doc.query = []parameter{{want.query[0].name, named(want.query[0].value)}}
	default:
		for i, part := range slices.Backward(want.path) {
			if strings.Contains(part, "*") {
				doc.path = slices.Concat(doc.path[:i], []string{named(part)}, want.path[i+1:])
				return doc.String()
			}
		}
		return ""
	}
	return doc.String()
}
