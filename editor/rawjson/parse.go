package rawjson

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

const (
	// MaxDepth is far above real use: the deepest captured command nests 11 levels.
	MaxDepth = 256
	// MaxValues bounds the memory that one input can claim, at about 600 MB.
	MaxValues = 8 << 20
)

// ErrLimit reports an input past MaxDepth or MaxValues.
var ErrLimit = errors.New("JSON is too large or too deeply nested")

// Parse reads one JSON value. The result shares memory with source. Errors
// give an offset and never quote the input, which may be someone's text.
func Parse(source string) (*Value, error) {
	p := parser{source: source}
	v, err := p.value(0)
	if err != nil {
		return nil, err
	}
	if p.peek(); p.at < len(source) {
		return nil, p.invalid()
	}
	return v, nil
}

type parser struct {
	source string
	at     int
	count  int
	slab   []Value
	// The members of the containers that are open, so that each is allocated once.
	keys  []string
	items []*Value
}

func (p *parser) invalid() error { return fmt.Errorf("invalid JSON at byte %d", p.at) }

// peek skips white space and returns the next byte, or 0 at the end.
func (p *parser) peek() byte {
	for ; p.at < len(p.source); p.at++ {
		if c := p.source[p.at]; c != ' ' && c != '\n' && c != '\r' && c != '\t' {
			return c
		}
	}
	return 0
}

func (p *parser) value(depth int) (*Value, error) {
	if p.count++; depth > MaxDepth || p.count > MaxValues {
		return nil, ErrLimit
	}
	if len(p.slab) == 0 {
		p.slab = make([]Value, min(p.count+7, 512))
	}
	v := &p.slab[0]
	p.slab = p.slab[1:]

	first := p.peek()
	start := p.at
	var ok bool
	switch first {
	case '[':
		v.kind = Array
		return v, p.members(v, ']', depth)
	case '{':
		v.kind = Object
		return v, p.members(v, '}', depth)
	case '"':
		v.kind, ok = String, p.skipString()
	case 'n':
		v.kind, ok = Null, p.skip("null")
	case 't', 'f':
		v.kind, ok = Bool, p.skip("true") || p.skip("false")
	default:
		v.kind, ok = Number, p.skipNumber()
	}
	if !ok {
		return nil, p.invalid()
	}
	v.raw = p.source[start:p.at]
	return v, nil
}

func (p *parser) members(v *Value, closer byte, depth int) error {
	firstKey, firstItem := len(p.keys), len(p.items)
	p.at++
	for p.peek() != closer {
		if len(p.items) > firstItem && !p.skip(",") {
			return p.invalid()
		}
		if v.kind == Object && !p.key() {
			return p.invalid()
		}
		item, err := p.value(depth + 1)
		if err != nil {
			return err
		}
		p.items = append(p.items, item)
	}
	p.at++
	v.Keys, v.Items = slices.Clone(p.keys[firstKey:]), slices.Clone(p.items[firstItem:])
	p.keys, p.items = p.keys[:firstKey], p.items[:firstItem]
	return nil
}

func (p *parser) key() bool {
	if p.peek() != '"' {
		return false
	}
	start := p.at
	if !p.skipString() {
		return false
	}
	p.keys = append(p.keys, unquote(p.source[start:p.at]))
	return p.peek() == ':' && p.skip(":")
}

func (p *parser) skip(literal string) bool {
	if !strings.HasPrefix(p.source[p.at:], literal) {
		return false
	}
	p.at += len(literal)
	return true
}

func (p *parser) skipString() bool {
	for rest := p.source[p.at+1:]; ; {
		if rest = rest[unescapedLen(rest):]; strings.HasPrefix(rest, `"`) {
			p.at = len(p.source) - len(rest) + 1
			return true
		}
		_, size := unescape(rest)
		if size == 0 {
			return false
		}
		rest = rest[size:]
	}
}

func (p *parser) skipNumber() bool {
	p.skip("-")
	if !p.skip("0") && !p.skipDigits() {
		return false
	}
	if p.skip(".") && !p.skipDigits() {
		return false
	}
	if p.skip("e") || p.skip("E") {
		_ = p.skip("+") || p.skip("-")
		return p.skipDigits()
	}
	return true
}

func (p *parser) skipDigits() bool {
	start := p.at
	for p.at < len(p.source) && p.source[p.at]-'0' < 10 {
		p.at++
	}
	return p.at > start
}
