package etherpad

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"os"
	"os/exec"
	"testing"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
)

func mustParse(t *testing.T, source string) changeset {
	t.Helper()
	c, err := parseChangeset(source)
	if err != nil {
		t.Fatalf("%q: %v", source, err)
	}
	testEntries.mark(c.Ops)
	return c
}

func TestMalformedChangesets(t *testing.T) {
	for _, source := range []string{
		"", "Z:1>0", "Z:1>1+1$", "Z:1>1+1$ab", "Z:1>2+1$a", "Z:1<2-2$", "Z:1>0=2$", "Z:1>0=0$", "Z:2>0|2=1$",
		"Z:1>0?$", "Z:1>1*+1$a", "Z:zzzzzzzzzzzzzz>0$", "Z:1>1+1words here$a",
	} {
		if _, err := parseChangeset(source); err == nil {
			t.Errorf("%q was accepted", source)
		}
	}
}

func TestTies(t *testing.T) {
	for _, c := range []struct{ name, earlier, ours, want string }{
		{"the earlier goes first", "Z:1>1+1$a", "Z:1>1+1$b", "ab\n"},
		{"a newline goes last", "Z:1>1|1+1$\n", "Z:1>1+1$b", "b\n\n"},
		{"a marker goes first", "Z:1>1+1$a", "Z:1>1*2+1$*", "*a\n"},
		{"only that entry counts", "Z:1>1+1$a", "Z:1>1*2a+1$b", "ab\n"},
	} {
		earlier := mustParse(t, c.earlier)
		sameText(t, c.name, follow(earlier, mustParse(t, c.ours)).ApplyTo(earlier.ApplyTo(units("\n"))), units(c.want))
	}
}

// Etherpad's library must accept what we encode and decode, and merge it as we do.
func TestAgainstEtherpadsLibrary(t *testing.T) {
	const library = "../../e2e/etherpad/node_modules/ep_etherpad-lite/static/js"
	if _, err := os.Stat(library); err != nil {
		t.Skip("Etherpad is not installed; run: make test-deps")
	}
	var cases []*rawjson.Value
	var want [][]uint16
	add := func(text []uint16, earlier, ours changeset) {
		cases = append(cases, rawjson.NewObject().Set("text", rawjson.NewUnits(text)).
			Set("earlier", rawjson.NewText(formatChangeset(earlier))).Set("ours", rawjson.NewText(formatChangeset(ours))))
		want = append(want, follow(earlier, ours).ApplyTo(earlier.ApplyTo(text)))
	}
	random, p := rand.New(rand.NewPCG(1, 1)), newPage(t, cipher.Sealed, socket)
	attributes, _ := rawjson.Parse(testPool)
	for range 1000 {
		stored := p.encrypt([]string{"\n", "a\n", "ab\n\ncd\n"}[random.IntN(3)])
		// This edit has no key, and tears cells.
		stored = randomChange(random, stored, false).ApplyTo(stored)
		text, plain := editor.Layout{}.Apply(editor.Edit{Insert: stored}), p.decrypt(stored)
		earlier, ours, tearing := randomChange(random, plain, false), randomChange(random, plain, false), randomChange(random, stored, false)
		add(stored, p.encode(text, earlier), p.encode(text, ours))
		after, _ := tearing.Apply(text)
		shown := dialect.Decode(p.env.Key, text, after, tearing)
		add(plain, shown, ours)
	}

	node := exec.Command("node", "testdata/oracle.cjs", library)
	node.Stdin = bytes.NewReader(rawjson.NewObject().Set("pool", attributes).Set("cases", rawjson.NewArray(cases...)).Append(nil))
	node.Stderr = os.Stderr
	output, err := node.Output()
	if err != nil || !json.Valid(output) {
		t.Fatal(err)
	}
	results, _ := rawjson.Parse(string(output))
	for i := range want {
		sameText(t, cases[i].String(), want[i], results.At(i).Units())
	}
}

func TestTranslationKeepsTheTextsInStep(t *testing.T) {
	for _, scheme := range []cipher.Scheme{cipher.Fresh, cipher.Sealed} {
		random, p := rand.New(rand.NewPCG(2, 2)), newPage(t, scheme, socket)
		stored := p.encrypt("one 雪\ntwo\n")
		text := editor.Layout{}.Apply(editor.Edit{Insert: stored})
		for range 600 {
			plain := p.decrypt(stored)
			change, want := randomChange(random, stored, false), []uint16(nil)
			if random.IntN(3) > 0 {
				typed := randomChange(random, plain, false)
				change, want = p.encode(text, typed), typed.ApplyTo(plain)
			}
			after, _ := change.Apply(text)
			shown := dialect.Decode(p.env.Key, text, after, change)
			stored, text = change.ApplyTo(stored), after
			sameText(t, "the stored text", text.Units(0, text.Len()), stored)
			sameText(t, "the shown text", shown.ApplyTo(plain), p.decrypt(stored))
			if want != nil {
				sameText(t, "the typed text", p.decrypt(stored), want)
			}
		}
	}
}

func FuzzChangeset(f *testing.F) {
	f.Add("Z:9>2|1=5-1*0+3$a\u4e00b", "Z:9<3=2*1=1-3$")
	env := newEnv(f, cipher.Sealed)
	stored := env.Ledger.Encrypt(nil, units("a\nb"))
	text := editor.Layout{}.Apply(editor.Edit{Insert: stored})
	plain, _ := env.Key.Decrypt(nil, stored)
	f.Fuzz(func(t *testing.T, first, second string) {
		c, err := parseChangeset(first)
		after, fits := c.Apply(text)
		if err != nil || !fits {
			return
		}
		shown := dialect.Decode(env.Key, text, after, c)
		want, _ := env.Key.Decrypt(nil, c.ApplyTo(stored))
		sameText(t, "the shown text", shown.ApplyTo(plain), want)
		if ours, err := parseChangeset(second); err == nil && ours.OldLen == c.OldLen {
			if _, fits := follow(c, ours).Apply(after); !fits {
				t.Fatal("the merged changeset does not fit")
			}
		}
	})
}
