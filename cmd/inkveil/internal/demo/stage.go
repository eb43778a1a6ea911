package demo

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/editors"
	"inkveil/installer"
	"inkveil/internal/browser"
	"inkveil/internal/keyops"
	"inkveil/keystore"
	"inkveil/standin"
	"inkveil/state"
)

var errInterrupted = errors.New("interrupted; the demo's keys and folders are removed")

// A stage is all that the demo runs.
type stage struct {
	dir    string
	server *standin.Server
	doc    *standin.Document
	// invite is empty until the first editor has made the key.
	invite   string
	browsers []*browser.Browser
	editors  []*browser.Tab
	stored   *browser.Tab
}

// run sets the stage, calls act, and leaves nothing behind. The browsers are
// headless if window is nil, and end when ctx does.
func run(ctx context.Context, messages io.Writer, window *browser.Window, act func(*stage) error) (err error) {
	if runtime.GOOS == "windows" {
		return errors.New("the demo does not run on Windows, where it would have to change your browsers' settings")
	}
	if _, err := browser.Find(browser.Chromium); err != nil {
		return fmt.Errorf("the demo needs Chromium: %w", err)
	}
	s := &stage{}
	if s.dir, err = os.MkdirTemp("", "inkveil-demo"); err != nil {
		return err
	}
	defer func() {
		if err != nil && ctx.Err() != nil {
			err = errInterrupted
		}
		err = errors.Join(err, s.clear())
	}()
	fmt.Fprintln(messages, "Starting a stand-in for Google Docs and two editors, with throwaway keys...")
	if err := s.set(ctx, window); err != nil {
		return err
	}
	return act(s)
}

func (s *stage) set(ctx context.Context, window *browser.Window) (err error) {
	if s.server, err = standin.Start(); err != nil {
		return err
	}
	if s.doc, err = s.server.Create(standin.Options{Title: "Notes"}); err != nil {
		return err
	}
	for _, name := range []string{"editor1", "editor2"} {
		if err := s.addEditor(ctx, filepath.Join(s.dir, name), window); err != nil {
			return err
		}
	}
	// The extension would stop this page's requests, since they name a protected document.
	s.stored, err = s.open(ctx, browser.Options{Dir: filepath.Join(s.dir, "provider"), Window: window}, s.doc.StoredURL())
	if err != nil {
		return err
	}
	return s.closeOtherTabs()
}

// open starts a browser, and opens an address in it.
func (s *stage) open(ctx context.Context, o browser.Options, address string) (*browser.Tab, error) {
	o.Server = s.server.Addr()
	b, err := browser.Launch(o)
	if err != nil {
		return nil, err
	}
	s.browsers = append(s.browsers, b)
	context.AfterFunc(ctx, b.Kill)
	tab, err := b.NewTab()
	if err != nil {
		return nil, err
	}
	return tab, tab.Navigate(address)
}

func (s *stage) addEditor(ctx context.Context, dir string, window *browser.Window) error {
	home, passphraseFile := filepath.Join(dir, "inkveil"), filepath.Join(dir, "passphrase")
	doc, err := editors.Locate(s.doc.URL())
	if err != nil {
		return err
	}
	if _, err := installer.Install(installer.Options{Home: home, UserDataDir: browser.Profile(dir), Protected: []editor.Document{doc}}); err != nil {
		return err
	}
	if err := s.addKey(ctx, doc, home, passphraseFile); err != nil {
		return err
	}
	tab, err := s.open(ctx, browser.Options{
		Dir: dir, Window: window,
		Extension: installer.ExtensionDir(home, installer.Chrome),
		Env:       []string{keystore.PassphraseFileVariable + "=" + passphraseFile},
	}, s.doc.URL())
	if err != nil {
		return err
	}
	s.editors = append(s.editors, tab)
	if err := tab.Wait("standin.isReady() && standin.connected()"); err != nil {
		return fmt.Errorf("the editor did not open: %w", err)
	}
	return nil
}

// addKey makes the key, or joins by its invite. A key file keeps the user's keychain out of it.
func (s *stage) addKey(ctx context.Context, doc editor.Document, home, passphraseFile string) error {
	keys, passphrase := keyops.Keys{Store: keystore.Open(home), State: state.Open(home)}, rand.Text()
	if err := os.WriteFile(passphraseFile, []byte(passphrase+"\n"), 0o600); err != nil {
		return err
	}
	if err := keys.Store.CreateKeyFile(passphrase); err != nil {
		return err
	}
	if s.invite == "" {
		record, err := keys.Make(ctx, doc, cipher.Default, "")
		if err == nil {
			s.invite = record.Invite()
		}
		return err
	}
	invite, err := keyops.ParseInvite(s.invite)
	if err != nil {
		return err
	}
	record, err := invite.Open(doc, "")
	if err == nil {
		_, err = keys.Join(ctx, invite, record)
	}
	return err
}

// closeOtherTabs closes the blank tabs and the extension's welcome pages.
func (s *stage) closeOtherTabs() error {
	for _, b := range s.browsers {
		tabs, err := b.Tabs()
		for _, tab := range tabs {
			if !strings.Contains(tab.URL, s.doc.ID()) {
				err = errors.Join(err, tab.Close())
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *stage) clear() error {
	for _, b := range s.browsers {
		b.Close()
	}
	if s.server != nil {
		s.server.Close()
	}
	return os.RemoveAll(s.dir)
}
