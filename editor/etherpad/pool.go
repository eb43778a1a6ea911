package etherpad

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"inkveil/editor"

	"inkveil/editor/rawjson"
)

// A pool holds the attributes of one message, by entry, as in "*3".
type pool map[string]attribute

type attribute struct{ key, value string }

// parsePool also reports whether the JSON held nothing but attributes.
func parsePool(v *rawjson.Value) (p pool, clean bool) {
	entries := v.Get("numToAttrib")
	if entries.Kind() != rawjson.Object {
		return nil, false
	}
	p, clean = pool{}, len(v.Keys) == 2 && v.Get("nextNum").Kind() == rawjson.Number
	for i, number := range entries.Keys {
		pair := entries.Items[i]
		n, err := strconv.Atoi(number)
		// The editor numbers its list items with numbers, not strings.
		value := pair.At(1).Text()
		if kind := pair.At(1).Kind(); kind != rawjson.String && kind != rawjson.Null {
			value = pair.At(1).String()
		}
		p["*"+base36(n)] = attribute{pair.At(0).Text(), value}
		clean = clean && err == nil && len(pair.List()) == 2 && pair.At(0).Kind() == rawjson.String
	}
	return p, clean && len(p) == len(entries.Keys)
}

// entry returns the entry for an attribute, or "".
func (p pool) entry(key, value string) string {
	for entry, a := range p {
		if a == (attribute{key, value}) {
			return entry
		}
	}
	return ""
}

// covers reports whether every attribute of a changeset is in the pool.
func (p pool) covers(c changeset) bool {
	return !slices.ContainsFunc(c.ops, func(o op) bool {
		return slices.ContainsFunc(strings.Split(o.attribs, "*")[1:], func(number string) bool {
			_, ok := p["*"+number]
			return !ok
		})
	})
}

var (
	authorID = regexp.MustCompile(`^a\.\w{1,32}$`)
	isOn     = regexp.MustCompile(`^true$`)

	// formatting lists the attributes that hold no text. Plugins add others, such as links, that do.
	formatting = map[string]*regexp.Regexp{
		"author":        authorID,
		"bold":          isOn,
		"italic":        isOn,
		"underline":     isOn,
		"strikethrough": isOn,
		"lmkr":          regexp.MustCompile(`^1$`),
		"insertorder":   regexp.MustCompile(`^first$`),
		"list":          regexp.MustCompile(`^(bullet|number|indent)\d{0,2}$`),
		"start":         regexp.MustCompile(`^-?\d{1,9}$`),
		"heading":       regexp.MustCompile(`^(h[1-6]|code)$`),
		"align":         regexp.MustCompile(`^(left|center|right|justify)$`),
	}
)

// screen returns the name of an attribute that could hold text, or "".
func (p pool) screen(allowed func(string) bool) (name string) {
	for _, a := range p {
		pattern := formatting[a.key]
		// The empty value takes an attribute away.
		isKnown := pattern != nil && (a.value == "" || pattern.MatchString(a.value))
		if unknown := editor.BlockName("attribute", a.key); !isKnown && !allowed(unknown) {
			name = max(name, unknown)
		}
	}
	return name
}

// parseChange reads the changeset of a message, with its pool.
func parseChange(data *rawjson.Value) (changeset, error) {
	c, err := parseChangeset(data.Get("changeset").Text())
	p, _ := parsePool(data.Get("apool"))
	c.first = p.entry("insertorder", "first")
	return c, err
}
