package screen

import (
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"

	"inkveil/editor/rawjson"
)

// Fields are the names and values of a query, a URL-encoded body or a request's
// headers, in their order and with their repeats.
type Fields [][2]string

// maxFields is far above the 30 or so of a real request.
const maxFields = 200

// ParseFields reads a query or a URL-encoded body.
func ParseFields(encoded string) (Fields, bool) {
	var f Fields
	for field := range strings.SplitSeq(encoded, "&") {
		if field == "" {
			continue
		}
		rawName, rawValue, _ := strings.Cut(field, "=")
		name, nameErr := url.QueryUnescape(rawName)
		value, valueErr := url.QueryUnescape(rawValue)
		if nameErr != nil || valueErr != nil || len(f) == maxFields {
			return nil, false
		}
		f = append(f, [2]string{name, value})
	}
	return f, true
}

func (f Fields) index(name string) int {
	return slices.IndexFunc(f, func(field [2]string) bool { return field[0] == name })
}

// Has reports whether there is a field of that name.
func (f Fields) Has(name string) bool { return f.index(name) >= 0 }

// Repeats reports whether there is more than one.
func (f Fields) Repeats(name string) bool { return f[f.index(name)+1:].Has(name) }

// Get returns the first value of that name, or "".
func (f Fields) Get(name string) string {
	if i := f.index(name); i >= 0 {
		return f[i][1]
	}
	return ""
}

// Set replaces the first value of that name, which must be there.
func (f Fields) Set(name, value string) { f[f.index(name)][1] = value }

// Without returns the other fields.
func (f Fields) Without(name string) Fields {
	return slices.DeleteFunc(slices.Clone(f), func(field [2]string) bool { return field[0] == name })
}

// Encode leaves what is not ASCII to the page: see editor.Result.Form.
func (f Fields) Encode() string {
	var out strings.Builder
	for i, field := range f {
		out.Grow(len(field[0]) + len(field[1]) + len(field[1])/8 + 128)
		if i > 0 {
			out.WriteByte('&')
		}
		escapeASCII(&out, field[0])
		out.WriteByte('=')
		escapeASCII(&out, field[1])
	}
	return out.String()
}

func escapeASCII(out *strings.Builder, s string) {
	const hex = "0123456789ABCDEF"
	copied := 0
	for i := range len(s) {
		c := s[i]
		if c >= utf8.RuneSelf || (c|0x20)-'a' < 26 || c-'0' < 10 || c == '-' || c == '.' || c == '_' {
			continue
		}
		out.WriteString(s[copied:i])
		out.Write([]byte{'%', hex[c>>4], hex[c&15]})
		copied = i + 1
	}
	out.WriteString(s[copied:])
}

// Parameters returns the fields of a query or a body that may go. Those named
// in own are the caller's to deal with, and pass unread.
func (s *Screen) Parameters(f Fields, ruleFor func(name string) Rule, own ...string) Fields {
	kept := make(Fields, 0, len(f))
	for i, field := range f {
		if slices.Contains(own, field[0]) && f.index(field[0]) == i {
			kept = append(kept, field)
		} else if v := rawjson.NewText(field[1]); s.Admit(ruleFor(field[0]), Name{"parameter", field[0]}, v) {
			kept = append(kept, [2]string{field[0], v.Text()})
		}
	}
	return kept
}

// address returns an address without the parameters that may not go, or "" if all may.
func (s *Screen) address(address string, ruleFor func(name string) Rule, own ...string) string {
	address, _, _ = strings.Cut(address, "#")
	path, query, _ := strings.Cut(address, "?")
	var fields Fields
	whole := true
	for field := range strings.SplitSeq(query, "&") {
		one, ok := ParseFields(field)
		if fields = append(fields, one...); !ok || len(fields) > maxFields {
			fields, whole = fields[:min(len(fields), maxFields)], false
		}
	}
	if !whole {
		s.LeaveOut(Name{Kind: "parameter"}, nil)
	}
	kept := s.Parameters(fields, ruleFor, own...)
	switch {
	case whole && slices.Equal(kept, fields):
		return ""
	case len(kept) == 0:
		return path
	}
	return path + "?" + kept.Encode()
}

// UsualHeaders are those that any page's libraries set.
var UsualHeaders = Table{
	"accept":           Form(`((\*|application|text)/[\w*+.-]{1,30}(; ?q=[\d.]+)?(, ?|$))+`),
	"content-type":     Form(`(?i)(text/plain|application/(json|x-www-form-urlencoded))(; ?charset=utf-8)?`),
	"x-requested-with": OneOf("XMLHttpRequest"),
}

// headers returns the headers that may go. The table's names are in lower case.
func (s *Screen) headers(headers Fields, table Table) Fields {
	kept := make(Fields, 0, len(headers))
	for _, header := range headers {
		name := strings.ToLower(header[0])
		if s.Admit(table[name], Name{"header", name}, rawjson.NewText(header[1])) {
			kept = append(kept, header)
		}
	}
	return kept
}
