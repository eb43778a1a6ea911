package gdocs

import (
	"net/url"
	"regexp"
	"slices"
	"strings"

	"inkveil/editor"
	"unicode/utf8"
)

// A form is a URL-encoded body or query, in its order and with its repeats.
type form []formField

type formField struct{ name, value string }

// maxFormFields is far above the 20 or so of a real request.
const maxFormFields = 200

func parseForm(encoded string) (form, bool) {
	var f form
	for pair := range strings.SplitSeq(encoded, "&") {
		if pair == "" {
			continue
		}
		rawName, rawValue, _ := strings.Cut(pair, "=")
		name, nameErr := url.QueryUnescape(rawName)
		value, valueErr := url.QueryUnescape(rawValue)
		if nameErr != nil || valueErr != nil || len(f) == maxFormFields {
			return nil, false
		}
		f = append(f, formField{name, value})
	}
	return f, true
}

// find returns the first field of a name, or nil.
func (f form) find(name string) *formField {
	if i := slices.IndexFunc(f, func(field formField) bool { return field.name == name }); i >= 0 {
		return &f[i]
	}
	return nil
}

func (f form) get(name string) string {
	if field := f.find(name); field != nil {
		return field.value
	}
	return ""
}

// encode leaves what is not ASCII to the page: see editor.Result.Form.
func (f form) encode() string {
	var out strings.Builder
	for i, field := range f {
		out.Grow(len(field.name) + len(field.value) + len(field.value)/8 + 128)
		if i > 0 {
			out.WriteByte('&')
		}
		escapeASCII(&out, field.name)
		out.WriteByte('=')
		escapeASCII(&out, field.value)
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

var (
	// sessionParameters identify the session, the channel or a revision.
	sessionParameters = strings.Fields(`id sid token ouid smb tab format fromRevision filterByUser
		RID SID OSID TYPE MODE zx gsessionid upload_id upload_protocol authuser`)
	sessionValue = regexp.MustCompile(`^([\w.:=+/-]{0,256}|\[\d+(, ?[\w=+/-]{1,64})?\])$`)
	numberOrFlag = regexp.MustCompile(`^(-?\d{0,20}|true|false)$`)

	sessionHeaders = strings.Fields(`accept content-type authorization x-same-domain x-build x-rel-id
		x-client-deadline-ms x-goog-authuser x-requested-with`)
)

// screen returns the name of the first field that could carry text and that
// the user has not allowed, or "". It skips the one that the caller rewrites.
func (f form) screen(rewritten string, allowed func(string) bool) string {
	skipped := f.find(rewritten)
	for i, field := range f {
		switch {
		case &f[i] == skipped && rewritten != "":
		case keyword.MatchString(field.name) && numberOrFlag.MatchString(field.value):
		case slices.Contains(sessionParameters, field.name) && sessionValue.MatchString(field.value):
		case field.name == rewritten:
			return editor.BlockName("parameter", "")
		case !allowed(editor.BlockName("parameter", field.name)):
			return editor.BlockName("parameter", field.name)
		}
	}
	return ""
}

func screenHeaders(headers [][2]string, allowed func(string) bool) string {
	for _, header := range headers {
		name := strings.ToLower(header[0])
		if blocked := editor.BlockName("header", name); !slices.Contains(sessionHeaders, name) && !allowed(blocked) {
			return blocked
		}
	}
	return ""
}
