package state

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"time"

	"github.com/gofrs/flock"
	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

var (
	errDamaged = errors.New("it is damaged")
	errBusy    = errors.New("another program is holding it: try again, or close that program")
)

const lockRetry = 2 * time.Millisecond

// ifPresent is transact for work that has nothing to do in an empty database,
// and so should not create one.
func (s *Store) ifPresent(work func(*table) error) error {
	if _, err := os.Stat(s.path); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return s.transact(work)
}

// transact runs work in one transaction, which touches the disk only if work
// changes something. If the file turns out to be damaged it is rebuilt, and work
// runs a second time.
func (s *Store) transact(work func(*table) error) error {
	err := s.locked(func() error {
		err := s.attempt(work)
		if !errors.Is(err, errDamaged) {
			return err
		}
		if err := s.rebuild(); err != nil {
			return err
		}
		return s.attempt(work)
	})
	if err != nil {
		return fmt.Errorf("cannot use %s: %w", s.path, err)
	}
	return nil
}

// locked holds a lock of its own, on a file that is never moved. bbolt's lock
// goes with the database, so under it alone two processes that found the same
// damage could each set aside what the other had rebuilt.
func (s *Store) locked(work func() error) error {
	if err := os.MkdirAll(filepath.Dir(s.path), 0o700); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(context.Background(), s.timeout)
	defer cancel()
	lock := flock.New(s.path + ".lock")
	if _, err := lock.TryLockContext(ctx, lockRetry); errors.Is(err, context.DeadlineExceeded) {
		return errBusy
	} else if err != nil {
		return err
	}
	return errors.Join(work(), lock.Unlock())
}

func (s *Store) attempt(work func(*table) error) (err error) {
	if err := checkPages(s.path); err != nil {
		return err
	}
	// Damage that checkPages cannot see shows as a panic or a memory fault.
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("%w (%v)", errDamaged, fault)
		}
	}()

	db, err := bbolt.Open(s.path, 0o600, &bbolt.Options{Timeout: s.timeout, PageSize: pageSize})
	if err != nil {
		return explain(err)
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	db.AllocSize = growthStep

	tx, err := db.Begin(true)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // does nothing after a commit
	bucket, err := tx.CreateBucketIfNotExists([]byte(bucketName))
	if err != nil {
		return explain(err)
	}
	t := &table{bucket: bucket}
	if err := work(t); err != nil || !t.changed {
		return explain(err)
	}
	return tx.Commit()
}

// growthStep keeps a small database small: bbolt's own step is 16 MiB.
const growthStep = 256 << 10

// explain turns bbolt's errors into the two that callers act on.
func explain(err error) error {
	if errors.Is(err, bolterrors.ErrTimeout) {
		return errBusy
	}
	for _, damage := range []error{bolterrors.ErrInvalid, bolterrors.ErrChecksum, bolterrors.ErrVersionMismatch, bolterrors.ErrIncompatibleValue} {
		if errors.Is(err, damage) {
			return fmt.Errorf("%w (%w)", errDamaged, err)
		}
	}
	return err
}

// rebuild sets the file aside, and starts a new one with what can still be read.
func (s *Store) rebuild() error {
	var rescued map[string][]byte
	// If this fails too there is nothing to rescue, which is no reason to stop.
	_ = s.attempt(func(t *table) (err error) {
		rescued, err = t.readable()
		return err
	})
	if err := os.Rename(s.path, s.path+".damaged"); err != nil {
		return fmt.Errorf("it is damaged and could not be set aside, so delete it: %w", err)
	}
	return s.attempt(func(t *table) error {
		for key, value := range rescued {
			t.changed = true
			if err := t.bucket.Put([]byte(key), value); err != nil {
				return err
			}
		}
		return nil
	})
}
