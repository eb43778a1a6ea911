// Package demo shows the product at work: two editors, each with a browser, a
// host and a key file of their own, and the stand-in for Docs between them.
// Call [Show] if there is a display, and otherwise [Print].
package demo

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"

	"inkveil/internal/browser"
)

// script is typed by the two editors in turn.
var script = []string{
	"Meet the courier on Thursday at 7, by the lighthouse.\n",
	"Agreed. I will bring the ledger, and leave my phone behind.\n",
}

// HasDisplay reports whether windows can be shown.
func HasDisplay() bool {
	return runtime.GOOS != "linux" || os.Getenv("DISPLAY") != "" || os.Getenv("WAYLAND_DISPLAY") != ""
}

// Show opens the three views in windows, and returns when ctx ends or the user closes a browser.
func Show(ctx context.Context, messages io.Writer) error {
	err := run(ctx, messages, &browser.Window{Width: viewWidth, Height: viewHeight}, func(s *stage) error {
		if err := s.arrangeWindows(); err != nil {
			return err
		}
		if err := s.play(); err != nil {
			return err
		}
		fmt.Fprintln(messages, "Type in either editor, and watch what the provider stores. Ctrl-C here ends the demo.")
		select {
		case <-s.browsers[0].Done():
		case <-s.browsers[1].Done():
		case <-s.browsers[2].Done():
		}
		return nil
	})
	if errors.Is(err, errInterrupted) {
		return nil
	}
	return err
}

// Print plays the script in headless browsers, prints the three views, and returns a PNG of them.
func Print(ctx context.Context, out, messages io.Writer) (image []byte, err error) {
	err = run(ctx, messages, nil, func(s *stage) error {
		if err := s.play(); err != nil {
			return err
		}
		if err := s.print(out); err != nil {
			return err
		}
		image, err = s.photograph()
		return err
	})
	return image, err
}

// play types the script, and waits for each line to reach the other views.
func (s *stage) play() error {
	for i, line := range script {
		tab := s.editors[i%len(s.editors)]
		if err := tab.Eval(nil, "standin.focus(), standin.setCaret(standin.text().length + 1)"); err != nil {
			return err
		}
		if err := tab.Type(line); err != nil {
			return err
		}
		for _, editor := range s.editors {
			if err := editor.Wait(`standin.state() === "saved" && standin.text().includes($1)`, line); err != nil {
				return fmt.Errorf("an edit did not reach both editors: %w", err)
			}
		}
	}
	return s.stored.Wait(`Number(/revision (\d+)/.exec(document.body.innerText)[1]) >= $1`, s.doc.Revision())
}

// print fails if the provider received any of the script in clear.
func (s *stage) print(out io.Writer) error {
	for i, tab := range s.editors {
		var text string
		if err := tab.Eval(&text, "standin.text()"); err != nil {
			return err
		}
		printView(out, fmt.Sprintf("Editor %d sees", i+1), text)
	}
	printView(out, "The provider stores", s.doc.Text(""))

	// Shorter words turn up in headers and random ids.
	const telling = 6
	searched := 0
	for word := range strings.FieldsSeq(strings.Join(script, " ")) {
		if len(word) < telling {
			continue
		}
		if found := s.server.Search(word); len(found) > 0 {
			return fmt.Errorf("the provider received %q in clear, in %v; please report this", word, found[0])
		}
		searched++
	}
	_, err := fmt.Fprintf(out, "The provider received %d requests. A search of them for the %d longest words found none.\n", len(s.server.Requests()), searched)
	return err
}

func printView(out io.Writer, heading, text string) {
	fmt.Fprintf(out, "%s:\n    %s\n\n", heading, strings.ReplaceAll(strings.TrimSpace(text), "\n", "\n    "))
}
