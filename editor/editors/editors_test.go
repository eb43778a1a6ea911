package editors

import (
	"errors"
	"testing"

	"inkveil/cipher"
	"inkveil/editor"
)

const id = "1AbCdEfGhIjKlMnOpQrStUvWxYz0123456789_-abcde"

func protect(t *testing.T, docs ...editor.Document) {
	Consult(t.TempDir(), func() []editor.Document { return docs })
	t.Cleanup(func() { consulted.Store(nil) })
}

func TestAnAddressNamesItsEditor(t *testing.T) {
	protect(t)
	for address, name := range map[string]string{
		id: "gdocs", "gsheets:" + id: "gsheets", "gslides:" + id: "gslides",
		"https://drive.google.com/open?id=" + id:                                   "gdocs",
		"https://docs.google.com/document/d/" + id + "/edit":                       "gdocs",
		"https://docs.google.com/presentation/d/" + id + "/edit#slide=id.p":        "gslides",
		"docs.google.com/presentation/u/1/d/" + id + "/present":                    "gslides",
		"https://docs.google.com/a/example.org/presentation/d/" + id:               "gslides",
		"https://docs.google.com/spreadsheets/d/" + id + "/edit?gid=7#gid=7":       "gsheets",
		"<https://docs.google.com/spreadsheets/u/0/d/" + id + "/edit?usp=sharing>": "gsheets",
	} {
		doc, err := Locate(address)
		if err != nil || doc != (editor.Document{Editor: name, ID: id}) {
			t.Errorf("%s is %v, %v", address, doc, err)
		}
		if again, _ := Locate(Address(doc)); again != doc {
			t.Errorf("the address of %v is that of %v", doc, again)
		}
	}
	if doc, err := Locate("https://docs.google.com/presentation/d/e/2PACX-" + id + "/pub"); !errors.Is(err, ErrAddress) {
		t.Errorf("a published copy is %v", doc)
	}
}

func TestAKeyCountsAtEveryAddressOfItsFile(t *testing.T) {
	sheet := editor.Document{Editor: "gsheets", ID: id}
	protect(t, sheet)
	for _, address := range []string{id, "https://drive.google.com/file/d/" + id + "/view"} {
		if doc, _ := Locate(address); doc != sheet {
			t.Errorf("%s is %v", address, doc)
		}
	}
}

func TestAFileWhoseKeyWasMadeForAnotherEditorStaysClosed(t *testing.T) {
	const address = "https://docs.google.com/presentation/d/" + id + "/edit"
	protect(t, editor.Document{Editor: "gdocs", ID: id})
	doc, _ := Locate(address)
	e, _ := For(doc)
	key, err := cipher.New([32]byte{}, cipher.Default)
	if err != nil {
		t.Fatal(err)
	}
	_, err = e.Open(id, editor.Env{Key: key}).Handle(editor.Traffic{Kind: editor.Load, URL: address, Body: `{"revision":1,"ended":true,"chunks":[]}`})
	if refusal, _ := errors.AsType[*editor.Refusal](err); refusal == nil || refusal.Name != "page:kind" || refusal.Notice.Level != editor.Fatal {
		t.Errorf("%v opened: %v", doc, err)
	}
}
