package keystore

import (
	"errors"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/text/width"

	"inkveil/cipher"
	"inkveil/editor"
)

func sampleRecord(doc editor.Document) *Record {
	return newRecord(Entry{Document: doc, Origin: doc, Params: cipher.Default}, [secretSize]byte{1, 2, 3, 31: 255})
}

func wrapped(text, lineEnd string) string {
	return regexp.MustCompile(`.{30}`).ReplaceAllString(text, "${0}"+lineEnd)
}

func TestInviteSurvivesMailAndChat(t *testing.T) {
	line := sampleRecord(docA).Invite()
	want := *must(ParseInvite(line))
	head, body := line[:8], line[8:]
	for name, text := range map[string]string{
		"spaces":           " \t\u00a0" + line + " \r\n",
		"quotes":           `"` + line + `"`,
		"curly quotes":     "„" + line + "“",
		"full stop":        "(" + line + ").",
		"wrapped":          wrapped(line, "\r\n"),
		"quoted reply":     "> > " + wrapped(line, "\n> > "),
		"quoted-printable": wrapped(line, "=\r\n"),
		"hyphenated":       wrapped(line, "-\n"),
		"soft breaks":      wrapped(line, "\u200b\u00ad"),
		"HTML":             "<p>" + wrapped(line, "<br />&gt;&nbsp;") + "</p>",
		"Markdown":         "**`" + line + "`**",
		"code block":       "```text\n" + line + "\n```",
		"capitalised":      "I" + line[1:],
		"upper case":       strings.ToUpper(line),
		"full width":       width.Widen.String(line),
		"lookalikes":       head + strings.NewReplacer("0", "O", "1", "l").Replace(body),
		"in a letter":      "Install Inkveil 1.0 (not Inkveil 2), then paste this into Inkveil:\n" + line + "\nSee you at 10, in the usual room",
		"twice":            line + "\n> " + line,
	} {
		if got, err := ParseInvite(text); err != nil || *got != want {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestEveryTypoIsCaught(t *testing.T) {
	line := sampleRecord(docA).Invite()
	refuse := func(text string) {
		t.Helper()
		if _, err := ParseInvite(text); text != line && !errors.Is(err, ErrInvite) {
			t.Fatalf("%s gave %v", text, err)
		}
	}
	for i := range len(line) {
		refuse(line[:i])
		refuse(line[:i] + line[i+1:])
		for _, c := range "0123456789abcdefghjkmnpqrstuvwxyz" {
			refuse(line[:i] + string(c) + line[i+1:])
		}
		if i > 0 {
			refuse(line[:i-1] + line[i:i+1] + line[i-1:i] + line[i+1:])
		}
	}
}

func TestBadInvitesAreExplained(t *testing.T) {
	a := sampleRecord(docA)
	unknown, hostile := a.Entry, a.Entry
	unknown.Params.Scheme, hostile.Document.ID = "future", "\x1b[2J"
	for text, want := range map[string]string{
		"": "found none",
		"https://docs.google.com/document/d/x/edit": "found none",
		a.Invite()[:100]:                                    "cut short",
		"inkveil2" + a.Invite()[8:]:                         "update Inkveil",
		a.Invite() + " " + sampleRecord(docB).Invite():      "more than one",
		strings.Repeat(" ", MaxInviteText) + a.Invite():     "over 64 KiB",
		encodeLine(kindGenerated, unknown, a.secret[:]):     "update Inkveil",
		encodeLine(9, a.Entry, a.secret[:]):                 "update Inkveil",
		encodeLine(kindGenerated, hostile, a.secret[:]):     "does not name a document",
		encodeLine(kindGenerated, a.Entry, []byte("short")): "damaged",
		encodeLine(kindCheck, a.Entry, nil):                 "damaged",
	} {
		_, err := ParseInvite(text)
		if !errors.Is(err, ErrInvite) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %q", text, err, want)
		}
	}
}

func TestInvitesCarryAnyDocument(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	name := func() editor.Document {
		id := make([]rune, 1+random.IntN(140))
		for i := range id {
			id[i] = []rune("aZ0 :/?#%\"é漢😀")[random.IntN(13)]
		}
		return editor.Document{Editor: "etherpad", ID: string(id)}
	}
	oneWord := regexp.MustCompile(`^[a-z0-9]+$`)
	for range 300 {
		e := Entry{Document: name(), Origin: name(), Passphrase: random.IntN(2) == 0}
		if e.Params.Scheme = cipher.Schemes()[random.IntN(6)]; e.Params.Scheme.NeedsLanguage() {
			e.Params.Lang = cipher.Languages()[random.IntN(4)]
		}
		rec := newRecord(e, [secretSize]byte{byte(random.Uint32())})
		got, err := parseRecord(rec.line())
		if err != nil || got.Entry != e || got.secret != rec.secret || !oneWord.MatchString(rec.line()) {
			t.Fatalf("%+v came back as %v, %v", e, got, err)
		}
	}
}

func FuzzParseInvite(f *testing.F) {
	f.Add(sampleRecord(docA).Invite())
	f.Add("> " + wrapped(sampleRecord(docB).Invite(), "\n> "))
	f.Add(encodeLine(kindCheck, sampleRecord(docB).Entry, make([]byte, checkSize)))
	f.Add(string(appendFields([]byte{kindCheck}, "gdocs:a", "gdocs:b", "fresh", "en", "sixteen bytes..!")))
	f.Add("inkveil1inkveil1zzzzzzzzzzzzzzzzzzzzzzzz")
	f.Fuzz(func(t *testing.T, text string) {
		// Mutations never find a checksum, so also try the text as a body that has one.
		summed := "inkveil1" + base32Text.EncodeToString(append([]byte(text), checksum([]byte(text))...))
		for _, text := range []string{text, summed} {
			inv, err := ParseInvite(text)
			if err != nil {
				wantErr(t, err, ErrInvite)
				continue
			}
			e := Entry{Document: inv.Document, Origin: inv.origin, Params: inv.Params}
			wantErr(t, e.validate(), nil)
			if again, err := ParseInvite(encodeLine(inv.kind, e, []byte(inv.payload))); err != nil || *again != *inv {
				t.Errorf("%v came back as %v, %v", inv, again, err)
			}
		}
	})
}
