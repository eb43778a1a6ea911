package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"inkveil/internal/checkup"
	"inkveil/internal/har"
)

func init() { commands = append(commands, newCheckCommand) }

func newCheckCommand(a *app) *cobra.Command {
	var recipeName string
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "check FILE.har",
		Short: "Say from a recording whether an editor would work under protection",
		Long: fmt.Sprintf(`Check replays a recording of a scratch document without protection, under a
throwaway key. It says what would be stopped, left out or blocked, whether typed
text would pass, and whether the positions stay right. It sends and stores nothing.

To record: in the Network panel of the browser's developer tools, tick "Preserve
log" and clear any filter. Reload, type, wait until it is saved, reload again, and
export the HAR. Firefox leaves WebSocket messages out. A file may have %d MiB.

The report has only names, shapes and counts, so it can be published. The
recording cannot: it holds the text, and may hold cookies.

The exit code is 0 if editing would work, 8 if not, and 1 if the file cannot tell.`, har.MaxSize>>20),
		Example: "  inkveil check scratch.har\n  inkveil check scratch.har --recipe notes.yaml --json",
		Args:    arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			var o checkup.Options
			o.Book, _ = a.cookbook() // Without a data folder none was added.
			if args[0] == standardStream && recipeName == standardStream {
				return usagef("the recording and the recipe cannot both come from stdin")
			}
			if cmd.Flags().Changed("recipe") {
				if o.Recipe, err = a.findRecipe(recipeName); err != nil {
					return err
				}
			}
			return a.checkRecording(args[0], o, asJSON)
		},
	}
	cmd.Flags().StringVar(&recipeName, "recipe", "", "use this recipe, by its `NAME` or file, whatever the page")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

func (a *app) checkRecording(path string, o checkup.Options, asJSON bool) error {
	rec, err := a.readRecording(path)
	if err != nil {
		return err
	}
	replaying := a.newProgress()
	o.Progress = func(done, all int) { replaying.show("Replaying", int64(done), int64(all)) }
	result, err := checkup.Recording(rec, o)
	if replaying.end(); err != nil {
		return err
	}
	if asJSON {
		out := json.NewEncoder(a.stdout)
		out.SetIndent("", "  ")
		out.SetEscapeHTML(false)
		err = out.Encode(result)
	} else {
		err = result.Print(a.stdout)
	}
	switch {
	case err != nil:
		return fileError("write", "the output", err)
	case result.Verdict == checkup.Fails:
		return errWouldNotWork
	case result.Verdict == checkup.Unknown:
		return errors.New("this recording cannot tell whether editing would work")
	}
	return nil
}

// readRecording reads a HAR file, or stdin.
func (a *app) readRecording(path string) (*har.Recording, error) {
	in, size := a.stdin, int64(0)
	if path != standardStream {
		f, err := os.Open(path)
		if err != nil {
			return nil, fileError("read", path, err)
		}
		defer f.Close()
		if info, err := f.Stat(); err == nil {
			size = info.Size()
		}
		in = f
	}
	reading := a.newProgress()
	defer reading.end()
	rec, err := har.Read(in, func(bytes int64) { reading.show("Reading", bytes, size) })
	return rec, fileError("read", path, err)
}

// A progress tells on stderr of work that takes more than a moment: in one line at a terminal, and otherwise in few.
type progress struct {
	out     io.Writer
	inPlace bool
	next    time.Time
	isShown bool
}

func (a *app) newProgress() *progress {
	return &progress{out: a.stderr, inPlace: isTerminal(a.stderr), next: time.Now().Add(time.Second / 2)}
}

// show takes done for bytes if all is not known.
func (p *progress) show(what string, done, all int64) {
	if time.Now().Before(p.next) {
		return
	}
	line := fmt.Sprintf("%s: %d MiB", what, done>>20)
	if all > 0 {
		line = fmt.Sprintf("%s: %d%%", what, 100*done/all)
	}
	if p.isShown = true; p.inPlace {
		fmt.Fprintf(p.out, "\r%-20s", line)
		p.next = time.Now().Add(time.Second / 10)
	} else {
		fmt.Fprintln(p.out, line)
		p.next = time.Now().Add(2 * time.Second)
	}
}

func (p *progress) end() {
	if p.isShown && p.inPlace {
		fmt.Fprintf(p.out, "\r%20s\r", "")
	}
}
