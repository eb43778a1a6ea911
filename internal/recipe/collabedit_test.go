package recipe

import (
	"crypto/md5" //nolint:gosec // The protocol has it.
	"fmt"
	"math/rand/v2"
	"net/url"
	"slices"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// The model of Collabedit: both ends check every quote and hash, and the server takes an edit only for its newest text.

func md5Of(text []uint16) string {
	return fmt.Sprintf("%x", md5.Sum([]byte(strings.ToValidUTF8(rawjson.FromUnits(text), "?")))) //nolint:gosec // As above.
}

// applyOp returns nil for an edit of another text.
func applyOp(t *testing.T, text []uint16, op *rawjson.Value) []uint16 {
	if op.Get("parent_hash").Text() != md5Of(text) {
		return nil
	}
	after := []uint16{}
	for _, run := range op.Get("ops").Items {
		count, _ := run.At(1).Int()
		switch quoted := run.At(1).Units(); run.At(0).String() {
		case "7":
			after, text = append(after, text[:count]...), text[count:]
		case "8":
			after = append(after, quoted...)
		default:
			if !slices.Equal(text[:len(quoted)], quoted) {
				t.Fatalf("%s does not quote the text", run)
			}
			text = text[len(quoted):]
		}
	}
	if len(text) > 0 || op.Get("result_hash").Text() != md5Of(after) {
		t.Fatalf("%s does not add up", op)
	}
	return after
}

type collabeditor struct {
	*page
	name string
	text []uint16
	seen int
}

func (c *collabeditor) post(route string, form url.Values) url.Values {
	c.method, c.url = "POST", "https://notes.example/ot/"+route
	sent, err := url.ParseQuery(c.must(editor.Request, form.Encode()))
	if err != nil || c.result.LeftOut != nil {
		c.t.Fatalf("%v: %v, without %v", form, err, c.result.LeftOut)
	}
	return sent
}

func (c *collabeditor) poll(member, value string) string {
	c.post("wait", url.Values{"guid": {"one"}, "cuid": {c.name}, "resync": {"false"}})
	answer, _ := rawjson.Parse(c.must(editor.Response, rawjson.NewObject().Set(member, rawjson.NewText(value)).String()))
	return answer.Get(member).Text()
}

func (c *collabeditor) typeAtRandom(random *rand.Rand) string {
	runes := []rune(rawjson.FromUnits(c.text))
	at := random.IntN(len(runes) + 1)
	end := min(len(runes), at+random.IntN(3))
	typed := []string{"walnut ", "\n", "😀", "字"}[random.IntN(1+min(3, c.seen/8))]
	kept, removed, rest := string(runes[:at]), string(runes[at:end]), string(runes[end:])
	return fmt.Sprintf(`{"cuid":%q,"parent_hash":%q,"result_hash":%q,"ops":[[7,%d],[9,%s],[8,%s],[7,%d]]}`, c.name, md5Of(c.text),
		md5Of(rawjson.ToUnits(kept+typed+rest)), rawjson.CountUnits(kept), rawjson.NewText(removed), rawjson.NewText(typed), rawjson.CountUnits(rest))
}

func TestCollabeditAgainstAModel(t *testing.T) {
	r, _ := Builtin("collabedit")
	random, stored, history := rand.New(rand.NewPCG(1, 5)), []uint16{}, []string{}
	editors := []*collabeditor{{page: newPage(t, r, cipher.Default), name: "11"}, {page: newPage(t, r, cipher.Default), name: "12"}}
	catchUp := func(c *collabeditor) {
		for ; c.seen < len(history); c.seen++ {
			op, _ := rawjson.Parse(c.poll("op", history[c.seen]))
			if c.text = applyOp(t, c.text, op); c.text == nil {
				t.Fatalf("%s is not for the editor's text", op)
			}
		}
	}
	for _, c := range editors {
		c.text = rawjson.ToUnits(c.poll("full_text", ""))
	}
	for range 80 {
		c := editors[random.IntN(2)]
		switch random.IntN(8) {
		case 0:
			c.text, c.seen = rawjson.ToUnits(c.poll("full_text", rawjson.FromUnits(stored))), len(history)
		case 1, 2, 3, 4:
			catchUp(c)
		}
		sent := c.post("post", url.Values{"op": {c.typeAtRandom(random)}}).Get("op")
		op, _ := rawjson.Parse(sent)
		if after := applyOp(t, stored, op); after != nil {
			stored, history = after, append(history, sent)
		}
		catchUp(c)
	}
	for _, c := range editors {
		catchUp(c)
		if c.holds(rawjson.FromUnits(c.text)); c.notices != nil || !slices.Equal(c.session.Stored(), stored) {
			t.Errorf("%s was told %v", c.name, c.notices)
		}
	}
	if all := strings.Join(history, ""); strings.Contains(all, "walnut") || len(history) < 40 || !slices.ContainsFunc(stored, cipher.IsLead) {
		t.Errorf("%d revisions: %s", len(history), all)
	}
}
