package main

import (
	"strings"
	"testing"

	"inkveil/keystore/keyringtest"
)

func TestDoctorRecognisesADamagedKeyring(t *testing.T) {
	k := keyringtest.StartPasswordless(t, contentOf(t, released(t, "plain.keyring"))...)
	u, _ := upgraded(t, k)
	u.env = append(u.env, "HOME="+t.TempDir())
	u.run(exitOK, "install")
	found := "FAILED   keyring    " + k.File()
	if said, _ := u.run(exitFailure, "doctor"); !strings.Contains(said, found) || !strings.Contains(said, "`inkveil key repair`, which docs/troubleshooting.md") {
		t.Errorf("the doctor said:\n%s", said)
	}
	u.run(exitOK, "key", "repair")
	k.Restart()
	u.run(exitOK, "doctor")
}
