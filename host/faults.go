package host

import (
	"context"
	"errors"

	"inkveil/editor/editors"
	"inkveil/editor/rawjson"
	"inkveil/keystore"
)

// Error codes are part of the protocol.
const (
	codeOldHost      = "old-host"
	codeOldExtension = "old-extension"
	codeBadRequest   = "bad-request"
	codeTooLarge     = "too-large"
	codeNoSession    = "no-session"
	codeBusy         = "busy"
	codeTimeout      = "timeout"
	codeKeyChanged   = "key-changed"
	codeFailed       = "failed"
)

var codes = []struct {
	err  error
	code string
}{
	{editors.ErrAddress, "address"},
	{editors.ErrNoRecipe, "no-recipe"},
	{keystore.ErrNoKey, "no-key"},
	{keystore.ErrExists, "key-exists"},
	{keystore.ErrOtherKey, "other-key"},
	{keystore.ErrLimit, "limit"},
	{keystore.ErrUnavailable, "no-keychain"},
	{keystore.ErrLocked, "locked"},
	{keystore.ErrLost, "key-lost"},
	{keystore.ErrInvite, "invite"},
	{keystore.ErrPassphrase, "wrong-passphrase"},
	{keystore.ErrNeedPassphrase, "need-passphrase"},
	{rawjson.ErrLimit, codeTooLarge},
	{context.DeadlineExceeded, codeTimeout},
}

// A protocolError is an error as the extension receives it. Message names the next step.
type protocolError struct {
	Code    string `json:"code"`
	Message string `json:"message"`
}

func (e *protocolError) Error() string { return e.Message }

func fault(code, message string) error { return &protocolError{code, message} }

// A panic's value could quote the text that caused it, so it is never shown.
var errInternal = fault(codeFailed, "the Inkveil program met an internal error; reload the page, and report this if it stays")

// errNoList keeps the extension from trading its own copy of the list for an empty one.
var errNoList = fault("no-keychain", "the list of protected documents is gone, and there is no keychain to rebuild it from; "+
	"restore a backup, or join again with the invite")

func describe(err error) *protocolError {
	if known, ok := errors.AsType[*protocolError](err); ok {
		return known
	}
	for _, c := range codes {
		if errors.Is(err, c.err) {
			return &protocolError{c.code, err.Error()}
		}
	}
	return &protocolError{codeFailed, err.Error()}
}

func errorReply(err error) reply {
	return reply{fields: struct {
		Error *protocolError `json:"error"`
	}{describe(err)}}
}
