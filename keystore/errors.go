package keystore

import (
	"errors"
	"fmt"

	"inkveil/editor"
)

// The kinds of failure that callers act on, for errors.Is. The errors that a
// Store returns wrap these with the document's name and a next step.
var (
	// ErrNoKey means that the document certainly has no key here.
	ErrNoKey = errors.New("no key")
	// ErrExists means that the document has a key already, which was kept.
	ErrExists = errors.New("a key already exists")
	// ErrOtherKey means that a removed key had hidden a different one, which was kept.
	ErrOtherKey = errors.New("the document is still protected")
	// ErrUnavailable means that this machine or login session has no keychain.
	ErrUnavailable = errors.New("no keychain is available")
	// ErrLocked means that the keychain is locked or did not answer in time, or
	// that the key file has not been unlocked. Trying again may work.
	ErrLocked = errors.New("the keys are locked")
	// ErrLost means that a document is protected but its key is gone, damaged, or
	// in a keychain that is not the one in use.
	ErrLost = errors.New("the key is missing or damaged")
	// ErrInvite means that a text holds no usable invite.
	ErrInvite = errors.New("bad invite")
	// ErrPassphrase means that the passphrase is not the right one.
	ErrPassphrase = errors.New("wrong passphrase")
	// ErrNeedPassphrase means that a passphrase is required and none was given.
	ErrNeedPassphrase = errors.New("a passphrase is needed")
	// ErrOwnKey means that a passphrase came with an invite that takes none. It wraps ErrInvite.
	ErrOwnKey = fmt.Errorf("%w: it holds its own key, so the passphrase would not be used. Someone may have swapped the invite, "+
		"to read what you type. Ask its sender by another channel, and leave the passphrase out only if they say that there is none", ErrInvite)
)

var (
	errAbsent  = errors.New("no such entry")
	errDamaged = errors.New("it is damaged")
	errNewer   = errors.New("it was written by a newer version of Inkveil; update Inkveil")

	errHidden = fmt.Errorf("%w: the keyring that holds them was not opened; unlock it and try again", ErrLocked)

	errNoKeychain = fmt.Errorf("%w; start one (such as GNOME Keyring or KWallet), or add --key-file to "+
		"`inkveil key new`, `join` or `restore` to keep keys in a file encrypted under a passphrase", ErrUnavailable)
)

func noKeyFor(doc editor.Document) error {
	return fmt.Errorf("%w for %s; make one with `inkveil key new`, or add an invite with `inkveil key join`", ErrNoKey, doc)
}

// removalCost goes with every suggestion to remove a key.
const removalCost = "without its key a document cannot be read, and what you type into it is sent in clear"

// lostKeyOf suggests no removal: the key may be whole, in a keychain that is not running.
func lostKeyOf(doc editor.Document) error {
	return orDamagedKeyring(fmt.Errorf("%s is protected, but %w; if it is in another keychain, wallet or database, open that one, "+
		"or else bring it back with `inkveil key join` or `inkveil key restore`", doc, ErrLost))
}

func keyExistsFor(doc editor.Document) error {
	return fmt.Errorf("%w for %s and was kept; `inkveil key show` describes it. To use another, save this one's invite and then "+
		"run `inkveil key remove`: text written with a removed key cannot be read without it", ErrExists, doc)
}

func otherKeyOf(doc editor.Document) error {
	return fmt.Errorf("the key in use was removed, but %w: another keyring held a different key for %s, which is now in use. "+
		"Save its invite before you remove it too, since text written with it cannot be read without it", ErrOtherKey, doc)
}
