package etherpad

import (
	"errors"
	"regexp"
	"strconv"
	"strings"

	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
)

// maxUnits bounds every length in a changeset, far above what a page can hold.
const maxUnits = 1 << 28

const (
	keep   = engine.Keep
	remove = engine.Remove
	insert = engine.Insert
)

type (
	// An op's Attribs list entries of the message's pool, as in "*0*3".
	op        = engine.Op
	changeset = engine.Delta
)

// dialect has removals before insertions, which is the one form that the server accepts. In a tie Etherpad
// looks at the attributes and then for a leading newline, and encryption leaves both alone.
var dialect = engine.Dialect{Late: insert, Precedes: func(earlier, later engine.Insertion) bool {
	if earlier.WinsTies != later.WinsTies {
		return earlier.WinsTies
	}
	return !earlier.OpensWithNewline || later.OpensWithNewline
}}

func newAssembler() *engine.Assembler { return &engine.Assembler{Late: dialect.Late} }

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
	if err != nil || !found || !oldOK || !growthOK || c.NewLen() != oldLen+growth {
		return changeset{}, errChangeset
	}
	return c, nil
}

func newChangeset(oldLen int, ops string, bank []uint16) (changeset, error) {
	c := changeset{OldLen: oldLen, Bank: bank}
	for ops != "" {
		o, rest, ok := cutOp(ops)
		if !ok {
			return changeset{}, errChangeset
		}
		c.Ops, ops = append(c.Ops, o), rest
	}
	if !c.IsWhole() {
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
	o.Attribs = ops[:len(ops)-len(rest)]
	if strings.HasPrefix(rest, "|") {
		if o.Lines, rest, ok = cutNumber(rest[1:]); !ok {
			return op{}, "", false
		}
	}
	if rest == "" || rest[0] != keep && rest[0] != remove && rest[0] != insert {
		return op{}, "", false
	}
	o.Kind = rest[0]
	o.Units, rest, ok = cutNumber(rest[1:])
	return o, rest, ok && o.Units > 0 && o.Lines <= o.Units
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

func formatChangeset(c changeset) string {
	sign, growth := ">", c.NewLen()-c.OldLen
	if growth < 0 {
		sign, growth = "<", -growth
	}
	return "Z:" + base36(c.OldLen) + sign + base36(growth) + formatOps(c.Ops) + "$" + rawjson.FromUnits(c.Bank)
}

func formatOps(ops []op) string {
	var s strings.Builder
	for _, o := range ops {
		s.WriteString(o.Attribs)
		if o.Lines > 0 {
			s.WriteString("|" + base36(o.Lines))
		}
		s.WriteByte(o.Kind)
		s.WriteString(base36(o.Units))
	}
	return s.String()
}
