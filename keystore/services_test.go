package keystore

import (
	"bytes"
	"context"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/zalando/go-keyring"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/keystore/keyringtest"
)

var services = map[string]func(testing.TB) *keyringtest.Keyring{
	"GNOME Keyring": keyringtest.Start, "KWallet": keyringtest.StartKWallet, "KeePassXC": keyringtest.StartKeePassXC,
}

// storeAsFormat1 stores keys through go-keyring, with the list's copy bare.
func storeAsFormat1(t *testing.T, records ...*Record) {
	t.Helper()
	l := list{}
	for _, rec := range records {
		l[rec.Document] = rec.Entry
		wantErr(t, keyring.Set(service, keyName(rec.Document), rec.line()), nil)
	}
	wantErr(t, keyring.Set(service, shardName(0), l.encode()), nil)
}

func wantListed(t *testing.T, s *Store, want ...*Record) {
	t.Helper()
	got, err := s.List(t.Context())
	if err != nil || !slices.EqualFunc(got, want, func(e Entry, rec *Record) bool { return e == rec.Entry }) {
		t.Fatalf("listed %v, %v; want %v", got, err, want)
	}
}

func TestEachServiceAcrossARestart(t *testing.T) {
	for name, start := range services {
		t.Run(name, func(t *testing.T) {
			if testing.Short() && name != "GNOME Keyring" {
				t.Skip("slow to start")
			}
			ctx, k := t.Context(), start(t).Use()
			wantErr(t, keyring.Set("mail", "ada", "hunter2"), nil)
			a := sampleRecord(docA)
			storeAsFormat1(t, a)

			s := Open(t.TempDir())
			wantKey(t, s, a)
			older := must(s.home.read(listFile))
			wantErr(t, s.Check(ctx), nil)
			b := must(s.Create(ctx, docB, cipher.Default, ""))
			longest := func(fill string) editor.Document {
				return editor.Document{Editor: "gdocs", ID: strings.Repeat(fill, (maxName-len("gdocs:"))/len(fill))}
			}
			gone := must(s.Create(ctx, longest("é"), cipher.Default, ""))
			large := must(s.Join(ctx, must(ParseInvite(gone.Invite())), longest("語"), ""))
			wantErr(t, s.Remove(ctx, gone.Document), nil)
			full := strings.Repeat("Az09+/=:-", maxValue)[:maxValue]
			wantErr(t, setAndVerify(ctx, s.keychain, "check/full", full), nil)

			// Locked, it is never asked to prompt for a page.
			k.Lock()
			prompts := k.CountPrompts()
			wantErr(t, s.home.write(listFile, older), nil)
			host := reopen(s).Unattended()
			wantListed(t, host, a)
			if !host.MayHideKeys(ctx) {
				t.Error("the list passes for complete")
			}
			wantProtected(t, host, gone.Document, false)
			wantProtected(t, host, docB, name != "KeePassXC") // which shows nothing while it is locked
			wantErr(t, errOf(Open(t.TempDir()).Unattended().List(ctx)), ErrLocked)
			if n := prompts(); n != 0 {
				t.Errorf("showed %d prompts", n)
			}
			soon, cancel := context.WithTimeout(ctx, 500*time.Millisecond)
			defer cancel()
			wantErr(t, errOf(host.Load(soon, docA)), ErrLocked)

			k.Restart()
			wantKey(t, host, a)
			wantListed(t, host, b, a, large)
			wantKey(t, host, b)
			wantKey(t, host, large)
			wantListed(t, Open(t.TempDir()), b, a, large)
			wantOtherSecret(t)
			if must(s.keychain.get(ctx, "check/full")) != full {
				t.Error("the longest value changed")
			}
			names := must(s.keychain.(searchable).names(ctx))
			slices.Sort(names)
			if len(slices.Compact(slices.Clone(names))) != len(names) {
				t.Errorf("some entries are there twice: %v", names)
			}
			for _, name := range names {
				wantErr(t, checkEntry(name, must(keyring.Get(service, name))), nil)
			}
		})
	}
}

func TestKWalletKeepsAKeyThroughASuddenEnd(t *testing.T) {
	if testing.Short() {
		t.Skip("slow to start")
	}
	k := keyringtest.StartKWallet(t).Use()
	s := Open(t.TempDir())
	a := must(s.Create(t.Context(), docA, cipher.Default, ""))
	k.Restart()
	wantKey(t, s, a)
}

func TestKeysStayInSightWhenALoginKeyringAppears(t *testing.T) {
	ctx, k := t.Context(), keyringtest.StartPasswordless(t).Use()
	s := Open(t.TempDir())
	a := must(s.Create(ctx, docA, cipher.Default, ""))
	k.AddLogin()
	wantKey(t, s, a)
	wantErr(t, errOf(s.Create(ctx, docA, cipher.Default, "")), ErrExists)

	b := sampleRecord(docB)
	storeAsFormat1(t, b) // in login
	if n := must(s.Backup(ctx, new(bytes.Buffer), strongPassphrase)); n != 2 {
		t.Errorf("backed up %d keys of 2", n)
	}
	wantListed(t, Open(t.TempDir()), b, a)

	k.Lock()
	wantKey(t, s, a)
	wantErr(t, errOf(s.Load(ctx, docB)), ErrLocked)
	wantErr(t, s.Remove(ctx, docB), ErrLocked)
	wantErr(t, errOf(s.Join(ctx, must(ParseInvite(b.Invite())), own, "")), ErrLocked)
	wantProtected(t, Open(t.TempDir()), docB, true)

	// A locked keyring that does not hold the key is left alone.
	prompts := k.CountPrompts()
	c := must(s.Create(ctx, editor.Document{Editor: "gdocs", ID: "c"}, cipher.Default, ""))
	wantErr(t, s.Remove(ctx, c.Document), nil)
	if n := prompts(); n != 0 {
		t.Errorf("showed %d prompts", n)
	}
	wantErr(t, errOf(s.Load(ctx, docB)), ErrLocked)
	if n := prompts(); n != 1 {
		t.Errorf("showed %d prompts for the key in it, want 1", n)
	}
}

func TestKeysAreFoundWithNoDefaultKeyring(t *testing.T) {
	k := keyringtest.StartPasswordless(t).Use()
	a := must(Open(t.TempDir()).Create(t.Context(), docA, cipher.Default, ""))
	wantErr(t, os.Remove(k.DataHome()+"/keyrings/default"), nil)
	k.Restart()
	s := Open(t.TempDir())
	wantListed(t, s, a)
	wantKey(t, s, a)
	wantErr(t, errOf(s.Create(t.Context(), docB, cipher.Default, "")), ErrUnavailable)
}

func TestKeyInTwoKeyrings(t *testing.T) {
	start := func(t *testing.T, inLogin func(*Record) string) (*keyringtest.Keyring, *Store, *Record) {
		k := keyringtest.StartPasswordless(t).Use()
		s := Open(t.TempDir())
		a := must(s.Create(t.Context(), docA, cipher.Default, ""))
		k.AddLogin()
		storeAsFormat1(t, a)
		wantErr(t, keyring.Set(service, keyName(docA), inLogin(a)), nil)
		return k, s, a
	}
	wantGone := func(t *testing.T, s *Store) {
		t.Helper()
		wantErr(t, s.Remove(t.Context(), docA), nil)
		wantErr(t, errOf(s.Load(t.Context(), docA)), ErrNoKey)
		wantListed(t, Open(t.TempDir()))
		for _, v := range must(holdersOf(t.Context(), s.keychain, shardName(0))) {
			if left := must(readCopy(t.Context(), v)); len(left) != 0 {
				t.Errorf("a keyring still lists %v", left)
			}
		}
	}
	t.Run("the same", func(t *testing.T) {
		k, s, a := start(t, (*Record).line)
		k.Lock()
		wantErr(t, s.Remove(t.Context(), docA), ErrLocked)
		k.Restart()
		if n := len(must(holdersOf(t.Context(), s.keychain, keyName(docA)))); n != 2 {
			t.Errorf("a removal that failed left %d copies of 2", n)
		}
		wantKey(t, s, a)
		wantGone(t, s)
	})
	t.Run("one damaged", func(t *testing.T) {
		_, s, a := start(t, func(a *Record) string { return a.line()[:90] })
		wantKey(t, s, a)
		wantGone(t, s)
	})
	t.Run("different", func(t *testing.T) {
		other := sampleRecord(docA)
		_, s, a := start(t, func(*Record) string { return other.line() })
		wantKey(t, s, other) // the one that go-keyring reads
		wantErr(t, s.Remove(t.Context(), docA), ErrOtherKey)
		wantKey(t, s, a)
		wantGone(t, s)
	})
}

func TestKeyInTheKeychainAndTheKeyFile(t *testing.T) {
	keyringtest.Start(t).Use()
	ctx, s := t.Context(), Open(t.TempDir())
	wantErr(t, s.CreateKeyFile(strongPassphrase), nil)
	a, b := must(s.Create(ctx, docA, cipher.Default, "")), sampleRecord(docB)
	storeAsFormat1(t, a, b)
	wantListed(t, s, a) // the Store that made the file leaves the keychain alone
	s = reopen(s)
	wantErr(t, s.Unlock(strongPassphrase), nil)
	wantErr(t, errOf(s.Create(ctx, docB, cipher.Default, "")), ErrExists)
	wantErr(t, s.Remove(ctx, docA), nil)
	wantListed(t, s, b)
}

func TestOlderListIsReconciled(t *testing.T) {
	for name, open := range map[string]func(*testing.T) *Store{
		"searchable keychain": func(t *testing.T) *Store { keyringtest.Start(t).Use(); return Open(t.TempDir()) },
		"other keychain":      inMemory,
		"locked key file":     withKeyFile,
	} {
		t.Run(name, func(t *testing.T) {
			ctx, s := t.Context(), open(t)
			a := must(s.Create(ctx, docA, cipher.Default, ""))
			older := must(s.home.read(listFile))
			b := must(s.Create(ctx, docB, cipher.Params{Scheme: cipher.Sealed}, ""))
			whole := must(s.home.read(listFile))
			for _, text := range []string{string(older), list{}.encode(), "", string(whole[:len(whole)-5])} {
				for _, ask := range []func(*Store){
					func(s *Store) { wantListed(t, s, b, a) },
					func(s *Store) { wantProtected(t, s, docB, true); wantProtected(t, s, docA, true) },
				} {
					wantErr(t, s.home.write(listFile, []byte(text)), nil)
					again, told := reopen(s), 0
					again.OnChange(func(entries []Entry) { told = len(entries) })
					ask(again)
					if got := must(s.home.read(listFile)); !bytes.Equal(got, whole) || told != 2 {
						t.Errorf("from %q the list became %q, and %d entries were told", text, got, told)
					}
				}
			}
			wantErr(t, s.Remove(ctx, docB), nil)
			wantListed(t, reopen(s), a)
			wantProtected(t, reopen(s), docB, false)
		})
	}
}

func TestKeySeenWhileLockedStaysListed(t *testing.T) {
	k := keyringtest.Start(t).Use()
	s := Open(t.TempDir())
	a := must(s.Create(t.Context(), docA, cipher.Default, ""))
	wantErr(t, s.writeList(list{}), nil)
	k.Lock()
	wantProtected(t, s, docA, true)
	k.Stop()
	wantProtected(t, s, docA, true)
	k.Restart()
	wantListed(t, s, a)
}

func TestListIsRebuiltFromKeysAlone(t *testing.T) {
	keyringtest.Start(t).Use()
	a := must(Open(t.TempDir()).Create(t.Context(), docA, cipher.Default, ""))
	wantErr(t, keyring.Set(service, shardName(0), "rubbish"), nil)
	wantListed(t, Open(t.TempDir()), a)
	wantErr(t, keyring.Delete(service, shardName(0)), nil)
	wantListed(t, Open(t.TempDir()), a)
}

func TestNoMessageSuggestsRemovalWithoutItsCost(t *testing.T) {
	if lost := lostKeyOf(docA).Error(); strings.Contains(lost, "remove") {
		t.Errorf("a key that may be out of sight: %s", lost)
	}
	for _, err := range []error{keyExistsFor(docA), otherKeyOf(docA), errors.New(makeRoom)} {
		if !strings.Contains(err.Error(), "cannot be read") {
			t.Errorf("no cost in: %v", err)
		}
	}
}
