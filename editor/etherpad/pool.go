package etherpad

import (
	"slices"
	"strconv"
	"strings"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
)

// A pool holds the attributes of one message, by entry, as in "*3".
type pool map[string]attribute

type attribute struct{ key, value string }

// parsePool also reports whether every entry is an attribute.
func parsePool(v *rawjson.Value) (p pool, whole bool) {
	entries := v.Get("numToAttrib")
	if entries.Kind() != rawjson.Object {
		return nil, false
	}
	p, whole = pool{}, true
	for i, number := range entries.Keys {
		pair := entries.Items[i]
		n, err := strconv.Atoi(number)
		p["*"+base36(n)] = attribute{pair.At(0).Text(), attributeValue(pair.At(1))}
		whole = whole && err == nil && len(pair.List()) >= 2 && pair.At(0).Kind() == rawjson.String
	}
	return p, whole && len(p) == len(entries.Keys)
}

// attributeValue is needed because the editor numbers its list items with numbers, not strings.
func attributeValue(v *rawjson.Value) string {
	if v.Kind() == rawjson.String || v.Kind() == rawjson.Null {
		return v.Text()
	}
	return v.String()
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
	return !slices.ContainsFunc(c.Ops, func(o op) bool {
		return slices.ContainsFunc(strings.Split(o.Attribs, "*")[1:], func(number string) bool {
			_, ok := p["*"+number]
			return !ok
		})
	})
}

var (
	isAuthor = screen.Whole(`a\.[\w-]{1,32}`)
	isOn     = screen.Whole(`true`)

	// attributeValues lists the attributes of Etherpad and its common plugins, with the values that are formatting.
	// The page compares attributes, so the other values are sealed the same way each time.
	attributeValues = map[string]screen.Text{
		"author":        formatting(isAuthor),
		"bold":          formatting(isOn),
		"italic":        formatting(isOn),
		"underline":     formatting(isOn),
		"strikethrough": formatting(isOn),
		"lmkr":          formatting(screen.Whole(`1`)),
		"insertorder":   formatting(screen.Whole(`first`)),
		"list":          formatting(screen.Whole(`(bullet|number|indent)\d{0,2}`)),
		"start":         formatting(screen.Whole(`-?\d{1,9}|undefined|NaN`)),
		"heading":       formatting(screen.Whole(`h[1-6]|code`)),
		"align":         formatting(screen.Whole(`left|center|right|justify`)),
		"url":           {Spelling: cipher.AsURL, Stable: true},
	}
	// Leaving out another plugin's attribute would lose it, so its name and value are both sealed.
	unknownAttribute = formatting(nil)
)

func formatting(form func(string) bool) screen.Text {
	return screen.Text{Spelling: cipher.AsText, Unless: form, Compared: true}
}

// sealEntries is the Rule for the entries of a pool that parsePool found whole.
func sealEntries(s *screen.Screen, _ screen.Name, entries *rawjson.Value) bool {
	for _, pair := range entries.Items {
		pair.Items = pair.Items[:2]
		key, value := pair.Items[0], pair.Items[1]
		name := screen.Name{Kind: "attribute", Key: key.Text()}
		text, known := attributeValues[name.Key]
		if s.Allows(name) {
			continue
		}
		if !known {
			text = unknownAttribute
			text.Seal(s, name, key)
		}
		if plain := attributeValue(value); !text.Passes(plain) {
			*value = *rawjson.NewText(plain)
			text.Seal(s, name, value)
		}
	}
	return true
}

func unsealPool(key *cipher.Key, v *rawjson.Value) {
	if entries := v.Get("numToAttrib"); entries != nil {
		for _, pair := range entries.Items {
			for _, part := range pair.List() {
				if text, _ := editor.Unseal(key, part.Text()); text != part.Text() {
					*part = *rawjson.NewText(text)
				}
			}
		}
	}
}

// usedBy returns the part of a pool's JSON that ops refer to.
func usedBy(v *rawjson.Value, ops ...op) *rawjson.Value {
	used := rawjson.NewObject()
	for _, o := range ops {
		for _, entry := range strings.Split(o.Attribs, "*")[1:] {
			n, _ := parseNumber(entry)
			used.Set(strconv.Itoa(n), v.Get("numToAttrib").Get(strconv.Itoa(n)))
		}
	}
	next, _ := v.Get("nextNum").Int()
	return rawjson.NewObject().Set("numToAttrib", used).Set("nextNum", rawjson.NewInt(next))
}

// parseChange reads the changeset of a message, with its pool.
func parseChange(data *rawjson.Value) (changeset, error) {
	c, err := parseChangeset(data.Get("changeset").Text())
	c.Pool = data.Get("apool")
	p, _ := parsePool(c.Pool)
	p.mark(c.Ops)
	return c, err
}

// mark notes which ops win a tie, and which insert the marker that opens the line of a list item. The server checks where that stands.
func (p pool) mark(ops []op) {
	first, marker := p.entry("insertorder", "first"), p.entry("lmkr", "1")
	for i, o := range ops {
		applies := func(entry string) bool { return entry != "" && strings.Contains(o.Attribs+"*", entry+"*") }
		ops[i].WinsTies, ops[i].IsMarker = applies(first), applies(marker)
	}
}
