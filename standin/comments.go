package standin

import (
	"encoding/json"
	"errors"
	"net/http"
	"slices"
	"time"
)

// Comments travel as positional arrays. These are the places that the server reads.
const (
	threadID, threadPost, threadAnchor                     = 0, 1, 7
	postHTML, postText, postReplies, postQuote, postID int = 2, 3, 7, 8, 10
)

// An array keeps its elements as they were written.
type array []json.RawMessage

// at returns element i as a T, or the zero T if it is missing or of another type.
func at[T any](a array, i int) T {
	var value, zero T
	if i >= len(a) || json.Unmarshal(a[i], &value) != nil {
		return zero
	}
	return value
}

// A thread is a comment as first written, with all the replies since.
type thread struct {
	id             string
	envelope, post array
	replies        []array
	updated        int64
}

// A Comment is a stored comment or reply.
type Comment struct {
	ID, Anchor        string
	Text, HTML, Quote string
	Replies           []Comment
}

// Comments returns the stored comments, oldest first.
func (d *Document) Comments() []Comment {
	d.mu.Lock()
	defer d.mu.Unlock()
	var comments []Comment
	for _, t := range d.threads {
		comment := readPost(t.post)
		comment.Anchor = at[string](t.envelope, threadAnchor)
		for _, reply := range t.replies {
			comment.Replies = append(comment.Replies, readPost(reply))
		}
		comments = append(comments, comment)
	}
	return comments
}

func readPost(post array) Comment {
	content := func(i int) string { return at[string](at[array](post, i), 1) }
	return Comment{ID: at[string](post, postID), Text: content(postText), HTML: content(postHTML), Quote: content(postQuote)}
}

func (t *thread) MarshalJSON() (_ []byte, err error) {
	envelope, post := slices.Clone(t.envelope), slices.Clone(t.post)
	if post[postReplies], err = json.Marshal(t.replies); err != nil {
		return nil, err
	}
	if envelope[threadPost], err = json.Marshal(post); err != nil {
		return nil, err
	}
	return json.Marshal(envelope)
}

var errCommentShape = errors.New("p is not a read or a write of comments")

// parseSync reads p: [threads, ms] writes, [[]] reads all and [null, ms] reads what changed since.
func parseSync(p string) (writes []*thread, since int64, err error) {
	var request array
	var envelopes []array
	if json.Unmarshal([]byte(p), &request) != nil || len(request) == 0 || json.Unmarshal(request[0], &envelopes) != nil {
		return nil, 0, errCommentShape
	}
	if envelopes == nil {
		return nil, at[int64](request, 1), nil
	}
	for _, envelope := range envelopes {
		t := &thread{id: at[string](envelope, threadID), envelope: envelope, post: at[array](envelope, threadPost)}
		if t.id == "" || len(t.post) <= postID {
			return nil, 0, errCommentShape
		}
		writes = append(writes, t)
	}
	return writes, 0, nil
}

func (d *Document) serveComments(w http.ResponseWriter, r *http.Request) error {
	writes, since, err := parseSync(r.PostFormValue("p"))
	if err != nil {
		return err
	}
	d.mu.Lock()
	now := time.Now().UnixMilli()
	for _, written := range writes {
		d.storeThread(written, now)
	}
	threads := []*thread{}
	for _, t := range d.threads {
		if t.updated >= since {
			threads = append(threads, new(*t))
		}
	}
	d.mu.Unlock()
	return reply(w, []any{[]any{"sr", threads, now}})
}

// storeThread adds what is new, so that a resent write or two concurrent replies lose nothing.
func (d *Document) storeThread(written *thread, now int64) {
	i := slices.IndexFunc(d.threads, func(t *thread) bool { return t.id == written.id })
	if i < 0 {
		i, d.threads = len(d.threads), append(d.threads, written)
	}
	t := d.threads[i]
	for _, reply := range at[[]array](written.post, postReplies) {
		if !slices.ContainsFunc(t.replies, func(known array) bool { return at[string](known, postID) == at[string](reply, postID) }) {
			t.replies = append(t.replies, reply)
		}
	}
	t.updated = now
	d.stored()
}
