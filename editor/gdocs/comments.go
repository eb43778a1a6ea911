package gdocs

import (
	"slices"
	"strings"

	"golang.org/x/net/html"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// Comments travel as positional arrays. A write is [[thread, ...], time], and
// these are the places in it that may hold a string.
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

func eachTypedText(v *rawjson.Value, visit func(isHTML bool, text *rawjson.Value)) {
	if text := typedText(v); text != nil {
		visit(v.At(0).Text() == "text/html", text)
		return
	}
	for _, item := range v.Items {
		eachTypedText(item, visit)
	}
}

// holdsNoText reports whether a value has no strings but those that get sealed.
func holdsNoText(v *rawjson.Value) bool {
	return typedText(v) != nil || v.Text() == "" && len(v.Keys) == 0 && all(v.Items, holdsNoText)
}

func all(values []*rawjson.Value, ok func(*rawjson.Value) bool) bool {
	return !slices.ContainsFunc(values, func(v *rawjson.Value) bool { return !ok(v) })
}

// A shape checks the items of an array by index. The others must hold no text.
type shape map[int]func(*rawjson.Value) bool

func (s shape) fits(v *rawjson.Value) bool {
	for i, item := range v.List() {
		if !holdsNoText(item) && (s[i] == nil || !s[i](item)) {
			return false
		}
	}
	return v.Kind() == rawjson.Array
}

func listOf(fits func(*rawjson.Value) bool) func(*rawjson.Value) bool {
	return func(v *rawjson.Value) bool { return v.Kind() == rawjson.Array && all(v.Items, fits) }
}

func isIdentifier(v *rawjson.Value) bool { return identifier.MatchString(v.Text()) }

func isShortString(v *rawjson.Value) bool { return v.Kind() == rawjson.String && len(v.Text()) <= 256 }

var (
	// The author's name, photo and id, all of which came from Google.
	authorShape = shape{0: isShortString, 2: isShortString, 3: isIdentifier}
	replyShape  = shape{postAuthor: authorShape.fits, postID: isIdentifier}
	postShape   = shape{postAuthor: authorShape.fits, postID: isIdentifier, postReplies: listOf(replyShape.fits)}
	threadShape = shape{threadID: isIdentifier, threadPost: postShape.fits, threadAnchor: isIdentifier}
	syncShape   = shape{0: listOf(threadShape.fits)}
)

func (s *session) comment(t editor.Traffic, r route) (editor.Result, error) {
	body, ok := parseForm(t.Body)
	sync := rawjson.NewArray()
	if p := body.find("p"); p != nil {
		sync, _ = rawjson.Parse(p.value)
	}
	name := s.screenEnvelope(t, r)
	if name == "" {
		name = body.screen("p", s.allowed)
	}
	if !ok || t.Binary || !syncShape.fits(sync) {
		name = editor.BlockName("comment", "")
	}
	if name != "" {
		if unsaved := commentText(sync); unsaved != "" {
			return editor.Result{}, commentStopped(name, unsaved)
		}
		return editor.Result{}, editor.Block(name)
	}

	result := editor.Result{Watch: editor.WatchWhole}
	eachTypedText(sync, func(_ bool, text *rawjson.Value) {
		if text.Text() != "" {
			*text = *rawjson.NewText(s.key.Seal(text.Text(), cipher.AsText))
			result.Rewritten = true
		}
	})
	if result.Rewritten {
		body.find("p").value = sync.String()
		result.Body, result.Form = body.encode(), true
	}
	return result, nil
}

// commentText returns every string in a write that was stopped.
func commentText(sync *rawjson.Value) string {
	var texts []string
	walkStrings(sync, "", func(_ string, v *rawjson.Value) {
		if text := v.Text(); text != "text/html" && text != "text/plain" {
			texts = append(texts, text)
		}
	})
	return strings.Join(slices.Compact(texts), "\n")
}

// unsealComments returns how many characters, new to this page, were in clear.
func (s *session) unsealComments(envelope *rawjson.Value) (inClear int) {
	eachTypedText(envelope, func(isHTML bool, v *rawjson.Value) {
		text, n := editor.Unseal(s.key, v.Text())
		switch {
		case n == 0 && isHTML:
			*v = *rawjson.NewText(sanitize(text))
		case n == 0:
			*v = *rawjson.NewText(text)
		case !isHTML && !s.clearComments[text]:
			s.clearComments[text] = true
			inClear += n
		}
	})
	return inClear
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
