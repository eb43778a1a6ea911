package popup

import (
	"strings"
	"testing"

	"inkveil/e2e/browser"
	"inkveil/e2e/rig"
	"inkveil/standin/ot"
)

// A scene is one person's browser, and a colleague who works at a terminal.
type scene struct {
	*testing.T
	docs              *provider
	person, colleague *rig.Person
}

type scenario struct {
	name string
	play func(scene)
}

// play runs scenarios in one browser, since starting it is most of their cost.
func play(t *testing.T, kind browser.Kind, scenarios []scenario) {
	t.Parallel()
	docs := newProvider(t)
	person, colleague := docs.account(t, kind), docs.account(t, kind)
	person.Start("")
	for _, s := range scenarios {
		t.Run(s.name, func(t *testing.T) { s.play(scene{t, docs, person.In(t), colleague.In(t)}) })
	}
}

func (s scene) popup(address string) ui {
	s.Helper()
	return openPopup(s.T, s.person, address)
}

func (s scene) hasNoKey(address string) {
	s.Helper()
	if s.person.Command("key", "show", address).Run() == nil {
		s.Fatalf("%s was given a key", address)
	}
}

// sharedDocument has a sentence that the colleague encrypted.
func (s scene) sharedDocument(flags ...string) (address, stored, invite string) {
	doc := s.docs.document(s.T, "")
	invite = strings.TrimSpace(s.colleague.Pipe(passphrase+"\n", append([]string{"key", "new", doc.URL()}, flags...)...))
	stored = s.colleague.Pipe(sentence, "encrypt", doc.URL())
	rig.Check(s.T, doc.Edit(ot.Insert(1, stored)))
	return doc.URL(), stored, invite
}
