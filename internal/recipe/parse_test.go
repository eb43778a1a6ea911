package recipe

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"
)

func fitsSchema(t *testing.T, source []byte) error {
	schema, err := jsonschema.NewCompiler().Compile("../../docs/recipe.schema.json")
	if err != nil {
		t.Fatal(err)
	}
	var data any
	if err := yaml.Unmarshal(source, &data); err != nil {
		return err
	}
	return schema.Validate(data)
}

func TestBuiltinsAreShortAndFitTheSchema(t *testing.T) {
	var names []string
	for _, r := range Builtins() {
		names = append(names, r.Name)
		if lines := bytes.Count(r.Source, []byte("\n")); lines >= 80 {
			t.Errorf("%s has %d lines", r.Name, lines)
		}
		if err := fitsSchema(t, r.Source); err != nil {
			t.Errorf("%s: %v", r.Name, err)
		}
		if isUnrun := strings.Contains(r.Caveat, "not run against the real thing"); isUnrun != (r.Name == "hedgedoc" || r.Name == "collabedit") {
			t.Errorf("%s has the caveat %q", r.Name, r.Caveat)
		}
	}
	if got := strings.Join(names, " "); got != "collabedit hedgedoc otjs sharedb" {
		t.Error(got)
	}
}

func TestPassesNamesEveryOpening(t *testing.T) {
	r, _ := Builtin("sharedb")
	got := strings.Join(r.Passes(), "\n")
	for _, want := range []string{"websocket *", "op.d", "p.id", "edit.attributes.color #[0-9a-fA-F]", "op.seq", "edit.attributes.list"} {
		if !strings.Contains(got, want) || strings.Contains(got, "link") {
			t.Errorf("no %q in\n%s", want, got)
		}
	}
}

func TestABadRecipeGetsItsLine(t *testing.T) {
	bomb := "define:\n- &a0 [x, x, x, x, x, x, x, x]\n"
	for i := range 9 {
		bomb += fmt.Sprintf("- &a%d [%s]\n", i+1, strings.Repeat(fmt.Sprintf("*a%d,", i), 8))
	}
	for _, c := range []struct {
		from, to, want string
		// breaksSchema is false for what a schema cannot see.
		breaksSchema bool
	}{
		{"name: steps", "name: My Steps", "line 2: a name is", true},
		{"name: steps\n", "", "name is missing", true},
		{"unit: codepoint", "unit: glyph", `line 4: "glyph" is not known here; choose from utf16`, true},
		{"unit: codepoint", "run: rm -rf", `line 4: "run" is not known`, true},
		{"unit: codepoint", "title: again", `line 4: "title" is given twice`, true},
		{"unit: codepoint", "unit: [", "line ", true},
		{"unit: codepoint", "unit: *none", "line 4: unknown anchor", true},
		{"unit: codepoint", "unit: \x00", "line 4: control characters", true},
		{"unit: codepoint", `caveat: "\e[2J"`, "line 4: expected one line", false},
		{"unit: codepoint", "blank: -1", "line 4: expected a whole number", true},
		{"unit: codepoint", "define: &a [*a]", "line 4: ", true},
		{"unit: codepoint", "define: " + strings.Repeat("[", 40) + strings.Repeat("]", 40), "line 4: values may be nested 32", false},
		{"unit: codepoint\n", bomb, "20000 values", true},
		{"unit: codepoint", "# " + strings.Repeat("x", MaxSource), "may have 64 KiB", false},
		{"unit: codepoint", "---\nname: x", "line 4: a second document", true},
		{"via: websocket", "via: pigeon", "line 5: ", true},
		{"list]", "{split: ''}]", "line 5: split needs a mark", true},
		{"si: $text}", "si: $txt}", `line 7: "$txt" cannot stand here`, true},
		{"[body, $at], si", "[body], si", "line 7: a step has $at", false},
		{"preview: $sealed", "preview: $any", `line 11: "$any" cannot stand here`, false},
		{"preview: $sealed", "preview: {$form: '('}", "line 11: a form is", false},
		{"preview: $sealed", "preview: {$form: 'a)|(.*'}", "line 11: a form is", false},
		{"pass: {snapshot: $document, ", "pass: {", "line 11: this would match any message", false},
		{"{v: $base, op: $edit, size", "{op: $edit, size", "line 9: an edit must say which text", false},
		{"op: $edit, size", "op: $edit, copy: $edit, size", "line 9: a message has one $edit", false},
		{"op: $edit, size", "op: {$each: $edit}, size", "line 9: only edits that are received", false},
		{"  - ack: {v: $base}\n", "", "line 13: nothing says that an edit was saved", false},
		{"- ack:", "- nod:", `line 15: "nod" is not known`, true},
		{stepsRecipe, "", "line 1: the file is empty", true},
	} {
		source := []byte(strings.Replace(stepsRecipe, c.from, c.to, 1))
		if _, err := Parse(source); err == nil || !strings.Contains(err.Error(), c.want) || !strings.HasPrefix(err.Error(), "line ") {
			t.Errorf("%.60q: %v, want %q", c.to, err, c.want)
		}
		if c.breaksSchema && fitsSchema(t, source) == nil {
			t.Errorf("%.60q fits the schema", c.to)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, r := range Builtins() {
		f.Add(r.Source)
	}
	f.Add([]byte(stepsRecipe))
	hasLine := regexp.MustCompile(`^line \d+: `)
	f.Fuzz(func(t *testing.T, source []byte) {
		r, err := Parse(source)
		if err != nil && !hasLine.MatchString(err.Error()) || err == nil && len(r.Passes()) < 2 {
			t.Fatalf("%v", err)
		}
	})
}
