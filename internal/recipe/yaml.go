package recipe

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
)

// Limits on a recipe. The largest built-in one has 4 KiB, 400 values and 8 levels.
const (
	MaxSource = 64 << 10
	// maxNodes counts a value again wherever an alias repeats it.
	maxNodes      = 20_000
	maxDepth      = 32
	maxTextLength = 300
)

// A reader takes values out of YAML. It keeps the first error, and reads on as best it can.
type reader struct{ err error }

func (r *reader) fail(at *yaml.Node, format string, args ...any) {
	if r.err == nil {
		r.err = fmt.Errorf("line %d: %s", at.Line, fmt.Sprintf(format, args...))
	}
}

// readYAML returns the one document of a source, with each alias replaced by what it stands for.
func readYAML(source []byte) (*yaml.Node, error) {
	if len(source) > MaxSource {
		return nil, fmt.Errorf("line 1: a recipe may have %d KiB, and this file has more", MaxSource>>10)
	}
	var document, another yaml.Node
	decoder := yaml.NewDecoder(bytes.NewReader(source))
	switch err := decoder.Decode(&document); {
	case errors.Is(err, io.EOF):
		return nil, errors.New("line 1: the file is empty; start from `inkveil recipe show otjs`")
	case err != nil:
		return nil, syntaxError(err, source)
	}
	if err := decoder.Decode(&another); err == nil {
		return nil, fmt.Errorf("line %d: a second document starts here; a file holds one recipe", another.Line)
	} else if !errors.Is(err, io.EOF) {
		return nil, syntaxError(err, source)
	}
	r, left := &reader{}, maxNodes
	root := r.expand(document.Content[0], 0, &left)
	return root, r.err
}

// syntaxError finds the line for the errors that the library gives without one.
func syntaxError(err error, source []byte) error {
	problem := strings.TrimPrefix(err.Error(), "yaml: ")
	if !strings.HasPrefix(problem, "line ") {
		_, anchor, _ := strings.Cut(strings.TrimSuffix(problem, "' referenced"), "unknown anchor '")
		at := bytes.IndexFunc(source, func(r rune) bool { return r == utf8.RuneError || unicode.IsControl(r) && !unicode.IsSpace(r) })
		if anchor != "" {
			at = bytes.Index(source, []byte("*"+anchor))
		}
		problem = fmt.Sprintf("line %d: %s", 1+bytes.Count(source[:max(at, 0)], []byte("\n")), problem)
	}
	return fmt.Errorf("%.200s; a recipe is a YAML file", problem)
}

func (r *reader) expand(n *yaml.Node, depth int, left *int) *yaml.Node {
	expanded := *n
	if n.Kind == yaml.AliasNode {
		expanded = *n.Alias
	}
	if *left--; *left < 0 {
		r.fail(n, "a recipe may have %d values, with its aliases spelt out", maxNodes)
	} else if depth > maxDepth {
		r.fail(n, "values may be nested %d deep", maxDepth)
	}
	children := expanded.Content
	expanded.Content = nil
	for i := 0; i < len(children) && r.err == nil; i++ {
		expanded.Content = append(expanded.Content, r.expand(children[i], depth+1, left))
	}
	return &expanded
}

// pairs returns a mapping's names and values.
func (r *reader) pairs(n *yaml.Node) (names []string, values []*yaml.Node) {
	if n.Kind != yaml.MappingNode {
		r.fail(n, "expected names with their values, as in {name: value}")
		return nil, nil
	}
	for pair := range slices.Chunk(n.Content, 2) {
		name := r.scalar(pair[0])
		if slices.Contains(names, name) {
			r.fail(pair[0], "%q is given twice", name)
		}
		names, values = append(names, name), append(values, pair[1])
	}
	return names, values
}

// settings reads a mapping whose names are among those known, parted by spaces. One that ends in ! is needed.
func (r *reader) settings(n *yaml.Node, known string) map[string]*yaml.Node {
	found, listed := map[string]*yaml.Node{}, strings.Fields(strings.ReplaceAll(known, "!", ""))
	names, values := r.pairs(n)
	for i, name := range names {
		if found[name] = values[i]; !slices.Contains(listed, name) {
			r.fail(n.Content[2*i], "%q is not known here; choose from %s", name, strings.Join(listed, ", "))
		}
	}
	for name := range strings.FieldsSeq(known) {
		if needed, isNeeded := strings.CutSuffix(name, "!"); isNeeded && found[needed] == nil {
			r.fail(n, "%s is missing; add it", needed)
			found[needed] = &yaml.Node{Line: n.Line}
		}
	}
	return found
}

// list, like the readers below, takes nil for a setting that was left out.
func (r *reader) list(n *yaml.Node) []*yaml.Node {
	if n == nil {
		return nil
	}
	if n.Kind != yaml.SequenceNode {
		r.fail(n, "expected a list, as in [one, two]")
		return nil
	}
	return n.Content
}

func (r *reader) scalar(n *yaml.Node) string {
	if n == nil {
		return ""
	}
	if n.Kind != yaml.ScalarNode || len(n.Value) > maxTextLength {
		r.fail(n, "expected a word or a text of up to %d bytes", maxTextLength)
		return ""
	}
	return n.Value
}

// prose reads a text that is shown to people.
func (r *reader) prose(n *yaml.Node) string {
	text := strings.TrimSpace(r.scalar(n))
	// Emoji and some scripts need the two joiners.
	if strings.ContainsFunc(text, func(c rune) bool { return !unicode.IsGraphic(c) && !unicode.Is(unicode.Join_Control, c) }) {
		r.fail(n, "expected one line, without control characters")
	}
	return text
}

func (r *reader) choice(n *yaml.Node, choices ...string) string {
	word := r.scalar(n)
	if n != nil && !slices.Contains(choices, word) {
		r.fail(n, "%q is not known here; choose from %s", word, strings.Join(choices, ", "))
	}
	return word
}

func (r *reader) number(n *yaml.Node, otherwise int) int {
	if n == nil {
		return otherwise
	}
	number, err := strconv.ParseUint(r.scalar(n), 10, 20)
	if err != nil {
		r.fail(n, "expected a whole number from 0 to a million")
	}
	return int(number)
}
