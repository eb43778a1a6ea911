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
	c.expectFrame(stream, `[[1,[5,`, `"isMe":true`, `"ab_123"]],[2,["noop"]]]`)
	expect(t, "streams", c.Streams(), 1)

	check(t, c.Edit(ot.Insert(1, "😀文")))
	frame := c.expectFrame(stream, `[[3,[0,`, `{"c":[[{"ty":"is","ibi":1,"s":"😀文"}`, `[4,[0,`)
	expect(t, "copies of the row", strings.Count(frame, "😀"), 2)

	const selection = `{"ty":"s","ts":{"nmc":{"ty":"mc","cl":{"loc_type":0,"si":3},"sr":[[1,2]]},"nmr":["ksm",""]}}`
	c.must("selection?sid=s", "rev=2&selection="+url.QueryEscape(selection))
	c.expectFrame(stream, `[[5,[10,`, `{"selection":[`+selection+`,`, `,2,"s",`)

	// A cursor in a stale save moves with it.
	check(t, c.Edit(ot.Insert(1, ">")))
	c.expectFrame(stream)
	c.must("save", saveForm(2, insertBundle(0, 1, "x"))+"&selection="+url.QueryEscape(selection))
	c.expectFrame(stream, `[10,`, `"si":4},"sr":[[2,3]]}`, `,4,"s",`)

	for _, bad := range []string{"[" + selection + "]", `{"ty":"mc","cl":{"si":3}}`, `{"ty":"mc","cl":{"loc_type":8},"sr":[{"si":1,"ei":2}]}`} {
		status, _ := c.try("selection", formType, "rev=2&selection="+url.QueryEscape(bad))
		expect(t, "status of "+bad, status, http.StatusBadRequest)
	}
}

func TestTornFrameIsSentAgain(t *testing.T) {
	c := newClient(t, standin.Options{})
	channel := c.openChannel()
	stream := c.openStream(channel, 0)
	c.expectFrame(stream)

	release := c.HoldBind()
	check(t, c.Edit(ot.Insert(1, "torn")))
	c.DropStreamsMidFrame()
	if half, err := readFrame(stream); err == nil || !strings.HasPrefix(half, "[[3,[0,") {
		t.Errorf("read %q and %v, want half of the edit and an error", half, err)
	}
	release()

	stream = c.openStream(channel, 2)
	c.expectFrame(stream, `[[3,[0,`, `"torn"`, `[4,["noop"]]]`)
	c.DropStreams()
	if frame, err := readFrame(stream); err == nil {
		t.Errorf("a dropped stream gave %s", frame)
	}
	c.expectFrame(c.openStream(channel, 4), `[[5,["noop"]]]`)
}

func TestUnknownChannelIsRefused(t *testing.T) {
	c := newClient(t, standin.Options{})
	for _, body := range []string{"", "count=1"} {
		status, reply := c.try("bind?SID=gone", formType, body)
		expectParts(t, reply, " Unknown SID")
		expect(t, "status", status, http.StatusBadRequest)
	}
}
