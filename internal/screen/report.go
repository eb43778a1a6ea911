package screen

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"inkveil/cipher"
	"inkveil/editor"
)

// maxListed is as many names as the popup shows.
const maxListed = 200

var leftOutNotice = editor.Notice{
	Code: "left-out", Level: editor.Warning,
	Title: "Part of your last change was not saved",
	Text: "Inkveil does not know how to encrypt it, so it will be gone after a reload. " +
		"The rest is saved. Undo that change, or update Inkveil.",
}

func tooLongNotice(c cut) editor.Notice {
	return editor.Notice{
		Code: "too-long", Level: editor.Warning,
		Title: "This text is too long to be saved whole",
		Text: fmt.Sprintf("Once encrypted, its field has room for %d letters, or half as many outside the Latin alphabet. "+
			"The start of it is saved, and so is everything else. Shorten it.", cipher.CompactBytes(c.maxUnits)),
	}
}

// Envelope has a result replace a request's address and headers, if a part of either may
// not go. Headers that the result has are screened in place of the request's.
func (s *Screen) Envelope(t editor.Traffic, result *editor.Result, parameter func(name string) Rule, headers Table, own ...string) {
	result.URL = s.address(t.URL, parameter, own...)
	if result.Headers == nil {
		result.Headers = t.Headers
	}
	if result.Headers = s.headers(result.Headers, headers); slices.Equal(result.Headers, t.Headers) {
		result.Headers = nil
	}
}

// Report adds to a result what was left out or cut short.
func (s *Screen) Report(result *editor.Result) {
	var lost, missed []string
	list := func(listed editor.Dropped) {
		if len(result.LeftOut) < maxListed && !slices.Contains(result.LeftOut, listed) {
			result.LeftOut = append(result.LeftOut, listed)
		}
	}
	for _, p := range s.leftOut {
		if list(editor.Dropped{Name: p.name, Allowable: editor.Allowable(p.name)}); p.missed {
			lost, missed = append(lost, p.texts...), append(missed, p.name)
		}
	}
	for _, r := range s.refused {
		list(editor.Dropped{Name: r.name})
		if lost = append(lost, r.texts...); r.notice != nil && !slices.Contains(result.Notices, *r.notice) {
			result.Notices = append(result.Notices, *r.notice)
		}
	}
	if len(result.LeftOut) > 0 {
		result.Dropped = &result.LeftOut[0]
	}
	if missed != nil {
		notice := leftOutNotice
		notice.Details = strings.Join(slices.Compact(missed[:min(len(missed), maxListed)]), ", ")
		result.Notices = append(result.Notices, notice)
	}
	if len(s.cut) > 0 {
		result.Notices = append(result.Notices, tooLongNotice(s.cut[0]))
	}
	for _, c := range s.cut {
		lost = append(lost, c.text)
	}
	if len(lost) > 0 {
		result.Unsaved = strings.Join(slices.Compact(lost), "\n")
	}
}

// readsAsProse tells what people write from what programs do, well enough to decide on a notice.
func readsAsProse(text string) bool {
	return strings.ContainsFunc(text, unicode.IsLetter) &&
		strings.ContainsFunc(text, func(r rune) bool { return r == ' ' || r > unicode.MaxASCII })
}
