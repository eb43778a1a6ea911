package keyops

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/editors"
	"inkveil/keystore"
)

// ErrInviteAsPassphrase reports an invite given as a passphrase. It would
// make a fine key, but another than the one that it holds.
var ErrInviteAsPassphrase = errors.New("that is an invite, not a passphrase")

// CheckPassphrase refuses what cannot have been meant as a document's passphrase.
func CheckPassphrase(passphrase string) error {
	if _, err := keystore.ParseInvite(passphrase); err == nil {
		return ErrInviteAsPassphrase
	}
	return nil
}

// Params reads a user's choice of scheme and language. Either may be "" for the default.
func Params(scheme, lang string) (p cipher.Params, err error) {
	if p.Scheme, err = cipher.ParseScheme(cmp.Or(scheme, string(cipher.Default.Scheme))); err != nil {
		return p, err
	}
	if lang != "" {
		p.Lang = baseLanguage(lang)
	} else if p.Scheme.NeedsLanguage() {
		p.Lang = cipher.Default.Lang
	}
	return p, p.Validate()
}

// LanguageFor picks the language of a new key whose maker has chosen none, from their locale.
// Any table serves any text, since fresh turns wide where its table ends. A key from a passphrase
// gets the default, which those who join an empty document by the passphrase alone will assume.
func LanguageFor(locale string, fromPassphrase bool) string {
	if lang := baseLanguage(locale); !fromPassphrase && slices.Contains(cipher.Languages(), lang) {
		return lang
	}
	return cipher.Default.Lang
}

// baseLanguage reads "de", "DE", "de-CH" and "de_DE.UTF-8" all as German.
func baseLanguage(tag string) string {
	base, _, _ := strings.Cut(strings.ReplaceAll(strings.ToLower(tag), "_", "-"), "-")
	return base
}

// ParseInvite finds the invite in a text, and refuses one that this version could not act on.
func ParseInvite(text string) (*keystore.Invite, error) {
	inv, err := keystore.ParseInvite(text)
	if err != nil {
		return nil, err
	}
	if err := checkKnown(inv.Document); err != nil {
		return nil, err
	}
	return inv, nil
}

// checkKnown refuses a kind of document that this version does not know. A key
// under a name that no page has would protect nothing.
func checkKnown(doc editor.Document) error {
	known, err := editors.Locate(doc.String())
	if errors.Is(err, editors.ErrNoRecipe) {
		return fmt.Errorf("%w, and then join again", err)
	}
	if err != nil || known != doc {
		return fmt.Errorf("%w: this version does not know the document %q; update Inkveil", keystore.ErrInvite, doc)
	}
	return nil
}
