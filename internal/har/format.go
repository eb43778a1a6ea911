package har

import (
	"strings"

	"inkveil/editor/rawjson"
)

// These are the parts of HAR 1.2 that matter here. Names with an underscore are Chromium's.

type creator struct {
	Name string `json:"name"`
}

type page struct {
	ID string `json:"id"`
	// Title is the page's address, in both browsers.
	Title string `json:"title"`
}

type entry struct {
	Page    string `json:"pageref"`
	Started string `json:"startedDateTime"`
	// Time and Timings are in milliseconds.
	Time    float64 `json:"time"`
	Timings struct {
		Receive float64 `json:"receive"`
		// Wait is nil where Firefox has saved what had come of a response that was still growing.
		Wait *float64 `json:"wait"`
	} `json:"timings"`
	Request  request  `json:"request"`
	Response response `json:"response"`
	Type     string   `json:"_resourceType"`
	Frames   []frame  `json:"_webSocketMessages"`
}

type request struct {
	Method   string    `json:"method"`
	URL      string    `json:"url"`
	Headers  pairs     `json:"headers"`
	Cookies  pairs     `json:"cookies"`
	BodySize float64   `json:"bodySize"`
	PostData *postData `json:"postData"`
}

type postData struct {
	MimeType string `json:"mimeType"`
	Text     text   `json:"text"`
	Params   pairs  `json:"params"`
	Encoding string `json:"encoding"`
}

type response struct {
	Status  float64 `json:"status"`
	Headers pairs   `json:"headers"`
	Cookies pairs   `json:"cookies"`
	Content content `json:"content"`
}

type content struct {
	Size     float64 `json:"size"`
	MimeType string  `json:"mimeType"`
	Text     text    `json:"text"`
	Encoding string  `json:"encoding"`
}

type frame struct {
	// Type is send, receive or error.
	Type string `json:"type"`
	// Time is in seconds since 1970.
	Time   float64 `json:"time"`
	Opcode float64 `json:"opcode"`
	// Data is in base 64 unless the frame is text.
	Data text `json:"data"`
}

const (
	textFrame   = 1
	binaryFrame = 2
)

type pair struct {
	Name     string `json:"name"`
	Value    text   `json:"value"`
	FileName string `json:"fileName"`
}

type pairs []pair

func (p pairs) get(name string) string {
	for _, header := range p {
		if strings.EqualFold(header.Name, name) {
			return string(header.Value)
		}
	}
	return ""
}

// A text is WTF-8, since encoding/json would replace half a surrogate pair.
type text string

func (t *text) UnmarshalJSON(source []byte) error {
	value, err := rawjson.Parse(string(source))
	*t = text(value.Text())
	return err
}
