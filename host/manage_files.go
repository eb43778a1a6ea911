package host

import (
	"bytes"
	"context"
	"encoding/base64"
	"errors"
	"strings"

	"inkveil/editor"
	"inkveil/editor/editors"
	"inkveil/keystore"
)

// backup returns all keys under a passphrase, for the welcome page to save as a file.
func (s *server) backup(ctx context.Context, r *request) (reply, error) {
	if c := r.firstOpen(weakConcern(r.Passphrase)); c != nil {
		return c.reply(), nil
	}
	s.rebuildList(ctx)
	var file strings.Builder
	count, err := s.Keys.Backup(ctx, &file, r.Passphrase)
	if count == 0 {
		return reply{}, err
	}
	made := struct {
		Count int `json:"count"`
		// Lost lists the protected documents whose keys are gone, and so are not in the file.
		Lost []string `json:"lost"`
	}{count, []string{}}
	incomplete := err != nil
	entries, _ := s.Keys.List(ctx) // The backup is good without it.
	for _, entry := range entries {
		if incomplete {
			if _, err := s.Keys.Load(ctx, entry.Document); err != nil {
				made.Lost = append(made.Lost, editors.Address(entry.Document))
				continue
			}
		}
		_ = s.open.setMark(entry.Document, unsavedMark, false) // At worst the reminder stays.
	}
	return reply{fields: made, texts: []text{{"body", file.String()}}}, nil
}

// restore takes a backup file in base64, since it need not be text.
func (s *server) restore(ctx context.Context, r *request) (reply, error) {
	file, err := base64.StdEncoding.DecodeString(r.Body)
	if err == nil {
		file, err = keystore.ReadBackup(bytes.NewReader(file))
	}
	if err != nil {
		return reply{}, fault(codeBadRequest, "that is not an Inkveil backup, or it is cut short; choose the file that Inkveil saved")
	}
	report, err := s.Keys.Restore(ctx, bytes.NewReader(file), r.Passphrase)
	if err != nil {
		return reply{}, err
	}
	entries, _ := s.Keys.List(ctx) // Only a warning is lost with them.
	return reply{fields: struct {
		Added     []string `json:"added"`
		Present   []string `json:"present"`
		Conflicts []string `json:"conflicts"`
		Warning   string   `json:"warning,omitempty"`
	}{addresses(report.Added), addresses(report.Present), addresses(report.Conflicts), keystore.OverLimit(entries)}}, nil
}

func addresses(docs []editor.Document) []string {
	list := make([]string, len(docs))
	for i, doc := range docs {
		list[i] = editors.Address(doc)
	}
	return list
}

func (s *server) createKeyFile(ctx context.Context, r *request) (reply, error) {
	if c := r.firstOpen(weakConcern(r.Passphrase)); c != nil {
		return c.reply(), nil
	}
	s.rebuildList(ctx)      // The keychain, if any, is still in use.
	_, _ = s.Keys.List(ctx) // This brings an older list up to date.
	err := s.Keys.CreateKeyFile(r.Passphrase)
	if errors.Is(err, keystore.ErrExists) {
		err = fault(codeKeyFileLocked, "there is a key file already; unlock it with its passphrase")
	}
	return reply{}, err
}

func (s *server) unlockKeyFile(_ context.Context, r *request) (reply, error) {
	return reply{}, s.Keys.Unlock(r.Passphrase)
}
