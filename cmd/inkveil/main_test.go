package main

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/spf13/cobra"

	"inkveil/host"
	"inkveil/keystore/keyringtest"
)

const exampleID = "1ExampleExampleExampleExampleExampleExample0"

// inkveil runs this test binary as the real one, with nothing but env.
func inkveil(t *testing.T, env []string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), "inkveil", args...)
	cmd.Env, cmd.Dir = env, t.TempDir()
	return cmd
}

func TestHostWritesOnlyFrames(t *testing.T) {
	notFolder := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(notFolder, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	keyring := keyringtest.Start(t)
	for folder, env := range map[string][]string{
		"missing":    {"INKVEIL_HOME=" + filepath.Join(t.TempDir(), "missing")},
		"impossible": {"INKVEIL_HOME=" + filepath.Join(notFolder, "below")},
		"unknown":    nil,
	} {
		for browser, args := range map[string][]string{
			"Chrome":            {"chrome-extension://abcdefghijklmnopabcdefghijklmnop/"},
			"Chrome on Windows": {"chrome-extension://abcdefghijklmnopabcdefghijklmnop/", "--parent-window=0"},
			"Firefox":           {"/some folder/" + host.Name + ".json", "inkveil@example.org"},
		} {
			t.Run(browser+", data folder "+folder, func(t *testing.T) {
				env := slices.Concat(env, keyring.Env())
				hello, err := host.Probe(t.Context(), inkveil(t, env, args...))
				if err != nil || hello.Version != new(app).version() || hello.Keychain != "" {
					t.Errorf("got %+v, %v", hello, err)
				}

				cmd := inkveil(t, env, args...)
				cmd.Stdin = bytes.NewReader(append(binary.NativeEndian.AppendUint32(nil, 6), "--help"...))
				out, err := cmd.Output()
				if err != nil || len(out) < 4 || int(binary.NativeEndian.Uint32(out)) != len(out)-4 || !json.Valid(out[4:]) {
					t.Errorf("a bad request gave %q, %v; want one frame", out, err)
				}
			})
		}
	}
}

func TestRacingProcessesMakeOneKey(t *testing.T) {
	env := append(keyringtest.Start(t).Env(), "INKVEIL_HOME="+t.TempDir())
	invites := make([]string, 4)
	var group sync.WaitGroup
	for i := range invites {
		group.Go(func() {
			cmd := inkveil(t, env, "key", "new", exampleID)
			out, err := cmd.Output()
			if err != nil && cmd.ProcessState.ExitCode() != exitExists {
				t.Error(err)
			}
			invites[i] = string(out)
		})
	}
	group.Wait()
	stored, err := inkveil(t, env, "key", "show", exampleID, "--invite").Output()
	if err != nil || strings.Join(invites, "") != string(stored) {
		t.Errorf("printed %q, but the stored key is %q, %v", invites, stored, err)
	}
}

func TestEveryCommandIsDocumented(t *testing.T) {
	reference, err := os.ReadFile("../../docs/commands.md")
	if err != nil {
		t.Fatal(err)
	}
	root := newRootCommand(&app{stdout: io.Discard, stderr: io.Discard})
	walk(root, func(cmd *cobra.Command) {
		if cmd.Hidden {
			return
		}
		if cmd.Short == "" || !strings.Contains(cmd.Example, "inkveil") {
			t.Errorf("%s lacks a summary or an example", cmd.CommandPath())
		}
		if cmd.HasParent() && cmd.Parent().Name() != "completion" && !bytes.Contains(reference, []byte(cmd.CommandPath())) {
			t.Errorf("docs/commands.md does not mention %s", cmd.CommandPath())
		}
	})
}
