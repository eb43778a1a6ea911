package keystore

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/zalando/go-keyring"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/keystore/keyringtest"
)

func wantOtherSecret(t *testing.T) {
	t.Helper()
	if got, err := keyring.Get("mail", "ada"); got != "hunter2" || err != nil {
		t.Fatalf("another program's secret is now %q, %v", got, err)
	}
}

func TestPasswordlessKeyringSurvivesARestart(t *testing.T) {
	k := keyringtest.StartPasswordless(t).Use()
	wantErr(t, keyring.Set("mail", "ada", "hunter2"), nil)
	s := Open(t.TempDir())
	var records []*Record
	for _, doc := range []editor.Document{docA, docB, {Editor: "etherpad", ID: `[1]\n\ =;#` + strings.Repeat("語", 190)}} {
		records = append(records, must(s.Create(t.Context(), doc, cipher.Default, "")))
	}
	k.Restart()
	wantOtherSecret(t)
	for _, rec := range records {
		wantKey(t, Open(t.TempDir()), rec)
	}
}

func TestBareShardIsRewrittenOnFirstUse(t *testing.T) {
	for name, use := range map[string]func(*Store) error{
		"load": func(s *Store) error { return errOf(s.Load(t.Context(), docA)) },
		"list": func(s *Store) error { return errOf(s.List(t.Context())) },
		"page": func(s *Store) error { return errOf(s.Protected(t.Context(), docA)) },
		"key file": func(s *Store) error {
			return errors.Join(s.CreateKeyFile(strongPassphrase), errOf(reopen(s).List(t.Context())))
		},
		"check":  func(s *Store) error { return s.Check(t.Context()) },
		"create": func(s *Store) error { return errOf(s.Create(t.Context(), docB, cipher.Default, "")) },
	} {
		t.Run(name, func(t *testing.T) {
			k := keyringtest.StartPasswordless(t).Use()
			wantErr(t, keyring.Set("mail", "ada", "hunter2"), nil)
			s, a := Open(t.TempDir()), sampleRecord(docA)
			l := list{docA: a.Entry}
			wantErr(t, s.writeList(l), nil)
			wantErr(t, keyring.Set(service, shardName(0), l.encode()), nil)
			wantErr(t, keyring.Set(service, keyName(docA), a.line()), nil)

			wantErr(t, use(s), nil)
			k.Restart()
			wantOtherSecret(t)
			wantKey(t, Open(t.TempDir()), a)
		})
	}
}

// Full bare shards outgrow their entries, so lines move. No crash may drop one.
func TestRewritingBareShardsLosesNoLine(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	whole, bare := list{}, map[string]string{}
	for i := range 4 {
		part := list{}
		for len(part.encode()) < 2400-maxName/2-50 {
			doc := editor.Document{Editor: "gdocs", ID: fmt.Sprintf("%0*d", 4+random.IntN(maxName/2), len(whole))}
			part[doc], whole[doc] = sampleRecord(doc).Entry, sampleRecord(doc).Entry
		}
		bare[shardName(i)] = part.encode()
	}
	for failFrom, finished := 0, false; !finished; failFrom++ {
		calls := 0
		v := &memoryVault{entries: maps.Clone(bare), before: func(string, string) error {
			if calls++; calls > failFrom {
				return errNoAnswer
			}
			return nil
		}}
		finished = updateCopy(t.Context(), v, nil) == nil
		v.before = func(string, string) error { return nil }
		for range 2 { // as the crash left it, and after another try
			if got := must(readCopy(t.Context(), v)); !maps.Equal(got, whole) {
				t.Fatalf("failing from call %d left %d of %d lines", failFrom, len(got), len(whole))
			}
			wantErr(t, updateCopy(t.Context(), v, nil), nil)
		}
		for name, value := range v.entries {
			wantErr(t, checkEntry(name, value), nil)
		}
	}
}

func TestUnsafeEntriesAreNeverStored(t *testing.T) {
	v := inMemory(t).keychain.(*memoryVault)
	for _, value := range []string{"", "a\nb", "a\r", " a", "a\tb", `a\n`, "é", "a\x00", "'a'", strings.Repeat("a", maxValue+1)} {
		if setAndVerify(t.Context(), v, "key/0", value) == nil {
			t.Errorf("stored the value %.20q", value)
		}
	}
	for _, name := range []string{"", "key/A", "key/a b", "key/a\n", "key/" + strings.Repeat("a", 65)} {
		if setAndVerify(t.Context(), v, name, "a") == nil {
			t.Errorf("stored the name %q", name)
		}
	}
	if len(v.entries) != 0 {
		t.Errorf("the keychain holds %q", v.entries)
	}
}

func FuzzParseShard(f *testing.F) {
	text := list{docB: sampleRecord(docB).Entry}.encode()
	f.Add(text)
	f.Add(encodeShard(text))
	f.Fuzz(func(t *testing.T, value string) {
		first, err := parseShard(value)
		if err != nil {
			return
		}
		if again, err := parseShard(encodeShard(first.encode())); err != nil || again.bare || !maps.Equal(again.list, first.list) {
			t.Errorf("%v came back as %v, %v", first, again, err)
		}
	})
}
