package keyops

import (
	"fmt"
	"slices"

	"inkveil/cipher"
	"inkveil/keystore"
)

// tieSample is how many units are decrypted to choose between keys that are judged alike.
const tieSample = 4096

// ErrNoFit words a BestFit that is wrong. A few words may be too few to find the right scheme by.
var ErrNoFit = fmt.Errorf("%w: it does not open this document's text; capitals matter. "+
	"If it is right, the document is a copy or has too little text, so ask for the invite", keystore.ErrPassphrase)

// Fit says whether stored was written with a key.
func Fit(rec *keystore.Record, stored []uint16) (cipher.Fit, error) {
	t, err := try(rec, rec.Params, stored)
	return t.fit, err
}

// BestFit is for a key from a passphrase alone, whose scheme and language are only a guess. It
// tries them all on stored, at the price of one Argon2id, and returns the key that fits best.
// Where the text does not tell, the guess stands.
func BestFit(guess *keystore.Record, stored []uint16) (*keystore.Record, cipher.Fit, error) {
	best, err := try(guess, guess.Params, stored)
	if err != nil || !slices.ContainsFunc(stored, cipher.IsSymbol) {
		return guess, cipher.FitUnsure, err
	}
	for _, p := range allParams() {
		t, err := try(guess, p, stored)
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

// A trial is the outcome of trying one key.
type trial struct {
	rec *keystore.Record
	fit cipher.Fit
	// checked counts the wide cells that passed their check.
	checked int
}

func try(rec *keystore.Record, p cipher.Params, stored []uint16) (trial, error) {
	rec, err := rec.WithParams(p)
	if err != nil || !slices.ContainsFunc(stored, cipher.IsSymbol) {
		return trial{rec: rec}, err
	}
	key, err := cipher.New(rec.Master(), p)
	if err != nil {
		return trial{}, err
	}
	_, tally := key.Decrypt(nil, stored[:min(len(stored), tieSample)])
	return trial{rec, key.Judge(stored), tally.Wide}, nil
}

// beats does not let a key that is merely not ruled out replace one that is. Among
// so many, a wrong passphrase would often have one.
func (t trial) beats(other trial) bool {
	if t.fit == other.fit {
		return t.checked > other.checked
	}
	return t.fit == cipher.FitRight
}
