package export

import (
	"html"
	"strings"

	"inkveil/internal/lazy"
)

// Markdown parsers give a tree with no way back to the source, and ciphertext
// holds no markup, so a scan of each line is enough to tell the two apart.

// A mdKind says what a stretch of Markdown is.
type mdKind int

const (
	mdMarkup    mdKind = iota // written as it is
	mdText                    // not yet decrypted
	mdCode                    // a code span, not yet decrypted
	mdDecrypted               // needs escaping
	mdOpen                    // starts emphasis
	mdClose                   // ends emphasis
)

type mdItem struct {
	kind   mdKind
	source string
	text   string // what the source spells, for mdText and mdCode
}

const (
	mdTarget = `(<[^<>]*>|(?:[^\s()\\]|\\.|\([^\s()]*\))*)`
	mdTitle  = `(?:\s+"((?:[^"\\]|\\.)*)")?`
)

var (
	mdBlockPrefix = lazy.MustCompile(`^(?:[ \t]*(?:>|[*+-][ \t]|\d{1,9}[.)][ \t]|#{1,6}[ \t]|\[[ xX]\][ \t]|\[\^[^\]]+\]:))*[ \t]*`)
	mdFence       = lazy.MustCompile("^(?:(`{3,})[^`]*|(~{3,}).*)$")
	mdDefinition  = lazy.MustCompile(`^\[[^\[\]]+\]:[ \t]*` + mdTarget + mdTitle + `\s*$`)
	mdInlineLink  = lazy.MustCompile(`^\]\(\s*` + mdTarget + mdTitle + `\s*\)`)
	mdAltText     = lazy.MustCompile(`^!\[((?:[^\[\]\\]|\\.)*)\]`)
	mdAutolink    = lazy.MustCompile(`^<([A-Za-z][\w+.-]+:[^\s<>]*)>`)
	mdTag         = lazy.MustCompile(`^<[A-Za-z/][^<>]*>`)
	mdReference   = lazy.MustCompile(`^&#?\w{1,32};`)
	mdEscape      = lazy.MustCompile(`\\([[:punct:]])`)
	mdSpelling    = lazy.MustCompile(`\\[[:punct:]]|&#?\w{1,32};`)

	// Labels and anchors are not shown, and must go on matching each other.
	mdLabel = lazy.MustCompile(`^(?:\]\[[^\[\]]*\]|\[\^[^\[\]]+\]|\{#[^{}]*\})`)
)

// markdown decrypts a Markdown export: markup in clear, text in ciphertext.
func (d *decrypter) markdown(source string) (string, error) {
	var out strings.Builder
	for source != "" {
		line, end := cutLine(source)
		source = source[len(line)+len(end):]
		prefix := mdBlockPrefix.FindString(line)
		line = line[len(prefix):]
		out.WriteString(prefix)
		if m := mdFence.FindStringSubmatch(line); m != nil {
			var block string
			block, source = d.codeBlock(m[1]+m[2], line+end, source)
			out.WriteString(block)
			continue
		}
		plain, err := d.markdownLine(line)
		if err != nil {
			return "", err
		}
		out.WriteString(plain + end)
		d.endParagraph()
	}
	return out.String(), nil
}

func cutLine(source string) (line, end string) {
	i := strings.IndexAny(source, "\r\n")
	switch {
	case i < 0:
		return source, ""
	case strings.HasPrefix(source[i:], "\r\n"):
		return source[:i], "\r\n"
	}
	return source[:i], source[i : i+1]
}

// codeBlock decrypts the fenced block that source continues. Nothing can be
// escaped there, so the fence grows until the text cannot close it.
func (d *decrypter) codeBlock(fence, opening, source string) (block, rest string) {
	length, closing := 0, ""
	for length < len(source) {
		line, end := cutLine(source[length:])
		if bare := strings.Trim(line, " \t>"); strings.HasPrefix(bare, fence) && strings.Trim(bare, fence[:1]) == "" {
			closing = line + end
			break
		}
		length += len(line) + len(end)
	}
	code := spellCode(d.decryptRuns([]string{source[:length]}, body)[0])
	longer := fence
	if code != source[:length] {
		longer = strings.Repeat(fence[:1], max(len(fence), longestRun(code, fence[0])+1))
	}
	block = longer + opening[len(fence):] + code + strings.Replace(closing, fence, longer, 1)
	return block, source[length+len(closing):]
}

func (d *decrypter) markdownLine(line string) (string, error) {
	if m := mdDefinition.FindStringSubmatchIndex(line); m != nil {
		return d.markdownLink(line, m), nil
	}
	scanner := mdScanner{decrypter: d}
	for rest := line; rest != ""; rest = rest[scanner.scan(rest):] {
		if len(scanner.items) > maxRuns {
			return "", errManyRuns
		}
	}
	var runs []string
	for _, item := range scanner.items {
		runs = append(runs, item.text)
	}
	var items []mdItem
	for i, spans := range d.decryptRuns(runs, body) {
		switch item := scanner.items[i]; {
		case joinSpans(spans) == item.text:
			items = append(items, item)
		case item.kind == mdCode:
			items = append(items, mdItem{source: spellCodeSpan(spans, strings.HasPrefix(line, "|"))})
		default:
			for _, s := range spans {
				if s.decrypted {
					items = append(items, mdItem{kind: mdDecrypted, source: s.text})
				} else {
					items = append(items, mdItem{kind: mdText, source: s.text})
				}
			}
		}
	}
	return spellMarkdown(items), nil
}

// markdownLink opens the target and title that m, a match in source, locates.
func (d *decrypter) markdownLink(source string, m []int) string {
	out := patch{source: source[:m[1]]}
	if target, ok := d.link(unescapeMarkdown(strings.Trim(source[m[2]:m[3]], "<>"))); ok {
		out.replace(m[2], m[3], escapeAmpersands(percentEncode(target, "()|")))
	}
	if m[4] >= 0 {
		if title, ok := d.asideText(unescapeMarkdown(source[m[4]:m[5]])); ok {
			out.replace(m[4], m[5], strings.ReplaceAll(escapeMarkdown(oneLine(title)), `"`, "&quot;"))
		}
	}
	return out.apply()
}

func unescapeMarkdown(source string) string {
	return mdSpelling.ReplaceAllStringFunc(source, func(spelt string) string {
		if spelt[0] == '\\' {
			return spelt[1:]
		}
		return html.UnescapeString(spelt)
	})
}

// An mdScanner cuts one line into items.
type mdScanner struct {
	*decrypter
	items    []mdItem
	emphasis []string // the delimiters that are open, innermost last
	unclosed [maxBackticks + 1]bool
}

// maxBackticks bounds the searches for a code span's end that can fail.
const maxBackticks = 8

func (s *mdScanner) add(kind mdKind, source, text string) int {
	s.items = append(s.items, mdItem{kind, source, text})
	return len(source)
}

// scan adds what rest starts with, and returns its length.
func (s *mdScanner) scan(rest string) int {
	if n := strings.IndexAny(rest, "\\`*_~![]<&{|"); n != 0 {
		if n > 0 {
			rest = rest[:n]
		}
		return s.add(mdText, rest, rest)
	}
	if label := mdLabel.FindString(rest); label != "" {
		return s.add(mdMarkup, label, "")
	}
	switch rest[0] {
	case '\\':
		if len(rest) > 1 && mdEscape.MatchString(rest[:2]) {
			return s.add(mdText, rest[:2], rest[1:2])
		}
	case '&':
		if reference := mdReference.FindString(rest); reference != "" {
			if text := html.UnescapeString(reference); len([]rune(text)) == 1 {
				return s.add(mdText, reference, text)
			}
		}
	case '`':
		return s.codeSpan(rest)
	case '*', '_', '~':
		return s.delimiters(rest)
	case '!', '[', ']', '<':
		return s.bracket(rest)
	}
	return s.add(mdText, rest[:1], rest[:1])
}

func (s *mdScanner) bracket(rest string) int {
	if m := mdInlineLink.FindStringSubmatchIndex(rest); m != nil {
		s.add(mdMarkup, s.markdownLink(rest, m), "")
		return m[1]
	}
	if m := mdAltText.FindStringSubmatch(rest); m != nil {
		alt := m[1]
		if plain, ok := s.asideText(unescapeMarkdown(alt)); ok {
			alt = escapeMarkdown(oneLine(plain))
		}
		s.add(mdMarkup, "!["+alt, "")
		return len(m[0]) - 1
	}
	if m := mdAutolink.FindStringSubmatch(rest); m != nil {
		link := m[0]
		if target, ok := s.link(m[1]); ok {
			link = "[" + escapeMarkdown(target) + "](" + escapeAmpersands(percentEncode(target, "()|")) + ")"
		}
		s.add(mdMarkup, link, "")
		return len(m[0])
	}
	if tag := mdTag.FindString(rest); tag != "" {
		plain, _ := s.html(tag) // one tag is within every limit
		s.add(mdMarkup, plain, "")
		return len(tag)
	}
	if rest[0] == '[' {
		return s.add(mdMarkup, "[", "")
	}
	return s.add(mdText, rest[:1], rest[:1])
}

func (s *mdScanner) codeSpan(rest string) int {
	n := leadingRun(rest, '`')
	if n <= maxBackticks && !s.unclosed[n] {
		for at := n; at < len(rest); at++ {
			length := leadingRun(rest[at:], '`')
			if length == n {
				return s.add(mdCode, rest[:at+n], rest[n:at])
			}
			at += length
		}
		s.unclosed[n] = true
	}
	return s.add(mdText, rest[:n], rest[:n])
}

// delimiters splits a run such as *** into what it closes and what it opens.
// An exporter escapes the characters that do neither.
func (s *mdScanner) delimiters(rest string) int {
	n := leadingRun(rest, rest[0])
	run := rest[:n]
	if n > 6 || run[0] == '_' && s.afterASCIIWord() && n < len(rest) && isASCIIWord(rest[n]) {
		return s.add(mdText, run, run)
	}
	for run != "" && len(s.emphasis) > 0 {
		last := len(s.emphasis) - 1
		if last > 0 && run == s.emphasis[last-1] && s.items[len(s.items)-1].kind != mdClose && s.emphasis[last][0] == run[0] {
			// After ***, either half may close first.
			s.emphasis[last-1], s.emphasis[last] = s.emphasis[last], s.emphasis[last-1]
		}
		inner := s.emphasis[last]
		if !strings.HasPrefix(run, inner) || len(inner) == 1 && len(run) == 2 {
			break
		}
		run, s.emphasis = run[s.add(mdClose, inner, ""):], s.emphasis[:last]
	}
	for run != "" {
		delimiter := run[:min(len(run), 2)]
		run, s.emphasis = run[s.add(mdOpen, delimiter, ""):], append(s.emphasis, delimiter)
	}
	return n
}

func (s *mdScanner) afterASCIIWord() bool {
	if len(s.items) == 0 {
		return false
	}
	text := s.items[len(s.items)-1].text
	return text != "" && isASCIIWord(text[len(text)-1])
}

func isASCIIWord(b byte) bool { return b < 0x80 && isAlphanumeric(rune(b)) || b == '-' }

func leadingRun(s string, b byte) int {
	n := 0
	for n < len(s) && s[n] == b {
		n++
	}
	return n
}
