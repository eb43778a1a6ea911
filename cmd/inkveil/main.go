// Inkveil keeps the text of shared online documents from the provider that
// stores them. This one binary is the command line, and the native messaging
// host when a browser starts it.
package main

import "os"

func main() {
	a := &app{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr}
	os.Exit(a.run(os.Args[1:]))
}
