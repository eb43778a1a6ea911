package export

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"inkveil/cipher"
)

const sentence = "The harbour report is due on 14 March, and nobody has read it yet."

func newKey(master byte, p cipher.Params) *cipher.Key {
	key, err := cipher.New([32]byte{master}, p)
	if err != nil {
		panic(err)
	}
	return key
}

var testKey = sync.OnceValue(func() *cipher.Key { return newKey(1, cipher.Default) })

var testWriter = sync.OnceValue(func() *cipher.Writer { return testKey().NewWriter(cipher.NewCounts()) })

// cells returns text as a new document would store it.
func cells(text string) string {
	return fromUnits(testKey().NewWriter(nil).Encrypt(nil, toUnits(text)))
}

// wide returns text in wide cells only.
func wide(text string) string {
	var stored []uint16
	for _, u := range toUnits(text) {
		stored = testWriter().EncryptWide(stored, u)
	}
	return fromUnits(stored)
}

func sealed(text string) string    { return testKey().Seal(text, cipher.AsText) }
func sealedURL(text string) string { return testKey().Seal(text, cipher.AsURL) }

// cutAt splits text after n characters.
func cutAt(text string, n int) (string, string) {
	runes := []rune(text)
	return string(runes[:n]), string(runes[n:])
}

func mustDecrypt(t *testing.T, name, data string) Result {
	t.Helper()
	res, err := Decrypt(testKey(), name, []byte(data), Options{})
	if err != nil {
		t.Fatal(err)
	}
	return res
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("got error %v, want one with %q", err, part)
	}
}

func wantParts(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("no %q in:\n%s", part, got)
		}
	}
}

func TestTextFilesComeBackByteForByte(t *testing.T) {
	texts := []string{
		"",
		"one\r\ntwo\rthree\n\n\tno line end",
		"\uFEFFmarked\r\n",
		"# Title\n\n**bold** [link](https://example.org/a_b) `code` <b>\\*</b>  \n",
		"<!doctype html><p>a &amp; b</p>",
		"今天的会议改到下午三点。 नमस्ते 👩‍👩‍👧 \uFFFD",
		"a token stays a token: " + sealed("secret"),
	}
	for _, p := range []cipher.Params{cipher.Default, {Scheme: cipher.Substitution}, {Scheme: cipher.Sealed}} {
		key := newKey(1, p)
		writer := key.NewWriter(cipher.NewCounts())
		for _, text := range texts {
			for _, name := range []string{"", "a.txt", "a.md", "a.html"} {
				stored, err := Encrypt(writer.Encrypt, name, []byte(text), Options{})
				if err != nil {
					t.Fatal(err)
				}
				plain, err := Decrypt(key, name, stored.Data, Options{})
				if err != nil || string(plain.Data) != text {
					t.Errorf("%s %q: got %q, %v; want %q", p.Scheme, name, plain.Data, err, text)
				}
				if plain.Tally != stored.Tally || !slices.Equal(plain.Stored, stored.Stored) {
					t.Errorf("%s %q: wrote %+v, read %+v", p.Scheme, text, stored.Tally, plain.Tally)
				}
			}
		}
	}
}

func TestEncryptRefusesBeforeUsingTheKey(t *testing.T) {
	for _, c := range []struct{ data, want string }{
		{cells(sentence), "already ciphertext"},
		{"# " + cells(sentence) + "\n", "already ciphertext"},
		{"<html><p>" + references(cells(sentence)), "already ciphertext"},
		{zipOf("a.txt", "text"), "zip archive"},
		{"%PDF-1.7\n", "a PDF"},
		{"\x7FELF\x02\x01\x01\x00\x00\x00\x00", "not a text file"},
		{strings.Repeat("a", maxPlainUnits+1), "10 million characters"},
	} {
		_, err := Encrypt(func(_, _ []uint16) []uint16 {
			t.Error("symbols were spent on a refused file")
			return nil
		}, "", []byte(c.data), Options{})
		wantError(t, err, c.want)
	}
}

func TestEncryptTellsOfPrivateUseLeftInClear(t *testing.T) {
	writer := testKey().ReservingPrivateUse().NewWriter(cipher.NewCounts())
	res, err := Encrypt(writer.Encrypt, "", []byte("logo \uF8FF"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	wantParts(t, strings.Join(res.Notes, "\n"), "1 private-use character stayed in clear")
}

func TestOtherFormatsGetANextStep(t *testing.T) {
	for _, c := range []struct{ data, want string }{
		{"%PDF-1.7\n", "a PDF cannot be decrypted"},
		{`{\rtf1\ansi \u20013?}`, "RTF"},
		{"\xD0\xCF\x11\xE0\xA1\xB1", "Office file"},
		{`<?xml version="1.0"?><office:document/>`, "XML"},
		{"\x00\x01\x02\x03\xFF", "not a text file"},
		{zipOf("mimetype", "application/epub+zip", "a.html", ""), "EPUB"},
		{zipOf("[Content_Types].xml", "<Types/>", "visio/document.xml", "<VisioDocument/>"), "not a .docx"},
	} {
		_, err := Decrypt(testKey(), "", []byte(c.data), Options{})
		wantError(t, err, c.want)
		wantError(t, err, "download the document again as .docx")
	}
}

func TestOversizedInputIsRefused(t *testing.T) {
	data := make([]byte, MaxInput+1)
	_, err := Decrypt(testKey(), "", data, Options{})
	wantError(t, err, "larger than 128 MiB")
	_, err = ReadText(data, Options{})
	wantError(t, err, "larger than 128 MiB")
}

func TestPlainExportKeepsWhatIsInClear(t *testing.T) {
	res := mustDecrypt(t, "a.txt", "\uFEFF* "+cells("a <b> *c*")+"[a]\r\nhello\r\n[a]"+sealed("Check this")+"\r\n")
	if want := "\uFEFF* a <b> *c*[a]\r\nhello\r\n[a]Check this\r\n"; string(res.Data) != want {
		t.Errorf("got %q, want %q", res.Data, want)
	}
	if res.Tally.Clear != len("[a]hello[a]") {
		t.Errorf("tally %+v", res.Tally)
	}
}

func TestKindIsToldWithoutAName(t *testing.T) {
	stored := cells("<*>")
	for source, want := range map[string]string{
		stored:                         "<*>",
		"* " + stored:                  "* <*>",
		"## " + stored:                 `## &lt;\*\>`,
		"<HTML><p>" + stored + "</p>":  "<HTML><p>&lt;*&gt;</p>",
		"<!-- saved --><p>" + stored:   "<!-- saved --><p>&lt;*&gt;",
		"[" + stored + "](#somewhere)": `[&lt;\*\>](#somewhere)`,
	} {
		if got := string(mustDecrypt(t, "", source).Data); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestWrongKeyIsReported(t *testing.T) {
	text := cells(strings.Repeat(sentence, 8))
	other := newKey(2, cipher.Default)
	for _, data := range []string{text, "# " + text, "<p>" + text, docxOf(wordParagraph(text)), odtOf("<text:p>" + text + "</text:p>")} {
		if fit := mustDecrypt(t, "", data).Fit; fit != cipher.FitRight {
			t.Errorf("the right key is %v", fit)
		}
		if res, err := Decrypt(other, "", []byte(data), Options{}); err != nil || res.Fit != cipher.FitWrong {
			t.Errorf("another key is %v, %v", res.Fit, err)
		}
	}
	token := []byte(sealed("note"))
	res, err := Decrypt(other, "", token, Options{})
	if err != nil || !bytes.Equal(res.Data, token) {
		t.Errorf("got %q, %v; want the token as it was", res.Data, err)
	}
	wantParts(t, strings.Join(res.Notes, "\n"), "1 sealed field")
}

func TestDamageStaysInItsParagraph(t *testing.T) {
	broken, _ := cutAt(wide("x"), 2)
	res := mustDecrypt(t, "", "<p>"+cells("one ")+broken+"</p><p>"+cells("two")+"</p>")
	if want := "\uFEFF<p>one \uFFFD</p><p>two</p>"; string(res.Data) != want || res.Tally.Damaged != 1 {
		t.Errorf("got %q, %+v; want %q", res.Data, res.Tally, want)
	}
}

// randomRuns returns awkward text, and its stored form cut at random places.
func randomRuns(rng *rand.Rand) (plain string, runs []string) {
	words := []string{
		"word", "a", "é", "语", "😀", "𝒳", " ", " ", "  ", ".", "1.", "-", "#", "*", "_", "`", "~", "!", "[", "]", "(", ")",
		"<b>", "&amp;", "&", "]]>", `\`, "|", `"`, "+", "=", ":", "$", "{",
	}
	var stored string
	for range 1 + rng.IntN(10) {
		word := words[rng.IntN(len(words))]
		plain += word
		stored += []func(string) string{cells, cells, cells, cells, wide, wide, sealed, compact}[rng.IntN(8)](word)
	}
	for rest := []rune(stored); len(rest) > 0; {
		n := min(len(rest), 1+rng.IntN(9))
		runs, rest = append(runs, string(rest[:n])), rest[n:]
	}
	return plain, runs
}
