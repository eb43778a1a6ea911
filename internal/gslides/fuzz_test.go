package gslides

import (
	"net/url"
	"strings"
	"testing"

	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// FuzzCommands takes any JSON as a save, a selection, a revision and a snapshot.
func FuzzCommands(f *testing.F) {
	for _, command := range everyCommand {
		f.Add(command)
	}
	f.Fuzz(func(t *testing.T, commands string) {
		if _, err := rawjson.Parse("[" + commands + "]"); err != nil {
			return
		}
		// No field takes this word by its form, and no ciphertext has it by chance.
		const word = "secret!secret"
		commands = strings.ReplaceAll(commands, "secret", word)
		p := openSlide(t, 3)
		p.roundTrip(insertion("i0", "null", 0, "some text"))
		for _, request := range []editor.Traffic{saveTraffic(2, "a", 2, commands), post("/selection", "rev=2&selection="+url.QueryEscape(commands))} {
			result, _ := p.handle(request)
			if sent, _ := url.QueryUnescape(result.Body); strings.Contains(sent, word) {
				t.Errorf("in clear: %s", sent)
			}
		}
		row := `[[4,[` + commands + `]],1,"user",3,"b",1]`
		_, _ = p.handle(editor.Traffic{Kind: editor.Response, URL: testDeck + "/delta", Body: guard + `{"mu":[` + row + `],"selection":[` + commands + `]}`})
		p.killHost(true)
		_, _ = App.Open(testID, p.env).Handle(loadTraffic("[" + commands + "]"))
	})
}
