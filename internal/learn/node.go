package learn

import (
	"iter"
	"slices"
	"strconv"
	"strings"

	"inkveil/editor/rawjson"
)

// A path leads from a value to a part of it. Each step is a slash and then .NAME, an index, inJSON or anyItem.
type path string

const (
	inJSON  = "$"
	anyItem = "*"
)

func (p path) then(step string) path { return p + "/" + path(step) }

// cut returns the path of the parent, and the last step.
func (p path) cut() (path, string) {
	at := max(strings.LastIndexByte(string(p), '/'), 0)
	return p[:at], strings.TrimPrefix(string(p[at:]), "/")
}

func (p path) isWithin(outer path) bool {
	return strings.HasPrefix(string(p), string(outer)) && (len(p) == len(outer) || p[len(outer)] == '/')
}

// name returns the last member's name on the path.
func (p path) name() string {
	step, _, _ := strings.Cut(string(p[strings.LastIndex(string(p), "/.")+1:]), "/")
	return keyOf(step)
}

// tail returns the path from its last member on.
func (p path) tail() path { return p[max(strings.LastIndex(string(p), "/."), 0):] }

func keyOf(step string) string {
	key, isMember := strings.CutPrefix(step, ".")
	if !isMember {
		return ""
	}
	return strings.ReplaceAll(key, "\x00", "/")
}

// A node is a part of a packet. A string that holds JSON has that as its one kid.
type node struct {
	*rawjson.Value
	packet *packet
	parent *node
	step   string
	path   path
	kids   []*node
}

// grow makes the node of a value. It counts each against what is left, and stops when nothing is.
func grow(v *rawjson.Value, p *packet, parent *node, step string, left *int) *node {
	n := &node{Value: v, packet: p, parent: parent, step: step}
	if parent != nil {
		n.path = parent.path.then(step)
	}
	if *left -= 1 + len(n.path)/64; *left < 0 {
		return n
	}
	for i, item := range v.Items {
		step := strconv.Itoa(i)
		if v.Kind() == rawjson.Object {
			step = "." + strings.ReplaceAll(v.Keys[i], "/", "\x00")
		}
		n.kids = append(n.kids, grow(item, p, n, step, left))
	}
	if text := v.Text(); parent != nil && len(text) > 1 && (text[0] == '[' || text[0] == '{') {
		if inner, err := rawjson.Parse(text); err == nil {
			n.kids = []*node{grow(inner, p, n, inJSON, left)}
		}
	}
	return n
}

// get returns the part at a path, or nil.
func (n *node) get(p path) *node {
	for rest := string(p); rest != "" && n != nil; {
		step := rest[1:]
		if at := strings.IndexByte(step, '/'); at >= 0 {
			step = step[:at]
		}
		n, rest = n.kid(step), rest[1+len(step):]
	}
	return n
}

// across is get, but in a packet whose one member names its kind, it takes that member for the path's first.
func (n *node) across(p path) *node {
	if _, rest, isDeep := strings.Cut(strings.TrimPrefix(string(p), "/"), "/"); isDeep && n.isKeyed() {
		return n.kids[0].get(path("/" + rest))
	}
	return n.get(p)
}

func (n *node) isKeyed() bool { return n.parent == nil && n.is(rawjson.Object) && len(n.kids) == 1 }

func (n *node) kid(step string) *node {
	for _, kid := range n.kids {
		if kid.step == step {
			return kid
		}
	}
	return nil
}

// all yields the node and its parts, the outer ones first.
func (n *node) all(yield func(*node) bool) { n.walk(yield) }

func (n *node) walk(yield func(*node) bool) bool {
	return yield(n) && !slices.ContainsFunc(n.kids, func(kid *node) bool { return !kid.walk(yield) })
}

// leaves yields the strings and numbers within the node, with their paths from it, but for those within skip.
func (n *node) leaves(skip *node) iter.Seq2[path, *node] {
	return func(yield func(path, *node) bool) {
		var walk func(*node) bool
		walk = func(part *node) bool {
			if part.isScalar() {
				return yield(part.path[len(n.path):], part)
			}
			return part == skip || !slices.ContainsFunc(part.kids, func(kid *node) bool { return !walk(kid) })
		}
		walk(n)
	}
}

func (n *node) is(kind rawjson.Kind) bool { return n != nil && n.Kind() == kind }
func (n *node) isText() bool              { return n.is(rawjson.String) && n.kids == nil }
func (n *node) isScalar() bool            { return n.isText() || n.is(rawjson.Number) }

// word returns a string's text, or the JSON of anything else.
func (n *node) word() string {
	switch {
	case n == nil:
		return ""
	case n.Kind() == rawjson.String:
		return n.Text()
	}
	return n.String()
}

// number reads a whole number, which a form's field has as a string.
func (n *node) number() (int, bool) {
	switch {
	case n == nil:
		return 0, false
	case n.Kind() != rawjson.String:
		return n.Int()
	case n.Text() == "" || n.Text()[0] > '9':
		return 0, false
	}
	number, err := strconv.ParseInt(n.Text(), 10, 32)
	return int(number), err == nil
}

func distinct(nodes []*node) int {
	seen := map[string]bool{}
	for _, n := range nodes {
		seen[n.word()] = true
	}
	return len(seen)
}
