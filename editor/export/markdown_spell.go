package export

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"inkveil/internal/lazy"
)

// spellMarkdown writes one line. The exporter placed emphasis and escapes for
// text that was all letters; the spaces and punctuation now in it would break
// the one and need the other.
func spellMarkdown(items []mdItem) string {
	items = tidyEmphasis(items)
	for i, item := range items {
		if item.kind == mdDecrypted {
			items[i].source = escapeBetween(sourceAt(items, i-1), item.source, sourceAt(items, i+1))
		}
	}
	// A reference is punctuation itself, so each repair can call for another
	// further along, in either direction.
	for i := range items {
		flank(items, i)
	}
	for i := range slices.Backward(items) {
		flank(items, i)
	}
	var out strings.Builder
	for _, item := range items {
		out.WriteString(item.source)
	}
	return out.String()
}

func sourceAt(items []mdItem, i int) string {
	if i < 0 || i >= len(items) {
		return ""
	}
	return items[i].source
}

// tidyEmphasis moves spaces out of emphasis, which cannot start or end with
// one, and drops emphasis that has nothing left in it.
func tidyEmphasis(items []mdItem) []mdItem {
	if !slices.ContainsFunc(items, func(item mdItem) bool { return item.kind == mdDecrypted }) {
		return items
	}
	var out, opening []mdItem // opening waits for something to emphasise
	var space strings.Builder // waits for emphasis to close
	release := func() {
		if space.Len() > 0 {
			out = append(out, mdItem{kind: mdDecrypted, source: space.String()})
			space.Reset()
		}
		if n := len(out); n > 0 && len(opening) > 0 && out[n-1].kind == mdClose && out[n-1].source[0] == opening[0].source[0] {
			// Readers disagree on a run of stars that both closes and opens.
			out = append(out, mdItem{source: "<!---->"})
		}
		out, opening = append(out, opening...), opening[:0]
	}
	for _, item := range items {
		switch last := len(opening) - 1; {
		case item.source == "":
		case item.kind == mdOpen:
			opening = append(opening, item)
		case item.kind == mdClose && last >= 0 && opening[last].source == item.source:
			opening = opening[:last]
		case item.kind == mdClose:
			out, opening = append(append(out, opening...), item), opening[:0]
		case item.kind == mdDecrypted:
			rest := strings.TrimLeftFunc(item.source, unicode.IsSpace)
			words := strings.TrimRightFunc(rest, unicode.IsSpace)
			space.WriteString(item.source[:len(item.source)-len(rest)])
			if words != "" {
				release()
				out = append(out, mdItem{kind: mdDecrypted, source: words})
				space.WriteString(rest[len(words):])
			}
		default:
			release()
			out = append(out, item)
		}
	}
	release()
	return joinDecrypted(out)
}

// joinDecrypted lets escaping see each stretch of decrypted text whole.
func joinDecrypted(items []mdItem) []mdItem {
	var out []mdItem
	for len(items) > 0 {
		var text strings.Builder
		for len(items) > 0 && items[0].kind == mdDecrypted {
			text.WriteString(items[0].source)
			items = items[1:]
		}
		if text.Len() > 0 {
			out = append(out, mdItem{kind: mdDecrypted, source: text.String()})
		} else {
			out, items = append(out, items[0]), items[1:]
		}
	}
	return out
}

// flank repairs the run of delimiters that starts at i. Between punctuation
// inside and a letter outside, as in **so.**then, a delimiter is only text;
// it works if the letter is written as a character reference.
func flank(items []mdItem, i int) {
	isDelimiter := func(j int) bool { return items[j].kind == mdOpen || items[j].kind == mdClose }
	if i == 0 || !isDelimiter(i) || isDelimiter(i-1) {
		return
	}
	end := i
	for end < len(items) && isDelimiter(end) {
		end++
	}
	if end == len(items) {
		return
	}
	left, right := &items[i-1], &items[end]
	before, beforeLen := utf8.DecodeLastRuneInString(left.source)
	after, afterLen := utf8.DecodeRuneInString(right.source)
	switch {
	case items[i].kind == mdClose && right.kind == mdDecrypted && isPunctuation(before) && isWordLike(after):
		right.source = reference(after) + right.source[afterLen:]
	case items[end-1].kind == mdOpen && left.kind == mdDecrypted && isPunctuation(after) && isWordLike(before):
		left.source = left.source[:len(left.source)-beforeLen] + reference(before)
	}
}

func isPunctuation(r rune) bool { return unicode.IsPunct(r) || unicode.IsSymbol(r) }
func isWordLike(r rune) bool    { return !isPunctuation(r) && !unicode.IsSpace(r) }
func reference(r rune) string   { return fmt.Sprintf("&#%d;", r) }

var (
	// "<" takes a reference because a backslash escapes nothing inside raw HTML.
	mdEscaper = strings.NewReplacer(`\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`, "[", `\[`, "]", `\]`, "<", "&lt;",
		">", `\>`, "|", `\|`, "~", `\~`, "$", `\$`, "{", `\{`, " #", ` \#`, "\n", "<br>")
	mdAmpersand  = lazy.MustCompile(`&(#?\w*(?:;|$))`)
	mdBlockStart = lazy.MustCompile(`^(?:[#+=:-]|\d+[.)])`)
)

func escapeAmpersands(text string) string { return mdAmpersand.ReplaceAllString(text, "&amp;$1") }

func escapeMarkdown(text string) string { return mdEscaper.Replace(escapeAmpersands(markupSafe(text))) }

// escapeBetween escapes text, and whatever would be markup together with its
// neighbours in the line. An empty neighbour is the line's end.
func escapeBetween(before, text, after string) string {
	text = escapeMarkdown(text)
	if strings.HasPrefix(after, "[") && strings.HasSuffix(text, "!") {
		text = text[:len(text)-1] + `\!`
	}
	if strings.HasPrefix(after, "~") && strings.HasSuffix(text, "~") { // some readers overlook the backslash
		text = text[:len(text)-2] + reference('~')
	}
	if after == "" && strings.HasSuffix(text, "  ") {
		text = text[:len(text)-1] + reference(' ')
	}
	first, start := text[0], mdBlockStart.FindString(text)
	switch {
	case before == "" && (first == ' ' || first == '\t'):
		return reference(rune(first)) + text[1:]
	case before == "" && start != "":
		return start[:len(start)-1] + `\` + text[len(start)-1:]
	case strings.HasSuffix(before, "]") && (first == '(' || first == ':'):
		return `\` + text
	case before == `\`:
		return `\` + text // pairs with the stray backslash
	case before == "<" || before == "&":
		r, n := utf8.DecodeRuneInString(text)
		if isWordLike(r) || strings.ContainsRune("/!?#", r) {
			return reference(r) + text[n:]
		}
	}
	return text
}

func oneLine(text string) string { return strings.ReplaceAll(markupSafe(text), "\n", " ") }

// spellCode keeps a sealed token to its line: a new line could end the quote
// or list that holds the code, and the code with it.
func spellCode(spans []span) string {
	var out strings.Builder
	for _, s := range spans {
		if s.decrypted {
			s.text = oneLine(s.text)
		}
		out.WriteString(s.text)
	}
	return out.String()
}

func spellCodeSpan(spans []span, inTable bool) string {
	code := spellCode(spans)
	if code == "" {
		return ""
	}
	if inTable {
		code = strings.ReplaceAll(strings.ReplaceAll(code, `\|`, "|"), "|", `\|`)
	}
	// A reader strips one space from each end, if both have one.
	spaced := spans[0].decrypted && code[0] == ' ' && code[len(code)-1] == ' ' && strings.Trim(code, " ") != ""
	if spaced || code[0] == '`' || code[len(code)-1] == '`' {
		code = " " + code + " "
	}
	fence := strings.Repeat("`", longestRun(code, '`')+1)
	return fence + code + fence
}

func longestRun(s string, b byte) int {
	longest := 0
	for i := 0; i < len(s); i++ {
		n := leadingRun(s[i:], b)
		longest, i = max(longest, n), i+n
	}
	return longest
}
