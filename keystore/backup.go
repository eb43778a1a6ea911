package keystore

import (
	"bytes"
	"context"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"inkveil/editor"
)

const (
	backupTitle  = "inkveil backup "
	backupHeader = backupTitle + "1\n"
)

var errNotBackup = errors.New("this is not an Inkveil backup, or it is cut short; choose a file made by `inkveil key backup` or the popup")

// A RestoreReport says what became of each key in a backup.
type RestoreReport struct {
	Added     []editor.Document // had no key, or a lost one
	Present   []editor.Document // had this key already
	Conflicts []editor.Document // have a different key, which was kept
}

// Backup writes all keys to w, as an ASCII-armoured age file under the
// passphrase, and returns how many. A lost key does not hold up the others: the
// backup is written, the count is positive, and the error wraps ErrLost and
// names what is not in it. After any other error the count is zero.
func (s *Store) Backup(ctx context.Context, w io.Writer, passphrase string) (int, error) {
	if _, err := normalise(passphrase); err != nil {
		return 0, err
	}
	lines, lost, err := s.collect(ctx)
	if err != nil {
		return 0, err
	}
	if len(lines) == 0 {
		return 0, errors.Join(fmt.Errorf("there is %w to back up; `inkveil key new` makes one", ErrNoKey), lost)
	}
	file, err := lockWith(passphrase, []byte(backupHeader+strings.Join(lines, "\n")+"\n"))
	if err != nil {
		return 0, err
	}
	if err := pem.Encode(w, &pem.Block{Type: armorType, Bytes: file}); err != nil {
		return 0, fmt.Errorf("cannot write the backup: %w", err)
	}
	return len(lines), lost
}

// collect returns the stored form of every key that the list or the vault knows.
func (s *Store) collect(ctx context.Context) (lines []string, lost, err error) {
	l, err := s.list(ctx)
	if err != nil {
		return nil, nil, err
	}
	known, err := s.everything(ctx, l)
	if err != nil {
		return nil, nil, err
	}
	for _, e := range known.sorted() {
		rec, err := s.fetch(ctx, l, e.Document)
		if errors.Is(err, ErrLost) && lost == nil && s.reveal(ctx) == nil {
			rec, err = s.fetch(ctx, l, e.Document)
		}
		switch {
		case err == nil:
			lines = append(lines, rec.line())
		case errors.Is(err, ErrLost):
			lost = errors.Join(lost, err)
		case !errors.Is(err, ErrNoKey):
			return nil, nil, err
		}
	}
	return lines, lost, nil
}

// Restore adds the keys in a backup and replaces none that can be read. A
// damaged backup adds nothing; an interrupted restore can be run again. It may
// go past the limits: see OverLimit.
func (s *Store) Restore(ctx context.Context, r io.Reader, passphrase string) (RestoreReport, error) {
	file, err := ReadBackup(r)
	if err != nil {
		return RestoreReport{}, err
	}
	plain, err := unlockWith(passphrase, file)
	if errors.Is(err, ErrPassphrase) {
		return RestoreReport{}, fmt.Errorf("%w for this backup; capitals matter", err)
	}
	if err != nil {
		return RestoreReport{}, fmt.Errorf("cannot open the backup: %w", err)
	}
	records, err := parseBackup(string(plain))
	if err != nil {
		return RestoreReport{}, err
	}
	return s.adopt(ctx, nil, records...)
}

// ReadBackup returns the encrypted content of a backup, which Restore also
// accepts. It lets a caller refuse the wrong file before asking for a
// passphrase, and undoes what editors and mail do to a text file.
func ReadBackup(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxAgeFile+1))
	if err != nil {
		return nil, fmt.Errorf("cannot read the backup: %w", err)
	}
	if len(data) > maxAgeFile {
		return nil, fmt.Errorf("the file is over %d MiB: %w", maxAgeFile>>20, errNotBackup)
	}
	const ageMagic = "age-encryption.org/"
	if bytes.HasPrefix(data, []byte(ageMagic)) {
		return data, nil
	}
	data, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	if err != nil {
		return nil, errNotBackup
	}
	var text bytes.Buffer
	for line := range bytes.FieldsFuncSeq(data, func(r rune) bool { return r == '\r' || r == '\n' }) {
		text.Write(bytes.TrimSpace(bytes.TrimLeft(line, "> \t")))
		text.WriteByte('\n')
	}
	block, _ := pem.Decode(text.Bytes())
	if block == nil || !bytes.HasPrefix(block.Bytes, []byte(ageMagic)) {
		return nil, errNotBackup
	}
	return block.Bytes, nil
}

func parseBackup(text string) ([]*Record, error) {
	lines, ok := strings.CutPrefix(text, backupHeader)
	if !ok && strings.HasPrefix(text, backupTitle) {
		return nil, fmt.Errorf("cannot read the backup: %w", errNewer)
	}
	if !ok {
		return nil, errNotBackup
	}
	var records []*Record
	seen := map[editor.Document]bool{}
	for line := range strings.Lines(lines) {
		rec, err := parseRecord(line)
		if err == nil && seen[rec.Document] {
			err = errors.New("it is the second for one document")
		}
		if err != nil {
			return nil, fmt.Errorf("cannot read key %d of the backup: %w", len(records)+1, err)
		}
		seen[rec.Document] = true
		records = append(records, rec)
	}
	return records, nil
}
