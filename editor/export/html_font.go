package export

import (
	"slices"
	"strings"

	"golang.org/x/net/html"

	"inkveil/internal/lazy"
)

var (
	classSelector   = lazy.MustCompile(`^\.[\w-]+$`)
	fontDeclaration = lazy.MustCompile(`(?:^|;)\s*(font-family\s*:\s*("[\w ]+"|'[\w ]+'|[\w ]*\w)\s*(?:;|$))`)
)

// pageFonts takes the fallback font off the spans of a page that were decrypted,
// which then inherit their paragraph's. A span has it from a class or from its own style.
type pageFonts struct {
	classes map[string]*classFont
	spans   []*spanFont
	open    []*fontUse // for each open span; nil if it has no fallback
}

// A classFont is the declaration of a fallback font in a class's rule.
type classFont struct {
	name     string
	from, to int
	dropped  bool
}

type spanFont struct {
	fontUse
	tag      html.Token
	from, to int
	class    *classFont // nil if the font is in the span's style
}

// fallbackIn finds the declaration of a fallback font, with its semicolon.
func fallbackIn(declarations string) (name string, from, to int) {
	if m := fontDeclaration.FindStringSubmatchIndex(declarations); m != nil {
		if name = strings.Trim(declarations[m[4]:m[5]], `"'`); isFallback(name) {
			return name, m[2], m[3]
		}
	}
	return "", 0, 0
}

func (f *pageFonts) readRules(rules []styleRule) {
	for _, rule := range rules {
		if name, from, to := fallbackIn(rule.declarations); name != "" && classSelector.MatchString(rule.selector) {
			f.classes[rule.selector[1:]] = &classFont{name: name, from: rule.offset + from, to: rule.offset + to}
		}
	}
}

// use returns the record of the open span, or nil.
func (f *pageFonts) use() *fontUse {
	if len(f.open) == 0 {
		return nil
	}
	return f.open[len(f.open)-1]
}

// span reads a span's tag. If another change rewrites the tag, its font is left alone.
func (f *pageFonts) span(tag html.Token, from, to int, rewritten bool) {
	if tag.Type == html.EndTagToken {
		f.open = f.open[:max(0, len(f.open)-1)]
		return
	}
	s, use := &spanFont{tag: tag, from: from, to: to}, f.use()
	inline, _, _ := fallbackIn(htmlAttribute(tag, "style"))
	for class := range strings.FieldsSeq(htmlAttribute(tag, "class")) {
		if font := f.classes[class]; font != nil && inline == "" {
			s.class = font
		}
	}
	if !rewritten && (inline != "" || s.class != nil) {
		f.spans, use = append(f.spans, s), &s.fontUse
	}
	f.open = append(f.open, use)
}

// restore drops a class's font once one span has no need of it. Those that do then name it themselves.
func (f *pageFonts) restore(out *patch) {
	for _, s := range f.spans {
		if s.class != nil && s.restorable() && !s.class.dropped {
			s.class.dropped = true
			out.replace(s.class.from, s.class.to, "")
		}
	}
	for _, s := range f.spans {
		style := htmlAttribute(s.tag, "style")
		switch {
		case s.class == nil && s.restorable():
			_, from, to := fallbackIn(style)
			style = style[:from] + style[to:]
		case s.class != nil && s.class.dropped && !s.restorable():
			style = "font-family:'" + s.class.name + "';" + style
		default:
			continue
		}
		s.tag.Attr = slices.DeleteFunc(s.tag.Attr, func(a html.Attribute) bool { return a.Key == "style" })
		if style != "" {
			s.tag.Attr = append(s.tag.Attr, html.Attribute{Key: "style", Val: style})
		}
		out.replace(s.from, s.to, s.tag.String())
	}
}

func (s *spanFont) restorable() bool { return s.decrypted && !s.eastAsian }

func htmlAttribute(tag html.Token, key string) string {
	if i := slices.IndexFunc(tag.Attr, func(a html.Attribute) bool { return a.Key == key }); i >= 0 {
		return tag.Attr[i].Val
	}
	return ""
}
