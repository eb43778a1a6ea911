package keystore

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"maps"
	"slices"
	"strings"

	"inkveil/cipher"
	"inkveil/editor"
)

const (
	listTitle  = "inkveil list "
	listHeader = listTitle + "1\n"
)

// A list says which documents are protected. A keychain may be locked, and
// not all can enumerate their entries, so the list is a plain file. A copy, cut into
// shards, lives beside the keys in case the data folder is lost.
type list map[editor.Document]Entry

// describes reports whether l knows more of doc than its name.
func (l list) describes(doc editor.Document) bool { return l[doc].Params.Scheme != "" }

func (l list) sorted() []Entry {
	entries := slices.AppendSeq(make([]Entry, 0, len(l)), maps.Values(l))
	slices.SortFunc(entries, func(a, b Entry) int { return strings.Compare(a.Document.String(), b.Document.String()) })
	return entries
}

func (l list) encode() string {
	var text strings.Builder
	text.WriteString(listHeader)
	for _, e := range l.sorted() {
		source := "generated"
		if e.Passphrase {
			source = "passphrase"
		}
		text.WriteString(strings.Join([]string{e.Document.String(), e.originField(), string(e.Params.Scheme), e.Params.Lang, source}, "\t") + "\n")
	}
	return text.String() + listChecksum(text.String())
}

func listChecksum(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:8]) + "\n"
}

// parseList fails with errNewer or errDamaged.
func parseList(text string) (list, error) {
	text = strings.TrimSuffix(text, "\n")
	end := strings.LastIndexByte(text, '\n') + 1
	if text[end:]+"\n" != listChecksum(text[:end]) || !strings.HasPrefix(text, listTitle) {
		return nil, errDamaged
	}
	lines, ok := strings.CutPrefix(text[:end], listHeader)
	if !ok {
		return nil, errNewer
	}
	l := list{}
	for line := range strings.Lines(lines) {
		fields := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		if len(fields) != 5 {
			return nil, errDamaged
		}
		e, err := parseEntry(fields[0], fields[1], fields[2], fields[3])
		if err != nil {
			return nil, errDamaged
		}
		e.Passphrase = fields[4] == "passphrase"
		l[e.Document] = e
	}
	return l, nil
}

// originField is empty unless the document is a copy.
func (e Entry) originField() string {
	if e.Origin == e.Document {
		return ""
	}
	return e.Origin.String()
}

// parseEntry reads the fields that invites and lists share. It accepts any
// scheme: a document under one that this version lacks is still protected.
func parseEntry(document, origin, scheme, lang string) (e Entry, err error) {
	if origin == "" {
		origin = document
	}
	if e.Document, err = parseName(document); err != nil {
		return Entry{}, err
	}
	if e.Origin, err = parseName(origin); err != nil {
		return Entry{}, err
	}
	e.Params = cipher.Params{Scheme: cipher.Scheme(scheme), Lang: lang}
	return e, nil
}

func parseName(name string) (editor.Document, error) {
	doc, err := editor.ParseDocument(name)
	if err != nil || checkName(doc) != nil {
		return editor.Document{}, errors.New("it does not name a document")
	}
	return doc, nil
}
