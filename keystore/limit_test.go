package keystore

import (
	"bytes"
	"fmt"
	"testing"

	"inkveil/cipher"
	"inkveil/editor"
)

func TestLimits(t *testing.T) {
	for name, c := range map[string]struct {
		limit int
		id    string
	}{
		"documents": {MaxDocuments, "document%d"},
		"sites":     {MaxSites, "https://pads.example.org:%d/p/notes"},
	} {
		t.Run(name, func(t *testing.T) {
			ctx, s := t.Context(), inMemory(t)
			nth := func(i int) editor.Document { return editor.Document{Editor: "etherpad", ID: fmt.Sprintf(c.id, i)} }
			inviteTo := func(doc editor.Document) *Invite { return must(ParseInvite(sampleRecord(doc).Invite())) }
			var records []*Record
			for i := range c.limit - 1 {
				records = append(records, sampleRecord(nth(i)))
			}
			must(s.adopt(ctx, nil, records...))
			older := must(s.home.read(listFile))
			last, extra := nth(c.limit-1), nth(c.limit)
			wantErr(t, s.CheckRoom(ctx, last), nil)
			must(s.Create(ctx, last, cipher.Default, ""))

			wantErr(t, s.home.write(listFile, older), nil) // an older list makes no room
			s = reopen(s)
			wantErr(t, errOf(s.Create(ctx, extra, cipher.Default, "")), ErrLimit)
			wantErr(t, errOf(s.Join(ctx, inviteTo(extra), own, "")), ErrLimit)
			wantErr(t, errOf(s.Join(ctx, inviteTo(nth(0)), extra, "")), ErrLimit)
			wantErr(t, s.CheckRoom(ctx, extra), ErrLimit)
			wantErr(t, errOf(s.Load(ctx, extra)), ErrNoKey)
			if warning := OverLimit(must(s.List(ctx))); warning != "" {
				t.Errorf("at the limit: %s", warning)
			}

			// What is protected already can be joined again, lost or not.
			must(s.Join(ctx, inviteTo(nth(0)), own, ""))
			wantErr(t, s.keychain.delete(ctx, keyName(nth(1))), nil)
			must(s.Join(ctx, inviteTo(nth(1)), own, ""))
			if name == "sites" {
				must(s.Create(ctx, editor.Document{Editor: "etherpad", ID: last.ID + "2"}, cipher.Default, ""))
				must(s.Create(ctx, docA, cipher.Default, ""))
			}
			wantErr(t, s.Remove(ctx, nth(0)), nil)
			must(s.Create(ctx, extra, cipher.Default, ""))

			// A backup goes past the limit whole, and so does a rebuilt list.
			elsewhere, backup := inMemory(t), new(bytes.Buffer)
			beyond := must(elsewhere.Create(ctx, nth(c.limit+1), cipher.Default, ""))
			must(elsewhere.Backup(ctx, backup, strongPassphrase))
			must(s.Restore(ctx, backup, strongPassphrase))
			wantErr(t, s.home.write(listFile, nil), nil)
			if OverLimit(must(s.List(ctx))) == "" {
				t.Error("no warning past the limit")
			}
			wantKey(t, s, beyond)
		})
	}
}
