package standin

import (
	"cmp"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"
)

// A staleTokenError is answered with a new token, for the editor to ask again with.
type staleTokenError struct{ user string }

func (staleTokenError) Error() string { return "the token is missing or has expired" }

// A grant is what a token stands for.
type grant struct {
	user    string
	expired bool
}

func newSessionID() string {
	var id [8]byte
	rand.Read(id[:])
	return hex.EncodeToString(id[:])
}

// newToken returns a token for a user. The caller holds the lock.
func (d *Document) newToken(user string) string {
	token := fmt.Sprintf("AC4w5V%s:%d", (rand.Text() + rand.Text())[:28], time.Now().UnixMilli())
	d.tokens[token] = grant{user: user}
	return token
}

// ExpireTokens makes the next request of every open page fail with an error that holds a new token.
func (d *Document) ExpireTokens() {
	d.mu.Lock()
	defer d.mu.Unlock()
	for token, g := range d.tokens {
		d.tokens[token] = grant{g.user, true}
	}
}

// userOf returns the person who was given a token, if it still holds.
func (d *Document) userOf(token string) (string, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	g, isKnown := d.tokens[token]
	if !isKnown || g.expired {
		return "", staleTokenError{cmp.Or(g.user, otherUser)}
	}
	return g.user, nil
}

// signedIn lets only the requests with a good token through to a handler.
func signedIn(handler documentHandler) documentHandler {
	return func(d *Document, w http.ResponseWriter, r *http.Request) error {
		if _, err := d.userOf(r.URL.Query().Get("token")); err != nil {
			return err
		}
		return handler(d, w, r)
	}
}

func (d *Document) replaceToken(w http.ResponseWriter, user string) {
	d.mu.Lock()
	token := d.newToken(user)
	d.mu.Unlock()
	w.Header().Set("Content-Type", jsonType)
	w.WriteHeader(http.StatusBadRequest)
	fmt.Fprintf(w, `%s[["er",null,null,null,null,400,null,null,null,3,[{"48448350":["xsrf",%q]}]]]`, replyPrefix, token)
}

// accessToken comes with the page and with each change, and the editor shows its newest when it catches up.
func (d *Document) accessToken(revision int) string {
	return fmt.Sprintf("%s%06x", d.accessPrefix, revision)
}

func (d *Document) checkAccessToken(token string) error {
	if token != "" && !strings.HasPrefix(token, d.accessPrefix) {
		return errors.New("mac is not a token of this document")
	}
	return nil
}
