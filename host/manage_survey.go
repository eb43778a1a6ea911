package host

import (
	"context"
	"slices"
	"unicode"
	"unicode/utf16"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/editors"
	"inkveil/editor/rawjson"
)

// maxClearRuns keeps a reply small. The count goes on past it.
const maxClearRuns = 2000

// A survey says what the server's copy of a document is made of. It needs no key.
type survey struct {
	// Symbols counts the units of ciphertext.
	Symbols int `json:"symbols"`
	// Clear counts the characters that the provider can read.
	Clear int `json:"clear"`
	// Runs locates the first of them, as [start, end) in UTF-16 units.
	Runs [][2]int `json:"runs"`
}

// isMarkup reports what editors and their exports write themselves: breaks,
// placeholders for objects, list markers, and a byte-order mark.
func isMarkup(u uint16) bool {
	return cipher.IsStructure(u) || unicode.Is(unicode.Co, rune(u)) || isSign(u) || u == 0xFEFF
}

func isSign(u uint16) bool { return u == '*' || u == '#' || u == '-' }

// signsInText marks the runs of signs that touch ciphertext. Someone put those
// into the text, since an export has a space after a list marker.
func signsInText(stored []uint16, encrypted bool) []bool {
	typed := make([]bool, len(stored))
	if !encrypted {
		return typed
	}
	touches := func(i, neighbour int) bool {
		return isSign(stored[i]) && (typed[neighbour] || cipher.IsSymbol(stored[neighbour]))
	}
	for i := 1; i < len(stored); i++ {
		typed[i] = touches(i, i-1)
	}
	for i := len(stored) - 2; i >= 0; i-- {
		typed[i] = typed[i] || touches(i, i+1)
	}
	return typed
}

// surveyText counts stored. Unless it is encrypted, its symbols are someone's Chinese, Japanese or Korean.
func surveyText(stored []uint16, encrypted bool) survey {
	found := survey{Runs: [][2]int{}}
	typed := signsInText(stored, encrypted)
	endsRun := func(i int) bool { return isMarkup(stored[i]) && !typed[i] || encrypted && cipher.IsSymbol(stored[i]) }
	for start := 0; start < len(stored); start++ {
		if endsRun(start) {
			if !isMarkup(stored[start]) {
				found.Symbols++
			}
			continue
		}
		end := start + 1
		for end < len(stored) && !endsRun(end) {
			end++
		}
		// Exports indent with spaces, so spaces alone are not text.
		if run := utf16.Decode(stored[start:end]); slices.ContainsFunc(run, func(r rune) bool { return !unicode.IsSpace(r) }) {
			found.Clear += len(run)
			if len(found.Runs) < maxClearRuns {
				found.Runs = append(found.Runs, [2]int{start, end})
			}
		}
		start = end - 1
	}
	return found
}

// survey answers "See what Google stores".
func (s *server) survey(ctx context.Context, r *request) (reply, error) {
	doc, p, err := s.locateKey(ctx, r)
	if err != nil {
		return reply{}, err
	}
	protected, err := s.Keys.Protected(ctx, doc)
	if err != nil {
		return reply{}, err
	}
	stored := rawjson.ToUnits(r.Body)
	return reply{fields: struct {
		survey
		Provider string `json:"provider"`
	}{surveyText(stored, protected || cipher.LooksEncrypted(stored)), p.Name}}, nil
}

// contentConcern says why a document should not be given a new key, if its copy shows a reason.
func contentConcern(r *request, doc editor.Document, p editor.Provider) *concern {
	stored := rawjson.ToUnits(r.Body)
	switch {
	case !r.Fetched:
		return &concern{
			Code: "not-fetched", Title: "Inkveil could not check this document",
			Text: "It could not fetch the copy that " + p.Name + " stores, so it cannot tell whether the document is empty. " +
				"Text that is already there stays readable by " + p.Name + ". If you see Chinese, Japanese or Korean characters, " +
				"do not go on: they would turn to noise, or the document already has a key and you need its invite.",
			Accept: "Protect it anyway", Instead: "create",
		}
	case cipher.LooksEncrypted(stored):
		return &concern{
			Code: "encrypted", Title: "This document is already encrypted",
			Text: "A second key could not read what is there, and the others could not read what you add. " +
				"Ask someone who can read it for the invite or the passphrase. For a copy, use the invite of the original.",
			Instead: "join",
		}
	case slices.ContainsFunc(stored, cipher.IsSymbol):
		return &concern{
			Code: "mistakable", Title: "This document cannot be protected",
			Text: "It has Chinese, Japanese or Korean characters, which Inkveil would mistake for ciphertext and show as noise. " +
				"Paste the text into a new protected document, where any language works. " +
				"If nobody wrote them, they are ciphertext: join with the invite.",
			Instead: "create",
		}
	case hasOwnText(r, doc):
		return &concern{
			Code: "has-text", Title: "This document already has text",
			Text: "That text and its history stay with " + p.Name + ", readable, even if you delete it now. " +
				"Only what you type from here on would be encrypted. A new document is protected from its first letter.",
			Accept: "Protect it anyway", Instead: "create",
		}
	}
	return nil
}

// maxWelcome is in characters. A document that starts with more was given someone's text.
const maxWelcome = 4000

// hasOwnText reports whether a document holds more than what its server started it with.
func hasOwnText(r *request, doc editor.Document) bool {
	text := r.Body
	adapter, _ := editors.For(doc)
	if welcoming, ok := adapter.(editor.Welcoming); ok {
		text = welcoming.WithoutWelcome(text)
	}
	inClear := surveyText(rawjson.ToUnits(text), false).Clear
	return inClear > 0 && !r.Untouched || inClear > maxWelcome
}
