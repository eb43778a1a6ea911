package google

import (
	"slices"
	"strings"

	"golang.org/x/net/html"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
	"inkveil/internal/screen"
)

// Comments travel as positional arrays. A write is [[thread, ...], time], and
// these are the places in it that hold a string other than text.
const (
	threadID     = 0
	threadPost   = 1
	threadAnchor = 7

	postAuthor  = 4
	postReplies = 7
	postID      = 10
)

// typedText returns the text of ["text/html", text] or ["text/plain", text], or nil.
func typedText(v *rawjson.Value) *rawjson.Value {
	mediaType := v.At(0).Text()
	if len(v.List()) == 2 && v.At(1).Kind() == rawjson.String && (mediaType == "text/html" || mediaType == "text/plain") {
		return v.At(1)
	}
	return nil
}

func holdsTypedText(v *rawjson.Value) bool {
	return typedText(v) != nil || slices.ContainsFunc(v.Items, holdsTypedText)
}

// A shape lists the Rules for some places of an array. Text is sealed wherever it
// is, and any other string gives way to null, unless the provider gave it.
type shape map[int]screen.Rule

func (places shape) admit(s *screen.Screen, name screen.Name, v *rawjson.Value) bool {
	if text := typedText(v); text != nil {
		return screen.Text{Spelling: cipher.AsCompact}.Seal(s, name, text)
	}
	for i, item := range v.List() {
		rule := places[i]
		if rule == nil || typedText(item) != nil {
			rule = shape{}.admit
		}
		screen.OrNull(rule)(s, name, item)
	}
	return v.Kind() == rawjson.Array || screen.Scalar(s, name, v) || screen.Opaque(s, name, v)
}

var (
	isIdentifier = screen.Whole(`[\w.:-]{1,128}`)
	// The form of these ids has only been reported, so any that is not just letters passes.
	commentID = screen.Text{Spelling: cipher.AsText, Compared: true, Unless: func(id string) bool {
		return IsGenerated(id) || isIdentifier(id) && strings.ContainsAny(id, "0123456789.")
	}}.Seal

	// The author's name, photo and id, all of which came from Google.
	authorShape = shape{0: screen.Form(`.{1,256}`), 2: screen.Form(`(https:)?//\S{1,512}`), 3: commentID}
	replyShape  = shape{postAuthor: authorShape.admit, postID: commentID}
	postShape   = shape{postAuthor: authorShape.admit, postID: commentID, postReplies: screen.Slots(replyShape.admit)}
	threadShape = shape{threadID: commentID, threadPost: postShape.admit, threadAnchor: commentID}
	syncShape   = shape{0: screen.Slots(threadShape.admit)}
)

func (s *session) comment(t editor.Traffic, r route, sc *screen.Screen) (editor.Result, error) {
	fields, ok := screen.ParseFields(t.Body)
	if !ok || t.Binary || !fields.Has("p") {
		return s.screenBody(t, r, sc, nil)
	}
	name := screen.Name{Kind: "comment"}
	sync, _ := rawjson.Parse(fields.Get("p"))
	unsaved := textsIn(nil, sync)
	// What was left out may have been the comment itself.
	if sync.Kind() != rawjson.Array || !syncShape.admit(sc, name, sync) ||
		sc.LosesText() || sc.LastLeftOut() != "" && !holdsTypedText(sync) {
		return editor.Result{}, commentStopped(name.String(), strings.Join(slices.Compact(unsaved), "\n"))
	}
	fields = sc.Parameters(fields, r.parameter, "p")
	fields.Set("p", sync.String())
	return editor.Result{Rewritten: true, Body: fields.Encode(), Form: true}, nil
}

// textsIn appends every string of a write, but for the media types.
func textsIn(texts []string, v *rawjson.Value) []string {
	if text := v.Text(); text != "" && text != "text/html" && text != "text/plain" {
		return append(texts, text)
	}
	if v != nil {
		for _, item := range v.Items {
			texts = textsIn(texts, item)
		}
	}
	return texts
}

// unsealComments gathers those, new to this page, that were in clear.
func (s *session) unsealComments(v *rawjson.Value, inClear *engine.Clear) {
	typed := typedText(v)
	if typed == nil {
		for _, item := range v.Items {
			s.unsealComments(item, inClear)
		}
		if v.Kind() == rawjson.String {
			unsealID(s.Key, v)
		}
		return
	}
	isHTML := v.At(0).Text() == "text/html"
	text, n := editor.Unseal(s.Key, typed.Text())
	switch {
	case n == 0 && isHTML:
		*typed = *rawjson.NewText(sanitize(text))
	case n == 0:
		*typed = *rawjson.NewText(text)
	case !isHTML && !s.clearComments[text]:
		s.clearComments[text] = true
		inClear.Add(text)
	}
}

// unsealID opens nothing but an id: the editor may take another string for markup.
func unsealID(key *cipher.Key, v *rawjson.Value) {
	if id, opened := key.Unseal(v.Text()); opened && isIdentifier(id) {
		*v = *rawjson.NewText(id)
	}
}

var commentTags = []string{"b", "i", "u", "s", "br"}

// sanitize does to a comment's markup what the server would, could it read it:
// the editor trusts what it is sent, and a collaborator could seal a script.
func sanitize(markup string) string {
	if !strings.Contains(markup, "<") {
		return markup
	}
	var out strings.Builder
	tokens := html.NewTokenizer(strings.NewReader(markup))
	for tokens.Next() != html.ErrorToken {
		switch token := tokens.Token(); {
		case token.Type == html.TextToken:
			out.WriteString(token.String())
		case token.Type != html.CommentToken && token.Type != html.DoctypeToken && slices.Contains(commentTags, token.Data):
			token.Attr = nil
			out.WriteString(token.String())
		}
	}
	return out.String()
}
