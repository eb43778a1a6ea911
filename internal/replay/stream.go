package replay

import (
	"net/http"
	"slices"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/har"
)

// A stream is a response that the page read as it grew. A recording does not say when each
// frame came, so one is given when an edit shows that the editor had it, or else at the end.
type stream struct {
	exchange
	traffic editor.Traffic
	rest    []uint16
}

func (p *page) openStream(request *har.Event) {
	// An error page has no frames.
	if response := p.streams[exchangeOf(request)]; response != nil && !response.Missing && (response.Status == 0 || response.Status == http.StatusOK) {
		s := &stream{exchangeOf(request), response.Traffic, rawjson.ToUnits(response.Body)}
		s.traffic.Stream = true
		p.growing = append(p.growing, s)
	}
}

// nextFrame gives the session as little of a stream as it can use, and reports whether there was that much.
func (p *page) nextFrame(s *stream) bool {
	for need := 1; need <= len(s.rest); {
		s.traffic.Body = rawjson.FromUnits(s.rest[:need])
		result, ok := p.receive(s.traffic)
		if !ok {
			break
		}
		if result.Consumed > 0 {
			s.rest = s.rest[result.Consumed:]
			return true
		}
		need = max(need+1, result.Need)
	}
	s.rest = nil
	return false
}

func (p *page) awaitRevision(number int) {
	for _, s := range p.growing {
		for p.Plain.IsLoaded() && p.Plain.Head() < number && p.nextFrame(s) {
			continue
		}
	}
}

func (p *page) drain(key exchange) {
	p.growing = slices.DeleteFunc(p.growing, func(s *stream) bool {
		for s.exchange == key && p.nextFrame(s) {
			continue
		}
		return s.exchange == key
	})
}
