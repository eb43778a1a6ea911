package keyops

import (
	"errors"
	"os"
	"testing"
	"unicode/utf16"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/keystore"
	"inkveil/keystore/keyringtest"
	"inkveil/state"
)

const passphrase = "gravel lantern oboe thistle quorum"

func pad(name string) editor.Document {
	return editor.Document{Editor: "etherpad", ID: "https://pads.example/p/" + name}
}

// newKeys starts a computer, whose keychain takes the place of any earlier one.
func newKeys(t *testing.T) Keys {
	keyringtest.Start(t).Use()
	home := t.TempDir()
	return Keys{Store: keystore.Open(home), State: state.Open(home), Warn: func(err error) { t.Error(err) }}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func join(t *testing.T, k Keys, invite string, doc editor.Document) *keystore.Record {
	t.Helper()
	inv := must(ParseInvite(invite))
	rec := must(inv.Open(doc, ""))
	if _, err := k.Join(t.Context(), inv, rec); err != nil {
		t.Fatal(err)
	}
	return rec
}

// writesNarrow types a letter, into a page that has loaded the empty document or else into a file.
func writesNarrow(k Keys, rec *keystore.Record, inPage bool) bool {
	ledger := must(k.State.WaryLedger(rec.Document.String(), must(cipher.New([32]byte{}, rec.Params))))
	if inPage {
		ledger.LearnSnapshot(0, nil)
		ledger.LearnHistory(0, 0, nil)
	}
	return len(ledger.Encrypt(nil, utf16.Encode([]rune("e")))) == 1
}

func TestOnlyARandomKeyMadeHereIsKnownToBeUnused(t *testing.T) {
	k := newKeys(t)
	random := must(k.Make(t.Context(), pad("random"), cipher.Default, ""))
	if !writesNarrow(k, random, false) {
		t.Error("a new random key writes wide cells")
	}
	shared := must(k.Make(t.Context(), pad("shared"), cipher.Default, passphrase))
	k2 := newKeys(t)
	for keys, rec := range map[*Keys]*keystore.Record{&k: shared, &k2: join(t, k2, random.Invite(), random.Document)} {
		if unseen, seen := writesNarrow(*keys, rec, false), writesNarrow(*keys, rec, true); unseen || !seen {
			t.Errorf("%v: narrow before its history is seen: %v, and after: %v", rec, unseen, seen)
		}
	}
}

func TestJoiningAgainDoesNotVouchForLostCounts(t *testing.T) {
	k := newKeys(t)
	rec := must(k.Make(t.Context(), pad("a"), cipher.Default, ""))
	k.State = state.Open(t.TempDir())
	if writesNarrow(k, join(t, k, rec.Invite(), rec.Document), true) {
		t.Error("narrow cells without counts")
	}
}

func TestAKeyThatIsSharedWithACopyWritesWide(t *testing.T) {
	k := newKeys(t)
	original := must(k.Make(t.Context(), pad("original"), cipher.Default, ""))
	copied := join(t, k, original.Invite(), pad("copy"))
	if writesNarrow(k, original, true) || writesNarrow(k, copied, true) {
		t.Error("narrow cells where the original was made")
	}
	for name, invite := range map[string]string{"original": original.Invite(), "copy": copied.Invite()} {
		k := newKeys(t)
		if writesNarrow(k, join(t, k, invite, pad("copy")), true) || writesNarrow(k, join(t, k, original.Invite(), pad("original")), true) {
			t.Errorf("narrow cells after joining with the invite of the %s", name)
		}
	}
}

func TestABrokenDatabaseFailsNothing(t *testing.T) {
	k, warnings := newKeys(t), 0
	k.State, k.Warn = state.Open(os.DevNull), func(error) { warnings++ }
	rec := must(k.Make(t.Context(), pad("a"), cipher.Default, ""))
	if err := k.Remove(t.Context(), rec.Document); err != nil {
		t.Fatal(err)
	}
	join(t, k, rec.Invite(), rec.Document)
	if warnings != 3 {
		t.Errorf("%d warnings for three operations", warnings)
	}
}

func TestWhatCannotBeMadeOrJoined(t *testing.T) {
	k, ctx := newKeys(t), t.Context()
	rec := must(k.Make(ctx, pad("a"), cipher.Default, ""))
	alias := pad("r.0123456789abcdef0123456789abcdef")
	k.NoteAlias(alias, rec.Document)
	for _, doc := range []editor.Document{rec.Document, alias} {
		_, err := k.Make(ctx, doc, cipher.Default, "")
		if early := k.CheckMake(ctx, doc); !errors.Is(err, keystore.ErrExists) || !errors.Is(early, keystore.ErrExists) {
			t.Errorf("%s: %v, and when checked: %v", doc, err, early)
		}
	}
	if _, err := k.Make(ctx, pad("b"), cipher.Default, rec.Invite()); !errors.Is(err, ErrInviteAsPassphrase) {
		t.Errorf("an invite as the passphrase: %v", err)
	}
	unknown := must(k.Store.Create(ctx, editor.Document{Editor: "future", ID: "x"}, cipher.Default, ""))
	if _, err := ParseInvite(unknown.Invite()); !errors.Is(err, keystore.ErrInvite) {
		t.Errorf("an unknown kind of document: %v", err)
	}
}
