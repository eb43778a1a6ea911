//go:build linux

package host

import (
	"bufio"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/gofrs/flock"

	"inkveil/cipher"
	"inkveil/editor/editors"
	"inkveil/editor/rawjson"
	"inkveil/keystore"
	"inkveil/keystore/keyringtest"
)

// These tests show what is kept off the fast paths. None of them reads a clock for its verdict.

func awaitCondition(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

func TestKeystrokesPassWhileTheKeychainAndTheDiskHang(t *testing.T) {
	m := newMachine(t)
	m.run("", "key", "new", firstDoc)
	host := m.startHost()
	host.open(firstDoc, "")
	// A keystroke that waits for either would wait for ever.
	defer time.AfterFunc(2*time.Minute, func() { _ = host.cmd.Process.Kill() }).Stop()

	m.keychain.Hang()
	// Opening a named pipe blocks until someone opens its other end.
	for _, name := range []string{"state.db", "documents.list"} {
		pipe := filepath.Join(m.home, "pipe")
		if err := errors.Join(syscall.Mkfifo(pipe, 0o600), os.Rename(pipe, filepath.Join(m.home, name))); err != nil {
			t.Fatal(err)
		}
	}
	revision := 1
	keystroke := func() {
		revision++
		host.in.Write(framed(saveFrame(revision, "e"))) //nolint:errcheck // There would be no reply.
		if saved, err := readReply(host.out); err != nil || !strings.ContainsFunc(saved.Get("body").Text(), isSymbol) {
			t.Fatalf("saving: %s, %v", saved, err)
		}
		host.in.Write(framed(rowFrame(revision, host.save(firstDoc, "e")))) //nolint:errcheck // There would be no reply.
		if received, err := readReply(host.out); err != nil || !strings.Contains(received.Get("body").Text(), `"s":"e"`) {
			t.Fatalf("receiving: %s, %v", received, err)
		}
	}
	lock := flock.New(filepath.Join(m.home, "state.db.lock"))
	awaitCondition(t, "the host is stuck writing its counts", func() bool {
		keystroke()
		free, err := lock.TryLock()
		return errors.Join(err, lock.Unlock()) == nil && !free
	})
	for range 50 {
		keystroke()
	}
}

func isSymbol(r rune) bool { return cipher.IsSymbol(uint16(r)) }

// Argon2id shows as the 64 MiB that each run allocates. The rest of this test takes a few.
func TestArgon2idStartsBeforeTheTextComesAndRunsOnce(t *testing.T) {
	for op, session := range map[string]int{"open": 1, "prepare": 0} {
		t.Run(op, func(t *testing.T) { argon2idStartsWith(t, op, session) })
	}
}

func TestPreparingNeverPrompts(t *testing.T) {
	m := newMachine(t)
	m.run("", "key", "new", firstDoc)
	m.keychain.Lock()
	prompts := m.keychain.CountPrompts()
	host := m.startHost()
	for _, address := range []string{firstDoc, secondDoc, "no address"} {
		if answer := host.manage("prepare", address, nil); len(answer.Keys) != 1 {
			t.Errorf("for %s it says %s", address, answer)
		}
	}
	if n := prompts(); n != 0 {
		t.Errorf("%d prompts", n)
	}
}

func argon2idStartsWith(t *testing.T, op string, session int) {
	t.Helper()
	keyringtest.Start(t).Use()
	home := t.TempDir()
	keys := keystore.Open(home)
	name, _ := editors.Locate(firstDoc)
	record, err := keys.Create(t.Context(), name, cipher.Default, "")
	if err != nil {
		t.Fatal(err)
	}
	record.Master() // The first run in a process may allocate twice, to get huge pages.
	allocated := func() uint64 {
		var memory runtime.MemStats
		runtime.ReadMemStats(&memory)
		return memory.TotalAlloc
	}
	before := allocated()
	runs := func() uint64 { return (allocated() - before) / (64 << 20) }

	requests, in := io.Pipe()
	out, replies := io.Pipe()
	served := make(chan error)
	go func() { served <- Serve(requests, replies, Config{Home: home, Keys: keys}) }()
	host := &process{t: t, in: in, out: bufio.NewReader(out)}

	host.call(op, members{"address": firstDoc, "session": session})
	awaitCondition(t, "Argon2id has begun", func() bool { return runs() > 0 })
	host.call("open", members{"address": firstDoc})
	load := func(session int) *rawjson.Value {
		traffic := loadOf(firstDoc, "")
		traffic["session"] = session
		return host.call("traffic", traffic)
	}
	// A second tab, and then the document again after both have closed.
	host.call("open", members{"session": 2, "address": firstDoc})
	verdicts := []*rawjson.Value{load(1), load(2)}
	host.call("close", members{"session": 1})
	host.call("close", members{"session": 2})
	for range 3 {
		verdicts = append(verdicts, host.open(firstDoc, ""))
		host.call("close", nil)
	}
	for _, verdict := range verdicts {
		if verdict.Get("action").Text() != "rewritten" {
			t.Errorf("not opened: %s", verdict)
		}
	}
	in.Close()
	if err := <-served; err != nil || runs() != 1 {
		t.Errorf("Argon2id ran %d times; the host ended with %v", runs(), err)
	}
}
