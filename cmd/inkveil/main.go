// Inkveil keeps the text of shared online documents from the provider that
// stores them. This one binary is the command line, and the native messaging
// host when a browser starts it.
package main

import (
	"os"

	"inkveil/host"
)

func main() {
	a := &app{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr}
	if host.StartedByBrowser(os.Args[1:]) {
		os.Exit(a.serve())
	}
	os.Exit(a.run(os.Args[1:]))
}

// serve runs the host. A browser reads all of stdout as frames, and can show the
// user only what comes in one, so the host starts even with no data folder.
func (a *app) serve() int {
	home, err := a.home()
	if err != nil {
		a.notef("inkveil: %v", err)
	}
	if err := host.Serve(a.stdin, a.stdout, host.Config{Home: home, Version: a.version(), Keys: a.keysIn(home).Unattended()}); err != nil {
		a.notef("inkveil: %v", err)
		return exitFailure
	}
	return exitOK
}
