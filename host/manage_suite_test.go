package host

import (
	"slices"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/editor/rawjson"
	"inkveil/keystore/keyringtest"
)

const (
	someSlides = "https://docs.google.com/presentation/d/1SlidesSlidesSlidesSlidesSlidesSlidesSlides0"
	someSheet  = "https://docs.google.com/spreadsheets/u/1/d/1SheetSheetSheetSheetSheetSheetSheetSheet000"
)

func someToken(t *testing.T, spelling cipher.Spelling) string {
	key, err := cipher.New([32]byte{9}, cipher.Default)
	if err != nil {
		t.Fatal(err)
	}
	return key.Seal("7", spelling)
}

func TestSurveysCountSealedFieldsAsCiphertext(t *testing.T) {
	token := someToken(t, cipher.AsCompact)
	got := surveyTable(rawjson.ToUnits("\ufeff-,\"a,\"\"\",中, \r\n,\"" + token + "\"," + token))
	if want := [][2]int{{1, 2}, {4, 6}, {7, 8}, {10, 11}}; got.Symbols != 2*rawjson.CountUnits(token) || got.Clear != 5 || !slices.Equal(got.Runs, want) {
		t.Errorf("a table: %+v", got)
	}
	token = someToken(t, cipher.AsText)
	if got := surveyText(rawjson.ToUnits("㐀\n"+token+"x"), true); got.Symbols != 1+len(token) || got.Clear != 1 {
		t.Errorf("a text: %+v", got)
	}
}

func TestStatusOfPresentationsAndSpreadsheets(t *testing.T) {
	host := newMachine(t).startHost()
	for _, c := range []struct{ address, export, create, caveat string }{
		{someSlides + "/edit#slide=id.p", someSlides + "/export?format=txt", "/presentation/create", "Google Slides is experimental"},
		{someSheet + "/edit", someSheet + "/export?format=csv", "/spreadsheets/u/1/create", "will be refused"},
		{someSheet + "/edit?gid=1#gid=22&range=A1", someSheet + "/export?format=csv&gid=22", "/spreadsheets/u/1/create", "Google Sheets is experimental"},
	} {
		status := host.expect("done", "status", c.address, nil)
		if p := status.Get("provider"); p.Get("export").Text() != c.export || !strings.HasSuffix(p.Get("create").Text(), c.create) ||
			!strings.Contains(status.Get("caveat").String(), c.caveat) {
			t.Errorf("%s: %s", c.address, status)
		}
	}
	if caveat := host.expect("done", "status", firstDoc, nil).Get("caveat"); caveat != nil {
		t.Errorf("a document has the caveat %s", caveat)
	}
}

func TestProtectingAndJoiningASpreadsheet(t *testing.T) {
	owner := newMachine(t)
	host, foreign := owner.startHost(), someToken(t, cipher.AsCompact)
	for body, want := range map[string]string{"-": "has-text", ",0": "has-text", "茶": "has-text", "," + foreign: "encrypted"} {
		host.expect(want, "protect", someSheet, members{"fetched": true, "body": body})
	}
	host.expect("done", "protect", someSheet, members{"fetched": true, "body": ",,\r\n\"\",,"})
	if survey := host.expect("done", "survey", someSheet, members{"body": foreign + ",茶"}); survey.Get("clear").String() != "1" ||
		!strings.Contains(survey.Get("scope").Text(), "only the tab") {
		t.Errorf("the survey: %s", survey)
	}

	invite := owner.run("", "key", "show", someSheet, "--invite")
	host = (&machine{t: t, home: t.TempDir(), keychain: keyringtest.Start(t)}).startHost()
	host.expect("wrong-key", "join", someSheet, members{"invite": invite, "fetched": true, "body": foreign})
	if concern := host.expect("limits", "join", "", members{"invite": invite}); !strings.Contains(concern.String(), "will be refused") || host.keyOf(someSheet) != nil {
		t.Errorf("before joining: %s", concern)
	}
	host.expect("done", "join", "", members{"invite": invite, "accept": []string{"limits"}})
	host.expect("done", "join", "", members{"invite": invite})
}
