package screen

import (
	"fmt"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
)

func newScreen(t testing.TB, given *Given) *Screen {
	key, err := cipher.New([32]byte{1}, cipher.Params{Scheme: cipher.Sealed})
	if err != nil {
		t.Fatal(err)
	}
	return New(editor.Env{Key: key, Allowed: func(name string) bool { return name == "field:allowed" }}, given)
}

func TestEachPartIsDecidedByItsKind(t *testing.T) {
	var given Given
	given.AddNamed("token", "from the provider")
	given.AddNamed("flag", "1")
	s := newScreen(t, &given)
	v, _ := rawjson.Parse(`{"text":"from the provider","colour":"#123","id":"from the provider","new":"from the provider","flag":"1",
		"allowed":"shown","colour":"#456","word":"1","count":5,"nested":{"colour":"red"},"part":"from the"}`)
	colour := Form(`#\d{3}`)
	table := Table{"text": Text{}.Seal, "colour": colour, "id": Opaque, "nested": Object(Table{"colour": colour})}
	if !s.Members(v, table.Rule, nil) {
		t.Fatal("the object was left out whole")
	}
	got, opened := s.Key().UnsealAll(v.String())
	const want = `{"text":"from the provider","id":"from the provider","new":"from the provider","flag":"1","allowed":"shown","colour":"#456"}`
	if got != want || opened != 1 {
		t.Errorf("sent %s", v)
	}
	var result editor.Result
	s.Report(&result)
	if names := fmt.Sprint(result.LeftOut); names != "[{field:word true} {field:count true} {field:colour true} {field:part true}]" {
		t.Errorf("left out %s", names)
	}
	if len(result.Notices) != 1 || result.Unsaved != "from the" {
		t.Errorf("told %v of %q", result.Notices, result.Unsaved)
	}
}

func TestGivenForgetsOnlyWhatIsLongUnused(t *testing.T) {
	var given, restored Given
	given.Add("used")
	given.Add("unused")
	restored.Restore(given.News())
	if !restored.Has("unused") || given.News() != "" {
		t.Error("the news was not handed over once")
	}
	for i := range 2 * generation {
		if given.Add(fmt.Sprint("token", i)); i%1000 == 0 && !given.Has("used") {
			t.Fatalf("forgotten after %d", i)
		}
	}
	restored = Given{}
	if restored.Restore(given.All()); restored.Has("unused") || !restored.Has("used") || !restored.Has("token99999") {
		t.Error("the wrong values are remembered")
	}
}

func FuzzAddress(f *testing.F) {
	for _, seed := range []string{"n=1&q=§", "§", "n=§&n=2#§", "n=%zz§&§=1", strings.Repeat("n=1&", 300) + "§"} {
		f.Add(seed)
	}
	s, table := newScreen(f, &Given{}), Table{"n": Form(`\d+`)}
	f.Fuzz(func(t *testing.T, query string) {
		const word = "whistle"
		address := "https://example.com/?" + strings.ReplaceAll(query, "§", word)
		if replaced := s.address(address, table.Rule); replaced != "" {
			address = replaced
		}
		if sent, _, _ := strings.Cut(address, "#"); strings.Contains(sent, word) {
			t.Fatalf("sent %s", sent)
		}
	})
}
