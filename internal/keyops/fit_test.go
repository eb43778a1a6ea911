package keyops

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"inkveil/cipher"
	"inkveil/keystore"
)

const prose = "The committee met on the first of the month and agreed to publish the figures in full. " +
	"A second meeting will settle the date, once the last of the three sources has answered."

func guessFrom(passphrase string) *keystore.Record {
	return must((&keystore.Invite{Document: pad("a"), Params: cipher.Default, NeedsPassphrase: true}).Open(pad("a"), passphrase))
}

func encrypt(rec *keystore.Record, text string) []uint16 {
	return must(cipher.New(rec.Master(), rec.Params)).NewWriter(nil).Encrypt(nil, utf16.Encode([]rune(text)))
}

func TestEverySchemeAndLanguageIsFoundFromTheText(t *testing.T) {
	guess, mistyped := guessFrom(passphrase), guessFrom(passphrase+"s")
	for _, p := range allParams() {
		own := must(guess.WithParams(p))
		stored := encrypt(own, prose)
		if found, fit, err := BestFit(guess, stored); err != nil || fit != cipher.FitRight || found.Fingerprint() != own.Fingerprint() {
			t.Errorf("%v was taken for %v: %v, %v", p, found.Params, fit, err)
		}
	}
	sealed := must(guess.WithParams(cipher.Params{Scheme: cipher.Sealed}))
	if _, fit, _ := BestFit(mistyped, encrypt(sealed, prose)); fit != cipher.FitWrong {
		t.Errorf("a mistyped passphrase fits: %v", fit)
	}
	for _, stored := range [][]uint16{nil, utf16.Encode([]rune(prose)), encrypt(guess, "Hi")} {
		if found, fit, _ := BestFit(guess, stored); fit != cipher.FitUnsure || found.Params != guess.Params {
			t.Errorf("%d units that tell nothing gave %v, %v", len(stored), found.Params, fit)
		}
	}
}

func TestLanguageFor(t *testing.T) {
	for locale, want := range map[string]string{"de-CH": "de", "RU": "ru", "fr_CA.UTF-8": "fr", "ja": "en", "fry": "en", "": "en"} {
		if got := LanguageFor(locale, false); got != want || LanguageFor(locale, true) != cipher.Default.Lang {
			t.Errorf("%q gives %q", locale, got)
		}
	}
}

func TestAMessageHoldsItsInviteWhateverTheAddress(t *testing.T) {
	k := newKeys(t)
	for _, name := range []string{"notes", "inkveil1", "inkveil2-plans", "inkveil"} {
		rec := must(k.Make(t.Context(), pad(name), cipher.Default, ""))
		message := Message(rec)
		for _, sent := range []string{message, "> " + strings.ReplaceAll(message, "\n", "\r\n> "), strings.ReplaceAll(message, "\n", " ")} {
			if inv, err := ParseInvite(sent); err != nil || must(inv.Open(rec.Document, "")).Identity() != rec.Identity() {
				t.Errorf("%v in:\n%s", err, sent)
			}
		}
		if lines := strings.Split(message, "\n"); slices.Contains(lines, "") || lines[len(lines)-1] != rec.Invite() || !strings.Contains(message, rec.Document.ID) {
			t.Errorf("the message:\n%s", message)
		}
	}
}

func TestSealedFieldsAreTriedAndNotReadAsCells(t *testing.T) {
	guess := guessFrom(passphrase)
	own := must(guess.WithParams(cipher.Params{Scheme: cipher.Sealed}))
	for _, spelling := range []cipher.Spelling{cipher.AsCompact, cipher.AsText} {
		token := must(cipher.New(own.Master(), own.Params)).Seal("7", spelling)
		stored := utf16.Encode([]rune(strings.Repeat(token+",", 30)))
		if found, fit, err := BestFit(guess, stored); err != nil || fit != cipher.FitRight || found.Params != own.Params {
			t.Errorf("%v was taken for %v: %v, %v", own.Params, found.Params, fit, err)
		}
		if fit, err := Fit(guess, stored); err != nil || fit != cipher.FitWrong {
			t.Errorf("another key fits: %v, %v", fit, err)
		}
		if fit, err := Fit(guess, append(stored, encrypt(guess, prose)...)); err != nil || fit != cipher.FitRight {
			t.Errorf("another key's fields outweigh the text: %v, %v", fit, err)
		}
	}
}
