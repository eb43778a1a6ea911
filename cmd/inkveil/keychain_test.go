package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/zalando/go-keyring"

	"inkveil/keystore/keyringtest"
)

// A user runs commands in one environment.
type user struct {
	t   *testing.T
	env []string
}

// run returns what a command printed on stdout and on stderr.
func (u user) run(code int, args ...string) (string, string) {
	u.t.Helper()
	var stderr bytes.Buffer
	cmd := inkveil(u.t, u.env, args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if cmd.ProcessState.ExitCode() != code {
		u.t.Fatalf("%v: got %v, want exit code %d\n%s", args, err, code, &stderr)
	}
	return string(out), stderr.String()
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func contentOf(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	check(t, err)
	return data
}

func released(t *testing.T, name string) string {
	path, err := filepath.Abs(filepath.Join("testdata", "released", name))
	check(t, err)
	return path
}

// upgraded has the data folder that the first release wrote.
func upgraded(t *testing.T, k *keyringtest.Keyring) (u user, home string) {
	home = t.TempDir()
	check(t, os.CopyFS(home, os.DirFS(released(t, "home"))))
	return user{t, append(k.Env(), "INKVEIL_HOME="+home, "XDG_DATA_HOME="+k.DataHome())}, home
}

func (u user) readsWhatWasReleased() {
	u.t.Helper()
	if list, _ := u.run(exitOK, "key", "list", "--json"); list != string(contentOf(u.t, released(u.t, "list.json"))) {
		u.t.Errorf("listed %s", list)
	}
	for doc, file := range map[string]string{exampleID: "doc.txt", "https://pads.example.org/p/Résumé=1": "pad.txt"} {
		if text, _ := u.run(exitOK, "decrypt", doc, released(u.t, file)); text != "Written by the first release.\n" {
			u.t.Errorf("%s decrypts to %q", file, text)
		}
	}
	if secret, err := keyring.Get("mail", "ada"); secret != "hunter2" {
		u.t.Errorf("another program's secret is %q, %v", secret, err)
	}
}

func TestReleasedFolderAndKeychainOpen(t *testing.T) {
	k := keyringtest.Start(t).Use()
	k.Stop()
	check(t, os.WriteFile(filepath.Join(k.DataHome(), "keyrings", "login.keyring"), contentOf(t, released(t, "login.keyring")), 0o600))
	k.Restart()
	u, home := upgraded(t, k)
	u.readsWhatWasReleased()
	shown, _ := u.run(exitOK, "key", "show", exampleID, "--json")
	if !strings.Contains(shown, `"1CHN-2VZ6-MCP7-DTT6"`) || !strings.Contains(shown, `"written": 29,`) {
		t.Errorf("the key or its counts changed: %s", shown)
	}
	if shard, err := keyring.Get("inkveil", "list/0"); err != nil || strings.Contains(shard, "\n") {
		t.Errorf("the list's copy was not rewritten: %q, %v", shard, err)
	}
	k.Restart()
	check(t, os.RemoveAll(home))
	u.readsWhatWasReleased()
}

func TestDamagedKeyringIsRepaired(t *testing.T) {
	damaged := contentOf(t, released(t, "plain.keyring"))
	k := keyringtest.StartPasswordless(t, damaged...).Use()
	u, _ := upgraded(t, k)
	if _, err := keyring.Get("mail", "ada"); err == nil {
		t.Fatal("the damaged keyring loads")
	}
	if _, said := u.run(exitNoKeychain, "key", "show", exampleID); !strings.Contains(said, "inkveil key repair") {
		t.Errorf("no repair is offered: %s", said)
	}

	u.run(exitOK, "key", "repair")
	k.Restart()
	u.readsWhatWasReleased()
	if secret, err := keyring.Get("binary", "ada"); secret != "a\\nb \xff" {
		t.Errorf("a binary secret is %q, %v", secret, err)
	}
	if !bytes.Equal(contentOf(t, k.File()+".before-repair-1"), damaged) {
		t.Error("the copy differs from the damaged file")
	}
	if _, said := u.run(exitOK, "key", "repair"); !strings.Contains(said, "No keyring needs") {
		t.Errorf("a second repair said: %s", said)
	}
}

func TestNoSessionBusStartsNoDaemon(t *testing.T) {
	keyringtest.None(t)
	for _, name := range []string{"bus", "dbus-session"} {
		if _, err := os.Stat(fmt.Sprintf("/run/user/%d/%s", os.Getuid(), name)); err == nil {
			t.Skip("without an address, this user's real bus would be found")
		}
	}
	bin := t.TempDir()
	launched := filepath.Join(bin, "launched")
	check(t, os.WriteFile(filepath.Join(bin, "dbus-launch"), []byte("#!/bin/sh\n: > '"+launched+"'\n"), 0o700))
	for _, address := range [][]string{nil, {"DBUS_SESSION_BUS_ADDRESS="}, {"DBUS_SESSION_BUS_ADDRESS=autolaunch:"}} {
		u := user{t, slices.Concat(address, []string{"PATH=" + bin, "DISPLAY=:0", "INKVEIL_HOME=" + t.TempDir()})}
		u.run(exitOK, "key", "list")
		u.run(exitNoKeychain, "key", "new", exampleID)
		u.run(exitNoKeychain, "key", "show", exampleID)
		u.run(exitNoKeychain, "key", "remove", exampleID, "--force")
	}
	if _, err := os.Stat(launched); err == nil {
		t.Error("dbus-launch was run")
	}
}
