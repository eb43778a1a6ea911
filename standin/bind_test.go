package standin_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"inkveil/standin"
	"inkveil/standin/ot"
)

func TestStreamCarriesEditsAndCursors(t *testing.T) {
	c := newClient(t, standin.Options{})
	c.SetFaults(standin.Faults{PieceBytes: 3, DuplicateRows: true})
	stream := c.openStream(c.openChannel(), 0)
	c.expectFrame(stream, `[[1,["noop"]]]`)
	expect(t, "streams", c.Streams(), 1)

	check(t, c.Edit(ot.Insert(1, "😀文")))
	frame := c.expectFrame(stream, `[[2,[0,`, `{"c":[[{"ty":"is","ibi":1,"s":"😀文"}`, `[3,[0,`)
	expect(t, "copies of the row", strings.Count(frame, "😀"), 2)

	const selection = `[{"ty":"mc","cl":{"si":3},"sr":[]}]`
	c.must("selection?sid=s", "rev=2&selection="+url.QueryEscape(selection))
	c.expectFrame(stream, `[[4,[10,`, `{"rev":2,"selection":`+selection+`,"sid":"s"}`)
}

func TestTornFrameIsSentAgain(t *testing.T) {
	c := newClient(t, standin.Options{})
	channel := c.openChannel()
	stream := c.openStream(channel, 0)
	c.expectFrame(stream)

	release := c.HoldBind()
	check(t, c.Edit(ot.Insert(1, "torn")))
	c.DropStreamsMidFrame()
	if half, err := readFrame(stream); err == nil || !strings.HasPrefix(half, "[[2,[0,") {
		t.Errorf("read %q and %v, want half of the edit and an error", half, err)
	}
	release()

	stream = c.openStream(channel, 1)
	c.expectFrame(stream, `[[2,[0,`, `"torn"`, `[3,["noop"]]]`)
	c.DropStreams()
	if frame, err := readFrame(stream); err == nil {
		t.Errorf("a dropped stream gave %s", frame)
	}
	c.expectFrame(c.openStream(channel, 3), `[[4,["noop"]]]`)
}

func TestUnknownChannelIsRefused(t *testing.T) {
	c := newClient(t, standin.Options{})
	for _, body := range []string{"", "count=1"} {
		status, _ := c.try("bind?SID=gone", formType, body)
		expect(t, "status", status, http.StatusBadRequest)
	}
}
