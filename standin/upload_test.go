package standin_test

import (
	"crypto/md5"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"testing"

	"inkveil/standin"
	"inkveil/standin/ot"
)

const blobAddress = "https://docs.google.com/upload/blob/document?authuser=0"

func (c client) uploadMetadata() string {
	return fmt.Sprintf(`{"httpaction":"/save","id":%q,"token":%q}`, c.ID(), c.token)
}

func uploadContent(text string) string {
	return fmt.Sprintf(`{"rev":1,"bundles":%q}`, "["+insertBundle(0, 1, text)+"]")
}

func TestMultipartUpload(t *testing.T) {
	c := newClient(t, standin.Options{})
	large := strings.Repeat("文", ot.MaxUnits)
	const part = "--b\r\nContent-Disposition: form-data; name=%q\r\n\r\n%s\r\n"
	body := fmt.Sprintf(part+part+"--b--\r\n", "metadata", c.uploadMetadata(), "Filedata", uploadContent(large))
	status, reply := c.try(blobAddress+"&upload_protocol=multipart", "multipart/form-data; boundary=b", body)
	expect(t, "status", status, http.StatusOK)
	expect(t, "the save is acknowledged and stored", strings.Contains(reply, `"revisionRanges":[[2,2]]`) && c.Text("") == large, true)

	status, _ = c.try("save", formType, saveForm(2, insertBundle(1, 1, "x")))
	expect(t, "status past the size limit", status, 435)
	status, _ = c.try(blobAddress, formType, saveForm(2))
	expect(t, "status of a bare form", status, http.StatusBadRequest)
}

func TestResumableUpload(t *testing.T) {
	content := uploadContent("文文")
	cut := strings.Index(content, "文") + 1
	for name, u := range map[string]struct {
		announced   int
		sum, stored string
	}{
		"as announced":      {len(content), fmt.Sprintf("%x", md5.Sum([]byte(content))), "文文"},
		"of another length": {len(content) - 1, "", ""},
		"with another MD5":  {len(content), "d41d8cd98f00b204e9800998ecf8427e", ""},
	} {
		c := newClient(t, standin.Options{})
		// send returns the status and the reply's X-Goog-Upload headers.
		send := func(method, address, body string, headers map[string]string) (int, func(string) string) {
			request, err := http.NewRequestWithContext(t.Context(), method, address, strings.NewReader(body))
			check(t, err)
			for name, value := range headers {
				request.Header.Set("X-Goog-Upload-"+name, value)
			}
			response, err := c.server.Client().Do(request)
			check(t, err)
			response.Body.Close()
			replied := response.Header
			return response.StatusCode, func(name string) string { return replied.Get("X-Goog-Upload-" + name) }
		}
		_, started := send("POST", blobAddress, c.uploadMetadata(),
			map[string]string{"Protocol": "resumable", "Command": "start", "Content-Length": strconv.Itoa(u.announced)})
		send("PUT", started("URL"), content[:cut], map[string]string{"Command": "upload", "Offset": "0"})
		_, queried := send("PUT", started("Control-URL"), "", map[string]string{"Command": "query"})
		expect(t, "bytes received", queried("Size-Received"), strconv.Itoa(cut))
		status, ended := send("PUT", started("URL"), content[cut:],
			map[string]string{"Command": "upload, finalize", "Offset": strconv.Itoa(cut), "Entity-MD5": u.sum})
		expect(t, name+": the upload's status", ended("Status"), "final")
		expect(t, name+": accepted", status == http.StatusOK, u.stored != "")
		expect(t, name+": text", c.Text(""), u.stored)
	}
}
