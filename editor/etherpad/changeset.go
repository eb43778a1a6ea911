package etherpad

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"inkveil/editor/rawjson"
)

// maxUnits bounds every length in a changeset, far above what a page can hold.
const maxUnits = 1 << 28

const (
	keep   = '='
	remove = '-'
	insert = '+'
)

// An op keeps, removes or inserts a run of units. If the run holds newlines, it ends in one.
type op struct {
	code         byte
	units, lines int
	// attribs lists entries of the message's pool, as in "*0*3".
	attribs string
}

// has reports whether the op applies a pool entry, such as "*3".
func (o op) has(entry string) bool { return entry != "" && strings.Contains(o.attribs+"*", entry+"*") }

// A changeset turns one text into another. What its ops do not reach is kept.
type changeset struct {
	oldLen int
	ops    []op
	// bank is all the inserted text.
	bank []uint16
	// first is the pool entry that makes an insertion win a tie, if there is one.
	first string
}

var (
	errChangeset = errors.New("malformed changeset")

	changesetHead = regexp.MustCompile(`^Z:([0-9a-z]+)([<>])([0-9a-z]+)`)
)

// parseChangeset checks that the lengths agree. Its error never quotes the text.
func parseChangeset(source string) (changeset, error) {
	head := changesetHead.FindStringSubmatch(source)
	if head == nil {
		return changeset{}, errChangeset
	}
	ops, bank, found := strings.Cut(source[len(head[0]):], "$")
	oldLen, oldOK := parseNumber(head[1])
	growth, growthOK := parseNumber(head[3])
	if head[2] == "<" {
		growth = -growth
	}
	c, err := newChangeset(oldLen, ops, rawjson.ToUnits(bank))
	if err != nil || !found || !oldOK || !growthOK || c.newLen() != oldLen+growth {
		return changeset{}, errChangeset
	}
	return c, nil
}

func newChangeset(oldLen int, ops string, bank []uint16) (changeset, error) {
	c := changeset{oldLen: oldLen, bank: bank}
	inserted, passed := 0, 0
	for ops != "" {
		o, rest, ok := cutOp(ops)
		if o.code == insert {
			inserted += o.units
		} else {
			passed += o.units
		}
		if !ok || inserted > len(bank) || passed > oldLen {
			return changeset{}, errChangeset
		}
		c.ops, ops = append(c.ops, o), rest
	}
	if inserted != len(bank) {
		return changeset{}, errChangeset
	}
	return c, nil
}

func cutOp(ops string) (o op, rest string, ok bool) {
	for rest = ops; strings.HasPrefix(rest, "*"); {
		if _, rest, ok = cutNumber(rest[1:]); !ok {
			return op{}, "", false
		}
	}
	o.attribs = ops[:len(ops)-len(rest)]
	if strings.HasPrefix(rest, "|") {
		if o.lines, rest, ok = cutNumber(rest[1:]); !ok {
			return op{}, "", false
		}
	}
	if rest == "" || rest[0] != keep && rest[0] != remove && rest[0] != insert {
		return op{}, "", false
	}
	o.code = rest[0]
	o.units, rest, ok = cutNumber(rest[1:])
	return o, rest, ok && o.units > 0 && o.lines <= o.units
}

func cutNumber(s string) (n int, rest string, ok bool) {
	rest = strings.TrimLeft(s, "0123456789abcdefghijklmnopqrstuvwxyz")
	n, ok = parseNumber(s[:len(s)-len(rest)])
	return n, rest, ok
}

func parseNumber(digits string) (int, bool) {
	n, err := strconv.ParseInt(digits, 36, 32)
	return int(n), err == nil && n <= maxUnits
}

func base36(n int) string { return strconv.FormatInt(int64(n), 36) }

func (c changeset) newLen() int {
	n := c.oldLen + len(c.bank)
	for _, o := range c.ops {
		if o.code == remove {
			n -= o.units
		}
	}
	return n
}

func (c changeset) movesText() bool { return len(c.bank) > 0 || c.newLen() != c.oldLen }

func (c changeset) String() string {
	sign, growth := ">", c.newLen()-c.oldLen
	if growth < 0 {
		sign, growth = "<", -growth
	}
	return "Z:" + base36(c.oldLen) + sign + base36(growth) + formatOps(c.ops) + "$" + rawjson.FromUnits(c.bank)
}

func formatOps(ops []op) string {
	var s strings.Builder
	for _, o := range ops {
		s.WriteString(o.attribs)
		if o.lines > 0 {
			s.WriteString("|" + base36(o.lines))
		}
		s.WriteByte(o.code)
		s.WriteString(base36(o.units))
	}
	return s.String()
}

// applyTo returns the text after the changeset, which must be for a text of that length.
func (c changeset) applyTo(text []uint16) []uint16 {
	after, bank := make([]uint16, 0, c.newLen()), c.bank
	for _, o := range c.ops {
		switch o.code {
		case insert:
			after, bank = append(after, bank[:o.units]...), bank[o.units:]
		case keep:
			after, text = append(after, text[:o.units]...), text[o.units:]
		default:
			text = text[o.units:]
		}
	}
	return append(after, text...)
}

// insertedText returns what the changeset inserts, with a line break wherever it jumps.
func (c changeset) insertedText() string {
	var text []uint16
	bank, jumped := c.bank, false
	for _, o := range c.ops {
		if o.code != insert {
			jumped = len(text) > 0
			continue
		}
		if jumped {
			text = append(text, '\n')
		}
		text, bank, jumped = append(text, bank[:o.units]...), bank[o.units:], false
	}
	return rawjson.FromUnits(text)
}

// An assembler puts ops in the one form that the server accepts: like ops are
// merged, removals come before insertions, and no plain keep comes last.
type assembler struct{ done, inserts []op }

func (a *assembler) add(o op) {
	switch {
	case o.units == 0:
	case o.code == insert:
		a.inserts = merge(a.inserts, o)
	case o.code == keep:
		a.done, a.inserts = merge(append(a.done, a.inserts...), o), a.inserts[:0]
	default:
		a.done = merge(a.done, o)
	}
}

func (a *assembler) finish() []op {
	ops := slices.Concat(a.done, a.inserts)
	for len(ops) > 0 && ops[len(ops)-1].code == keep && ops[len(ops)-1].attribs == "" {
		ops = ops[:len(ops)-1]
	}
	return ops
}

// merge appends an op. A run of like ops becomes at most two: its whole lines, and the rest.
func merge(ops []op, o op) []op {
	for len(ops) > 0 {
		last := ops[len(ops)-1]
		if last.code != o.code || last.attribs != o.attribs || last.lines > 0 && o.lines == 0 {
			break
		}
		o.units, o.lines, ops = o.units+last.units, o.lines+last.lines, ops[:len(ops)-1]
	}
	return append(ops, o)
}
