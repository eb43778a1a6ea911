package export

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"inkveil/internal/lazy"
)

// An xmlPart is one XML file of an office document, being decrypted.
type xmlPart struct {
	*decrypter
	out      patch
	from, to int // where the current token lies in the source
}

// An xmlFormat is told each token of a part in turn. The decoder has checked
// that starts and ends match.
type xmlFormat interface {
	start(xml.StartElement)
	text(string) error
	end(xml.EndElement) error
}

var xmlAttribute = lazy.MustCompile(`"[^"]*"|'[^']*'`)

// xml decrypts one part. The decoder expands no entity but XML's own five, and
// fetches nothing.
func (d *decrypter) xml(data []byte, newFormat func(*xmlPart) xmlFormat) ([]byte, error) {
	f, err := decodeText(data, Options{Encoding: xmlPartEncoding(data)})
	if err != nil {
		return nil, damaged(errors.New("not valid Unicode"))
	}
	if f.encoding != "utf-8" {
		f.text, _ = declareUTF8(f.text)
	}
	part := &xmlPart{decrypter: d, out: patch{source: f.text}}
	if err := part.walk(newFormat(part)); err != nil {
		return nil, err
	}
	if len(part.out.splices) == 0 {
		return data, nil
	}
	return f.bytes(part.out.apply()), nil
}

// xmlPartEncoding never guesses: XML is UTF-8 unless it says otherwise.
func xmlPartEncoding(data []byte) string {
	if name := declaredEncoding(data); name != "" && !strings.HasPrefix(name, "utf-") {
		return name
	}
	return "utf-8"
}

func (p *xmlPart) walk(format xmlFormat) error {
	decoder := xml.NewDecoder(strings.NewReader(p.out.source))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // decoded already
	for depth := 0; ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return damaged(err)
		}
		p.from, p.to = p.to, int(decoder.InputOffset())
		switch t := token.(type) {
		case xml.StartElement:
			if depth++; depth > maxNesting {
				return errTooDeep
			}
			format.start(t)
		case xml.CharData:
			err = format.text(string(t))
		case xml.EndElement:
			depth--
			err = format.end(t)
		}
		if err != nil {
			return err
		}
	}
}

func (p *xmlPart) raw() string { return p.out.source[p.from:p.to] }

// prefix returns the namespace prefix of the current start tag, with its colon.
func (p *xmlPart) prefix() string {
	tag := p.raw()
	name := tag[1:strings.IndexAny(tag, " \t\r\n/>")]
	return name[:strings.IndexByte(name, ':')+1]
}

// attributes offers each attribute of the current start tag to decrypt, which
// returns false to leave it.
func (p *xmlPart) attributes(tag xml.StartElement, decrypt func(name, value string) (string, bool)) {
	var quoted [][]int
	for i, a := range tag.Attr {
		plain, ok := decrypt(a.Name.Local, a.Value)
		if !ok {
			continue
		}
		if quoted == nil {
			quoted = xmlAttribute.FindAllStringIndex(p.raw(), -1)
		}
		p.out.replace(p.from+quoted[i][0]+1, p.from+quoted[i][1]-1, attributeEscaper.Replace(markupSafe(plain)))
	}
}

func spellAttribute(name, value string) string {
	return " " + name + `="` + attributeEscaper.Replace(markupSafe(value)) + `"`
}

// namedAttribute matches an attribute, its prefix and its local name.
var namedAttribute = lazy.MustCompile(`\s+([^\s=:]*:)?([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')`)

// retag returns a start tag without the attributes of some local names, and with others added.
func retag(tag string, dropped []string, added string) string {
	tag = namedAttribute.ReplaceAllStringFunc(tag, func(source string) string {
		if slices.Contains(dropped, namedAttribute.FindStringSubmatch(source)[2]) {
			return ""
		}
		return source
	})
	end := len(strings.TrimRight(tag, "/>"))
	return tag[:end] + added + tag[end:]
}

// prefixOf returns the namespace prefix of a start tag's first attribute with one of these local names.
func prefixOf(tag string, names ...string) string {
	for _, m := range namedAttribute.FindAllStringSubmatch(tag, -1) {
		if slices.Contains(names, m[2]) {
			return m[1]
		}
	}
	return ""
}

// asideRun decrypts the current character data on its own.
func (p *xmlPart) asideRun(text string) {
	if plain, ok := p.asideText(text); ok {
		p.out.replace(p.from, p.to, escapeText(plain))
	}
}

func attribute(tag xml.StartElement, name string) string {
	for _, a := range tag.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func damaged(cause error) error {
	return fmt.Errorf("the file is damaged (%.200q); download it again", cause.Error())
}
