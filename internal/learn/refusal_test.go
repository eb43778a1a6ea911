package learn_test

import (
	"errors"
	"hash/crc32"
	"regexp"
	"strings"
	"testing"

	"inkveil/internal/har"
	"inkveil/internal/learn"
)

// plain returns a simple protocol, as changed. Its words on the wire are the model's own.
func plain(changes ...func(*protocol)) *protocol {
	p := newProtocol(1)
	*p = protocol{
		random: p.random, names: map[string]string{"tag": "type"}, envelope: "flat", framing: "none", transport: "socket",
		unit: "utf16", spelling: "named runs", measure: "count", sent: "base", heard: "base", ack: "base", digest: md5Of,
	}
	for _, word := range append(strings.Fields("rev ops text insert delete keep at count typed doc author self token user caret digest size seq time"), kinds...) {
		p.names[word] = word
	}
	for _, change := range changes {
		change(p)
	}
	return p
}

// printedSeed records the printed words, in one tab.
const printedSeed = 3

func recorded(p *protocol, skipped ...int) []har.Event {
	s, _ := record(p, printedSeed, skipped...)
	return s.events
}

func rewritten(events []har.Event, pattern, replacement string) []har.Event {
	expression := regexp.MustCompile(pattern)
	for i := range events {
		events[i].Body = expression.ReplaceAllString(events[i].Body, replacement)
	}
	return events
}

func digested(digest func(string) any) []har.Event {
	return recorded(plain(func(p *protocol) { p.extras, p.digest, p.names["digest"] = []string{"digest"}, digest, "extra" }))
}

func inSteps(p *protocol) { p.spelling = "named steps" }

func TestRefusals(t *testing.T) {
	checksum := func(text string) uint32 { return crc32.ChecksumIEEE([]byte(text)) }
	for _, c := range []struct {
		name   string
		events func() []har.Event
		reason learn.Reason
		says   string
	}{
		{"nothing typed", func() []har.Event { return recorded(plain(), 2, 3, 4, 5, 7, 8, 9) }, learn.StepLeftOut, "step 2"},
		{"no load", func() []har.Event { return recorded(plain())[3:] }, learn.StepLeftOut, "step 1 "},
		{"no emoji", func() []har.Event { return recorded(plain(), 3) }, learn.StepLeftOut, "step 3"},
		{"no second page", func() []har.Event { return recorded(plain(), 7, 8) }, learn.StepLeftOut, "step 7"},
		{"no reload", func() []har.Event { return recorded(plain(), 10) }, learn.StepLeftOut, "step 10"},
		{"no deletion", func() []har.Event {
			s := newSite(plain(), 0, "")
			one := s.open(0, nil)
			for _, key := range []string{"a", "😀", "b", "c", "d"} {
				one.replace(one.end(), 0, key)
				s.settle()
			}
			s.open(1, nil)
			return s.events
		}, learn.StepLeftOut, "step 4"},
		{"lines in a list", func() []har.Event {
			return rewritten(recorded(plain(), 9), `"text":("[^"]*")`, `"text":[$1]`)
		}, learn.StepLeftOut, "step 9"},
		{"binary", func() []har.Event {
			events := recorded(plain())
			for i := range events {
				events[i].Binary, events[i].Body = events[i].Body != "", ""
			}
			return events
		}, learn.Binary, "binary"},
		{"a number as checksum", func() []har.Event { return digested(func(text string) any { return checksum(text) }) }, learn.Checksum, "extra"},
		{"a checksum in a few edits", func() []har.Event {
			p := plain(func(p *protocol) {
				p.extras, p.digest, p.names["digest"] = []string{"digest"}, func(text string) any { return checksum(text) }, "extra"
			})
			s := newSite(p, 0, "")
			one, two := s.open(0, nil), s.open(-1, nil)
			for i, c := range []*client{one, one, two, one, one, one} {
				c.replace(i, i/5, []string{"😀", "ab", "cd", "e", "fg", "h"}[i])
				s.settle()
			}
			s.open(1, nil)
			return s.events
		}, learn.Checksum, "extra"},
		{"a small checksum", func() []har.Event { return digested(func(text string) any { return checksum(text) % 251 }) }, learn.Checksum, "extra"},
		{"a salted hash", func() []har.Event { return digested(func(text string) any { return sha1Of("blob " + text) }) }, learn.Checksum, "extra"},
		{"a length in another unit", func() []har.Event { return digested(func(text string) any { return len(text) }) }, learn.Checksum, "extra"},
		{"lines and columns", func() []har.Event {
			return rewritten(recorded(plain(inSteps), 3), `"at":(\d*)(\d)\b`, `"at":{"line":1$1,"ch":$2}`)
		}, learn.ByLine, "line"},
		{"edits in a string", func() []har.Event {
			return rewritten(recorded(plain(inSteps)), `\{"at":(\d+),"(\w+)":"?([^"}]*)"?\}`, `"$1 $2 $3"`)
		}, learn.Unreadable, "adapter"},
		{"several edits in a message", func() []har.Event {
			return rewritten(recorded(plain()), `("ops":\[.*\]),`, `"updates":[{$1}],`)
		}, learn.Unreadable, "several"},
		{"two readings", func() []har.Event {
			return rewritten(recorded(plain(inSteps)), `"at":(\d+),`, `"at":$1,"again":$1,`)
		}, learn.Ambiguous, "two ways"},
		{"the text under an id", func() []har.Event {
			return rewritten(recorded(plain()), `"text":("[^"]*")`, `"text":{"x7Qp2Lm9Zr41":$1}`)
		}, learn.Secret, "an id"},
		{"typed text in the address", func() []har.Event {
			events := recorded(plain(func(p *protocol) { p.transport, p.framing = "poll", "list" }))
			for i := range events {
				if i > len(events)/2 {
					events[i].URL = regexp.MustCompile(`/api/\w+/send`).ReplaceAllString(events[i].URL, "/api/kumquat/send")
				}
			}
			return events
		}, learn.Unproven, "typed text"},
		{"too long a text", func() []har.Event {
			return rewritten(recorded(plain()), `"text":"([^"]*)"`, `"text":"${1}`+strings.Repeat("a", 100_000)+`"`)
		}, learn.TooLarge, "too long"},
		{"too many values", func() []har.Event {
			return rewritten(recorded(plain()), `"self":`, `"filler":[`+strings.Repeat("0,", 600_000)+`0],"self":`)
		}, learn.TooLarge, "values"},
	} {
		t.Run(c.name, func(t *testing.T) {
			result, err := learnFrom(t, c.events())
			if result != nil {
				t.Fatalf("learned:\n%s", result.Recipe.Source)
			}
			if failure, _ := errors.AsType[*learn.Failure](err); failure == nil || failure.Reason != c.reason || !strings.Contains(err.Error(), c.says) {
				t.Errorf("got %v\nwant %s, with %q", err, c.reason, c.says)
			}
		})
	}
}

func TestAFileWithoutFramesIsRefused(t *testing.T) {
	_, err := learn.Learn(&har.Recording{Browser: har.Firefox, LacksFrames: true}, "made", nil)
	if failure, _ := errors.AsType[*learn.Failure](err); failure == nil || failure.Reason != learn.NoFrames {
		t.Errorf("got %v", err)
	}
}
