package export

import (
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"inkveil/internal/lazy"
)

// Elements that change how text looks without ending its paragraph.
var inlineElements = map[atom.Atom]bool{
	atom.A: true, atom.Abbr: true, atom.B: true, atom.Bdi: true, atom.Bdo: true, atom.Big: true, atom.Cite: true,
	atom.Code: true, atom.Del: true, atom.Em: true, atom.Font: true, atom.I: true, atom.Ins: true, atom.Kbd: true,
	atom.Mark: true, atom.Q: true, atom.S: true, atom.Samp: true, atom.Small: true, atom.Span: true,
	atom.Strike: true, atom.Strong: true, atom.Sub: true, atom.Sup: true, atom.Tt: true, atom.U: true,
	atom.Var: true, atom.Wbr: true,
}

// Elements whose content is not document text, and in which escaping does not
// work. Nothing in them is decrypted, but for list prefixes in a style sheet.
var opaqueElements = map[atom.Atom]bool{
	atom.Script: true, atom.Style: true, atom.Iframe: true, atom.Noembed: true, atom.Noframes: true,
	atom.Noscript: true, atom.Plaintext: true, atom.Xmp: true,
}

// Google lists comments after the text, each in a div that opens with such an id.
var commentID = lazy.MustCompile(`^cmnt\d+$`)

// html decrypts a web page. It builds no tree, so nesting costs nothing.
func (d *decrypter) html(source string) (string, error) {
	out := &patch{source: source}
	tokens := html.NewTokenizer(strings.NewReader(source))
	var current paragraph
	fonts := pageFonts{classes: map[string]*classFont{}}
	var inside atom.Atom // the element that the previous token opened
	for to := 0; tokens.Next() != html.ErrorToken; {
		from := to
		to += len(tokens.Raw())
		token, parent := tokens.Token(), inside
		inside = 0
		switch token.Type {
		case html.TextToken:
			switch {
			case parent == atom.Title || parent == atom.Textarea:
				if plain, ok := d.asideText(token.Data); ok {
					out.replace(from, to, escapeText(plain))
				}
			case parent == atom.Style:
				rules := styleRules(source[from:to], from)
				d.listRules(rules, out)
				fonts.readRules(rules)
			case !opaqueElements[parent]:
				if err := current.add(run{from, to, token.Data, fonts.use().watch(spellHTML)}); err != nil {
					return "", err
				}
			}
		case html.StartTagToken, html.SelfClosingTagToken, html.EndTagToken:
			if !inlineElements[token.DataAtom] {
				d.flush(&current, out)
			}
			if token.Type != html.EndTagToken {
				inside = token.DataAtom
			}
			current.where = placeAfter(token, current.where)
			rewritten := d.htmlAttributes(token)
			if rewritten {
				out.replace(from, to, token.String())
			}
			if token.DataAtom == atom.Span {
				fonts.span(token, from, to, rewritten)
			}
		case html.CommentToken: // where LibreOffice puts a document's comments
			if plain, ok := d.asideText(token.Data); ok {
				out.replace(from, to, "<!--"+escapeText(plain)+"-->")
			}
		}
	}
	d.flush(&current, out)
	fonts.restore(out)
	return out.apply(), nil
}

func placeAfter(tag html.Token, before place) place {
	if tag.DataAtom == atom.Div {
		return body
	}
	if commentID.MatchString(htmlAttribute(tag, "id")) {
		return aside
	}
	return before
}

// htmlAttributes decrypts in place the attributes that people write, and never
// one that a browser would run or fetch unasked.
func (d *decrypter) htmlAttributes(tag html.Token) (changed bool) {
	for i, a := range tag.Attr {
		var plain string
		var ok bool
		switch {
		case a.Key == "href" && (tag.DataAtom == atom.A || tag.DataAtom == atom.Area):
			plain, ok = d.link(a.Val)
		case a.Key == "alt" || a.Key == "title" || a.Key == "aria-label":
			plain, ok = d.asideText(a.Val)
		}
		if ok {
			tag.Attr[i].Val, changed = markupSafe(plain), true
		}
	}
	return changed
}

var collapsibleSpace = lazy.MustCompile(`[ \t]{2,}|\t`)

// spellHTML keeps white space that a browser would collapse. The exporter did
// not, since it saw only ciphertext there.
func spellHTML(spans []span) string {
	var out strings.Builder
	for _, s := range spans {
		text := escapeText(s.text)
		if s.decrypted {
			text = collapsibleSpace.ReplaceAllString(text, `<span style="white-space:pre-wrap">$0</span>`)
			text = strings.ReplaceAll(text, "\n", "<br>")
		}
		out.WriteString(text)
	}
	return out.String()
}
