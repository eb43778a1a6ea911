package standin_test

import (
	"bytes"
	"mime/multipart"
	"net/http"
	"strings"
	"testing"
	"time"

	"inkveil/standin"
	"inkveil/standin/ot"
)

func TestStaleSaveIsTransformedAndEchoed(t *testing.T) {
	c := newClient(t, standin.Options{Text: "ac"})
	check(t, c.Edit(ot.Insert(1, ">")))
	reply := c.must("save", saveForm(1, insertBundle(7, 2, `b\ud83d`)))
	expectParts(t, reply, ")]}'\n", `"c":[[{"ty":"is","ibi":3,"s":"b\ud83d"},`, `,3,"s",7,null,null,false]]`,
		`"needsTransformOnClient":false,"serverRevision":3`, `"revisionRanges":[[3,3]]`)
	expect(t, "text", c.Text(""), ">ab\ufffdc")
}

func TestEachBundleIsOneRow(t *testing.T) {
	c := newClient(t, standin.Options{Text: "abc"})
	check(t, c.Edit(ot.Insert(2, "X")))
	c.must("save", saveForm(1, `{"commands":[{"ty":"ds","si":1,"ei":2}],"sid":"s","reqId":0}`, insertBundle(1, 2, "!")))
	c.must("save", saveForm(1, `{"commands":[{"ty":"ds","si":1,"ei":1}],"sid":"other","reqId":0}`))
	c.must("save", "rev=1")
	var types []string
	for _, row := range c.Rows()[2:] {
		types = append(types, row.Command.Type())
	}
	expect(t, "rows", strings.Join(types, " "), "mlti is null")
	expect(t, "text", c.Text(""), "Xc!")
}

func TestResentBundleIsAppliedOnce(t *testing.T) {
	c := newClient(t, standin.Options{Text: "a"})
	c.DropSaveReplies(1)
	status, _ := c.try("save", formType, saveForm(1, insertBundle(0, 2, "b")))
	expect(t, "status of a dropped reply", status, 0)
	check(t, c.Edit(ot.Insert(1, ">")))
	expectParts(t, c.must("save", saveForm(1, insertBundle(0, 2, "b"), insertBundle(1, 3, "c"))), `"revisionRanges":[[2,2],[4,4]]`)
	expect(t, "text", c.Text(""), ">abc")
}

func TestFormDataSave(t *testing.T) {
	c := newClient(t, standin.Options{})
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	check(t, form.WriteField("rev", "1"))
	check(t, form.WriteField("bundles", "["+insertBundle(0, 1, "form ")+"]"))
	check(t, form.Close())
	c.try("save", form.FormDataContentType(), body.String())
	expect(t, "text", c.Text(""), "form ")
}

func TestBadSavesAreRefused(t *testing.T) {
	c := newClient(t, standin.Options{Text: "a"})
	for form, want := range map[string]int{
		saveForm(1, insertBundle(0, 3, "x")):                               550,
		saveForm(2, insertBundle(0, 1, "x")):                               550,
		saveForm(1, `{"commands":[{}]}`):                                   400,
		saveForm(1, `{"commands":[]}`):                                     400,
		saveForm(1, `{"commands":[{"ty":"mkch","d":[[1,""]]}],"sid":"s"}`): 400,
		saveForm(1) + "&blobIdMap=[]":                                      400,
		saveForm(1) + "&selection={}":                                      400,
		"bundles=[]":                                                       400,
	} {
		status, _ := c.try("save", formType, form)
		expect(t, form, status, want)
	}
	expect(t, "revision", c.Revision(), 1)
}

func TestFailedAndHeldSaves(t *testing.T) {
	c := newClient(t, standin.Options{})
	form := saveForm(1, insertBundle(0, 1, "held"))
	c.FailSaves(1, http.StatusServiceUnavailable)
	status, _ := c.try("save", formType, form)
	expect(t, "status", status, http.StatusServiceUnavailable)

	release := c.HoldSaves()
	answered := make(chan int)
	go func() {
		status, _ := c.try("save", formType, form)
		answered <- status
	}()
	for len(c.server.Requests()) < 3 {
		time.Sleep(time.Millisecond)
	}
	check(t, c.Edit(ot.Insert(1, "first ")))
	release()
	expect(t, "status", <-answered, http.StatusOK)
	expect(t, "text", c.Text(""), "first held")
}

func FuzzSave(f *testing.F) {
	f.Add(saveForm(1, insertBundle(0, 1, "x")))
	f.Add(`rev=0&bundles=[{"commands":[{"ty":"ds","si":1,"ei":2},{"ty":"rplc","snapshot":[]}],"sid":"s","reqId":1}]`)
	f.Add(`p=[[["c",[0,1,2,3,4,5,6,[[]],8,9,"c"]]],1]`)
	c := newClient(f, standin.Options{Text: "abc"})
	f.Fuzz(func(t *testing.T, form string) {
		c := client{c.Document, t, c.server, c.token}
		for _, path := range []string{"save", "docos/p/sync"} {
			if status, reply := c.try(path, formType, form); status != http.StatusOK && status != http.StatusBadRequest && status != 550 {
				t.Errorf("%s: %d %s", path, status, reply)
			}
		}
	})
}
