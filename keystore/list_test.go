package keystore

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/zalando/go-keyring"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/keystore/keyringtest"
)

// A memoryVault has the faults that a real keychain cannot be made to show on cue.
type memoryVault struct {
	entries map[string]string
	// before runs ahead of each call, and may fail it.
	before func(call, name string) error
}

var errPretend = errors.New("report success and do nothing")

func inMemory(t *testing.T) *Store {
	s := Open(t.TempDir())
	s.keychain = &memoryVault{entries: map[string]string{}, before: func(string, string) error { return nil }}
	return s
}

func (v *memoryVault) get(_ context.Context, name string) (string, error) {
	if err := v.before("get", name); err != nil {
		return "", err
	}
	if value, ok := v.entries[name]; ok {
		return value, nil
	}
	return "", errAbsent
}

func (v *memoryVault) set(_ context.Context, name, value string) error {
	if len(value) > 2560 {
		return keyring.ErrSetDataTooBig
	}
	return v.write("set", name, func() { v.entries[name] = value })
}

func (v *memoryVault) delete(_ context.Context, name string) error {
	return v.write("delete", name, func() { delete(v.entries, name) })
}

func (v *memoryVault) write(call, name string, apply func()) error {
	err := v.before(call, name)
	if err == nil {
		apply()
	}
	if errors.Is(err, errPretend) {
		return nil
	}
	return err
}

func TestDismissedWriteIsNoticed(t *testing.T) {
	for _, ignored := range []string{"key/", "list/"} {
		ctx, s := t.Context(), inMemory(t)
		b := must(s.Create(ctx, docB, cipher.Default, ""))
		s.keychain.(*memoryVault).before = func(call, name string) error {
			if call == "delete" || call == "set" && (strings.HasPrefix(name, ignored) || strings.HasPrefix(name, "check/")) {
				return errPretend
			}
			return nil
		}
		wantErr(t, errOf(s.Create(ctx, docA, cipher.Default, "")), ErrLocked)
		wantErr(t, s.Remove(ctx, docB), ErrLocked)
		wantErr(t, s.Check(ctx), ErrLocked)
		wantProtected(t, s, docA, false)
		wantKey(t, s, b)
	}
}

// Whatever stands between two calls to the keychain is what a crash would leave.
func TestNoSecretIsEverUnlisted(t *testing.T) {
	for failFrom, finished := 0, false; !finished; failFrom++ {
		ctx, s := t.Context(), inMemory(t)
		v := s.keychain.(*memoryVault)
		inspect := func() {
			frozen := &memoryVault{entries: v.entries, before: func(string, string) error { return nil }}
			onDisk, _ := s.readList()
			for _, doc := range []editor.Document{docA, docB} {
				_, stored := v.entries[keyName(doc)]
				_, listed := onDisk[doc]
				_, copied := must(readCopy(ctx, frozen))[doc]
				if stored && (!listed || !copied) {
					t.Fatalf("failing from call %d: %s has a secret; listed %v, in the copy %v", failFrom, doc, listed, copied)
				}
			}
		}
		calls := 0
		v.before = func(string, string) error {
			inspect()
			if calls++; calls > failFrom {
				return errNoAnswer
			}
			return nil
		}
		finished = errors.Join(
			errOf(s.Create(ctx, docA, cipher.Default, "")),
			errOf(s.Create(ctx, docB, cipher.Default, "")),
			s.Remove(ctx, docA),
		) == nil
		inspect()
	}
}

func TestIntactListNeedsNoKeychain(t *testing.T) {
	s := inMemory(t)
	wantProtected(t, s, docA, false)
	s.keychain.(*memoryVault).before = func(call, name string) error { return fmt.Errorf("unexpected %s of %s", call, name) }
	wantProtected(t, s, docA, false)
}

func TestListIsRebuilt(t *testing.T) {
	keyringtest.Start(t).Use()
	ctx, s := t.Context(), Open(t.TempDir())
	a := must(s.Create(ctx, docA, cipher.Default, ""))
	path := s.home.path(listFile)
	intact := string(must(os.ReadFile(path)))
	for name, damage := range map[string]func() error{
		"folder lost":  func() error { return os.RemoveAll(string(s.home)) },
		"emptied":      func() error { return os.WriteFile(path, nil, 0o600) },
		"cut short":    func() error { return os.WriteFile(path, []byte(listHeader), 0o600) },
		"changed byte": func() error { return os.WriteFile(path, []byte(strings.Replace(intact, "1A", "1B", 1)), 0o600) },
	} {
		t.Run(name, func(t *testing.T) {
			var told []Entry
			s.OnChange(func(entries []Entry) { told = entries })
			wantErr(t, damage(), nil)
			wantProtected(t, s, docA, true)
			if got := string(must(os.ReadFile(path))); got != intact || !slices.Equal(told, []Entry{a.Entry}) {
				t.Errorf("rebuilt %q and told %v", got, told)
			}
		})
	}
}

func TestTwoFoldersShareAKeychain(t *testing.T) {
	ctx, first, second := t.Context(), inMemory(t), Open(t.TempDir())
	second.keychain = first.keychain
	must(second.Create(ctx, docB, cipher.Default, ""))
	wantProtected(t, first, docB, true)
	a := must(first.Create(ctx, docA, cipher.Default, ""))
	wantErr(t, second.Remove(ctx, docB), nil)
	if _, kept := must(readCopy(ctx, first.keychain))[docA]; !kept {
		t.Error("one folder's change dropped the other's document from the copy")
	}
	wantProtected(t, second, docA, true)
	wantKey(t, second, a)
}

func TestLongListsAreSharded(t *testing.T) {
	ctx, s := t.Context(), inMemory(t)
	named := func(i int) editor.Document {
		return editor.Document{Editor: "etherpad", ID: fmt.Sprintf("%0*d", 1+i*37%(maxName-len("etherpad:")), i)}
	}
	longest := editor.Document{Editor: "gdocs", ID: strings.Repeat("x", maxName-len("gdocs:"))}
	invite := must(ParseInvite(must(s.Create(ctx, longest, cipher.Default, "")).Invite()))
	for i := range 40 {
		must(s.Join(ctx, invite, named(i), ""))
		if i%3 == 2 {
			wantErr(t, s.Remove(ctx, named(i-2)), nil)
		}
	}
	want := must(s.List(ctx))
	wantErr(t, os.RemoveAll(string(s.home)), nil)
	if got := must(s.List(ctx)); !slices.Equal(got, want) || len(got) != 28 {
		t.Errorf("recovered %d documents of %d", len(got), len(want))
	}

	// A damaged shard is never taken for an empty one, and the next change mends it.
	wantErr(t, s.keychain.set(ctx, shardName(1), "rubbish"), nil)
	if _, err := readCopy(ctx, s.keychain); err == nil {
		t.Error("read a damaged copy")
	}
	must(s.Create(ctx, docA, cipher.Default, ""))
	if !maps.Equal(must(readCopy(ctx, s.keychain)), must(s.readList())) {
		t.Error("the copy was not mended")
	}
}

func TestListFromANewerVersionIsKept(t *testing.T) {
	s := inMemory(t)
	newer := listTitle + "2\nsomething else\n"
	wantErr(t, s.home.write(listFile, []byte(newer+listChecksum(newer))), nil)
	wantErr(t, errOf(s.Protected(t.Context(), docA)), errNewer)
	wantErr(t, errOf(s.Create(t.Context(), docA, cipher.Default, "")), errNewer)
}

func FuzzParseList(f *testing.F) {
	f.Add("gdocs:a\t\tfresh\ten\tgenerated\netherpad:b\tgdocs:a\tsealed\t\tpassphrase\n")
	f.Fuzz(func(t *testing.T, lines string) {
		l, err := parseList(listHeader + lines + listChecksum(listHeader+lines))
		if err != nil {
			return
		}
		if again, err := parseList(l.encode()); err != nil || !maps.Equal(again, l) {
			t.Errorf("%v came back as %v, %v", l, again, err)
		}
	})
}
