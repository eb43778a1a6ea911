package keyops

import (
	"fmt"
	"slices"

	"inkveil/cipher"
	"inkveil/editor/rawjson"
	"inkveil/keystore"
)

// tieSample is how many units are decrypted to choose between keys that are judged alike.
const tieSample = 4096

// ErrNoFit words a BestFit that is wrong. A few words may be too few to find the right scheme by.
var ErrNoFit = fmt.Errorf("%w: it does not open this document's text; capitals matter. "+
	"If it is right, the document is a copy or has too little text, so ask for the invite", keystore.ErrPassphrase)

// Fit says whether stored was written with a key.
func Fit(rec *keystore.Record, stored []uint16) (cipher.Fit, error) {
	t, err := try(rec, rec.Params, evidenceIn(stored))
	return t.fit, err
}

// BestFit is for a key from a passphrase alone, whose scheme and language are only a guess. It
// tries them all on stored, at the price of one Argon2id, and returns the key that fits best.
// Where the text does not tell, the guess stands.
func BestFit(guess *keystore.Record, stored []uint16) (*keystore.Record, cipher.Fit, error) {
	found := evidenceIn(stored)
	best, err := try(guess, guess.Params, found)
	if err != nil || found.isEmpty() {
		return guess, cipher.FitUnsure, err
	}
	for _, p := range allParams() {
		t, err := try(guess, p, found)
		if err != nil {
			return nil, cipher.FitUnsure, err
		}
		if t.beats(best) {
			best = t
		}
	}
	return best.rec, best.fit, nil
}

// allParams lists every scheme in every language, the strongest first.
func allParams() (all []cipher.Params) {
	for _, scheme := range slices.Backward(cipher.Schemes()) {
		if !scheme.NeedsLanguage() {
			all = append(all, cipher.Params{Scheme: scheme})
			continue
		}
		for _, lang := range cipher.Languages() {
			all = append(all, cipher.Params{Scheme: scheme, Lang: lang})
		}
	}
	return all
}

// maxTokens is enough to try a key on, even if some are another key's.
const maxTokens = 16

// evidence is a stored text taken apart, since the symbols of a sealed field are no cells. A spreadsheet has only those.
type evidence struct {
	text   []uint16
	tokens []string
}

func evidenceIn(stored []uint16) (e evidence) {
	for rest := rawjson.FromUnits(stored); rest != ""; {
		from, to, isFound := cipher.FindSealed(rest)
		if e.text = append(e.text, rawjson.ToUnits(rest[:from])...); isFound && len(e.tokens) < maxTokens {
			e.tokens = append(e.tokens, rest[from:to])
		}
		rest = rest[to:]
	}
	return e
}

func (e evidence) hasCells() bool { return slices.ContainsFunc(e.text, cipher.IsSymbol) }
func (e evidence) isEmpty() bool  { return len(e.tokens) == 0 && !e.hasCells() }

// A trial is the outcome of trying one key.
type trial struct {
	rec *keystore.Record
	fit cipher.Fit
	// checked counts the wide cells that passed their check.
	checked int
}

func try(rec *keystore.Record, p cipher.Params, e evidence) (trial, error) {
	rec, err := rec.WithParams(p)
	if err != nil || e.isEmpty() {
		return trial{rec: rec}, err
	}
	key, err := cipher.New(rec.Master(), p)
	if err != nil {
		return trial{}, err
	}
	opens := slices.ContainsFunc(e.tokens, func(token string) bool { _, ok := key.Unseal(token); return ok })
	_, tally := key.Decrypt(nil, e.text[:min(len(e.text), tieSample)])
	t := trial{rec, key.Judge(e.text), tally.Wide}
	switch {
	case opens:
		t.fit = cipher.FitRight
	case !e.hasCells():
		t.fit = cipher.FitWrong
	}
	return t, nil
}

// beats does not let a key that is merely not ruled out replace one that is. Among
// so many, a wrong passphrase would often have one.
func (t trial) beats(other trial) bool {
	if t.fit == other.fit {
		return t.checked > other.checked
	}
	return t.fit == cipher.FitRight
}
