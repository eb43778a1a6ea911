package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"
)

// commands holds the top-level commands. Each file adds its own from init.
var commands []func(*app) *cobra.Command

// version is set by release builds: -ldflags "-X main.version=1.2.3".
var version string

// An app is what every command shares. Data goes to stdout, messages to stderr.
type app struct {
	stdin          io.Reader
	stdout, stderr io.Writer
}

// A usageError is a mistake in the arguments: exit code 2, with a pointer to the help.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// version returns the version of this binary.
func (a *app) version() string { return version }

// home returns the per-user data folder, which may not exist yet.
func (a *app) home() (string, error) { return "", errors.ErrUnsupported }

// notef prints a line for the user on stderr.
func (a *app) notef(format string, args ...any) { _, _ = fmt.Fprintf(a.stderr, format+"\n", args...) }

// run carries out a command line and returns the exit code.
func (a *app) run(args []string) int {
	root := &cobra.Command{Use: "inkveil", SilenceErrors: true, SilenceUsage: true}
	for _, command := range commands {
		root.AddCommand(command(a))
	}
	root.SetArgs(args)
	root.SetIn(a.stdin)
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	if err := root.Execute(); err != nil {
		a.notef("inkveil: %v", err)
		return 1
	}
	return 0
}
