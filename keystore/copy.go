package keystore

import (
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"inkveil/editor"
)

const (
	shardNamePrefix = "list/"
	shardPrefix     = "inkveil-list:"
	// maxShard is the longest list whose stored form fits in maxValue.
	maxShard = (maxValue - len(shardPrefix)) / 4 * 3
)

// A shard is one entry of the vault's copy of the list.
type shard struct {
	list // nil if the entry is damaged
	// bare means that it is stored as the list's own lines, which checkEntry forbids.
	bare bool
}

func shardName(i int) string { return shardNamePrefix + strconv.Itoa(i) }

func encodeShard(text string) string {
	return shardPrefix + base64.StdEncoding.EncodeToString([]byte(text))
}

func parseShard(value string) (shard, error) {
	encoded, ok := strings.CutPrefix(value, shardPrefix)
	if ok {
		text, _ := base64.StdEncoding.DecodeString(encoded) // the list has a checksum
		value = string(text)
	}
	l, err := parseList(value)
	return shard{l, !ok}, err
}

// readShards returns the vault's copy of the list or, with the vault's error, its start.
func readShards(ctx context.Context, v vault) ([]shard, error) {
	var shards []shard
	for {
		value, err := v.get(ctx, shardName(len(shards)))
		if errors.Is(err, errAbsent) {
			return shards, nil
		}
		if err != nil {
			return shards, err
		}
		shard, err := parseShard(value)
		if errors.Is(err, errNewer) {
			return nil, fmt.Errorf("cannot read the keychain's list of protected documents: %w", err)
		}
		shards = append(shards, shard)
	}
}

var errDamagedCopy = errors.New("the copy in the keychain is damaged")

// readCopy returns the whole of the vault's copy. With errDamagedCopy it returns what is left.
func readCopy(ctx context.Context, v vault) (list, error) {
	shards, err := readShards(ctx, v)
	if err != nil {
		return nil, err
	}
	whole := list{}
	for i, shard := range shards {
		if shard.list == nil {
			err = fmt.Errorf("%w; delete the entry %q of %q there, then restore a backup or join each document again",
				errDamagedCopy, shardName(i), service)
		}
		maps.Copy(whole, shard.list)
	}
	return whole, err
}

// updateMainCopy is updateCopy in the one collection that takes new entries.
func updateMainCopy(ctx context.Context, v vault, l list, drop ...editor.Document) error {
	v, err := mainOf(ctx, v)
	if err != nil {
		return err
	}
	return updateCopy(ctx, v, l, drop...)
}

// updateCopy makes the vault's copy hold all of l and none of drop. It keeps
// what else is there, which another data folder may have listed. An entry is
// added or dropped in one write, so a crash harms no other.
func updateCopy(ctx context.Context, v vault, l list, drop ...editor.Document) error {
	old, err := readShards(ctx, v)
	if err != nil {
		return err
	}
	shards := arrange(old, l, drop)
	// A shard that is too long is cut down only once its surplus is stored elsewhere.
	for _, tooLong := range []bool{false, true} {
		for i, wanted := range shards {
			var was shard
			if i < len(old) {
				was = old[i]
			}
			if was.tooLong() != tooLong || was.list != nil && !was.bare && maps.Equal(was.list, wanted) {
				continue
			}
			if err := setAndVerify(ctx, v, shardName(i), encodeShard(wanted.encode())); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s shard) tooLong() bool { return len(s.encode()) > maxShard }

// arrange leaves entries in the shard that has them, while they fit, and puts
// each of the others in the first shard with room.
func arrange(old []shard, l list, drop []editor.Document) []list {
	overhead := len(list{}.encode())
	var shards []list
	var sizes []int
	sizeOf := func(e Entry) int { return len(list{e.Document: e}.encode()) - overhead }

	unplaced, placed := list{}, map[editor.Document]bool{}
	maps.Copy(unplaced, l)
	for i, was := range old {
		shards, sizes = append(shards, list{}), append(sizes, overhead)
		for _, e := range was.sorted() {
			wanted, listed := l[e.Document]
			switch size := sizeOf(e); {
			case listed && wanted != e || placed[e.Document] || slices.Contains(drop, e.Document):
			case sizes[i]+size > maxShard:
				unplaced[e.Document] = e
			default:
				shards[i][e.Document], placed[e.Document] = e, true
				sizes[i] += size
				delete(unplaced, e.Document)
			}
		}
		if was.tooLong() {
			sizes[i] = maxShard // it is written last, so it can take in nothing
		}
	}
	for _, e := range unplaced.sorted() {
		size := sizeOf(e)
		i := slices.IndexFunc(sizes, func(used int) bool { return used+size <= maxShard })
		if i < 0 {
			i, shards, sizes = len(shards), append(shards, list{}), append(sizes, overhead)
		}
		shards[i][e.Document] = e
		sizes[i] += size
	}
	return shards
}

// mend rewrites the bare shards of every collection that opens without a prompt,
// until it has once succeeded. GNOME Keyring cannot load a file with no password
// that holds one. Other systems' shards wait for the next change.
func (s *Store) mend(ctx context.Context) {
	k, ok := s.keychainToSearch()
	if !ok || s.mended.Load() {
		return
	}
	quick, cancel := glance(ctx)
	defer cancel()
	holders, err := k.holders(quick, shardName(0))
	for _, v := range holders {
		err = errors.Join(err, s.mendIn(quick, v))
	}
	s.mended.Store(err == nil)
}

func (s *Store) mendIn(ctx context.Context, v vault) error {
	shards, err := readShards(ctx, v)
	if !slices.ContainsFunc(shards, func(s shard) bool { return s.bare }) {
		return err
	}
	ctx = context.WithoutCancel(ctx) // half a repair is none, so each step has the usual time
	unlock, err := s.home.lock(ctx)
	if err == nil {
		defer unlock()
	} else if errors.Is(err, ErrLocked) { // a folder that cannot be written has no other writer
		return err
	}
	return updateCopy(ctx, v, nil)
}

// mendIfFragile is mend for calls that otherwise read no secret: KeePassXC announces each reading.
func (s *Store) mendIfFragile(ctx context.Context) {
	if k, ok := s.keychainToSearch(); ok && !s.mended.Load() && k.isGNOME(ctx) {
		s.mend(ctx)
	}
}
