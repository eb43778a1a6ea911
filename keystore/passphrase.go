package keystore

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
	"golang.org/x/text/unicode/norm"

	"inkveil/internal/lazy"
	"inkveil/keystore/internal/strength"
)

// MaxPassphrase is the longest passphrase, in bytes.
const MaxPassphrase = 1024

// weakGuesses is a hundred times zxcvbn's highest grade, because whoever
// holds the ciphertext can guess offline for years.
const weakGuesses = 1e12

// The characters that keyboards, phones and word processors swap for one another.
// They are listed rather than taken from Unicode's classes, which grow: keys depend on them.
var (
	invisible    = lazy.MustCompile(`[\x{AD}\x{61C}\x{200B}-\x{200F}\x{202A}-\x{202E}\x{2060}\x{2066}-\x{2069}\x{FE0E}\x{FE0F}\x{FEFF}]`)
	singleQuotes = lazy.MustCompile(`[\x{60}\x{B4}\x{2BC}\x{2018}-\x{201B}\x{2032}\x{2039}\x{203A}]`)
	doubleQuotes = lazy.MustCompile(`[\x{AB}\x{BB}\x{201C}-\x{201F}\x{2033}]`)
	dashes       = lazy.MustCompile(`[\x{2D}\x{2010}-\x{2015}\x{2212}]+`)
	spaces       = lazy.MustCompile(`[\x{9}-\x{D}\x{20}\x{85}\x{1680}\x{2028}\x{2029}]+`)
)

// normalise makes a passphrase the same on every keyboard. Case is kept.
func normalise(passphrase string) (string, error) {
	if len(passphrase) > MaxPassphrase {
		return "", fmt.Errorf("the passphrase is over %d bytes; choose a shorter one", MaxPassphrase)
	}
	if !utf8.ValidString(passphrase) || strings.ContainsRune(passphrase, 0) {
		return "", errors.New("the passphrase is not UTF-8 text; set the terminal or its file to UTF-8")
	}
	// Quotes go both before NFKC, which takes some apart, and after it, which makes others.
	s := straightenQuotes(invisible.ReplaceAllString(passphrase, ""))
	s = straightenQuotes(norm.NFKC.String(s))
	s = dashes.ReplaceAllString(s, "-")
	s = strings.Trim(spaces.ReplaceAllString(s, " "), " ")
	if s == "" {
		return "", fmt.Errorf("%w, and it cannot be blank", ErrNeedPassphrase)
	}
	return s, nil
}

func straightenQuotes(s string) string {
	return doubleQuotes.ReplaceAllString(singleQuotes.ReplaceAllString(s, "'"), `"`)
}

// ReadPassphrase returns the first line of r that is not blank. The text is
// UTF-8, or UTF-16 with a byte-order mark.
func ReadPassphrase(r io.Reader) (string, error) {
	lines := bufio.NewScanner(transform.NewReader(io.LimitReader(r, 8*MaxPassphrase), unicode.BOMOverride(transform.Nop)))
	for lines.Scan() {
		if _, err := normalise(lines.Text()); !errors.Is(err, ErrNeedPassphrase) {
			return lines.Text(), err
		}
	}
	if err := lines.Err(); err != nil {
		return "", fmt.Errorf("cannot read the passphrase: %w", err)
	}
	return "", ErrNeedPassphrase
}

// PassphraseFromFile is ReadPassphrase for the file at path.
func PassphraseFromFile(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", fmt.Errorf("cannot read the passphrase: %w", err)
	}
	defer f.Close()
	passphrase, err := ReadPassphrase(f)
	if errors.Is(err, ErrNeedPassphrase) {
		return "", fmt.Errorf("%w, and %s is blank", err, path)
	}
	return passphrase, err
}

// WeakPassphrase reports whether a passphrase is easy to guess, with a warning
// to show if so. The estimate knows English words only, so silence is no promise.
func WeakPassphrase(passphrase string) (warning string, weak bool) {
	if s, err := normalise(passphrase); err == nil {
		passphrase = s
	}
	if strength.Guesses(strings.TrimSpace(passphrase), "inkveil") >= weakGuesses {
		return "", false
	}
	return "This passphrase is easy to guess, and whoever holds the encrypted data can try guesses without limit. " +
		"Five or more words picked at random are much safer.", true
}
