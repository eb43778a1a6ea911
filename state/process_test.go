package state

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"testing"
	"time"

	"inkveil/cipher"
)

// The tests here run this test binary again as other processes, each in a role.
const roleVariable, homeVariable = "STATE_TEST_ROLE", "STATE_TEST_HOME"

func child(t *testing.T, role, home string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	cmd.Env = append(os.Environ(), roleVariable+"="+role, homeVariable+"="+home)
	return cmd
}

const rounds = 20

// playedRole does a child's work, and reports whether this process is a child.
func playedRole(t *testing.T) bool {
	role, home := os.Getenv(roleVariable), os.Getenv(homeVariable)
	if role == "" {
		return false
	}
	l := openLedger(t, home)
	for i := 0; i < rounds || role == "victim"; i++ {
		switch role {
		case "host":
			l.LearnEdit(int64(i), cells(0))
		case "command line":
			l = openLedger(t, home)
			l.LearnFile(cells(1))
			must(t, l.store.SetMark(doc, fmt.Sprint(os.Getpid(), i), true))
		case "victim":
			l.LearnFile(cells(0, 1))
		}
		must(t, l.Flush())
		fmt.Println("flushed")
		time.Sleep(lockRetry)
	}
	return true
}

func TestHostsAndCommandLinesShareTheFile(t *testing.T) {
	if playedRole(t) {
		return
	}
	// All four meet the same damage, and only one may rebuild.
	home := t.TempDir()
	must(t, os.WriteFile(Open(home).path, []byte("damaged"), 0o600))
	roles, results := []string{"host", "host", "command line", "command line"}, make(chan error)
	for _, role := range roles {
		go func() {
			out, err := child(t, role, home).CombinedOutput()
			if err != nil {
				err = fmt.Errorf("%s: %w\n%s", role, err, out)
			}
			results <- err
		}()
	}
	for range roles {
		if err := <-results; err != nil {
			t.Error(err)
		}
	}
	wantCounts(t, home, cipher.Counts{rounds, 2 * rounds})
	if marks, err := Open(home).Marks(doc); err != nil || len(marks) != 2*rounds {
		t.Errorf("%d marks, %v", len(marks), err)
	}
}

func TestKilledProcessLeavesASoundFile(t *testing.T) {
	if playedRole(t) {
		return
	}
	home := t.TempDir()
	for kill := range uint32(8) {
		cmd := child(t, "victim", home)
		out, err := cmd.StdoutPipe()
		must(t, err)
		must(t, cmd.Start())
		if line, err := bufio.NewReader(out).ReadString('\n'); line != "flushed\n" {
			t.Fatalf("the process says %q, %v", line, err)
		}
		time.Sleep(time.Duration(kill) * 900 * time.Microsecond)
		must(t, cmd.Process.Kill())
		_ = cmd.Wait()
		if counts := storedCounts(t, home); counts[0] <= kill || counts[0] != counts[1] {
			t.Fatalf("after kill %d the counts are %v", kill, counts[:2])
		}
	}
}
