package keystore

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/zalando/go-keyring"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/keystore/keyringtest"
)

const strongPassphrase = "gravel lantern orbit mosaic thimble"

var (
	docA = editor.Document{Editor: "gdocs", ID: "1AaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaA"}
	docB = editor.Document{Editor: "etherpad", ID: "https://pads.example.org/p/Résumé & notes"}
	own  editor.Document // for Join: the invite's own document
)

func TestMain(m *testing.M) {
	// A test that starts no keyring must find none.
	if err := errors.Join(os.Setenv("DBUS_SESSION_BUS_ADDRESS", "unix:path=/dev/null/bus"), os.Setenv("XDG_DATA_HOME", "/dev/null"),
		os.Unsetenv(PassphraseFileVariable)); err != nil {
		panic(err)
	}
	workFactor = 10 // the command line's tests run scrypt at its real cost
	m.Run()
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func wantErr(t *testing.T, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Fatalf("got error %v, want %v", got, want)
	}
}

func errOf[T any](_ T, err error) error { return err }

func wantKey(t *testing.T, s *Store, want *Record) {
	t.Helper()
	got, err := s.Load(t.Context(), want.Document)
	if err != nil || got.Entry != want.Entry || got.Identity() != want.Identity() {
		t.Fatalf("Load gave %v, %v; want the %v", got, err, want)
	}
	wantProtected(t, s, want.Document, true)
}

func wantProtected(t *testing.T, s *Store, doc editor.Document, want bool) {
	t.Helper()
	if got, err := s.Protected(t.Context(), doc); got != want || err != nil {
		t.Fatalf("Protected(%s) = %v, %v; want %v", doc, got, err, want)
	}
}

func briefly(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	t.Cleanup(cancel)
	return ctx
}

func TestLifeOfAKey(t *testing.T) {
	keyringtest.Start(t).Use()
	ctx, s := t.Context(), Open(filepath.Join(t.TempDir(), "not yet made"))
	var told []Entry
	s.OnChange(func(entries []Entry) { told = entries })

	wantErr(t, s.Check(ctx), nil)
	wantProtected(t, s, docA, false)
	wantErr(t, errOf(s.Load(ctx, docA)), ErrNoKey)

	a := must(s.Create(ctx, docA, cipher.Default, ""))
	b := must(s.Create(ctx, docB, cipher.Params{Scheme: cipher.Sealed}, strongPassphrase))
	wantErr(t, errOf(s.Create(ctx, docA, cipher.Default, "")), ErrExists)
	wantKey(t, s, a)
	wantKey(t, s, b)
	if want := []Entry{b.Entry, a.Entry}; !slices.Equal(must(s.List(ctx)), want) || !slices.Equal(told, want) {
		t.Errorf("listed %v and told %v, want %v", must(s.List(ctx)), told, want)
	}

	wantErr(t, s.Remove(ctx, docA), nil)
	wantErr(t, s.Remove(ctx, docA), ErrNoKey)
	wantErr(t, errOf(keyring.Get(service, keyName(docA))), keyring.ErrNotFound)
	wantProtected(t, s, docA, false)
	wantProtected(t, Open(t.TempDir()), docA, false)
	if !slices.Equal(told, []Entry{b.Entry}) {
		t.Errorf("after removing, told %v", told)
	}
}

func TestJoin(t *testing.T) {
	ctx, s := t.Context(), inMemory(t)
	shared := must(inMemory(t).Create(ctx, docA, cipher.Default, ""))
	other := must(inMemory(t).Create(ctx, docA, cipher.Default, ""))
	invite := must(ParseInvite(shared.Invite()))

	must(s.Join(ctx, invite, own, ""))
	must(s.Join(ctx, invite, docA, ""))
	wantErr(t, errOf(s.Join(ctx, invite, own, "a passphrase")), ErrOwnKey)
	wantErr(t, errOf(s.Join(ctx, must(ParseInvite(other.Invite())), own, "")), ErrExists)
	wantKey(t, s, shared)

	copied := must(s.Join(ctx, invite, docB, ""))
	third := must(inMemory(t).Join(ctx, must(ParseInvite(copied.Invite())), own, ""))
	if third.Document != docB || third.Origin != docA || third.Master() != shared.Master() {
		t.Errorf("the copy's invite gave %+v, or another key", third.Entry)
	}
}

func TestJoinByPassphrase(t *testing.T) {
	ctx, s := t.Context(), inMemory(t)
	shared := must(inMemory(t).Create(ctx, docA, cipher.Default, "it’s “quite” a long — phrase"))
	invite := must(ParseInvite(shared.Invite()))
	if !invite.NeedsPassphrase || strings.Contains(invite.payload, string(shared.secret[:8])) {
		t.Fatal("the invite holds the secret")
	}
	wantErr(t, errOf(s.Join(ctx, invite, own, "")), ErrNeedPassphrase)
	wantErr(t, errOf(s.Join(ctx, invite, own, `It's "quite" a long - phrase`)), ErrPassphrase)
	wantProtected(t, s, docA, false)

	const typed = ` it's "quite"  a long -- phrase`
	must(s.Join(ctx, &Invite{Document: docA, Params: cipher.Default, NeedsPassphrase: true}, own, typed))
	wantKey(t, s, shared)
	if copied := must(s.Join(ctx, invite, docB, typed)); copied.Identity() != shared.Identity() {
		t.Error("a copy got another key")
	}
}

func TestCreateRefusesBadInput(t *testing.T) {
	ctx, s := t.Context(), inMemory(t)
	for _, id := range []string{"", "a\tb", "a\nb", "\x1b[2J", "\xff", strings.Repeat("x", maxName)} {
		if _, err := s.Create(ctx, editor.Document{Editor: "gdocs", ID: id}, cipher.Default, ""); err == nil {
			t.Errorf("accepted the id %q", id)
		}
	}
	if _, err := s.Create(ctx, docA, cipher.Params{Scheme: cipher.Fresh, Lang: "xx"}, ""); err == nil {
		t.Error("accepted an unknown language")
	}
	wantErr(t, errOf(s.Create(ctx, docA, cipher.Default, " \u200b")), ErrNeedPassphrase)
	wantErr(t, errOf(s.Join(ctx, &Invite{Document: docA, Params: cipher.Default}, own, "")), ErrInvite)
	if entries := must(s.List(ctx)); len(entries) != 0 {
		t.Errorf("listed %v", entries)
	}
}

func TestOnlyOneOfManyCreatesWins(t *testing.T) {
	keyringtest.Start(t).Use()
	home := t.TempDir()
	winners := make(chan *Record, 8)
	var group sync.WaitGroup
	for range cap(winners) {
		group.Go(func() {
			rec, err := Open(home).Create(t.Context(), docA, cipher.Default, "")
			if err == nil {
				winners <- rec
			} else if !errors.Is(err, ErrExists) {
				t.Error(err)
			}
		})
		group.Go(func() {
			if _, err := Open(home).Load(t.Context(), docA); err != nil && !errors.Is(err, ErrNoKey) {
				t.Errorf("loading during a change: %v", err)
			}
		})
	}
	group.Wait()
	if len(winners) != 1 {
		t.Fatalf("%d calls made a key", len(winners))
	}
	wantKey(t, Open(home), <-winners)
}

func TestWaitingForAnotherWriterEnds(t *testing.T) {
	s := inMemory(t)
	defer must(s.home.lock(t.Context()))()
	wantErr(t, errOf(s.Create(briefly(t), docA, cipher.Default, "")), ErrLocked)
}

func TestKeychainOutOfReach(t *testing.T) {
	k := keyringtest.Start(t).Use()
	s := Open(t.TempDir())
	a := must(s.Create(t.Context(), docA, cipher.Default, ""))
	for _, fault := range []struct {
		name       string
		begin, end func()
		ctx        func(*testing.T) context.Context
		want       error
	}{
		{"locked", k.Lock, k.Restart, (*testing.T).Context, ErrLocked},
		{"hanging", k.Hang, k.Resume, briefly, ErrLocked},
		{"stopped", k.Stop, k.Restart, (*testing.T).Context, ErrUnavailable},
	} {
		fault.begin()
		t.Run(fault.name, func(t *testing.T) {
			wantErr(t, errOf(s.Load(fault.ctx(t), docA)), fault.want)
			wantErr(t, errOf(s.Load(fault.ctx(t), docB)), fault.want)
			wantErr(t, errOf(s.Create(fault.ctx(t), docB, cipher.Default, "")), fault.want)
			wantErr(t, s.Remove(fault.ctx(t), docA), fault.want)
			wantErr(t, s.Check(fault.ctx(t)), fault.want)
			wantProtected(t, s, docA, true)
			wantProtected(t, s, docB, false)
			if errors.Is(fault.want, ErrLocked) {
				wantErr(t, errOf(Open(t.TempDir()).Protected(fault.ctx(t), docB)), ErrLocked)
				if protected, err := Open(t.TempDir()).Protected(fault.ctx(t), docA); !protected {
					wantErr(t, err, ErrLocked)
				}
			}
		})
		fault.end()
		wantKey(t, s, a)
		wantErr(t, errOf(s.Load(t.Context(), docB)), ErrNoKey)
	}
}

func TestAbandonedCallIsCutOff(t *testing.T) {
	k := keyringtest.Start(t).Use()
	s := Open(t.TempDir())
	a := must(s.Create(t.Context(), docA, cipher.Default, ""))
	k.Hang()
	wantErr(t, errOf(s.Load(briefly(t), docA)), ErrLocked)
	hangUp()
	k.Resume()
	wantKey(t, s, a)
}

func TestPanicInTheKeychainLibraryIsAnError(t *testing.T) {
	keyringtest.Start(t).Use()
	wantErr(t, errOf(callKeychain(t.Context(), func() (string, error) { panic("nil signal") })), ErrLocked)
	wantErr(t, Open(t.TempDir()).Check(t.Context()), nil)
}

func TestNoKeychain(t *testing.T) {
	k := keyringtest.Start(t).Use()
	must(Open(t.TempDir()).Create(t.Context(), docA, cipher.Default, ""))

	keyringtest.None(t).Use()
	s := Open(t.TempDir())
	wantProtected(t, s, docA, false)
	_, err := s.Create(t.Context(), docB, cipher.Default, "")
	if !errors.Is(err, ErrUnavailable) || !strings.Contains(err.Error(), "--key-file") {
		t.Errorf("the error offers no key file: %v", err)
	}

	k.Use()
	wantProtected(t, s, docA, true) // the earlier answer was not saved

	keyringtest.None(t).Use()
	wantErr(t, os.WriteFile(s.home.path(listFile), []byte("inkveil li"), 0o600), nil)
	wantErr(t, errOf(s.Protected(t.Context(), docA)), ErrUnavailable)
}

func TestNoDataFolder(t *testing.T) {
	keyringtest.Start(t).Use()
	a := must(Open(t.TempDir()).Create(t.Context(), docA, cipher.Default, ""))
	t.Chdir(t.TempDir())
	s := Open("")
	wantKey(t, s, a)
	wantErr(t, errOf(s.Create(t.Context(), docB, cipher.Default, "")), errNoHome)
	if files := must(os.ReadDir(".")); len(files) != 0 {
		t.Errorf("wrote %v in the working folder", files)
	}
}

func TestLostKey(t *testing.T) {
	keyringtest.Start(t).Use()
	ctx, s := t.Context(), Open(t.TempDir())
	a := must(s.Create(ctx, docA, cipher.Default, ""))
	b := must(s.Create(ctx, docB, cipher.Default, ""))
	for name, lose := range map[string]func() error{
		"deleted":   func() error { return keyring.Delete(service, keyName(docA)) },
		"truncated": func() error { return keyring.Set(service, keyName(docA), a.line()[:90]) },
		"swapped":   func() error { return keyring.Set(service, keyName(docA), b.line()) },
	} {
		t.Run(name, func(t *testing.T) {
			wantErr(t, lose(), nil)
			wantErr(t, errOf(s.Load(ctx, docA)), ErrLost)
			wantErr(t, errOf(s.Create(ctx, docA, cipher.Default, "")), ErrLost)
			wantProtected(t, s, docA, true)
			must(s.Join(ctx, must(ParseInvite(a.Invite())), own, ""))
			wantKey(t, s, a)
		})
	}
	wantErr(t, keyring.Delete(service, keyName(docA)), nil)
	wantErr(t, s.Remove(ctx, docA), nil)
	wantProtected(t, s, docA, false)
}

func TestKeyFromANewerVersionIsKept(t *testing.T) {
	ctx, s := t.Context(), inMemory(t)
	a := must(s.Create(ctx, docA, cipher.Default, ""))
	newer := strings.Replace(a.line(), "inkveil1", "inkveil2", 1)
	wantErr(t, s.keychain.set(ctx, keyName(docA), newer), nil)
	wantErr(t, errOf(s.Load(ctx, docA)), errNewer)
	wantErr(t, errOf(s.Join(ctx, must(ParseInvite(a.Invite())), own, "")), errNewer)
}

func TestRecordsPrintWithoutSecrets(t *testing.T) {
	a := must(inMemory(t).Create(t.Context(), docA, cipher.Default, ""))
	inv := must(ParseInvite(a.Invite()))
	got := fmt.Sprintf("%v %#v %+v %x", a, a, inv, inv)
	if want := fmt.Sprintf("key of %[1]s key of %[1]s invite to %[1]s invite to %[1]s", docA); got != want {
		t.Errorf("printed %q", got)
	}
}

func TestDefaultHome(t *testing.T) {
	root := t.TempDir()
	for _, c := range []struct {
		system string
		env    map[string]string
		want   string
	}{
		{"linux", map[string]string{"HOME": root}, ".local/share/inkveil"},
		{"linux", map[string]string{"HOME": "/other", "XDG_DATA_HOME": root}, "inkveil"},
		{"linux", map[string]string{"HOME": root, "XDG_DATA_HOME": "relative"}, ".local/share/inkveil"},
		{"darwin", map[string]string{"HOME": root, "XDG_DATA_HOME": "/other"}, "Library/Application Support/Inkveil"},
		{"windows", map[string]string{"HOME": "/other", "LOCALAPPDATA": root}, "Inkveil"},
	} {
		if got, err := defaultHome(c.system, func(name string) string { return c.env[name] }); got != filepath.Join(root, c.want) {
			t.Errorf("%s with %v: got %q, %v", c.system, c.env, got, err)
		}
	}
	wantErr(t, errOf(defaultHome("linux", func(string) string { return "" })), errNoHome)
}
