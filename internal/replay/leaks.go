package replay

import (
	"strings"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/internal/har"
	"inkveil/internal/screen"
)

// A sentRequest is one as it would leave.
type sentRequest struct {
	editor.Traffic
	// at is the index of its event.
	at int
	// inserted is the text of its edit.
	inserted string
}

// findLeaks looks for typed text in all that would leave. That includes what was typed later: a lookup may go before the save.
func (r *run) findLeaks(events []har.Event, key *cipher.Key) {
	for _, sent := range r.sent {
		partsOf(sent.Traffic, func(p part) {
			_, fields := cutSealed(p.text)
			for _, field := range fields {
				inner, _ := key.Unseal(field)
				r.typed.addField(inner, sent.at)
			}
		})
	}
	own, code := r.ownWords(events), codeOf(events)
	// echoes holds, by place, the inserted texts that an edit's request also had there. One could be chance.
	echoes := map[screen.Name]string{}
	for _, sent := range r.sent {
		leaks := map[screen.Name]bool{}
		partsOf(sent.Traffic, func(p part) {
			isLeak := false
			if p.text == sent.inserted && hasLetter(p.text) && !p.isName {
				isLeak = echoes[p.place] != "" && echoes[p.place] != p.text
				echoes[p.place] = p.text
			}
			inClear, _ := cutSealed(p.text)
			for needle := range needlesOf(inClear) {
				if _, isTyped := r.typed.needles[needle]; isTyped && !isLeak {
					// A programmer's name is made of ordinary words.
					if p.isName && (needle != p.text && len(needle) < gramLength || code.names(p.text)) {
						continue
					}
					since, isOwn := own[needle]
					isLeak = (!isOwn || since > sent.at) && !code.quotes(p.text)
				}
			}
			if isLeak && !leaks[p.place] {
				leaks[p.place] = true
				r.Leaks.add(p.place.String())
			}
		})
	}
}

// cutSealed takes the sealed fields out of a text.
func cutSealed(text string) (rest string, fields []string) {
	var kept strings.Builder
	for {
		from, to, isFound := cipher.FindSealed(text)
		if kept.WriteString(text[:from]); !isFound {
			return kept.String(), fields
		}
		kept.WriteByte(0)
		text, fields = text[to:], append(fields, text[from:to])
	}
}

// ownWords finds the needles that are also the editor's own words, as when someone types "insert", and since which
// event each is known to be. Those are what was sent before the first edit, what the server said before it was
// typed, the words of an edit that came before it, and the names and path that the first edits share.
func (r *run) ownWords(events []har.Event) map[string]int {
	own := map[string]int{}
	note := func(text string, at int) {
		for needle := range needlesOf(text) {
			typedAt, isTyped := r.typed.needles[needle]
			if _, isNoted := own[needle]; isTyped && !isNoted && at < typedAt {
				own[strings.Clone(needle)] = at
			}
		}
	}
	var edits []sentRequest
	for _, sent := range r.sent {
		if sent.inserted != "" && len(edits) < 2 {
			edits = append(edits, sent)
		}
	}
	for _, sent := range r.sent {
		if sent.inserted != "" {
			break
		}
		partsOf(sent.Traffic, func(p part) { note(p.text, sent.at) })
	}
	for i, sent := range edits {
		partsOf(sent.Traffic, func(p part) {
			other := edits[len(edits)-1-i]
			if p.isName && len(edits) == 2 && strings.Contains(other.Body, p.text) || p.place == inPath && strings.Contains(other.URL, p.text) {
				note(p.text, -1)
			} else if i == 0 {
				note(p.text, sent.at)
			}
		})
	}
	for i := range events {
		if e := &events[i]; (e.Kind == editor.Request && i <= r.opened || e.Kind != editor.Request && isHandedOver(e)) && len(r.typed.needles) > 0 {
			at := i
			if i <= r.opened {
				at = -1
				note(e.Page, at)
			}
			partsOf(e.Traffic, func(p part) { note(p.text, at) })
		}
	}
	return own
}
