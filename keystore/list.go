package keystore

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"inkveil/cipher"
	"inkveil/editor"
)

const (
	listTitle  = "inkveil list "
	listHeader = listTitle + "1\n"
	// maxShard stays under the 2,560 bytes that Windows allows a secret.
	maxShard = 2400
)

// A list says which documents are protected. A keychain cannot enumerate its
// entries and may be locked, so the list is a plain file. A copy, cut into
// shards, lives beside the keys in case the data folder is lost.
type list map[editor.Document]Entry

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

func shardName(i int) string { return "list/" + strconv.Itoa(i) }

// readShards returns the vault's copy of the list, with nil for a damaged shard.
func readShards(ctx context.Context, v vault) ([]list, error) {
	var shards []list
	for {
		text, err := v.get(ctx, shardName(len(shards)))
		if errors.Is(err, errAbsent) {
			return shards, nil
		}
		if err != nil {
			return nil, err
		}
		shard, err := parseList(text)
		if errors.Is(err, errNewer) {
			return nil, fmt.Errorf("cannot read the keychain's list of protected documents: %w", err)
		}
		shards = append(shards, shard)
	}
}

// readCopy returns the whole of the vault's copy, or an error.
func readCopy(ctx context.Context, v vault) (list, error) {
	shards, err := readShards(ctx, v)
	if err != nil {
		return nil, err
	}
	whole := list{}
	for i, shard := range shards {
		if shard == nil {
			return nil, fmt.Errorf("the copy in the keychain is damaged; delete the entry %q of %q there, "+
				"then restore a backup or join each document again", shardName(i), service)
		}
		maps.Copy(whole, shard)
	}
	return whole, nil
}

// updateCopy makes the vault's copy hold all of l and none of drop. It keeps
// what else is there, which another data folder may have listed. An entry is
// added or dropped in one write, so a crash harms no other.
func updateCopy(ctx context.Context, v vault, l list, drop ...editor.Document) error {
	old, err := readShards(ctx, v)
	if err != nil {
		return err
	}
	for i, shard := range arrange(old, l, drop) {
		if i < len(old) && old[i] != nil && maps.Equal(old[i], shard) {
			continue
		}
		if err := setAndVerify(ctx, v, shardName(i), shard.encode()); err != nil {
			return err
		}
	}
	return nil
}

// arrange leaves entries in the shard that has them, and puts each new one in
// the first shard with room.
func arrange(old []list, l list, drop []editor.Document) []list {
	shards := make([]list, len(old))
	unplaced := maps.Clone(l)
	for i := range old {
		shards[i] = list{}
		for doc, e := range old[i] {
			if wanted, listed := l[doc]; (!listed || wanted == e) && !slices.Contains(drop, doc) {
				shards[i][doc] = e
				delete(unplaced, doc)
			}
		}
	}
	overhead, sizes := len(list{}.encode()), make([]int, len(shards))
	for i, shard := range shards {
		sizes[i] = len(shard.encode())
	}
	for _, e := range unplaced.sorted() {
		size := len(list{e.Document: e}.encode()) - overhead
		i := slices.IndexFunc(sizes, func(used int) bool { return used+size <= maxShard })
		if i < 0 {
			i, shards, sizes = len(shards), append(shards, list{}), append(sizes, overhead)
		}
		shards[i][e.Document] = e
		sizes[i] += size
	}
	return shards
}
