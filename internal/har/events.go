package har

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"inkveil/editor"
)

// An exchange is an entry, placed in time.
type exchange struct {
	*entry
	kind              string
	start, began, end time.Time
}

// rounding is what a start has lost, on average, by being cut to milliseconds. The times of frames are not cut.
const rounding = 500 * time.Microsecond

func milliseconds(ms float64) time.Duration {
	const longest = 1e12
	return time.Duration(min(max(ms, 0), longest) * float64(time.Millisecond))
}

// parseTime takes the spellings of ISO 8601 that other programs than browsers write.
func parseTime(text string) (time.Time, error) {
	text = strings.Replace(text, " ", "T", 1)
	if t, err := time.Parse(time.RFC3339, text); err == nil {
		return t, nil
	}
	return time.Parse("2006-01-02T15:04:05Z0700", text)
}

func (f *file) recording() (*Recording, error) {
	r := &Recording{Browser: map[string]string{"WebInspector": Chromium, "Firefox": Firefox}[f.creator.Name]}
	loads := newLoads(f.pages)
	var exchanges []exchange
	secrets := map[string]bool{}
	for i, e := range f.entries {
		start, err := parseTime(e.Started)
		if err != nil || e.Request.Method == "" || e.Request.URL == "" {
			return nil, fmt.Errorf("%w: request %d lacks its time, method or address; %s", ErrFormat, i+1, howToSave)
		}
		e.Request.URL, _, _ = strings.Cut(e.Request.URL, "#")
		e.addSecrets(secrets)
		x := exchange{entry: e, kind: e.kind(loads.isPage), start: start.Add(rounding).UTC()}
		x.end = x.start.Add(milliseconds(e.Time))
		x.began = x.start.Add(milliseconds(e.Time - max(e.Timings.Receive, 0)))
		if x.isTraffic() {
			exchanges = append(exchanges, x)
		}
	}
	slices.SortStableFunc(exchanges, func(a, b exchange) int { return a.start.Compare(b.start) })

	of := make([]*load, len(exchanges))
	for i, x := range exchanges {
		if of[i] = loads.of(x); x.end.After(of[i].ended) {
			of[i].ended = x.end
		}
	}
	for i, x := range exchanges {
		load := of[i]
		if r.Browser == Firefox && x.Time == 0 && x.Timings.Wait == nil {
			x.end = load.ended.Add(time.Millisecond)
		}
		shared := Event{Load: load.number, Page: load.address, Type: x.kind, Exchange: i + 1}
		shared.Method, shared.URL = strings.ToUpper(x.Request.Method), x.Request.URL
		r.Events = x.appendEvents(r.Events, shared)
		r.LacksFrames = r.LacksFrames || x.kind == WebSocket && x.Frames == nil && x.Response.Status == http.StatusSwitchingProtocols
	}
	slices.SortStableFunc(r.Events, func(a, b Event) int { return a.Time.Compare(b.Time) })
	r.Notes, r.Secrets = r.notes(), slices.Sorted(maps.Keys(secrets))
	return r, nil
}

// isTraffic is false of what never reaches a server, and of what the browser does on the way to a request.
func (x exchange) isTraffic() bool {
	scheme, _, _ := strings.Cut(x.Request.URL, ":")
	isRedirected := x.kind == Document && int(x.Response.Status)/100 == 3 && x.Response.Status != http.StatusNotModified
	return slices.Contains([]string{"http", "https", "ws", "wss"}, scheme) && x.kind != "preflight" && !isRedirected
}

func (x exchange) appendEvents(events []Event, shared Event) []Event {
	request := shared
	request.Kind, request.Time = editor.Request, x.start
	if x.kind == WebSocket {
		request.Method = http.MethodGet
		if rest, ok := strings.CutPrefix(request.URL, "http"); ok {
			request.URL = "ws" + rest
		}
		request.Headers = x.Request.protocols()
		return x.appendFrames(append(events, request), request)
	}
	if request.IsHooked() {
		request.Headers = x.Request.scriptHeaders()
	}
	x.Request.readBody(&request)
	events = append(events, request)
	if x.Response.Status <= 0 {
		return events
	}
	response := shared
	response.Kind, response.Status, response.Time, response.Began = editor.Response, int(x.Response.Status), x.end, x.began
	x.Response.Content.readBody(&response)
	// The page is given the copy that the browser had.
	if response.Status == http.StatusNotModified && response.Body != "" {
		response.Status = http.StatusOK
	}
	return append(events, response)
}

func (x exchange) appendFrames(events []Event, message Event) []Event {
	message.Method, message.Headers = editor.Socket, nil
	for _, f := range x.Frames {
		message.Kind = map[string]editor.Kind{"send": editor.Request, "receive": editor.Response}[f.Type]
		opcode := cmp.Or(f.Opcode, textFrame)
		if message.Kind == "" || opcode != textFrame && opcode != binaryFrame {
			continue
		}
		// The list's order holds, whatever the clock did.
		if at := time.Unix(0, int64(min(max(f.Time, 0), 9e9)*1e9)).UTC(); at.After(message.Time) {
			message.Time = at
		}
		message.Body, message.Binary = string(f.Data), false
		if opcode == binaryFrame {
			message.Body, message.Binary = "", true
		}
		events = append(events, message)
	}
	return events
}

func (r *Recording) notes() (notes []string) {
	if r.LacksFrames {
		who := "The program that saved this file"
		if r.Browser == Firefox {
			who = Firefox
		}
		notes = append(notes, who+" leaves WebSocket messages out, and this page used a WebSocket. Record it in Chrome, Chromium or Edge.")
	}
	return notes
}

// MissingAdvice says how to record the bodies that a browser has left out.
func (r *Recording) MissingAdvice() string {
	if r.Browser == Firefox {
		return "Firefox cuts them at 1 MiB, unless devtools.netmonitor.responseBodyLimit and requestBodyLimit are 0 in about:config."
	}
	return `Tick "Preserve log" before the page loads, and use "Export HAR", not "Copy". If that does not help, export before the last reload.`
}
